package main

import (
	"encoding/json"
	"fmt"
	"io"
	"strconv"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/cmd/regbid/internal/results"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/store"
)

var (
	// runPrinters print a stored run of each kind as its command did.
	runPrinters = map[string]func(*cli.Context, store.Run) error{}
	// runsSubcommands are added from their own files.
	runsSubcommands = []func() *cli.Command{runsShowCommand}
)

// registerRunPrinter says how to print the results of a kind of run. T has a JSON field "run".
func registerRunPrinter[T any](kind string, print func(*cli.Context, *T) error) {
	runPrinters[kind] = func(c *cli.Context, run store.Run) error {
		result := new(T)
		for _, encoded := range [][]byte{run.Result, fmt.Appendf(nil, `{"run": %d}`, run.ID)} {
			if err := json.Unmarshal(encoded, result); err != nil {
				return fmt.Errorf("run %d in %s is damaged: %w", run.ID, storePath(c), err)
			}
		}
		return print(c, result)
	}
}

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
	runs, err := loadRuns(c, 1)
	if err != nil {
		return err
	}
	run := runs[0]
	if c.Bool("scenario-text") {
		_, err := io.WriteString(c.App.Writer, run.Scenario)
		return err
	}
	if !run.Finished {
		return fmt.Errorf("run %d is unfinished (%s); give its command again to go on from what is stored", run.ID, run.Summary)
	}
	print, known := runPrinters[run.Kind]
	if !known {
		return fmt.Errorf("run %d is of the kind %q, which this version cannot show; use a newer regbid", run.ID, run.Kind)
	}
	return print(c, run)
}

// loadRuns reads the runs that the command's arguments name, which must be count in all.
func loadRuns(c *cli.Context, count int) ([]store.Run, error) {
	if c.NArg() != count {
		return nil, usageErrorf("%s needs %s; `regbid runs` lists them", c.Command.Name, words.Counted(count, "run ID"))
	}
	db, err := openStoreToRead(c)
	if err != nil {
		return nil, err
	}
	defer db.Close()
	runs := make([]store.Run, count)
	for i, text := range c.Args().Slice() {
		id, err := strconv.ParseInt(text, 10, 64)
		if err != nil {
			return nil, usageErrorf("%q is not a run's ID, which is a whole number; `regbid runs` lists them", text)
		}
		if runs[i], err = db.Run(c.Context, id); err != nil {
			return nil, err
		}
	}
	return runs, nil
}
