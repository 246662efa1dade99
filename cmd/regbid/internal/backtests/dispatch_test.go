package backtests

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/regbid/regbid/host"
)

func (b *bench) rank(text string, energyUSDPerMWh, reserveUSDPerMW float64) *host.Ranking {
	b.Helper()
	ranking, err := b.session.Rank(b.Context(), host.RankRequest{
		Scenario: b.scenario(text), Prices: &host.Prices{EnergyUSDPerMWh: energyUSDPerMWh, ReserveUSDPerMW: reserveUSDPerMW},
	})
	b.must(err)
	return ranking
}

func (b *bench) evaluate(text string, energyKW, reserveKW float64) host.Bid {
	b.Helper()
	result, err := b.session.Evaluate(b.Context(), host.BidRequest{RankRequest: host.RankRequest{Scenario: b.scenario(text)}, EnergyKW: energyKW, ReserveKW: reserveKW})
	b.must(err)
	return result.Bids[0]
}

func TestEveryExampleSells(t *testing.T) {
	b := newBench(t)
	for _, name := range host.ExampleNames()[1:] {
		example, err := host.LoadExample(name)
		b.must(err)
		ranking, err := b.session.Rank(t.Context(), host.RankRequest{Scenario: example})
		b.must(err)
		if best := ranking.Bids[0]; !(best.ReserveKW >= 100 && best.Score >= 0.8 && best.CashUSD > 0) || len(ranking.Warnings) > 0 {
			t.Errorf("%s sells %v kW at a score of %v for $%v, and warns %q", name, best.ReserveKW, best.Score, best.CashUSD, ranking.Warnings)
		}
	}
}

func TestABatteryWithFansDoesAtLeastAsWellAsTheTwoApart(t *testing.T) {
	b, random := newBench(t), seeded(1)
	for range 12 {
		drive := fmt.Sprintf(`{plugin = "variable-speed", load_kw = 400, min_kw = 300, max_kw = 500, lag_seconds = %d, storage_kwh = %d}`,
			5+random.IntN(20), 30+random.IntN(100))
		cell := fmt.Sprintf(`{plugin = "battery", power_kw = 200, energy_kwh = %d, round_trip = 0.88, wear_usd_per_mwh = %d}`,
			100+random.IntN(400), 20*random.IntN(3))
		price := 15 + 60*random.Float64()
		best := func(classes string) host.Figure {
			return b.rank(plainMarket+"control = {delay_seconds = 10}\nappliance = ["+classes+"]", 30, price).Bids[0].NetBenefitUSD
		}
		if together, apart := best(drive+", "+cell), best(drive)+best(cell); !(together >= apart) {
			t.Errorf("%s and %s make $%v together and $%v apart at %v $/MW", drive, cell, together, apart, price)
		}
	}
}

func TestABatteryMendsTheErrorOfAClassSteeredByPrice(t *testing.T) {
	b := newBench(t)
	const head = plainMarket + uniformUtility + "bids = {penalty = 1}\n"
	alone, mended := b.evaluate(head+"appliance = ["+pumps+"]", 250, 100), b.evaluate(head+"appliance = ["+pumps+", "+battery+"]", 250, 200)
	if !(mended.TrackingErrorKW < alone.TrackingErrorKW) || mended.Classes[0].Control != "price" || !(mended.Classes[0].ReserveKW > 50) {
		t.Errorf("the error is %v kW alone, and %v kW with a battery and twice the reserve: %+v", alone.TrackingErrorKW, mended.TrackingErrorKW, mended.Classes)
	}
}

