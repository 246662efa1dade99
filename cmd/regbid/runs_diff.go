package main

import (
	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/cmdline"
	"github.com/regbid/regbid/cmd/regbid/internal/results"
	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/store"
)

func runsDiffCommand() *cli.Command {
	return &cli.Command{
		Name:      "diff",
		Usage:     "compare two runs' inputs and results",
		ArgsUsage: "ID ID",
		Description: cmdline.Describe("Lists what differed in the scenario, the data, the plugins and the request, and then in the results. "+
			"A change is the second run's value less the first's.", "regbid runs diff 1 2"),
		Flags:  []cli.Flag{&cli.BoolFlag{Name: "all", Usage: "show every difference in the table, as JSON and CSV do", DisableDefaultText: true}},
		Action: diffRuns,
	}
}

func diffRuns(c *cli.Context) error {
	return withRuns(c, 2, func(db *store.Store, runs []store.Run) error {
		diff, err := host.DiffRuns(c.Context, db, runs[0], runs[1])
		if err != nil {
			return err
		}
		return printResult(c, results.Diff(diff))
	})
}
