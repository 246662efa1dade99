package scenario

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/regbid/regbid/sdk"
)

const (
	maxScheduleEntries = 200
	// maxBuildings bounds the different buildings of a schedule, as each needs a search of its own.
	maxBuildings = 100
)

// Entry is one [[schedule]] table: changes to the building in the hours that it matches.
type Entry struct {
	when calendar
	// closed is nil where the entry leaves that as it is.
	closed *bool
	// classes are the indices of those that it changes.
	classes            []int
	appliance, utility Table
	tariff             Table
}

func (e *Entry) changesClasses() bool { return len(e.appliance.Values)+len(e.utility.Values) > 0 }

func (s *Scenario) readSchedule(top Table) error {
	tables, err := top.Children("schedule")
	if err != nil {
		return err
	}
	if len(tables) > maxScheduleEntries {
		return top.Errorf("schedule", "has %d tables, past the limit of %d; give ranges, as in hours = \"8-17\"", len(tables), maxScheduleEntries)
	}
	for _, table := range tables {
		entry, err := s.readEntry(table)
		if err != nil {
			return err
		}
		s.Schedule = append(s.Schedule, entry)
	}
	if count := len(s.combinations()); count > maxBuildings {
		return top.Errorf("schedule", "makes %d different buildings, past the limit of %d; let more hours share their settings", count, maxBuildings)
	}
	return nil
}

func (s *Scenario) readEntry(table Table) (entry Entry, err error) {
	settings, err := table.Resolve([]sdk.Setting{
		{Name: "closed", Type: sdk.Boolean, Optional: true},
		{Name: "class", Type: sdk.Text, Optional: true},
	}, "hours", "weekdays", "months", "appliance", "utility", "tariff")
	if err != nil {
		return entry, fmt.Errorf("%w (a class's settings go under appliance = {...} or utility = {...})", err)
	}
	if entry.when, err = readCalendar(table); err != nil {
		return entry, err
	}
	if entry.appliance, err = table.Child("appliance"); err != nil {
		return entry, err
	}
	if entry.utility, err = table.Child("utility"); err != nil {
		return entry, err
	}
	if entry.tariff, err = table.Child("tariff"); err != nil {
		return entry, err
	}
	if _, err := entry.tariff.Resolve(hourlyTariffSettings); err != nil {
		return entry, err
	}
	s.Warnings = append(s.Warnings, entry.tariff.Slips(hourlyTariffSettings)...)
	if closed, given := settings["closed"].(bool); given {
		entry.closed = &closed
	} else if !entry.changesClasses() && len(entry.tariff.Values) == 0 {
		return entry, table.Errorf("", "changes nothing; add closed = true, appliance = {...}, utility = {...} or tariff = {...}")
	}
	if settings.Has("class") && !entry.changesClasses() {
		return entry, table.Errorf("class", "is named, but has no changes; closed and tariff apply to the whole building")
	}
	if _, err := changedUtility(nil, entry.utility); err != nil {
		return entry, err
	}
	var labels []string
	for i, class := range s.Appliances {
		if labels = append(labels, class.Label); !settings.Has("class") || class.Label == settings.Text("class") {
			entry.classes = append(entry.classes, i)
		}
	}
	if len(entry.classes) == 0 {
		return entry, table.Errorf("class", "is %q, but the classes are %q; an [[appliance]] table's name key names it", settings.Text("class"), labels)
	}
	return entry, nil
}

// overlaid returns the component's settings with the changes, placed where the changes are written.
func overlaid(component Component, changes Table) Component {
	if len(changes.Values) == 0 {
		return component
	}
	values := map[string]any{}
	maps.Copy(values, component.Settings.Values)
	maps.Copy(values, changes.Values)
	changes.Values = values
	return Component{component.Reference, changes}
}

// changedUtility takes changes that name a plugin for a whole new distribution.
func changedUtility(utility *Component, changes Table) (*Component, error) {
	if changes.Values["plugin"] != nil || changes.Values["path"] != nil || changes.Values["command"] != nil {
		changed, err := readComponent(changes, sdk.KindUtility, "")
		return &changed, err
	}
	if utility == nil {
		return nil, nil
	}
	return new(overlaid(*utility, changes)), nil
}

// SchedulesKey reports whether the schedule gives some class a setting.
func (s *Scenario) SchedulesKey(key string) bool {
	return slices.ContainsFunc(s.Schedule, func(entry Entry) bool { return entry.appliance.Values[key] != nil })
}

// Slot is what the schedule says of an hour. The zero slot is the unscheduled building.
type Slot struct {
	// Building has a byte for each entry that changes the classes: its index.
	Building string
	Closed   bool
}

// SlotAt returns the slot of the hour that starts at a time.
func (s *Scenario) SlotAt(hour time.Time) Slot {
	local := hour.In(s.Market.Zone)
	return s.slotOf(local.Hour(), local.Weekday(), local.Month())
}

func (s *Scenario) slotOf(hour int, weekday time.Weekday, month time.Month) (slot Slot) {
	var entries []byte
	for i := range s.Schedule {
		entry := &s.Schedule[i]
		if !entry.when.holds(hour, weekday, month) {
			continue
		}
		if entry.closed != nil {
			slot.Closed = *entry.closed
		}
		if entry.changesClasses() {
			entries = append(entries, byte(i))
		}
	}
	slot.Building = string(entries)
	return slot
}

// In returns the scenario as it is in a slot. Later entries override earlier ones.
func (s *Scenario) In(slot Slot) *Scenario {
	changed := *s
	changed.Closed, changed.Appliances = slot.Closed, slices.Clone(s.Appliances)
	for _, index := range []byte(slot.Building) {
		entry := &s.Schedule[index]
		for _, i := range entry.classes {
			class := &changed.Appliances[i]
			class.Component = overlaid(class.Component, entry.appliance)
			class.Utility, _ = changedUtility(class.Utility, entry.utility) // readEntry has checked it.
		}
	}
	return &changed
}

// combinations returns the Building of every slot that some hour has.
func (s *Scenario) combinations() []string {
	if len(s.Schedule) == 0 {
		return []string{""}
	}
	seen := map[string]bool{}
	for i := range 24 * 7 * 12 {
		seen[s.slotOf(i%24, time.Weekday(i/24%7), time.Month(1+i/24/7)).Building] = true
	}
	return slices.Sorted(maps.Keys(seen))
}

// Stages returns the building after each entry of each combination that the
// schedule makes. So every key shows in one, even if later entries override it.
func (s *Scenario) Stages() (stages []*Scenario, final []bool) {
	combinations := s.combinations()
	var prefixes []string
	for _, combination := range combinations {
		for i := range len(combination) {
			prefixes = append(prefixes, combination[:i+1])
		}
	}
	slices.Sort(prefixes)
	for _, prefix := range slices.Compact(prefixes) {
		stages, final = append(stages, s.In(Slot{Building: prefix})), append(final, slices.Contains(combinations, prefix))
	}
	return stages, final
}

// Describe says which entries make the slot.
func (slot Slot) Describe() string {
	text := "no [[schedule]] table changes the building in this hour"
	for i, index := range []byte(slot.Building) {
		if i == 0 {
			text = fmt.Sprint("in this hour the building is changed by [[schedule]] ", index+1)
		} else {
			text += fmt.Sprint(" and ", index+1)
		}
	}
	if slot.Closed {
		text += "; the hour is closed to bidding"
	}
	return "Schedule: " + text + "."
}
