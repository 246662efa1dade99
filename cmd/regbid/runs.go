package main

import (
	"io"
	"strconv"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/cmd/regbid/internal/results"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/store"
)

var (
	// runsSubcommands are added from their own files.
	runsSubcommands = []func() *cli.Command{runsShowCommand}
)

func init() { register(30, runsCommand) }

func runsCommand() *cli.Command {
	command := &cli.Command{
		Name:  "runs",
		Usage: "list, show and compare stored results",
		Description: describe("Every ranking, evaluation, calibration and backtest is stored with its scenario, data, plugins and seed.",
			"regbid runs", "regbid runs show 1"),
		Action: listRuns,
	}
	for _, build := range runsSubcommands {
		command.Subcommands = append(command.Subcommands, build())
	}
	return command
}

func listRuns(c *cli.Context) error {
	db, err := openStoreToRead(c)
	if err != nil {
		return err
	}
	defer db.Close()
	rows, err := results.List(c.Context, db)
	if err != nil {
		return err
	}
	switch outputFormat(c) {
	case formatJSON:
		return encode.JSON(c.App.Writer, map[string]any{"runs": rows})
	case formatCSV:
		return results.ListCSV(c.App.Writer, rows)
	}
	if len(rows) == 0 {
		printParagraph(c.App.Writer, "%s has no runs yet; `regbid rank` stores one.", storePath(c))
		return nil
	}
	list := newTable(numberColumn("Run"), textColumn("Kind"), numberColumn("Made (UTC)"), textColumn("Scenario"), textColumn("Result"))
	for _, r := range rows {
		if !r.Finished {
			r.Summary = "unfinished: " + r.Summary
		}
		list.add(strconv.FormatInt(r.Run, 10), r.Kind, r.Created.Format("2006-01-02 15:04"), r.Scenario, r.Summary)
	}
	list.print(c.App.Writer)
	return nil
}

func runsShowCommand() *cli.Command {
	return &cli.Command{
		Name:      "show",
		Usage:     "print a stored run again",
		ArgsUsage: "ID",
		Description: describe("Prints the run as it was computed, whatever has been imported or changed since.",
			"regbid runs show 1", "regbid runs show 1 --scenario-text > campus.toml"),
		Flags: []cli.Flag{allBidsFlag(),
			&cli.BoolFlag{Name: "scenario-text", Usage: "print the run's scenario instead", DisableDefaultText: true}},
		Action: showRun,
	}
}

func showRun(c *cli.Context) error {
	return withRuns(c, 1, func(db *store.Store, runs []store.Run) error {
		run := runs[0]
		if c.Bool("scenario-text") {
			_, err := io.WriteString(c.App.Writer, run.Scenario)
			return err
		}
		result, err := results.Load(c.Context, db, run)
		if err != nil {
			return err
		}
		return printResult(c, result)
	})
}

// withRuns gives work the runs that the command's arguments name, which must be count in all.
func withRuns(c *cli.Context, count int, work func(*store.Store, []store.Run) error) error {
	if c.NArg() != count {
		return usageErrorf("%s needs %s; `regbid runs` lists them", c.Command.Name, words.Counted(count, "run ID"))
	}
	db, err := openStoreToRead(c)
	if err != nil {
		return err
	}
	defer db.Close()
	runs := make([]store.Run, count)
	for i, text := range c.Args().Slice() {
		id, err := strconv.ParseInt(text, 10, 64)
		if err != nil {
			return usageErrorf("%q is not a run's ID, which is a whole number; `regbid runs` lists them", text)
		}
		if runs[i], err = db.Run(c.Context, id); err != nil {
			return err
		}
	}
	return work(db, runs)
}
