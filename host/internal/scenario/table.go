package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"strings"

	"github.com/regbid/regbid/sdk"
)

type file struct {
	name, baseDir, text string
	// written, if not empty, is what text was changed from. Messages give its lines.
	written string
	// onResolve, if not nil, is told which keys each table may have.
	onResolve func(Table, []sdk.Setting)
}

// Table is a table of the scenario that knows its place in the file.
type Table struct {
	// Values is nil for a table that the file leaves out.
	Values map[string]any
	file   *file
	path   []step
}

// step is a table's name within its parent, and for an array of tables its number, from 1.
type step struct {
	name   string
	number int
}

// Title names the table as the file does, such as "[market]" or "[[appliance]] 2".
func (t Table) Title() string {
	var names []string
	number := 0
	for _, s := range t.path {
		names, number = append(names, s.name), max(number, s.number)
	}
	if len(names) == 0 {
		return ""
	}
	title := "[" + strings.Join(names, ".") + "]"
	if t.path[len(t.path)-1].number > 0 {
		title = "[" + title + "]"
	}
	if number > 1 {
		title += fmt.Sprint(" ", number)
	}
	return title
}

// Errorf returns an error that starts with the file, the key's line, the table and the key.
func (t Table) Errorf(key, format string, args ...any) error {
	return t.locate(key, fmt.Errorf(strings.TrimLeft(strings.ReplaceAll(key, "%", "%%")+" "+format, " "), args...))
}

// Wrap puts the table's place before an error, or a setting's place if the error names one.
func (t Table) Wrap(err error) error {
	if err == nil {
		return nil
	}
	if setting, ok := errors.AsType[*sdk.SettingError](err); ok {
		return t.locate(setting.Name, err)
	}
	return t.locate("", err)
}

// WrapAt puts a key's place before an error.
func (t Table) WrapAt(key string, err error) error {
	return t.locate(key, fmt.Errorf("%s: %w", key, err))
}

func (t Table) locate(key string, err error) error {
	place := t.file.name
	if line := t.line(key); line > 0 {
		place += fmt.Sprint(":", line)
	}
	return fmt.Errorf("%s%w", strings.TrimRight(place+": "+t.Title(), " ")+" ", &keyError{err, t.address() + "/" + key})
}

// keyError lets a form show a fault beside its key.
type keyError struct {
	error
	address string
}

func (e *keyError) Unwrap() error { return e.error }

// address is the table's, as in linesByAddress.
func (t Table) address() (address string) {
	for _, s := range t.path {
		if address += "/" + s.name; s.number > 0 {
			address += fmt.Sprint("#", s.number)
		}
	}
	return address
}

// Path returns a file's name as seen from the scenario's folder.
func (t Table) Path(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(t.file.baseDir, name)
}

// BaseDir returns the scenario's folder.
func (t Table) BaseDir() string { return t.file.baseDir }

// Resolve checks the table's keys and fills in defaults. The caller reads the other keys named.
func (t Table) Resolve(declared []sdk.Setting, others ...string) (sdk.Settings, error) {
	declared = declared[:len(declared):len(declared)]
	for _, name := range others {
		declared = append(declared, sdk.Setting{Name: name, Optional: true})
	}
	if t.file.onResolve != nil {
		t.file.onResolve(t, declared)
	}
	settings, err := sdk.Resolve(declared, t.Without(others...).Values)
	return settings, t.Wrap(err)
}

// Slips warns of each number of the table that lies outside what its setting finds likely.
// Rows are judged by the highest number of their first column.
func (t Table) Slips(declared []sdk.Setting) (warnings []string) {
	for _, setting := range declared {
		x, subject := sdk.Settings(t.Values).Number(setting.Name), "is"
		if setting.Type == sdk.Table && setting.LikelyMin < setting.LikelyMax && len(setting.Columns) > 0 {
			x, subject = t.highest(setting), "has a highest "+setting.Columns[0]+" of"
		}
		judged := x
		if setting.LikelyMin > 0 {
			judged = math.Abs(x) // A negative price may be meant, but not a tiny one.
		}
		if setting.LikelyMin < setting.LikelyMax && x != 0 && (judged < setting.LikelyMin || judged > setting.LikelyMax) {
			given := strings.TrimSpace(fmt.Sprintf("%.10g %s", x, setting.Unit))
			warnings = append(warnings, t.Errorf(setting.Name, "%s %s, which is unlikely: %s.", subject, given, cmp.Or(setting.Slip, "check its unit")).Error())
		}
	}
	return warnings
}

// highest returns that of a setting's first column, or zero if its rows are missing or malformed.
func (t Table) highest(setting sdk.Setting) (x float64) {
	if t.Values[setting.Name] == nil {
		return 0
	}
	settings, _ := sdk.Resolve([]sdk.Setting{setting}, map[string]any{setting.Name: t.Values[setting.Name]})
	for i, row := range settings.Table(setting.Name) {
		if i == 0 || row[0] > x {
			x = row[0]
		}
	}
	return x
}

// Without returns a copy of the table that lacks the keys.
func (t Table) Without(keys ...string) Table {
	t.Values = maps.Clone(t.Values)
	for _, key := range keys {
		delete(t.Values, key)
	}
	return t
}

// Take sets text to the key's value, if the key is there.
func (t Table) Take(key string, text *string) error {
	value, given := t.Values[key]
	if !given {
		return nil
	}
	taken, ok := value.(string)
	if !ok || taken == "" {
		return t.Errorf(key, "must be text in quotes, and not empty")
	}
	*text = taken
	return nil
}

func (t Table) child(name string, number int, values map[string]any) Table {
	return Table{values, t.file, append(t.path[:len(t.path):len(t.path)], step{name, number})}
}

// Child returns a table within this one.
func (t Table) Child(name string) (Table, error) {
	values, ok := t.Values[name].(map[string]any)
	child := t.child(name, 0, values)
	if !ok && t.Values[name] != nil {
		return child, t.Errorf(name, "must be a table; start it with the line %s", child.Title())
	}
	return child, nil
}

// Children returns an array of tables within this one.
func (t Table) Children(name string) ([]Table, error) {
	list, ok := t.Values[name].([]map[string]any)
	if inline, isInline := t.Values[name].([]any); isInline {
		ok = true
		for _, item := range inline {
			values, isTable := item.(map[string]any)
			list, ok = append(list, values), ok && isTable
		}
	}
	if !ok && t.Values[name] != nil {
		return nil, t.Errorf(name, "must be a list of tables; start each with the line %s, in double brackets", t.child(name, 1, nil).Title())
	}
	children := make([]Table, len(list))
	for i, values := range list {
		children[i] = t.child(name, i+1, values)
	}
	return children, nil
}
