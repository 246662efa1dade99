package main

import (
	"fmt"
	"io"
	"math"
	"slices"
	"time"

	"github.com/urfave/cli/v2"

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
	day, err := parseDay(c.String("day"), time.Now(), scenario.Zone())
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
		return printJSON(c.App.Writer, plan)
	case formatCSV:
		return printDayCSV(c.App.Writer, plan)
	}
	printDayTable(c.App.Writer, plan)
	return nil
}

// megawatts keeps a power to the watt.
func megawatts(powerKW float64) float64 { return math.Round(powerKW*1000) / 1e6 }

// hourEnding numbers an hour as the ISOs' bid forms do. On the day that the clocks go back, two hours share a number.
func hourEnding(start time.Time, zone *time.Location) int { return start.In(zone).Hour() + 1 }

func printDayCSV(w io.Writer, plan *host.DayPlan) error {
	zone := auditZone(plan.Audit)
	out := newCSV(w, slices.Concat([]string{"start_utc", "start_local", "hour_ending", "energy_mw", "reserve_mw", "offer_price", "net_benefit_usd", "score",
		"energy_price", "reserve_price", "price_source", "closed", "standby_energy_mw", "standby_reserve_mw", "standby_offer_price", "generated", "run",
		"offered_kw", "retail_energy_price", "outside_comfort_share"}, statementColumns)...)
	for _, hour := range plan.Bids {
		standby := make([]any, 3)
		if s := hour.Standby; s != nil {
			standby = []any{megawatts(s.EnergyKW), megawatts(s.ReserveKW), s.OfferUSDPerMW}
		}
		out.add(slices.Concat([]any{
			hour.Start, hour.Start.In(zone).Format(time.RFC3339), hourEnding(hour.Start, zone), megawatts(hour.EnergyKW), megawatts(hour.ReserveKW),
			knownOrNil(hour.OfferUSDPerMW), knownOrNil(hour.NetBenefitUSD), knownOrNil(hour.Score),
			hour.EnergyUSDPerMWh, hour.ReserveUSDPerMW, hour.PriceSource, hour.Closed,
		}, standby, []any{plan.Generated, plan.Run, hour.OfferedKW, hour.RetailUSDPerMWh, hour.OutsideComfort}, statementCells(hour.Bid))...)
	}
	return out.flush()
}

func printDayTable(w io.Writer, plan *host.DayPlan) {
	basis := plan.Bids[0].PriceSource
	if last := plan.Bids[len(plan.Bids)-1].PriceSource; last != basis {
		basis += ", then " + last
	}
	if plan.Generated {
		basis += ", on generated data"
	}
	printBrief(w, plan.Brief(), fmt.Sprintf("Prices are %s; rules %s; hours in %s.", basis, plan.Rules, auditZone(plan.Audit)))
	printAssumptions(w, plan.Audit, plan.Run)
}
