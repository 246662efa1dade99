package main

import (
	"time"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/params"
	"github.com/regbid/regbid/cmd/regbid/internal/results"
	"github.com/regbid/regbid/host"
)

func dayFlag() cli.Flag {
	return &cli.StringFlag{Name: "day", Usage: "give the best bid and its offer price for each hour of a local `DATE`, today or tomorrow"}
}

func providerFlag() cli.Flag {
	return &cli.BoolFlag{Name: "provider", Usage: "with --day, print just the provider's table: start, end, MW, capability and mileage price", DisableDefaultText: true}
}

func runRankDay(c *cli.Context) error {
	for _, other := range []string{"hour", "energy-price", "reserve-price", "up-price", "down-price", "all"} {
		if c.IsSet(other) {
			return usageErrorf("--day does not go with --%s", other)
		}
	}
	if c.Bool("provider") && c.IsSet("vary") {
		return usageErrorf("--vary does not go with --provider, which is for one run")
	}
	scenario, err := loadScenario(c)
	if err != nil {
		return err
	}
	day, err := params.Day(c.String("day"), time.Now(), scenario.Zone())
	if err != nil {
		return usageErrorf("--day must be today, tomorrow or a date such as 2020-07-22, but is %q", c.String("day"))
	}
	if c.IsSet("vary") {
		return runVaried(c, host.DayRequest{Scenario: scenario, Day: day})
	}
	plan, err := withSession(c, func(s *host.Session) (*host.DayPlan, error) {
		return s.RankDay(c.Context, host.DayRequest{Scenario: scenario, Day: day})
	})
	if err != nil {
		return err
	}
	if c.Bool("provider") {
		return printer(c).Provider(plan)
	}
	return printResult(c, results.Day(plan))
}
