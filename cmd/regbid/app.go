package main

import (
	"cmp"
	"fmt"
	"io"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/host"
)

// version is set for a release by -ldflags "-X main.version=v1.2.3".
var version string

type registration struct {
	order int
	build func() *cli.Command
}

var (
	registrations  []registration
	globalBuilders []func() cli.Flag
)

// register adds a command, from the init function of its file. Help lists
// commands by rising order. A command takes arguments only if it has ArgsUsage.
func register(order int, build func() *cli.Command) {
	registrations = append(registrations, registration{order, build})
}

// registerGlobalFlag adds a flag that every command takes.
func registerGlobalFlag(build func() cli.Flag) {
	globalBuilders = append(globalBuilders, build)
}

func init() {
	registerGlobalFlag(func() cli.Flag {
		return &cli.StringFlag{Name: "scenario", Aliases: []string{"s"}, TakesFile: true,
			Usage: "the scenario `FILE`", DefaultText: "the built-in example"}
	})
	registerGlobalFlag(func() cli.Flag {
		return &cli.StringFlag{Name: "example", Value: host.ExampleNames()[0],
			Usage: "the built-in scenario `NAME`, in place of -s: " + strings.Join(host.ExampleNames(), ", ")}
	})
	registerGlobalFlag(func() cli.Flag {
		return &cli.StringFlag{Name: "db", Value: defaultStore, EnvVars: []string{"REGBID_DB"}, TakesFile: true,
			Usage: "the store's `FILE`"}
	})
	registerGlobalFlag(func() cli.Flag {
		return &cli.StringFlag{Name: "format", Value: formatTable, Usage: "print results as `table|json|csv`"}
	})
}

func globalFlags() []cli.Flag {
	var flags []cli.Flag
	for _, build := range globalBuilders {
		flags = append(flags, build())
	}
	return flags
}

// describe makes a command's Description from its text and example command lines.
func describe(text string, examples ...string) string {
	const helpIndent = 3
	var paragraphs []string
	for paragraph := range strings.SplitSeq(text, "\n\n") {
		paragraphs = append(paragraphs, strings.Join(wrap(paragraph, pageWidth-helpIndent), "\n"))
	}
	heading := "Examples:"
	if len(examples) == 1 {
		heading = "Example:"
	}
	return strings.Join(paragraphs, "\n\n") + "\n\n" + heading + "\n  " + strings.Join(examples, "\n  ")
}

func newApp(stdin io.Reader, stdout, stderr io.Writer) *cli.App {
	app := &cli.App{
		Name:     "regbid",
		HelpName: "regbid",
		Usage:    "rank a building's bids for energy and regulation reserve",
		Description: describe("Each hour a building buys energy and may sell regulation reserve. regbid finds the bid "+
			"that costs least, from a scenario that describes the building and the market data that you import.",
			"regbid rank --example office", "regbid import rt_hrl_lmps.csv reg_zone_prelim_bill.csv",
			"regbid rank -s campus.toml --hour 2020-07-22T15:00"),
		Version:                   programVersion(),
		Flags:                     globalFlags(),
		Reader:                    stdin,
		Writer:                    stdout,
		ErrWriter:                 stderr,
		HideHelpCommand:           true, // parseCall turns "help rank" into "rank --help".
		DisableSliceFlagSeparator: true, // Names of files and locations may hold commas.
		OnUsageError:              asUsageError,
		ExitErrHandler:            func(*cli.Context, error) {},
	}
	sorted := slices.SortedStableFunc(slices.Values(registrations), func(a, b registration) int {
		return cmp.Compare(a.order, b.order)
	})
	for _, r := range sorted {
		app.Commands = append(app.Commands, withConventions(r.build()))
	}
	return app
}

// withConventions gives a command and its subcommands what all of them share.
func withConventions(command *cli.Command) *cli.Command {
	command.Flags = append(command.Flags, globalFlags()...)
	command.HideHelpCommand = true
	command.OnUsageError = asUsageError
	action := command.Action
	command.Action = func(c *cli.Context) error {
		if action == nil {
			return usageErrorf("%s needs one of: %s", command.Name, strings.Join(commandNames(command.Subcommands), ", "))
		}
		if command.ArgsUsage == "" && c.Args().Present() {
			return usageErrorf("%s takes no arguments, but got %q", command.Name, c.Args().First())
		}
		if format := outputFormat(c); format != formatTable && format != formatJSON && format != formatCSV {
			return usageErrorf("unknown --format %q: use table, json or csv", format)
		}
		return action(c)
	}
	for _, subcommand := range command.Subcommands {
		withConventions(subcommand)
	}
	return command
}

func asUsageError(_ *cli.Context, err error, _ bool) error {
	// The flag package writes one dash, and says only "parse error".
	message := strings.NewReplacer("for flag -", "for --", ": parse error", "").Replace(err.Error())
	return usageErrorf("%s", message)
}

// requireFlags returns a usage error for the first of the flags that is not set.
func requireFlags(c *cli.Context, names ...string) error {
	for _, name := range names {
		if !c.IsSet(name) {
			return usageErrorf("%s needs --%s", c.Command.Name, name)
		}
	}
	return nil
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

func init() {
	cli.HelpPrinter = func(w io.Writer, template string, data any) {
		var help strings.Builder
		cli.HelpPrinterCustom(&help, template, data, nil)
		fmt.Fprint(w, foldHelp(help.String()))
	}
}

// foldHelp wraps the lines of help that are too wide, under their last column.
func foldHelp(help string) string {
	var folded strings.Builder
	for line := range strings.Lines(help) {
		line = strings.TrimRight(line, " \n")
		column := strings.LastIndex(line, "  ") + 2
		if textWidth(line) > pageWidth && column > 1 && column < pageWidth-20 {
			line = line[:column] + strings.Join(wrap(line[column:], pageWidth-column), "\n"+strings.Repeat(" ", column))
		}
		folded.WriteString(line + "\n")
	}
	return folded.String()
}
