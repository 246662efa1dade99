package backtests

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/regbid/regbid/host"
)

// batteryText takes an energy, and any further tables.
const batteryText = `[market]
step_seconds = 30
min_score = 0.5
[simulation]
hours = 25
[signal]
levels = 5
[[appliance]]
name = "store"
plugin = "battery"
power_kw = 200
energy_kwh = %v # usable
round_trip = 0.88
%s`

func asJSON(b *bench, value any) string {
	encoded, err := json.Marshal(value)
	b.must(err)
	return string(encoded)
}

func TestEachValueGivesWhatEditingTheFileGives(t *testing.T) {
	// The edited files run in a store of their own, so the two share no assessment.
	varying, editing := newBench(t), newBench(t)
	for _, b := range []*bench{varying, editing} {
		b.storeMarket(seeded(7), june, 72)
	}
	requests := func(sc host.Scenario) (host.RankRequest, host.RankRequest, host.DayRequest, host.BacktestRequest) {
		return host.RankRequest{Scenario: sc, Prices: &host.Prices{EnergyUSDPerMWh: 40, ReserveUSDPerMW: 30}},
			host.RankRequest{Scenario: sc, Hour: hoursAfter(june, 30)}, host.DayRequest{Scenario: sc, Day: hoursAfter(june, 30)},
			host.BacktestRequest{Scenario: sc, From: hoursAfter(june, 24), To: hoursAfter(june, 48), Seeds: 2}
	}
	given, hour, day, period := requests(varying.scenario(fmt.Sprintf(batteryText, 500, "")))
	for kind, request := range []host.Variable{given, hour, day, period} {
		varied, err := varying.session.Vary(t.Context(), request, []string{"energy_kwh=40,300.5", "tariff.provider_share=0,0.25"})
		varying.must(err)
		if len(varied.Rows) != 4 || varied.Rows[1].CashUSD == varied.Rows[0].CashUSD || varied.Rows[2].CashUSD == varied.Rows[0].CashUSD {
			t.Fatalf("request %d gave %+v", kind, varied.Rows)
		}
		for i, row := range varied.Rows {
			text := fmt.Sprintf(batteryText, []float64{40, 300.5}[i/2], fmt.Sprint("[tariff]\nprovider_share = ", []float64{0, 0.25}[i%2]))
			given, hour, day, period := requests(editing.scenario(text))
			var cashUSD, benefitUSD, reserveKWh float64
			add := func(bid host.Bid) {
				cashUSD, benefitUSD, reserveKWh = cashUSD+float64(bid.CashUSD), benefitUSD+float64(bid.NetBenefitUSD), reserveKWh+bid.ReserveKW
			}
			var run int64
			switch kind {
			case 0, 1:
				ranking, err := editing.session.Rank(t.Context(), []host.RankRequest{given, hour}[kind])
				editing.must(err)
				add(ranking.Bids[0])
				run = ranking.Run
			case 2:
				plan, err := editing.session.RankDay(t.Context(), day)
				editing.must(err)
				for _, hour := range plan.Bids {
					add(hour.Bid)
				}
				run = plan.Run
			default:
				result := editing.run(period)
				totals := result.Strategies[result.HeadlineStrategy()]
				run, cashUSD, benefitUSD, reserveKWh = result.Run, float64(totals.CashUSD), totals.NetBenefitUSD, 1000*totals.ReserveMWh
			}
			near(t, "cash", float64(row.CashUSD), cashUSD, 0)
			near(t, "net benefit", float64(row.NetBenefitUSD), benefitUSD, 0)
			near(t, "reserve", float64(row.ReserveKW)*float64(row.HoursSold), reserveKWh, 1e-6)

			// The stored runs differ in nothing, scenario included.
			own, err := varying.db.Run(t.Context(), row.Run)
			varying.must(err)
			edited, err := editing.db.Run(t.Context(), run)
			editing.must(err)
			if strings.Replace(string(own.Result), asJSON(varying, own.ScenarioName), asJSON(editing, edited.ScenarioName), 1) != string(edited.Result) {
				t.Errorf("request %d, %s:\n%s\n%s", kind, own.ScenarioName, own.Result, edited.Result)
			}
			if own.Kind != "backtest" { // A diff reads a backtest's ledger from one store.
				diff, err := host.DiffRuns(t.Context(), varying.db, own, edited)
				if varying.must(err); len(diff.Inputs) > 0 {
					t.Errorf("%s has other inputs: %+v", own.ScenarioName, diff.Inputs)
				}
			}
		}
	}
}

func TestAValueResumesOnlyItsOwnBacktest(t *testing.T) {
	const hours = 10 * 24
	b := newBench(t)
	b.storeMarket(seeded(8), june, hours)
	request := host.BacktestRequest{Scenario: b.scenario(fmt.Sprintf(batteryText, 500, "")), From: june, To: hoursAfter(june, hours),
		Seeds: 1, Strategies: []string{"ranked"}}
	whole, err := b.session.Vary(t.Context(), request, []string{"energy_kwh=40,300"})
	b.must(err)

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	b.progress = func(done int) {
		if done > 0 {
			cancel()
		}
	}
	if _, err := b.session.Vary(ctx, request, []string{"energy_kwh=300"}); !errors.Is(err, context.Canceled) {
		t.Fatalf("the interrupted run ended with %v", err)
	}
	b.progress = nil
	left := whole.Run + 1
	again, err := b.session.Vary(t.Context(), request, []string{"energy_kwh=40,300"})
	b.must(err)
	if again.Rows[0].Run == left || again.Rows[1].Run != left {
		t.Errorf("run %d was left, and the values ran as %d and %d", left, again.Rows[0].Run, again.Rows[1].Run)
	}
	for i, row := range again.Rows {
		near(t, "cash", float64(row.CashUSD), float64(whole.Rows[i].CashUSD), 0)
	}
}