// A battery reaches any set point in one step, so its load is the request of a step and a delay before.
func TestADelayShiftsTheResponse(t *testing.T) {
	b := newBench(t)
	b.storeMarket(seeded(1), november, 2)
	b.storeSignal(november, wander(seeded(2), 2*stepsPerHour))
	const big = `{plugin = "battery", power_kw = 250, energy_kwh = 5000, round_trip = 1}`
	_, trace := b.traced(host.BacktestRequest{Scenario: b.scenario(plainMarket + "control = {delay_seconds = 23}\nappliance = [" + big + "]"),
		From: november, To: hoursAfter(november, 2), Strategies: []string{"fixed"}, Fixed: &host.FixedBid{EnergyKW: -10, ReserveKW: 200}})
	for step := 4; step < len(trace["signal"]) && !t.Failed(); step++ {
		near(t, fmt.Sprint("load at step ", step), trace["load_kw"][step], -10-200*(0.7*trace["signal"][step-3]+0.3*trace["signal"][step-4]), 1e-3)
	}
}

// With the state predicted, a delay costs a price policy what it costs any follower, and no oscillation on top.
func TestADelayCostsAPricePolicyNoMoreThanALateSignal(t *testing.T) {
	b := newBench(t)
	errorKW := func(building string, delaySeconds int, energyKW float64) float64 {
		text := fmt.Sprintf("%s%sbids = {penalty = 0.01}\ncontrol = {delay_seconds = %d}\nappliance = [%s]", plainMarket, uniformUtility, delaySeconds, building)
		return float64(b.evaluate(text, energyKW, 200).TrackingErrorKW)
	}
	lateKW := errorKW(`{plugin = "battery", power_kw = 250, energy_kwh = 5000, round_trip = 1}`, 20, 0)
	for building, energyKW := range map[string]float64{pumps: 250, zones: 400} {
		if prompt, late := errorKW(building, 0, energyKW), errorKW(building, 20, energyKW); !(late > 1.1*prompt && late < prompt+lateKW) {
			t.Errorf("%s errs by %v kW at once and %v kW late, where a late signal alone costs %v kW", building, prompt, late, lateKW)
		}
	}
}

func TestStoredEnergyLastsAndTheNextBidRestoresIt(t *testing.T) {
	const hours = 14
	b := newBench(t)
	b.storeHours("rt", "energy", "DOM", november, slices.Repeat([]float64{30}, hours)...)
	b.storeHours("rt", "reg_capacity", "", november, slices.Repeat([]float64{80}, hours)...)
	// The first hour asks for 60 kW to be given throughout, and the rest for nothing.
	b.storeSignal(november, append(slices.Repeat([]float64{0.3}, stepsPerHour), make([]float64, (hours-1)*stepsPerHour)...))
	result, trace := b.traced(host.BacktestRequest{Scenario: b.scenario(plainMarket + "bids = {penalty = 10}\nappliance = [" + battery + "]"),
		From: november, To: hoursAfter(november, hours), Strategies: []string{"hindsight"}, Seeds: 1})
	stored, loadKW := trace["stored_kwh:battery"], trace["load_kw"]
	for step := 1; step < len(stored) && !t.Failed(); step++ {
		kW := loadKW[step-1]
		near(t, fmt.Sprint("the charge at step ", step), stored[step]-stored[step-1], (0.9*max(kW, 0)+min(kW, 0)/0.9)/stepsPerHour, 1e-5)
	}
	near(t, "the charge after an hour", *result.Hours[0].StoredKWh, 100-60/0.9, 0.5)
	near(t, "the charge at the end", *result.Hours[hours-1].StoredKWh, 100, 2)
	if second := result.Hours[1]; !(second.EnergyKW > 5 && second.ReserveKW == 200) {
		t.Errorf("the second hour buys %v kW and sells %v kW", second.EnergyKW, second.ReserveKW)
	}
}

