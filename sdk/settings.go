package sdk

import (
	"maps"
	"slices"
	"strings"

	"github.com/xrash/smetrics"
)

// Settings holds a component's values by name. A getter returns the zero
// value for an optional setting that was left out.
type Settings map[string]any

// Has reports whether the setting has a value.
func (s Settings) Has(name string) bool { return s[name] != nil }

// Number returns a Number or Integer setting.
func (s Settings) Number(name string) float64 {
	x, _ := finiteNumber(s[name])
	return x
}

// Integer returns an Integer setting.
func (s Settings) Integer(name string) int { return int(s.Number(name)) }

// Boolean returns a Boolean setting.
func (s Settings) Boolean(name string) bool {
	b, _ := s[name].(bool)
	return b
}

// Text returns a Text setting.
func (s Settings) Text(name string) string {
	text, _ := s[name].(string)
	return text
}

// Table returns the rows of a Table setting.
func (s Settings) Table(name string) [][]float64 {
	rows, _ := s[name].([][]float64)
	return rows
}

// SettingError is a fault in one setting. The host adds the file and line.
type SettingError struct {
	Name string
	// Problem continues a sentence that starts with the name: "is 7, but must be …".
	Problem string
}

func (e *SettingError) Error() string { return e.Name + " " + e.Problem }

// Resolve checks the given values against their declarations and fills in the
// defaults. Its error is a [*SettingError].
func Resolve(declared []Setting, given map[string]any) (Settings, error) {
	names := make([]string, len(declared))
	for i, setting := range declared {
		names[i] = setting.Name
	}
	for _, name := range slices.Sorted(maps.Keys(given)) {
		if !slices.Contains(names, name) {
			return nil, &SettingError{name, "is not a known key; " + suggest(name, names)}
		}
	}
	resolved := Settings{}
	for _, setting := range declared {
		value := given[setting.Name]
		if value == nil {
			value = setting.Default
		}
		if value == nil && setting.Optional {
			continue
		}
		if value == nil {
			return nil, &SettingError{setting.Name, "is missing; add it" + setting.hint()}
		}
		converted, err := setting.convert(value)
		if err != nil {
			return nil, &SettingError{setting.Name, err.Error()}
		}
		resolved[setting.Name] = converted
	}
	return resolved, nil
}

func (s Setting) hint() string {
	hint := ""
	if s.Help != "" {
		hint = ": " + s.Help
	}
	if s.Unit != "" {
		hint += " (" + s.Unit + ")"
	}
	if s.Example != nil {
		hint += ", such as " + describe(s.Example)
	}
	return hint
}

func suggest(unknown string, names []string) string {
	if len(names) == 0 {
		return "there are no settings here, so remove it"
	}
	distance := func(name string) int { return smetrics.WagnerFischer(strings.ToLower(unknown), name, 1, 1, 2) }
	nearest := slices.MinFunc(names, func(a, b string) int { return distance(a) - distance(b) })
	return `did you mean "` + nearest + `"? The keys are ` + strings.Join(names, ", ")
}
