package backtests

import (
	"encoding/json"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/regbid/regbid/host"
)

func TestLedgersAddUp(t *testing.T) {
	b, start := newBench(t), hoursAfter(june, -72)
	energy := uniform(seeded(2), 96, -20, 170)
	energy[40], energy[41] = math.NaN(), math.NaN()
	b.storeHours("rt", "energy", "DOM", start, energy...)
	b.storeHours("rt", "reg_capacity", "", start, uniform(seeded(3), 95, 0, 60)...)
	result := b.run(host.BacktestRequest{Scenario: b.scenario(quick), From: start, To: hoursAfter(start, 96)})

	wantGaps := []host.BacktestGap{
		{From: hoursAfter(start, 40), To: hoursAfter(start, 42), Hours: 2, Series: "energy"},
		{From: hoursAfter(start, 95), To: hoursAfter(start, 96), Hours: 1, Series: "reg_capacity"},
	}
	if !slices.Equal(result.Missing, wantGaps) || result.SettledHours != 93 || !result.Generated {
		t.Errorf("%d hours are settled and %v left out; generated is %v", result.SettledHours, result.Missing, result.Generated)
	}
	for name, totals := range result.Strategies {
		sum, days := 0.0, map[string]float64{}
		for _, h := range result.Ledgers[name] {
			// For uniform values up to U, the baseline costs −C·(U − Π)²/2U, and below zero C·(Π − U/2).
			price := min(max(h.EnergyUSDPerMWh, 0), 150)
			near(t, "baseline", h.BaselineCostUSD, -(150-price)*(150-price)/300+min(h.EnergyUSDPerMWh, 0), 1e-3)
			near(t, "net benefit", h.NetBenefitUSD, h.BaselineCostUSD-(h.EnergyCostUSD-h.ReserveCreditUSD+h.TrackingCostUSD-h.UtilityUSD), 1e-9)
			cleared := h.OfferedKW > 0 && (h.OfferUSDPerMW == nil || h.ReserveUSDPerMW >= *h.OfferUSDPerMW)
			if cleared != (h.ReserveKW > 0) || cleared != (h.Status == "sold") || !cleared && h.NetBenefitUSD != 0 {
				t.Fatalf("the hour is wrongly cleared: %+v", h)
			}
			sum += h.NetBenefitUSD
			days[h.Start.Add(-4*time.Hour).Format(time.DateOnly)] += h.NetBenefitUSD
		}
		near(t, name+"'s total", totals.NetBenefitUSD, sum, 1e-9)
		near(t, name+"'s parts", totals.BaselineCostUSD-totals.EnergyCostUSD+totals.ReserveCreditUSD-totals.TrackingCostUSD+totals.UtilityUSD, sum, 1e-8)
		near(t, name+"'s first seed", totals.Seeds.NetBenefitsUSD[0], sum, 1e-9)
		near(t, name+"'s June", totals.Months[1].NetBenefitUSD, days["2025-06-01"]+days["2025-06-02"], 1e-9)
		near(t, name+"'s months", totals.Months[0].NetBenefitUSD+totals.Months[1].NetBenefitUSD, sum, 1e-9)
		for date, benefit := range days {
			if benefit < totals.WorstDay.NetBenefitUSD-1e-9 {
				t.Errorf("%s's %s was worse than %v", name, date, totals.WorstDay)
			}
		}
		if totals.HoursSold == 0 || !(totals.Seeds.StandardDeviationUSD > 0) {
			t.Errorf("%s sold in %d hours, with a spread of %v", name, totals.HoursSold, totals.Seeds.StandardDeviationUSD)
		}
	}

	run, err := b.db.Run(t.Context(), result.Run)
	b.must(err)
	stored, err := host.LoadBacktest(t.Context(), b.db, run)
	b.must(err)
	if everything(b, stored) != everything(b, result) {
		t.Error("the stored run differs from the one returned")
	}
}

// everything returns a backtest as text, without its ID.
func everything(b *bench, result *host.Backtest) string {
	anonymous := *result
	anonymous.Run = 0
	text, err := json.Marshal([]any{anonymous, result.Ledgers})
	b.must(err)
	return string(text)
}