func TestTheSignalsFutureChangesNoEarlierStep(t *testing.T) {
	const hours = 4
	for name, classes := range map[string]string{
		"mixed":    pumps + ", " + fans + ", " + battery,
		"switched": strings.Replace(zones, "count", `control = "direct", count`, 1) + `, {plugin = "water-heater", count = 300, power_kw = 4.5, tank_litres = 190, draw_litres_per_day = 200}`,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b, random := newBench(t), seeded(5)
			b.storeHours("rt", "energy", "DOM", november, uniform(random, hours, 20, 40)...)
			b.storeHours("rt", "reg_capacity", "", november, uniform(random, hours, 200, 300)...)
			b.storeSignal(november, wander(random, hours*stepsPerHour))
			request := host.BacktestRequest{From: november, To: hoursAfter(november, hours), Strategies: []string{"hindsight"}, Seeds: 1,
				Scenario: b.scenario(plainMarket + uniformUtility + "control = {delay_seconds = 5}\nbids = {penalty = 0.01, reserve_kw = 200}\nappliance = [" + classes + "]")}
			_, before := b.traced(request)
			for _, cut := range []int{3*stepsPerHour - 1, 2*stepsPerHour + 150, stepsPerHour + random.IntN(stepsPerHour)} {
				b.storeSignal(november.Add(steps(cut)), wander(random, hours*stepsPerHour-cut))
				_, after := b.traced(request)
				for column := range before {
					// A step's load is set before its signal is seen, and an hour's bid at its gate, 210 steps before it.
					same := map[string]int{"signal": cut, "energy_kw": (cut+210)/stepsPerHour*stepsPerHour + stepsPerHour}[column]
					if same = min(max(same, cut+1), len(after[column])); column != "signal" && !slices.Equal(before[column][:same], after[column][:same]) {
						t.Errorf("the signal from step %d changed an earlier %s", cut, column)
					}
				}
				if floats.Distance(before["load_kw"], after["load_kw"], math.Inf(1)) < 10 {
					t.Errorf("the signal from step %d changed no load, so the test shows little", cut)
				}
				before = after
			}
		})
	}
}

func TestAnEnergyAwayFromTheBasePointIsHeld(t *testing.T) {
	b := newBench(t)
	const text = plainMarket + "appliance = [" + battery + "]"
	// A battery that buys 50 kW in every hour is soon full, and can then follow only one way.
	if own, held := b.evaluate(text, 0, 200), b.evaluate(text, 50, 200); !(own.Score > 0.9 && held.Score < 0.8) {
		t.Errorf("the scores are %v at the base point and %v away from it", own.Score, held.Score)
	}
	if beyond := b.evaluate(text, 100, 200); beyond.Eligible || !strings.Contains(beyond.Reason, "from -250 kW to 250 kW") {
		t.Errorf("a bid beyond the battery's power is ineligible because %q", beyond.Reason)
	}
}

func TestLikelySlipsAreNamed(t *testing.T) {
	b := newBench(t)
	for want, text := range map[string]string{
		"°F":    "appliance = [" + strings.NewReplacer("= 21", "= 72", "= 24", "= 76", "= 32", "= 90", "count", `control = "direct", count`).Replace(zones) + "]",
		"$/kWh": "tariff = {energy_usd_per_mwh = 0.15}\nappliance = [" + battery + "]",
		"0.88":  "appliance = [" + strings.Replace(battery, "0.81", "88", 1) + "]",
	} {
		ranking, err := b.session.Rank(t.Context(), host.RankRequest{Scenario: b.scenario(plainMarket + text)})
		said := fmt.Sprint(err)
		if err == nil {
			said = strings.Join(ranking.Warnings, " ")
		}
		if !strings.Contains(said, want) || !strings.Contains(said, "test.toml:") {
			t.Errorf("%q does not give the line and name %s", said, want)
		}
	}
}

