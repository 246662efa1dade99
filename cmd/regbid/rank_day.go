package main

import (
	"fmt"
	"io"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/cmd/regbid/internal/params"
	"github.com/regbid/regbid/cmd/regbid/internal/results"
	"github.com/regbid/regbid/host"
)

func init() { registerRunPrinter("day", printDay) }

func dayFlag() cli.Flag {
	return &cli.StringFlag{Name: "day", Usage: "give the best bid and its offer price for each hour of a local `DATE`, today or tomorrow"}
}

func runRankDay(c *cli.Context) error {
	for _, other := range []string{"hour", "energy-price", "reserve-price", "all"} {
		if c.IsSet(other) {
			return usageErrorf("--day does not go with --%s", other)
		}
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
	return printDay(c, plan)
}

func printDay(c *cli.Context, plan *host.DayPlan) error {
	warnOf(c, plan.Audit)
	switch outputFormat(c) {
	case formatJSON:
		return encode.JSON(c.App.Writer, plan)
	case formatCSV:
		return results.DayCSV(c.App.Writer, plan)
	}
	printDayTable(c.App.Writer, plan)
	return nil
}

func printDayTable(w io.Writer, plan *host.DayPlan) {
	basis := plan.Bids[0].PriceSource
	if last := plan.Bids[len(plan.Bids)-1].PriceSource; last != basis {
		basis += ", then " + last
	}
	if plan.Generated {
		basis += ", on generated data"
	}
	printBrief(w, plan.Brief(), fmt.Sprintf("Prices are %s; rules %s; hours in %s.", basis, plan.Rules, results.Zone(plan.Audit)))
	printAssumptions(w, plan.Audit, plan.Run)
}
