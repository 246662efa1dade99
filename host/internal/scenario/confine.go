package scenario

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// ParseConfined is Parse for text that is not trusted: it may name no program, and no file outside the folder.
func ParseConfined(name, folder, text string) (*Scenario, error) {
	if len(text) > maxFileBytes {
		return nil, fmt.Errorf("%s is past the limit of 1 MiB; check that it is the scenario, and not a data file", name)
	}
	top, err := (&file{name: name, baseDir: folder, text: text}).decode()
	if err != nil {
		return nil, err
	}
	root, err := os.OpenRoot(folder)
	if err != nil {
		return nil, err
	}
	defer root.Close()
	if err := top.confine(root); err != nil {
		return nil, err
	}
	return Parse(name, folder, text)
}

// confine looks at every table, used or not, and takes any text that a plugin is given for a file's name.
func (t Table) confine(root *os.Root) error {
	for _, key := range slices.Sorted(maps.Keys(t.Values)) {
		if key == "path" || key == "command" {
			return t.Errorf(key, "names a program, which a scenario in the app may not; name the plugin alone, "+
				"and start `regbid serve` with its folder as --plugin-dir")
		}
		if text, isText := t.Values[key].(string); isText && t.goesToPlugin(key) && !staysWithin(root, text) {
			return t.Errorf(key, "is %q, which is no file within the folder being served; put the file there, and give its name from there", text)
		}
		children, _ := t.Children(key) // Parse refuses a list that is only partly of tables.
		if child, err := t.Child(key); err == nil {
			children = append(children, child)
		}
		for _, child := range children {
			if err := child.confine(root); err != nil {
				return err
			}
		}
	}
	return nil
}

func (t Table) goesToPlugin(key string) bool {
	if len(t.path) == 0 || slices.Contains([]string{"plugin", "sha256", "name", "history", "history_from", "history_to", "replay"}, key) {
		return false
	}
	return slices.Contains([]string{"appliance", "utility", "signal", "judge", "solver"}, t.path[len(t.path)-1].name)
}

// staysWithin reports whether a name leads, through any links, to an ordinary file in the root, or to nothing.
func staysWithin(root *os.Root, name string) bool {
	if name == "" {
		return true
	}
	if !filepath.IsLocal(name) || slices.Contains(strings.FieldsFunc(name, func(r rune) bool { return r == '/' || r == '\\' }), "..") {
		return false
	}
	info, err := root.Stat(name)
	return errors.Is(err, fs.ErrNotExist) || err == nil && (info.Mode().IsRegular() || info.IsDir())
}
