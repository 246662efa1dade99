package scenario

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"
)

// Setting gives a key a number, which is an int64 or a float64.
type Setting struct {
	Key    Key
	Number any
}

// With returns the scenario that its file would be with the settings.
// The text is changed and read again, so a run stores what it ran, and is known by it.
func (s *Scenario) With(settings []Setting) (_ *Scenario, err error) {
	source := s.Market.Table.file
	text := source.text
	for _, setting := range settings {
		if text, err = withValue(text, setting.Key, setting.Number); err != nil {
			return nil, fmt.Errorf("%s: cannot set %s: %w", source.name, setting.Key.Path, err)
		}
	}
	changed, err := (&file{name: source.name, baseDir: source.baseDir, text: text, written: source.text}).parse()
	if err == nil {
		changed.Example = s.Example
	}
	return changed, err
}

// withValue changes one line where that has just the effect wanted. Otherwise, as
// for a key in an inline table, it writes all the values anew, without comments.
func withValue(text string, key Key, number any) (string, error) {
	top := Table{Values: map[string]any{}, file: &file{text: text}}
	if _, err := toml.Decode(text, &top.Values); err != nil {
		return "", err
	}
	table := top
	for _, s := range key.table {
		if s.number > 0 {
			children, _ := table.Children(s.name) // Parse has checked the tables.
			table = children[s.number-1]
			continue
		}
		if table.Values[s.name] == nil {
			table.Values[s.name] = map[string]any{}
		}
		table, _ = table.Child(s.name)
	}
	table.Values[key.Setting.Name] = number
	wanted, err := encoded(top.Values)
	if err != nil {
		return "", err
	}
	setting, err := encoded(map[string]any{key.Setting.Name: number})
	if err != nil {
		return "", err
	}
	edited, values := table.withLine(key.Setting.Name, commented(strings.TrimSpace(setting), "varied")), map[string]any{}
	if _, err := toml.Decode(edited, &values); err == nil {
		if got, err := encoded(values); err == nil && got == wanted {
			return edited, nil
		}
	}
	return wanted, nil
}

func encoded(values map[string]any) (string, error) {
	var text bytes.Buffer
	encoder := toml.NewEncoder(&text)
	encoder.Indent = ""
	err := encoder.Encode(values)
	return text.String(), err
}

// withLine returns the file's text with a line in place of a key's, or else under the table's header, or else in a new table.
func (t Table) withLine(key, line string) string {
	address := t.address()
	lines, numbers := strings.Split(t.file.text, "\n"), linesByAddress(t.file.text)
	switch {
	case numbers[address+"/"+key] > 0:
		lines[numbers[address+"/"+key]-1] = line
	case numbers[address] > 0 || len(t.path) == 0:
		lines = slices.Insert(lines, numbers[address], line)
	default:
		lines = append(lines, t.Title(), line, "")
	}
	return strings.Join(lines, "\n")
}
