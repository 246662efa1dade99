package sdk

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// SettingType is the type of a setting's value.
type SettingType string

// The types of setting, and the Go type that each has in [Settings].
const (
	Number  SettingType = "number"  // float64, finite
	Integer SettingType = "integer" // int64
	Boolean SettingType = "boolean" // bool
	Text    SettingType = "text"    // string
	// Table is [][]float64. A scenario gives the rows or the name of a file,
	// which the host reads, so that an edited file never meets an old result.
	Table SettingType = "table"
)

// Setting declares one key of a component's table in the scenario.
type Setting struct {
	Name string
	Type SettingType
	Unit string
	// Help says in one line what the setting means.
	Help string
	// Default is used when the key is left out. Without one the key is
	// required, unless it is Optional.
	Default  any
	Optional bool
	// Example is a typical value for a setting with no default. It is never
	// assumed: messages suggest it, and the conformance suite tries it first.
	Example any
	// Min and Max bound a Number or Integer; both zero means no bounds. Use
	// math.Inf for one side. AboveMin excludes Min itself.
	Min, Max float64
	AboveMin bool
	// Choices, if any, are the values that a Text may take. A scenario may write
	// them in any case; the component gets them as they are declared here.
	Choices []string
	// Columns names a Table's columns.
	Columns []string
	// Slip names the likely mistake behind a number that is out of bounds, as in "write 88 % as 0.88". If LikelyMin
	// is below LikelyMax, the host also warns with it of a number outside them, other than zero.
	// A Table is judged by the highest number of its first column.
	Slip                 string
	LikelyMin, LikelyMax float64
}

// hostKeys are read by the host from the same table as a component's settings.
var hostKeys = []string{
	"plugin", "path", "command", "sha256", "name", "utility",
	"history", "history_from", "history_to", "replay",
}

// Range describes the values that the setting accepts, or is "" if any will do.
func (s Setting) Range() string {
	switch {
	case len(s.Choices) > 0:
		return "one of " + strings.Join(s.Choices, ", ")
	case !s.bounded():
		return ""
	case math.IsInf(s.Min, -1):
		return fmt.Sprintf("at most %.10g", s.Max)
	case math.IsInf(s.Max, 1) && s.AboveMin:
		return fmt.Sprintf("above %.10g", s.Min)
	case math.IsInf(s.Max, 1):
		return fmt.Sprintf("at least %.10g", s.Min)
	case s.AboveMin:
		return fmt.Sprintf("above %.10g and at most %.10g", s.Min, s.Max)
	}
	return fmt.Sprintf("from %.10g to %.10g", s.Min, s.Max)
}

func (s Setting) bounded() bool {
	return (s.Min != 0 || s.Max != 0) && !(math.IsInf(s.Min, -1) && math.IsInf(s.Max, 1))
}

func (s Setting) validate() error {
	switch {
	case s.Name == "":
		return errors.New("it has no name")
	case slices.Contains(hostKeys, s.Name):
		return errors.New("the host uses that key itself; choose another name")
	case !slices.Contains([]SettingType{Number, Integer, Boolean, Text, Table}, s.Type):
		return fmt.Errorf("the type %q is none of number, integer, boolean, text and table", s.Type)
	case !(s.Min <= s.Max):
		return errors.New("its minimum is above its maximum; use infinity for a side with no bound")
	case s.Type == Table && len(s.Columns) == 0:
		return errors.New("a table must name its columns")
	}
	if _, err := s.convert(s.Default); s.Default != nil && err != nil {
		return fmt.Errorf("its default %w", err)
	}
	if _, err := s.convert(s.Example); s.Example != nil && err != nil {
		return fmt.Errorf("its example %w", err)
	}
	return nil
}

// convert checks a value and gives it the Go type of the setting.
func (s Setting) convert(value any) (any, error) {
	switch s.Type {
	case Number, Integer:
		return s.convertNumber(value)
	case Table:
		return s.convertTable(value)
	case Boolean:
		if _, ok := value.(bool); !ok {
			return nil, fmt.Errorf("is %s, but must be true or false", describe(value))
		}
	default:
		text, ok := value.(string)
		if !ok {
			return nil, fmt.Errorf("is %s, but must be text in quotes", describe(value))
		}
		if len(s.Choices) > 0 {
			return s.choose(text)
		}
	}
	return value, nil
}

// choose returns the choice as it was declared. Case counts only between choices that differ in nothing else.
func (s Setting) choose(text string) (any, error) {
	if slices.Contains(s.Choices, text) {
		return text, nil
	}
	alike := slices.DeleteFunc(slices.Clone(s.Choices), func(choice string) bool { return !strings.EqualFold(choice, text) })
	if len(alike) != 1 {
		return nil, fmt.Errorf("is %q, but must be %s", text, s.Range())
	}
	return alike[0], nil
}

func (s Setting) convertNumber(value any) (any, error) {
	x, ok := finiteNumber(value)
	if !ok {
		return nil, fmt.Errorf("is %s, but must be a finite number, without quotes", describe(value))
	}
	if s.bounded() && (x < s.Min || x > s.Max || s.AboveMin && x == s.Min) {
		return nil, fmt.Errorf("is %.10g, but must be %s", x, strings.TrimSuffix(strings.TrimSpace(s.Range()+" "+s.Unit)+"; "+s.Slip, "; "))
	}
	if s.Type == Number {
		return x, nil
	}
	if whole, ok := value.(int64); ok {
		return whole, nil
	}
	if x != math.Trunc(x) || math.Abs(x) > 1<<53 {
		return nil, fmt.Errorf("is %.10g, but must be a whole number", x)
	}
	return int64(x), nil
}

func (s Setting) convertTable(value any) (any, error) {
	shape := "[" + strings.Join(s.Columns, ", ") + "]"
	rows, ok := asList[[]float64](value)
	if !ok || len(rows) == 0 {
		return nil, fmt.Errorf("is %s, but must be a list of rows %s", describe(value), shape)
	}
	table := make([][]float64, len(rows))
	for i, row := range rows {
		cells, _ := asList[float64](row)
		for _, cell := range cells {
			if x, ok := finiteNumber(cell); ok {
				table[i] = append(table[i], x)
			}
		}
		if len(cells) != len(s.Columns) || len(table[i]) != len(cells) {
			return nil, fmt.Errorf("has %v in row %d, which must be the finite numbers %s", row, i+1, shape)
		}
	}
	return table, nil
}

// asList accepts a decoded list, or a Go slice of T.
func asList[T any](value any) ([]any, bool) {
	typed, ok := value.([]T)
	if !ok {
		list, ok := value.([]any)
		return list, ok
	}
	list := make([]any, len(typed))
	for i, item := range typed {
		list[i] = item
	}
	return list, true
}

func finiteNumber(value any) (float64, bool) {
	switch x := value.(type) {
	case int:
		return float64(x), true
	case int64:
		return float64(x), true
	case float64:
		return x, isFinite(x)
	}
	return 0, false
}

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

func describe(value any) string {
	switch value.(type) {
	case string:
		return fmt.Sprintf("%q", value)
	case map[string]any, []map[string]any:
		return "a table"
	}
	return fmt.Sprint(value)
}
