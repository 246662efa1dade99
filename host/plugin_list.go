package host

import (
	"context"
	"io"

	"github.com/regbid/regbid/host/internal/registry"
	"github.com/regbid/regbid/sdk"
)

// PluginSearch says where to look for plugins.
type PluginSearch struct {
	Builtins []sdk.Component
	// Dirs are searched in order, and then [UserPluginDir].
	Dirs []string
	// Warnings, which may be nil, hears of plugins that do not start.
	Warnings io.Writer
}

func (s PluginSearch) open() *registry.Registry {
	return registry.New(registry.Options{Builtins: s.Builtins, Dirs: s.Dirs, Warnings: s.Warnings})
}

// PluginDescription is what a component says of itself, and where it is from.
type PluginDescription struct {
	Kind                   sdk.Kind
	Name, Version, Summary string
	Settings               []sdk.Setting
	// Source is "built-in", or the path of the program or its script.
	Source string
	// SHA256 is that of the Source file, and Checksum covers all of the plugin's
	// code. Both are empty for a built-in.
	SHA256, Checksum string
}

func describePlugin(e registry.Entry) PluginDescription {
	return PluginDescription{
		Kind: e.Kind(), Name: e.Name, Version: e.Version, Summary: e.Summary, Settings: e.Settings,
		Source: e.Source, SHA256: e.SHA256, Checksum: e.Checksum,
	}
}

// UserPluginDir returns the user's own plugin directory, which need not exist, or "" if there is no home.
func UserPluginDir() string { return registry.UserDir() }

// ListPlugins describes the built-ins, and runs the plugins in the directories to ask them.
func ListPlugins(ctx context.Context, search PluginSearch) ([]PluginDescription, error) {
	plugins := search.open()
	defer plugins.Close()
	entries, err := plugins.List(ctx)
	descriptions := make([]PluginDescription, len(entries))
	for i, entry := range entries {
		descriptions[i] = describePlugin(entry)
	}
	return descriptions, err
}
