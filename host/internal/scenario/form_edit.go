package scenario

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/BurntSushi/toml"

	"github.com/regbid/regbid/sdk"
)

// Edit gives a form's field what a user typed, where nothing leaves the key out. The address
// "/appliance" adds a class of the plugin that Value names, and that of a class removes it.
type Edit struct{ Address, Value string }

var errNeedsText = errors.New("the form cannot change that and keep the file's comments, as its table is written inline or with dotted keys; change it in the text")

// Edited returns a text with an edit made. Every comment stays, and what is removed becomes one.
func Edited(name, text string, plugins []sdk.Component, edit Edit) (string, error) {
	if lines := strings.Count(text, "\r\n"); lines > 0 && lines == strings.Count(text, "\n") && !strings.Contains(text, "\r\r") {
		edited, err := Edited(name, strings.ReplaceAll(text, "\r\n", "\n"), plugins, edit)
		return strings.ReplaceAll(edited, "\n", "\r\n"), err
	}
	top, err := (&file{name: name, text: text}).decode()
	if err != nil {
		return "", err
	}
	if edit.Address == "/appliance" {
		return top.withClass(edit.Value)
	}
	for _, section := range NewForm(name, text, plugins, nil).Sections {
		if section.IsClass && section.Address == edit.Address {
			return top.withoutClass(section.Address)
		}
		for _, field := range section.Fields {
			if field.Address != edit.Address {
				continue
			}
			text, err = top.withLiteral(section.Address, field.Name, literal(field.Setting, strings.TrimSpace(edit.Value)))
			if err != nil || field.Name != "plugin" {
				return text, err
			}
			return withoutStrayKeys(text, section.Address, plugins)
		}
	}
	return "", fmt.Errorf("the form has no field %q; reload the page", edit.Address)
}

// literal writes what a user typed as TOML. What is no value of the setting's type stays text, for the reader to refuse.
func literal(setting sdk.Setting, value string) string {
	if value == "" {
		return ""
	}
	if bare := regexp.MustCompile(`^([-+]?)\.(\d+)$`); setting.Type == sdk.Number {
		value = bare.ReplaceAllString(value, "${1}0.$2")
	}
	if _, isValue := decodeValue(value); isValue && setting.Type != sdk.Text && !strings.ContainsAny(value, "#{\n") {
		return value
	}
	return quoted(value)
}

func decodeValue(literal string) (value any, ok bool) {
	values := map[string]any{}
	_, err := toml.Decode("k = "+literal, &values)
	return values["k"], err == nil && len(values) == 1
}

// withoutStrayKeys drops the keys that a table's new plugin does not take, and the table if it names none.
func withoutStrayKeys(text, address string, plugins []sdk.Component) (string, error) {
	top, err := (&file{text: text}).decode()
	if err != nil {
		return "", err
	}
	table := top.at(address)
	if table.Values["plugin"] == nil && table.path[len(table.path)-1].name == "utility" {
		delete(top.at(address[:strings.LastIndex(address, "/")]).Values, "utility")
		return top.checked(commentedOut(text, address))
	}
	_, settings := pluginSettings(table, plugins)
	for _, key := range slices.Sorted(maps.Keys(table.Values)) {
		if slices.Contains([]string{"utility", "history_from", "history_to"}, key) || slices.ContainsFunc(settings, func(s sdk.Setting) bool { return s.Name == key }) {
			continue
		}
		if top.file.text, err = top.withLiteral(address, key, ""); err != nil {
			return "", err
		}
	}
	return top.file.text, nil
}

// at returns the table of one of the form's sections, and adds it to the values if it is missing.
func (t Table) at(address string) Table {
	for _, part := range strings.Split(address, "/")[1:] {
		name, digits, isListed := strings.Cut(part, "#")
		if number, _ := strconv.Atoi(digits); isListed {
			children, _ := t.Children(name)
			t = children[number-1]
			continue
		}
		if _, isTable := t.Values[name].(map[string]any); !isTable {
			t.Values[name] = map[string]any{}
		}
		t, _ = t.Child(name)
	}
	return t
}

// checked returns a text if it holds just the values of the top table, t.
func (t Table) checked(lines []string) (string, error) {
	text := strings.Join(lines, "\n")
	read, err := (&file{text: text}).decode()
	if err != nil {
		return "", errNeedsText
	}
	got, err := encoded(read.Values)
	if wanted, wantedErr := encoded(t.Values); err != nil || wantedErr != nil || got != wanted {
		return "", errNeedsText
	}
	return text, nil
}

