package main

import (
	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/cmdline"
	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/plugins"
	"github.com/regbid/regbid/sdk"
)

func pluginCommand() *cli.Command {
	return &cli.Command{
		Name:  "plugin",
		Usage: "find, test and scaffold plugins",
		Description: cmdline.Describe("A plugin is a signal model, a utility distribution, an appliance class or a solver. "+
			"Yours may be in Go or Python. It is a program of its own, and runs with all of your rights.",
			"regbid plugin new signal mysignal --lang python", "regbid plugin check mysignal/plugin.py", "regbid plugin list"),
		Subcommands: []*cli.Command{pluginListCommand(), pluginCheckCommand(), pluginNewCommand()},
	}
}

// kindDispatched is the commands' word for an appliance class that is told what to draw.
const kindDispatched sdk.Kind = "dispatched"

func pluginKinds() []sdk.Kind {
	return []sdk.Kind{sdk.KindSignal, sdk.KindUtility, sdk.KindAppliance, kindDispatched, sdk.KindSolver}
}

func pluginSearch(c *cli.Context) host.PluginSearch {
	return host.PluginSearch{Builtins: plugins.Builtins(), Dirs: pluginDirs(c), Warnings: c.App.ErrWriter}
}
