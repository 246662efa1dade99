package scenario

import (
	"github.com/regbid/regbid/host/internal/registry"
	"github.com/regbid/regbid/sdk"
)

// Component is a table that names a plugin.
type Component struct {
	Reference registry.Reference
	// Settings is the table without the host's own keys.
	Settings Table
}

func readComponent(table Table, kind sdk.Kind, defaultPlugin string) (Component, error) {
	reference := registry.Reference{Kind: kind, BaseDir: table.BaseDir()}
	for _, key := range []struct {
		name string
		text *string
	}{{"plugin", &reference.Name}, {"path", &reference.Path}, {"sha256", &reference.SHA256}} {
		if err := table.Take(key.name, key.text); err != nil {
			return Component{}, err
		}
	}
	if command, given := table.Values["command"]; given {
		words, _ := command.([]any)
		for _, word := range words {
			if text, ok := word.(string); ok {
				reference.Command = append(reference.Command, text)
			}
		}
		if len(words) == 0 || len(words) != len(reference.Command) {
			return Component{}, table.Errorf("command", `must be a list of words, such as ["python3", "model.py"]; no shell reads it`)
		}
	}
	if reference.Name == "" && reference.Path == "" && reference.Command == nil {
		if reference.Name = defaultPlugin; defaultPlugin == "" {
			return Component{}, table.Errorf("plugin", "is missing; name one of those that `regbid plugin list` shows")
		}
	}
	return Component{reference, table.Without("plugin", "path", "command", "sha256")}, nil
}
