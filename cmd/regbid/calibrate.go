package main

import (
	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/cmdline"
	"github.com/regbid/regbid/cmd/regbid/internal/results"
	"github.com/regbid/regbid/host"
)

func calibrateCommand() *cli.Command {
	return &cli.Command{
		Name:  "calibrate",
		Usage: "compare signal models with a recorded signal",
		Description: cmdline.Describe("Fits the scenario's signal model with each day of the history left out in turn, and compares "+
			"its samples with that day. With --all it compares every signal model, and says which to use.",
			"regbid calibrate -s campus.toml", "regbid calibrate --signal pjm/regd --all"),
		Flags: []cli.Flag{
			&cli.BoolFlag{Name: "all", Usage: "compare every signal model side by side", DisableDefaultText: true},
			&cli.StringFlag{Name: "signal", Usage: "the `NAME` of a stored signal, all of which is used",
				DefaultText: "the scenario's history, or the only one stored"},
			pluginDirFlag(),
		},
		Action: runCalibrate,
	}
}

func runCalibrate(c *cli.Context) error {
	if c.IsSet("signal") && c.String("signal") == "" {
		return usageErrorf("--signal needs a name, such as pjm/regd")
	}
	scenario, err := loadScenario(c)
	if err != nil {
		return err
	}
	calibration, err := withSession(c, func(s *host.Session) (*host.Calibration, error) {
		return s.Calibrate(c.Context, host.CalibrateRequest{Scenario: scenario, Signal: c.String("signal"), AllModels: c.Bool("all")})
	})
	if err != nil {
		return err
	}
	return printResult(c, results.Calibration(calibration))
}