// At steady prices a long run must meet the exact long-run figures, and jumps in A must cost something.
func TestRealisedMeetsExactUnlessTheBidJumps(t *testing.T) {
	const hours = 300
	shortfall := func(prices ...float64) host.Figure {
		b := newBench(t)
		b.storeHours("rt", "energy", "DOM", november, slices.Repeat(prices, hours/2)...)
		b.storeHours("rt", "reg_capacity", "", november, slices.Repeat([]float64{40}, hours)...)
		totals := b.run(host.BacktestRequest{Scenario: b.scenario(quick), From: november, To: hoursAfter(november, hours),
			Strategies: []string{"hindsight"}, Seeds: 1}).Strategies["hindsight"]
		predicted, realised := totals.Predicted, totals.Realised
		if prices[0] == prices[1] {
			near(t, "tracking error", float64(realised.TrackingErrorKW/predicted.TrackingErrorKW), 1, 0.02)
			near(t, "utility loss", float64(realised.UtilityLossUSD/predicted.UtilityLossUSD), 1, 0.03)
		}
		return predicted.NetBenefitUSD - realised.NetBenefitUSD
	}
	steady, jumping := shortfall(45, 45), shortfall(45, 75)
	near(t, "the shortfall at steady prices", float64(steady), 0, 0.1)
	if jumping < steady+0.03 {
		t.Errorf("jumps cost %v an hour, against %v without", jumping, steady)
	}
}

const slowCampus = `utility = {plugin = "uniform", max_usd_per_mwh = 150}
appliance = [{plugin = "finite", count = 60, power_kw = 10, mean_run_min = 5, duty_cycle = 0.7}]
bids = {energy_kw = 300, reserve_kw = 100, penalty = 0.002}
`

func TestOnlyWhatASaleLeavesBehindCounts(t *testing.T) {
	b := newBench(t)
	b.storeHours("rt", "energy", "DOM", november, uniform(seeded(1), 12, 20, 90)...)
	b.storeHours("rt", "reg_capacity", "", november, 0, 0, 0, 500, 0, 0, 0, 0, 0, 0, 0, 0)
	scenario := b.scenario("market = {step_seconds = 10, min_score = 0}\nsimulation = {hours = 25}\n" + quickSignal + slowCampus)
	result := b.run(host.BacktestRequest{Scenario: scenario, From: november, To: hoursAfter(november, 12), Strategies: []string{"hindsight"}, Seeds: 1})
	for i, hour := range result.Hours {
		if (hour.ReserveKW > 0) != (i == 3) || (i < 3 || i > 8) && hour.NetBenefitUSD != 0 || i == 4 && hour.NetBenefitUSD == 0 {
			t.Errorf("hour %d sells %v kW and gains %v", i, hour.ReserveKW, hour.NetBenefitUSD)
		}
	}
}

func TestTheScheduleChangesAndClosesHours(t *testing.T) {
	b := newBench(t)
	b.storeHours("rt", "energy", "DOM", june, slices.Repeat([]float64{60}, 24)...)
	b.storeHours("rt", "reg_capacity", "", june, slices.Repeat([]float64{200}, 24)...)
	scenario := b.scenario(quick + `schedule = [{hours = "22-1", closed = true}, {hours = "8-9", weekdays = "mon", appliance = {max_starts_per_min = 90}},
		{months = "jan", closed = true}, {hours = 12, appliance = {max_starts_per_min = 50}}]`)
	result := b.run(host.BacktestRequest{Scenario: scenario, From: june, To: hoursAfter(june, 24), Seeds: 1, Fixed: &host.FixedBid{EnergyKW: 500, ReserveKW: 300}})
	plan, err := b.session.RankDay(t.Context(), host.DayRequest{Scenario: scenario, Day: june})
	b.must(err)
	for i, hour := range result.Ledgers["fixed"] {
		status, capacityMW := "sold", 1.0
		switch i {
		case 22, 23, 0, 1:
			status = "closed"
		case 8, 9:
			capacityMW = 0.9
		case 12:
			status, capacityMW = "ineligible", 0.5
		}
		near(t, "baseline", hour.BaselineCostUSD, -capacityMW*90*90/300, 1e-3)
		ranking, err := b.session.Rank(t.Context(), host.RankRequest{Scenario: scenario, Hour: hour.Start})
		b.must(err)
		best, hindsight := ranking.Bids[0], result.Ledgers["hindsight"][i]
		if hour.Status != status || (best.ReserveKW > 0) != (status == "sold") {
			t.Errorf("hour %d is %s and rank sells %v kW; want %s", i, hour.Status, best.ReserveKW, status)
		}
		if best.EnergyKW != hindsight.EnergyKW || best.EnergyKW != plan.Bids[i].EnergyKW || best.NetBenefitUSD != plan.Bids[i].NetBenefitUSD {
			t.Errorf("in hour %d rank buys %v kW, hindsight %v and the day's plan %v", i, best.EnergyKW, hindsight.EnergyKW, plan.Bids[i].EnergyKW)
		}
	}
}