// withLiteral sets a key in the values of the top table, t, and returns the text that has it. An empty literal removes it.
func (t Table) withLiteral(address, key, literal string) (string, error) {
	lines, numbers := strings.Split(t.file.text, "\n"), linesByAddress(t.file.text)
	first := numbers[address+"/"+key] - 1
	table, line := t.at(address), key+" = "+literal
	if literal == "" && table.Values[key] == nil {
		return t.file.text, nil
	}
	if table.Values[key], _ = decodeValue(literal); literal == "" {
		delete(table.Values, key)
	}
	switch {
	case first >= 0:
		end, remark := valueEnd(lines, first)
		if literal == "" || end > first+1 { // The rows of a list may have comments of their own.
			commentOut(lines[first:end])
			remark = ""
		} else {
			lines, end = slices.Delete(lines, first, end), first
		}
		if remark != "" {
			line = fmt.Sprintf("%-30s %s", line, remark)
		}
		if literal != "" {
			lines = slices.Insert(lines, end, line)
		}
	case numbers[address] > 0 || address == "":
		end := numbers[address]
		for other := range table.Values {
			if at := numbers[address+"/"+other]; at > 0 && !strings.HasPrefix(strings.TrimSpace(lines[at-1]), "[") {
				last, _ := valueEnd(lines, at-1)
				end = max(end, last)
			}
		}
		if blank := slices.Index(lines, ""); end == 0 && blank > 0 && !slices.ContainsFunc(lines[:blank], func(l string) bool { return l[0] != '#' }) {
			end, line = blank, "\n"+line // The file's opening comment stays first.
		}
		lines = slices.Insert(lines, end, line)
	default:
		lines = []string{strings.TrimRight(t.file.text, "\n"), "", table.Title(), line, ""}
	}
	return t.checked(lines)
}

// valueEnd returns the index of the line after a key's value, and the comment that follows a value of one line.
func valueEnd(lines []string, first int) (end int, remark string) {
	_, value, _ := strings.Cut(lines[first], "=")
	for at := range min(len(value), 1000) {
		if value[at] == '#' {
			if _, whole := decodeValue(value[:at]); whole {
				return first + 1, value[at:]
			}
		}
	}
	if _, whole := decodeValue(value); whole {
		return first + 1, ""
	}
	depth := 0 // The lists that a form shows hold only numbers, so brackets and comments are all that count.
	for end = first; end < len(lines); end++ {
		code, _, _ := strings.Cut(lines[end], "#")
		if depth += strings.Count(code, "[") - strings.Count(code, "]"); depth <= 0 {
			return end + 1, ""
		}
	}
	return first + 1, ""
}

func commentOut(lines []string) {
	for i, line := range lines {
		if line = strings.TrimSpace(line); line != "" && line[0] != '#' {
			lines[i] = "# " + lines[i]
		}
	}
}

// commentedOut returns a text's lines with a table, and those within it, turned into comments.
func commentedOut(text, address string) []string {
	original := strings.Split(text, "\n")
	lines := slices.Clone(original)
	for other, number := range linesByAddress(text) {
		if other == address || strings.HasPrefix(other, address+"/") {
			end := number
			if !strings.HasPrefix(strings.TrimSpace(original[number-1]), "[") {
				end, _ = valueEnd(original, number-1)
			}
			commentOut(lines[number-1 : end])
		}
	}
	return lines
}

func (t Table) withClass(plugin string) (string, error) {
	classes, _ := t.Values["appliance"].([]map[string]any)
	t.Values["appliance"] = append(classes, map[string]any{"plugin": plugin})
	return t.checked([]string{strings.TrimRight(t.file.text, "\n"), "", "[[appliance]]", "plugin = " + quoted(plugin), ""})
}

func (t Table) withoutClass(address string) (string, error) {
	classes, isListed := t.Values["appliance"].([]map[string]any)
	if !isListed {
		return "", errNeedsText
	}
	number := t.at(address).path[0].number
	if t.Values["appliance"] = slices.Delete(classes, number-1, number); len(classes) == 1 {
		delete(t.Values, "appliance")
	}
	return t.checked(commentedOut(t.file.text, address))
}
