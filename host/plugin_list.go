package host

import (
	"context"
	"io"
	"slices"

	"github.com/regbid/regbid/host/internal/registry"
	"github.com/regbid/regbid/host/internal/scenario"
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
	// Controls are the ways in which an appliance class can be steered: "price", and "direct" if it can be dispatched.
	Controls []string
}

func describePlugin(e registry.Entry) PluginDescription {
	var controls []string
	if e.NewAppliance != nil {
		controls = append(controls, "price")
	}
	if e.NewDispatched != nil {
		controls = append(controls, "direct")
	}
	return PluginDescription{
		Kind: e.Kind(), Name: e.Name, Version: e.Version, Summary: e.Summary, Settings: e.Settings,
		Source: e.Source, SHA256: e.SHA256, Checksum: e.Checksum, Controls: controls,
	}
}

// UserPluginDir returns the user's own plugin directory, which need not exist, or "" if there is no home.
func UserPluginDir() string { return registry.UserDir() }

// ListPlugins describes the built-ins, and runs the plugins in the directories,
// and any programs that the scenarios name, to ask them.
func ListPlugins(ctx context.Context, search PluginSearch, scenarios ...Scenario) ([]PluginDescription, error) {
	plugins := search.open()
	defer plugins.Close()
	entries, err := plugins.List(ctx)
	if err != nil {
		return nil, err
	}
	for _, s := range scenarios {
		if entries, err = addScenarioPlugins(ctx, plugins, s.parsed, entries); err != nil {
			return nil, err
		}
	}
	descriptions := make([]PluginDescription, len(entries))
	for i, entry := range entries {
		descriptions[i] = describePlugin(entry)
	}
	return descriptions, nil
}

func addScenarioPlugins(ctx context.Context, plugins *registry.Registry, sc *scenario.Scenario, entries []registry.Entry) ([]registry.Entry, error) {
	components := []scenario.Component{sc.Signal.Component, sc.Solver}
	if sc.Judge != nil {
		components = append(components, sc.Judge.Component)
	}
	for _, class := range sc.Appliances {
		if components = append(components, class.Component); class.Utility != nil {
			components = append(components, *class.Utility)
		}
	}
	for _, named := range components {
		if named.Reference.Path == "" && len(named.Reference.Command) == 0 {
			continue
		}
		offered, err := plugins.Open(ctx, named.Reference)
		if err != nil {
			return nil, named.Settings.Wrap(err)
		}
		for _, entry := range offered {
			if !slices.ContainsFunc(entries, func(e registry.Entry) bool {
				return e.Checksum == entry.Checksum && e.Name == entry.Name && e.Kind() == entry.Kind()
			}) {
				entries = append(entries, entry)
			}
		}
	}
	return entries, nil
}
