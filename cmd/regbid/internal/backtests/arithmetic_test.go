package backtests

import (
	"context"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/sdk"
)

// deaf is a class that ignores prices. It draws 500 kW for 360 steps and 520 kW
// from then on, and its utility is 40 $/h and 0.05 $/h for each kW above 500.
type deaf struct{ steps []float64 }

var deafClass = sdk.Component{Name: "deaf", Version: "1", Summary: "for tests",
	NewAppliance: func(context.Context, sdk.Config) (sdk.Appliance, error) { return &deaf{}, nil }}

func (*deaf) Plan(context.Context, float64) (sdk.Plan, error) {
	return sdk.Plan{PowerKW: 20, MaxStartsPerMin: 50, MeanRunMin: 1, Steady: &sdk.Steady{LoadKW: 500, UtilityUSDPerH: 40}}, nil
}

func (*deaf) Start(_ context.Context, request sdk.StartRequest) (sdk.Fleet, error) {
	fleet := &deaf{make([]float64, len(request.Seeds))}
	for i, state := range request.States {
		fleet.steps[i] = state[0]
	}
	return fleet, nil
}

func (d *deaf) LoadKW() []float64 {
	loadKW := slices.Repeat([]float64{500}, len(d.steps))
	for i, steps := range d.steps {
		if steps > 360 {
			loadKW[i] = 520
		}
	}
	return loadKW
}

func (d *deaf) Step(context.Context, []float64) (flows sdk.Flows, err error) {
	for i := range d.steps {
		d.steps[i]++
	}
	for _, loadKW := range d.LoadKW() {
		flows.UtilityUSDPerH = append(flows.UtilityUSDPerH, 40+0.05*(loadKW-500))
	}
	return flows, nil
}

func (d *deaf) Save(context.Context) ([][]float64, error) {
	return slices.Collect(slices.Chunk(slices.Clone(d.steps), 1)), nil
}

func (*deaf) Close() error { return nil }

const deafScenario = quickMarket + quickSignal + `utility = {plugin = "uniform", max_usd_per_mwh = 150}
appliance = [{plugin = "deaf"}]
bids = {energy_kw = 500, reserve_kw = 200, penalty = 0.002}
`

// november is under PJM's 2025 rules.
var november = time.Date(2025, 11, 10, 17, 0, 0, 0, time.UTC)

func TestTwoHoursByHand(t *testing.T) {
	b := newBench(t, deafClass)
	b.storeHours("rt", "energy", "DOM", november, 30, 50)
	b.storeHours("rt", "reg_capacity", "", november, 40, 18)
	b.storeHours("rt", "reg_mileage", "", november, 5, 2)
	var published []float64
	for _, halfHour := range []float64{0.5, 1, -0.3, 0} {
		published = append(published, slices.Repeat([]float64{halfHour}, 180)...)
	}
	b.storeSignal(november, published)
	result := b.run(host.BacktestRequest{Scenario: b.scenario(deafScenario), From: november, To: hoursAfter(november, 2),
		Fixed: &host.FixedBid{EnergyKW: 500, ReserveKW: 200}})
	first, second := result.Ledgers["fixed"][0], result.Ledgers["fixed"][1]

	// A half hour scores 1 − |response − request|/(|request|/2 + R/2), with R = 200 kW.
	// In the first hour the load stays at A, while 100 and then 200 kW less are asked for.
	// That scores 1 − 100/150 = 1/3, and then 0, which is forfeited.
	near(t, "first score", first.Score, 1.0/6, 1e-12)
	near(t, "first tracking error", first.TrackingErrorKW, 150, 1e-9)
	near(t, "first energy cost", first.EnergyCostUSD, 0.5*30, 1e-9)
	near(t, "first credit", first.ReserveCreditUSD, 0.2*(40+5), 1e-9)
	near(t, "first tracking cost", first.TrackingCostUSD, 9-4.5/3, 1e-9)
	near(t, "first baseline", first.BaselineCostUSD, 15-40, 1e-9)
	near(t, "first net benefit", first.NetBenefitUSD, 1.5, 1e-9)

	// The state carries over, so the second hour draws 20 kW more than A, while 60 and then 0 kW more are asked for.
	// With the 10 s of latency forgiven, that scores 1 − 40/130 = 9/13, and then 1 − 20/100 = 4/5.
	const score = (9.0/13 + 0.8) / 2
	near(t, "second score", second.Score, score, 1e-12)
	near(t, "second tracking error", second.TrackingErrorKW, 30, 1e-9)
	near(t, "second energy cost", second.EnergyCostUSD, 0.52*50, 1e-9)
	near(t, "second utility", second.UtilityUSD, 41, 1e-9)
	near(t, "second net benefit", second.NetBenefitUSD, (25-40)-(26-0.2*(18+2)*score-41), 1e-9)

	totals := result.Strategies["fixed"]
	near(t, "total", totals.NetBenefitUSD, 1.5+4*score, 1e-9)
	if totals.Intervals != 4 || totals.ForfeitedIntervals != 1 || result.RecordedHours != 2 {
		t.Errorf("%d of %d intervals are forfeited and %d hours recorded; want 1, 4 and 2", totals.ForfeitedIntervals, totals.Intervals, result.RecordedHours)
	}
	// With nothing to forecast from, ranked sells nothing. It gains nothing either, though its load drifts.
	if ranked := result.Strategies["ranked"]; ranked.NetBenefitUSD != 0 || result.Hours[1].Status != "no_forecast" {
		t.Errorf("ranked gains %v, and its second hour is %s", ranked.NetBenefitUSD, result.Hours[1].Status)
	}
}

func TestARollingScoreDisqualifies(t *testing.T) {
	b := newBench(t, deafClass)
	b.storeMarket(seeded(1), november, 6)
	// From the second hour on, the scores are 0.8, 0.8, 0, 0 and 0, and the first hour's is 1.
	b.storeSignal(november, append(make([]float64, 3*360), slices.Repeat([]float64{1}, 3*360)...))
	result := b.run(host.BacktestRequest{Scenario: b.scenario(deafScenario + "backtest = {disqualify_hours = 3}"),
		From: november, To: hoursAfter(november, 6), Strategies: []string{"fixed"}, Fixed: &host.FixedBid{EnergyKW: 500, ReserveKW: 200}})
	if got := result.Strategies["fixed"].DisqualifiedAt; !got.Equal(hoursAfter(november, 4)) {
		t.Errorf("it is disqualified at %v, want the fifth hour", got)
	}
	if !strings.Contains(strings.Join(result.Warnings, " "), "would be disqualified") {
		t.Errorf("the warnings are %q", result.Warnings)
	}
}
