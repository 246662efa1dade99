package main

import (
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/cmdline"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/host"
)

func pluginListCommand() *cli.Command {
	return &cli.Command{
		Name:      "list",
		Usage:     "print each plugin with its settings",
		ArgsUsage: "[KIND|NAME...]",
		Description: cmdline.Describe("Prints the built-in plugins, and runs those in the plugin directories to ask what they offer. "+
			"The directories are those of --plugin-dir and $REGBID_PLUGIN_PATH, and then your own. "+
			"With -s it also runs the programs that the scenario names.",
			"regbid plugin list", "regbid plugin list appliance", "regbid plugin list dispatched", "regbid plugin list --plugin-dir ~/models"),
		Flags:  []cli.Flag{pluginDirFlag()},
		Action: runPluginList,
	}
}

func runPluginList(c *cli.Context) error {
	scenario, err := loadScenario(c)
	if err != nil {
		return err
	}
	found, err := host.ListPlugins(c.Context, pluginSearch(c), scenario)
	if err != nil {
		return err
	}
	if found, err = choosePlugins(found, c.Args().Slice()); err != nil {
		return err
	}
	slices.SortStableFunc(found, func(a, b host.PluginDescription) int {
		return slices.Index(pluginKinds(), a.Kind) - slices.Index(pluginKinds(), b.Kind)
	})
	return printer(c).Plugins(found)
}

func choosePlugins(all []host.PluginDescription, names []string) ([]host.PluginDescription, error) {
	var known []string
	for _, plugin := range all {
		known = append(known, wordsFor(plugin)...)
	}
	for _, word := range names {
		if !slices.Contains(known, word) {
			return nil, fmt.Errorf("no plugin has the kind or name %q%s", word, words.Suggestion(word, "", known))
		}
	}
	return slices.DeleteFunc(all, func(p host.PluginDescription) bool {
		return len(names) > 0 && !slices.ContainsFunc(wordsFor(p), func(word string) bool { return slices.Contains(names, word) })
	}), nil
}

// wordsFor returns the arguments that choose a plugin.
func wordsFor(p host.PluginDescription) []string {
	names := []string{string(p.Kind), p.Name}
	if slices.Contains(p.Controls, "direct") {
		names = append(names, string(kindDispatched))
	}
	return names
}
