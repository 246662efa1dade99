package scenario

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/regbid/regbid/sdk"
)

// Form lays out a scenario's text as fields, also where the text has faults.
type Form struct {
	Text string
	// Problem is why the scenario cannot run, or empty.
	Problem string
	// Sections is empty if the text is not TOML.
	Sections []FormSection
	// Classes names the plugins of which a class can be added.
	Classes []string
}

// FormSection is one table.
type FormSection struct {
	// Address is as in "/market" and "/appliance#2".
	Address, Title, Summary string
	// IsClass marks an [[appliance]] table.
	IsClass bool
	Fields  []FormField
}

// FormField is one key. Its Value is as a user types it, and empty for a key that is left out.
type FormField struct {
	sdk.Setting
	Address, Value, Problem, Warning string
}

// formTables are the host's own tables, in the order of the form.
var formTables = [][2]string{
	{"market", "Market"}, {"control", "Control"}, {"site", "Site"}, {"tariff", "Tariff"}, {"baseline", "Baseline"}, {"bids", "Bids to consider"},
	{"forecast", "Price forecast"}, {"gates", "Gates"}, {"backtest", "Backtest"}, {"simulation", "Simulation"},
}

// NewForm describes a text with the settings of some plugins. The problem, which may be nil, is shown at its key too.
func NewForm(name, text string, plugins []sdk.Component, problem error) *Form {
	form := &Form{Text: text, Classes: pluginNames(plugins, sdk.KindAppliance)}
	if problem != nil {
		form.Problem = problem.Error()
	}
	top, err := (&file{name: name, text: text}).decode()
	if err != nil {
		return form
	}
	add := func(title string, table Table, summary string, settings []sdk.Setting) {
		section := FormSection{
			Address: table.address(), Title: title, Summary: summary,
			IsClass: len(table.path) == 1 && table.path[0].number > 0,
		}
		for _, setting := range withUndeclared(settings, table) {
			section.Fields = append(section.Fields, table.field(setting, problem))
		}
		form.Sections = append(form.Sections, section)
	}
	addPlugin := func(title string, table Table) {
		summary, settings := pluginSettings(table, plugins)
		add(title, table, summary, settings)
	}
	classes, _ := top.Children("appliance") // A fault in a table's shape is the problem.
	for _, class := range classes {
		title, _ := cmp.Or(class.Values["name"], class.Values["plugin"]).(string)
		addPlugin("Class: "+title, class)
		if own, _ := class.Child("utility"); own.Values != nil {
			addPlugin("Utility of "+title, own)
		}
	}
	for _, t := range [][2]string{{"utility", "Occupants' utility"}, {"signal", "Signal"}} {
		table, _ := top.Child(t[0])
		addPlugin(t[1], table)
	}
	own := hostSettings(text)
	for _, t := range formTables {
		table, _ := top.Child(t[0])
		add(t[1], table, "", own[table.address()])
	}
	solver, _ := top.Child("solver")
	addPlugin("Solver", solver)
	add("Random numbers", top, "", topSettings)
	return form
}

func pluginNames(plugins []sdk.Component, kind sdk.Kind) (names []string) {
	for _, plugin := range plugins {
		if plugin.Kind() == kind && !slices.Contains(names, plugin.Name) {
			names = append(names, plugin.Name)
		}
	}
	return names
}

// pluginSettings returns the keys of a table that names a plugin: the host's, and then the plugin's.
func pluginSettings(table Table, plugins []sdk.Component) (summary string, settings []sdk.Setting) {
	kind := sdk.Kind(table.path[len(table.path)-1].name)
	usual := map[sdk.Kind]any{sdk.KindSignal: defaultSignalPlugin, sdk.KindSolver: defaultSolverPlugin}[kind]
	settings = []sdk.Setting{{Name: "plugin", Type: sdk.Text, Choices: pluginNames(plugins, kind), Default: usual, Optional: kind == sdk.KindUtility}}
	switch kind {
	case sdk.KindAppliance:
		settings = append(settings, sdk.Setting{Name: "name", Type: sdk.Text, Optional: true, Help: "what results call the class"})
	case sdk.KindSignal:
		settings = append(settings, sdk.Setting{Name: "history", Type: sdk.Text, Optional: true, Help: "the stored signal to fit"})
	}
	name, _ := cmp.Or(table.Values["plugin"], usual).(string)
	for _, plugin := range plugins {
		if plugin.Kind() != kind || !strings.EqualFold(plugin.Name, name) {
			continue
		}
		for _, setting := range plugin.Settings {
			if settings = append(settings, setting); setting.Name == "load_kw" && kind == sdk.KindAppliance {
				settings = append(settings, sdk.Setting{Name: "meter_share", Type: sdk.Number, Optional: true, Help: "of the site's meter, in place of load_kw"})
			}
		}
		return plugin.Summary, settings
	}
	return "", settings
}

// hostSettings returns the keys of the host's tables by address. A fault stops the
// reader, so the example supplies the tables that it does not reach.
func hostSettings(text string) map[string][]sdk.Setting {
	found := map[string][]sdk.Setting{}
	example, _ := ExampleText(DefaultExample) // It is built in.
	for _, source := range []string{example, text} {
		_, _ = (&file{text: source, onResolve: func(t Table, settings []sdk.Setting) { found[t.address()] = slices.Clone(settings) }}).parse()
	}
	for address, settings := range found {
		for i, setting := range settings {
			settings[i].Help = cmp.Or(setting.Help, keyHelp(address+"/"+setting.Name))
			if address == "/site" && setting.Type == "" {
				settings[i].Type = sdk.Text
			}
		}
	}
	return found
}

// withUndeclared adds the table's other keys, so that a mistaken one can be seen and cleared.
func withUndeclared(settings []sdk.Setting, table Table) []sdk.Setting {
	for _, key := range slices.Sorted(maps.Keys(table.Values)) {
		_, isTable := table.Values[key].(map[string]any)
		tables, _ := table.Children(key)
		if !isTable && len(tables) == 0 && !slices.ContainsFunc(settings, func(s sdk.Setting) bool { return s.Name == key }) {
			settings = append(slices.Clip(settings), sdk.Setting{Name: key, Optional: true})
		}
	}
	return settings
}

func (t Table) field(setting sdk.Setting, problem error) FormField {
	value := t.Values[setting.Name]
	field := FormField{Setting: setting, Address: t.address() + "/" + setting.Name, Value: typed(value)}
	_, isText := value.(string)
	if value != nil && setting.Type != "" && !(isText && setting.Type == sdk.Table) {
		if _, err := sdk.Resolve([]sdk.Setting{setting}, map[string]any{setting.Name: value}); err != nil {
			field.Problem = strings.TrimSuffix(err.Error(), ", without quotes")
		}
	}
	if at, found := errors.AsType[*keyError](problem); found && at.address == field.Address && field.Problem == "" {
		field.Problem = at.Error()
	}
	for _, warning := range t.Slips([]sdk.Setting{setting}) {
		if field.Problem == "" {
			field.Warning = warning[strings.LastIndex(warning, "] "+setting.Name+" ")+2:]
		}
	}
	return field
}

// typed writes a value as TOML does, but text without its quotes.
func typed(value any) string {
	if text, isText := value.(string); isText || value == nil {
		return text
	}
	line, _ := encoded(map[string]any{"k": value}) // It was read from TOML.
	return strings.TrimSpace(strings.TrimPrefix(line, "k = "))
}
