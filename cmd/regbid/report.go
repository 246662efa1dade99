package main

import (
	"fmt"
	"strconv"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/cmdline"
	"github.com/regbid/regbid/cmd/regbid/internal/save"
	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/store"
)

func reportCommand() *cli.Command {
	return &cli.Command{
		Name:      "report",
		Usage:     "write a stored run as one HTML page, with charts",
		ArgsUsage: "ID|last",
		Description: cmdline.Describe("The page opens with the recommendation and closes with every assumption. It needs no network "+
			"and no other file, so it can be mailed or printed. `regbid runs` lists the IDs; last is the latest run.",
			"regbid report 1 -o ranking.html", "regbid report last"),
		Flags: []cli.Flag{&cli.StringFlag{Name: "output", Aliases: []string{"o"}, TakesFile: true,
			Usage: "the page's `FILE`, or - for standard output", DefaultText: "report-ID.html"}},
		Action: runReport,
	}
}

func runReport(c *cli.Context) error {
	if c.NArg() != 1 {
		return usageErrorf("report needs one run ID, or last; `regbid runs` lists them")
	}
	path := c.String("output")
	if c.IsSet("output") && path == "" {
		return usageErrorf("-o needs a file's name, such as report.html")
	}
	db, err := openStoreToRead(c)
	if err != nil {
		return err
	}
	defer db.Close()
	run, err := runToReport(c, db)
	if err != nil {
		return err
	}
	page, err := host.Report(c.Context, db, run)
	if err != nil {
		return err
	}
	if path == "-" {
		_, err := c.App.Writer.Write(page)
		return err
	}
	if path == "" {
		path = fmt.Sprintf("report-%d.html", run.ID)
	}
	if err := save.Page(path, page, storePath(c), c.String("scenario")); err != nil {
		return err
	}
	return printer(c).Report(run, path, len(page))
}

func runToReport(c *cli.Context, db *store.Store) (store.Run, error) {
	if text := c.Args().First(); text != "last" {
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
