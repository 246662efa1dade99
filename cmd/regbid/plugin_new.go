package main

import (
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/cmdline"
	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/sdk"
)

func pluginNewCommand() *cli.Command {
	return &cli.Command{
		Name:      "new",
		Usage:     "write a small working plugin to start from",
		ArgsUsage: "signal|utility|appliance|dispatched|solver DIR",
		Description: cmdline.Describe("Writes a plugin named after the folder, which must be new or empty, with a test and a scenario that uses it. "+
			"The kind appliance is a class of load that is steered by price, and dispatched one that is told what to draw.",
			"regbid plugin new signal mysignal --lang python", "regbid plugin new dispatched pumps --checkout ~/src/regbid"),
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "lang", Value: "go", Usage: "write it in `go|python`"},
			&cli.StringFlag{Name: "checkout", TakesFile: true, Usage: "build a Go plugin against regbid's source in `DIR`",
				DefaultText: "a checkout nearby, or else this release"},
		},
		Action: runPluginNew,
	}
}

func runPluginNew(c *cli.Context) error {
	kind, dir := sdk.Kind(c.Args().First()), c.Args().Get(1)
	if c.NArg() != 2 || dir == "" {
		return usageErrorf("plugin new needs a kind and a folder, as in: regbid plugin new signal mysignal")
	}
	if !slices.Contains(pluginKinds(), kind) {
		return usageErrorf("unknown kind %q: use signal, utility, appliance, dispatched or solver", kind)
	}
	language, err := choiceFlag(c, "lang", "go", "python")
	if err != nil {
		return err
	}
	if language != "go" && c.IsSet("checkout") {
		return usageErrorf("--checkout is for Go: a Python plugin gets its SDK from regbid")
	}
	written, err := host.ScaffoldPlugin(c.Context, host.PluginScaffoldRequest{Kind: kind, Dir: dir, Language: language, Checkout: c.String("checkout")})
	if err != nil {
		return err
	}
	return printer(c).Scaffold(kind, dir, written)
}
