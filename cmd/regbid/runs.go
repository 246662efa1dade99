package main

import (
	"fmt"
	"io"
	"strconv"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/cmdline"
	"github.com/regbid/regbid/cmd/regbid/internal/results"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/store"
)

func runsCommand() *cli.Command {
	return &cli.Command{
		Name:  "runs",
		Usage: "list, show and compare stored results",
		Description: cmdline.Describe("Every ranking, evaluation, calibration and backtest is stored with its scenario, data, plugins and seed.",
			"regbid runs", "regbid runs show 1"),
		Action:      listRuns,
		Subcommands: []*cli.Command{runsShowCommand(), runsDiffCommand()},
	}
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
	return printer(c).Runs(rows)
}

func runsShowCommand() *cli.Command {
	return &cli.Command{
		Name:      "show",
		Usage:     "print a stored run again",
		ArgsUsage: "ID|last",
		Description: cmdline.Describe("Prints the run as it was computed, whatever has been imported or changed since.",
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
		if runs[i], err = namedRun(c, db, text); err != nil {
			return err
		}
	}
	return work(db, runs)
}

// namedRun returns the run that an ID names, or the latest for "last".
func namedRun(c *cli.Context, db *store.Store, text string) (store.Run, error) {
	if text != "last" {
		id, err := strconv.ParseInt(text, 10, 64)
		if err != nil {
			return store.Run{}, usageErrorf("%q is not a run's ID, which is a whole number or last; `regbid runs` lists them", text)
		}
		return db.Run(c.Context, id)
	}
	runs, err := db.ListRuns(c.Context)
	if err != nil {
		return store.Run{}, err
	}
	if len(runs) == 0 {
		return store.Run{}, fmt.Errorf("%s has no runs yet; `regbid rank` stores one", storePath(c))
	}
	return db.Run(c.Context, runs[len(runs)-1].ID)
}
