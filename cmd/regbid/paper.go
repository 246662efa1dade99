package main

import (
	"errors"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/cmdline"
	"github.com/regbid/regbid/cmd/regbid/internal/terminal"
	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/plugins"
)

func paperCommand() *cli.Command {
	return &cli.Command{
		Name:  "paper",
		Usage: "recompute the tables of the paper that the model comes from",
		Description: cmdline.Describe("Sets Tables I to VII, the policy of Figure 3 and the base case's tracking error beside the figures "+
			"that Bilgin, Caramanis, Paschalidis and Cassandras printed in 2016. It needs no scenario or data, and uses no store.",
			"regbid paper", "regbid paper --times --format csv"),
		Flags:  []cli.Flag{&cli.BoolFlag{Name: "times", Usage: "add how long Table VII's solves take here", DisableDefaultText: true}},
		Action: runPaper,
	}
}

func runPaper(c *cli.Context) error {
	if c.IsSet("scenario") || c.IsSet("example") {
		warnf(c, "paper has its own cases, and does not read the scenario")
	}
	bars := &terminal.TaskBars{Out: c.App.ErrWriter}
	session := host.NewSession(host.Options{Builtins: plugins.Builtins(), Progress: bars.Update})
	result, err := session.Paper(c.Context, host.PaperRequest{Times: c.Bool("times")})
	bars.Finish()
	if err = errors.Join(err, session.Close()); err != nil {
		return err
	}
	return printer(c).Paper(result)
}
