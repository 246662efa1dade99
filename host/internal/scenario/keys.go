package scenario

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/xrash/smetrics"

	"github.com/regbid/regbid/sdk"
)

// Key is a key that a scenario has, or may have.
type Key struct {
	// Path is dotted, such as "appliance.fans.min_kw". A class is known by its name, or else its number.
	Path    string
	Setting sdk.Setting
	// Scheduled says that the schedule sets the key in some hours.
	Scheduled bool

	table []step
	// names are what a user may call it, from the most exact to the least.
	names [exactnesses][]string
}

const (
	byPath = iota
	byClassName
	byPlugin
	byTable
	bare
	exactnesses
)

func (k Key) isNumber() bool { return k.Setting.Type == sdk.Number || k.Setting.Type == sdk.Integer }

// Keys are all of a scenario's.
type Keys []Key

// Keys lists the host's keys, and those that settingsOf gives for each table that names a plugin.
func (s *Scenario) Keys(settingsOf func(Component) ([]sdk.Setting, error)) (keys Keys, err error) {
	add := func(table Table, settings []sdk.Setting) {
		for _, setting := range settings {
			key := s.keyOf(table.path, setting)
			if i := slices.IndexFunc(keys, func(k Key) bool { return k.names[byPath][0] == key.names[byPath][0] }); i < 0 {
				keys = append(keys, key)
			} else if keys[i].Setting.Type == "" {
				keys[i] = key
			}
		}
	}
	source := *s.Market.Table.file
	source.onResolve = add
	if _, err := source.parse(); err != nil {
		return nil, err
	}
	// Each of these lists may also be one number.
	add(s.Bids.Table, []sdk.Setting{{Name: "energy_kw", Type: sdk.Number, Unit: "kW"}, {Name: "reserve_kw", Type: sdk.Number, Unit: "kW"}})

	addPlugin := func(table Table, component *Component) {
		if err == nil && component != nil {
			var settings []sdk.Setting
			settings, err = settingsOf(*component)
			add(table, settings)
		}
	}
	addPlugin(s.Signal.Settings, &s.Signal.Component)
	addPlugin(s.Solver.Settings, &s.Solver)
	if s.Judge != nil && !s.Judge.Replay {
		addPlugin(s.Judge.Settings, &s.Judge.Component)
	}
	for _, class := range s.Appliances {
		if addPlugin(class.Settings, &class.Component); class.Utility != nil {
			addPlugin(class.Utility.Settings, class.Utility)
		}
		if class.Settings.Values["meter_share"] != nil {
			add(class.Settings, []sdk.Setting{{Name: "meter_share", Type: sdk.Number}})
		}
	}
	for _, entry := range s.Schedule {
		for _, i := range entry.classes {
			utility, _ := changedUtility(s.Appliances[i].Utility, entry.utility) // readEntry has checked it.
			addPlugin(entry.utility, utility)
			addPlugin(entry.appliance, &s.Appliances[i].Component)
		}
		if entry.appliance.Values["meter_share"] != nil {
			add(entry.appliance, []sdk.Setting{{Name: "meter_share", Type: sdk.Number}})
		}
	}
	return keys, err
}

func dotted(path []step, key string) string {
	var parts []string
	for _, s := range path {
		if parts = append(parts, s.name); s.number > 0 {
			parts = append(parts, strconv.Itoa(s.number))
		}
	}
	return strings.Join(append(parts, key), ".")
}

func (s *Scenario) keyOf(path []step, setting sdk.Setting) Key {
	k := Key{Path: dotted(path, setting.Name), Setting: setting, table: path}
	k.names[byPath] = []string{k.Path}
	if len(path) == 0 || path[0].name == "schedule" {
		return k
	}
	k.names[bare], k.Scheduled = []string{setting.Name}, s.schedules(path, setting.Name)
	if path[0].name != "appliance" {
		return k
	}
	class, rest := s.Appliances[path[0].number-1], dotted(path[1:], setting.Name)
	k.names[byPlugin] = []string{"appliance." + class.Reference.Name + "." + rest, class.Reference.Name + "." + rest}
	k.names[byTable] = []string{"appliance." + rest, rest}
	if class.Named {
		k.names[byClassName] = []string{"appliance." + class.Label + "." + rest, class.Label + "." + rest}
		namesakes := slices.DeleteFunc(slices.Clone(s.Appliances), func(other Appliance) bool { return !strings.EqualFold(other.Label, class.Label) })
		if _, err := strconv.Atoi(class.Label); err != nil && len(namesakes) == 1 {
			k.Path = k.names[byClassName][0]
		}
	}
	return k
}

func (s *Scenario) schedules(path []step, key string) bool {
	return slices.ContainsFunc(s.Schedule, func(entry Entry) bool {
		if path[0].name == "appliance" && !slices.Contains(entry.classes, path[0].number-1) {
			return false
		}
		changes := map[string]Table{"appliance": entry.appliance, "utility": entry.utility, "tariff": entry.tariff}[path[len(path)-1].name]
		return changes.Values[key] != nil
	})
}

// Find returns the one numeric key that a user's text names.
func (keys Keys) Find(typed string) (Key, error) {
	var other *Key
	for exactness := range exactnesses {
		var found []string
		var key Key
		for _, k := range keys {
			if !slices.ContainsFunc(k.names[exactness], func(name string) bool { return strings.EqualFold(name, typed) }) {
				continue
			}
			if k.isNumber() {
				key, found = k, append(found, k.Path)
			} else if other == nil {
				other = &k
			}
		}
		if len(found) == 1 {
			return key, nil
		} else if len(found) > 1 {
			return Key{}, fmt.Errorf("%s could be %s; give one of those", typed, strings.Join(found, " or "))
		}
	}
	if other != nil {
		return Key{}, fmt.Errorf("%s is not a number, and only numbers can be varied; run a copy of the scenario for each choice, "+
			"and compare them with `regbid runs diff`", other.Path)
	}
	return Key{}, fmt.Errorf("the scenario has no numeric key %q; %s", typed, keys.suggest(typed))
}

// suggest names the nearest numeric key, and the others of its table.
func (keys Keys) suggest(typed string) string {
	numbers := slices.DeleteFunc(slices.Clone(keys), func(k Key) bool { return !k.isNumber() })
	distance := func(k Key) int {
		least := len(typed) + len(k.Path)
		for _, name := range slices.Concat(k.names[:]...) {
			least = min(least, smetrics.WagnerFischer(strings.ToLower(typed), strings.ToLower(name), 1, 1, 2))
		}
		return least
	}
	nearest := slices.MinFunc(numbers, func(a, b Key) int { return distance(a) - distance(b) })
	var beside []string
	for _, k := range numbers {
		if slices.Equal(k.table, nearest.table) && k.Path != nearest.Path {
			beside = append(beside, k.Setting.Name)
		}
	}
	if len(beside) == 0 {
		return "the nearest is " + nearest.Path
	}
	return fmt.Sprintf("the nearest is %s, whose table also takes %s", nearest.Path, strings.Join(beside, ", "))
}
