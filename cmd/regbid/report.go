package main

import (
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/cmdline"
	"github.com/regbid/regbid/cmd/regbid/internal/save"
	"github.com/regbid/regbid/host"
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
	run, err := namedRun(c, db, c.Args().First())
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