func TestAControllerCanFollowFromThePolicyAlone(t *testing.T) {
	b := newBench(t)
	b.storeMarket(seeded(1), november, 1)
	b.storeSignal(november, wander(seeded(2), stepsPerHour))
	// Without lag or a store that binds, each class reaches its set point.
	scenario := b.scenario(plainMarket + `bids = {penalty = 0.002}
appliance = [{name = "dear", plugin = "battery", power_kw = 200, energy_kwh = 5000, round_trip = 1, wear_usd_per_mwh = 60},
	{name = "cheap", plugin = "battery", power_kw = 120, energy_kwh = 5000, round_trip = 1, wear_usd_per_mwh = 10}]`)
	policy, err := b.session.Policy(t.Context(), host.BidRequest{RankRequest: host.RankRequest{Scenario: scenario}, ReserveKW: 300})
	b.must(err)
	_, trace := b.traced(host.BacktestRequest{Scenario: scenario, From: november, To: hoursAfter(november, 1), Strategies: []string{"fixed"}, Fixed: &host.FixedBid{ReserveKW: 300}})
	for step := 1; step < stepsPerHour && !t.Failed(); step++ {
		undoneKW := -300 * trace["signal"][step-1]
		for _, link := range policy.Dispatch {
			wanted := max(math.Abs(undoneKW)-link.DeadbandKW, 0)
			moveKW := min(max(link.Share*wanted, wanted-link.LaterUpKW), link.HighKW)
			moveKW = math.Copysign(moveKW, undoneKW)
			near(t, link.Name, trace["load_kw:"+link.Name][step], link.BaseKW+moveKW, 1e-3)
			undoneKW -= moveKW
		}
	}
	if policy.Dispatch[0].Name != "cheap" || !strings.Contains(policy.Instructions[0], "minus") {
		t.Errorf("the policy is %+v, with %q", policy.Dispatch, policy.Instructions)
	}
}

func TestERCOTsHoldLimitsABid(t *testing.T) {
	b := newBench(t)
	const ercot = "market = {rules = 'ercot', step_seconds = 10}\nsimulation = {hours = 25}\nsignal = {plugin = 'regd', levels = 5}\n"
	// From half full it can give 100 kWh × 0.9, which lasts half an hour at 180 kW.
	best := b.rank(ercot+"appliance = ["+battery+"]", 30, 80).Bids[0]
	near(t, "the battery's reserve", best.ReserveKW, 180, 2)
	near(t, "its payment", float64(best.PaymentUSD), best.ReserveKW*0.08, 1e-9)
	// With runs of 5 minutes, the mean from the fifth minute to the tenth has come 1 − (e⁻¹ − e⁻²) = 77 % of the way to zero.
	slow := ercot + uniformUtility + `appliance = [{plugin = "duty-cycle", power_kw = 1, max_starts_per_min = 200, mean_run_min = 5}]`
	if held, beyond := b.evaluate(slow, 500, 390), b.evaluate(slow, 500, 420); !held.Score.Known() || !strings.Contains(beyond.Reason, "held for 30") {
		t.Errorf("390 kW is refused because %q, and 420 kW because %q", held.Reason, beyond.Reason)
	}
}

// Each hour's own assessment is what a ranking of that hour gives.
func TestLikeHoursOfATimetableShareAnAssessment(t *testing.T) {
	const hours = 24
	b := newBench(t)
	b.storeHours("rt", "energy", "DOM", november, slices.Repeat([]float64{30}, hours)...)
	b.storeHours("rt", "reg_capacity", "", november, slices.Repeat([]float64{60}, hours)...)
	scenario := b.scenario(plainMarket + `bids = {reserve_kw = 200}
appliance = [{plugin = "ev-charging", count = 12, power_kw = 11, arrival_hour = 18, departure_hour = 6, energy_kwh = 50}, ` + battery + "]")
	result := b.run(host.BacktestRequest{Scenario: scenario, From: november, To: hoursAfter(november, hours), Strategies: []string{"hindsight"}, Seeds: 1})
	for _, hour := range result.Hours {
		ranking, err := b.session.Rank(b.Context(), host.RankRequest{Scenario: scenario, Hour: hour.Start})
		b.must(err)
		near(t, fmt.Sprint("the payment predicted for ", hour.Start), hour.PredictedPaymentUSD/float64(ranking.Bids[0].PaymentUSD), 1, 0.02)
	}
}
