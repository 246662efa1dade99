package main

import (
	"io"
	"runtime/debug"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/cmdline"
	"github.com/regbid/regbid/cmd/regbid/internal/printing"
	"github.com/regbid/regbid/host"
)

// version is set for a release by -ldflags "-X main.version=v1.2.3".
var version string

// globalFlags returns the flags that every command takes.
func globalFlags() []cli.Flag {
	examples := host.ExampleNames()
	return []cli.Flag{
		&cli.StringFlag{Name: "scenario", Aliases: []string{"s"}, TakesFile: true, Usage: "the scenario `FILE`", DefaultText: "the built-in example"},
		&cli.StringFlag{Name: "example", Value: examples[0], Usage: "the built-in scenario `NAME`, in place of -s: " + strings.Join(examples, ", ")},
		&cli.StringFlag{Name: "db", Value: defaultStore, EnvVars: []string{"REGBID_DB"}, TakesFile: true, Usage: "the store's `FILE`"},
		&cli.StringFlag{Name: "format", Value: printing.Table, Usage: "print results as `table|json|csv`"},
	}
}

func newApp(stdin io.Reader, stdout, stderr io.Writer) *cli.App {
	app := &cli.App{
		Name:     "regbid",
		HelpName: "regbid",
		Usage:    "rank a building's bids for energy and regulation reserve",
		Description: cmdline.Describe("Each hour a building buys energy and may sell regulation reserve. regbid finds the bid "+
			"that costs least, from a scenario that describes the building and the market data that you import.",
			"regbid rank --example office", "regbid import rt_hrl_lmps.csv reg_zone_prelim_bill.csv",
			"regbid rank -s campus.toml --hour 2020-07-22T15:00"),
		Version:                   programVersion(),
		Flags:                     globalFlags(),
		Reader:                    stdin,
		Writer:                    stdout,
		ErrWriter:                 stderr,
		HideHelpCommand:           true, // cmdline turns "help rank" into "rank --help".
		DisableSliceFlagSeparator: true, // Names of files and locations may hold commas.
		OnUsageError:              cmdline.AsWrongCall,
		ExitErrHandler:            func(*cli.Context, error) {},
	}
	for _, command := range commands() {
		app.Commands = append(app.Commands, withConventions(command))
	}
	return app
}

// withConventions gives a command and its subcommands what all of them share.
func withConventions(command *cli.Command) *cli.Command {
	command.Flags = append(command.Flags, globalFlags()...)
	command.HideHelpCommand = true
	command.OnUsageError = cmdline.AsWrongCall
	action := command.Action
	command.Action = func(c *cli.Context) error {
		if action == nil {
			return usageErrorf("%s needs one of: %s", command.Name, strings.Join(cmdline.CommandNames(command.Subcommands), ", "))
		}
		if command.ArgsUsage == "" && c.Args().Present() {
			return usageErrorf("%s takes no arguments, but got %q", command.Name, c.Args().First())
		}
		if format := outputFormat(c); format != printing.Table && format != printing.JSON && format != printing.CSV {
			return usageErrorf("unknown --format %q: use table, json or csv", format)
		}
		return action(c)
	}
	for _, subcommand := range command.Subcommands {
		withConventions(subcommand)
	}
	return command
}

func programVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
