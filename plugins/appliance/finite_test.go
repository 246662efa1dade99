package appliance

import (
	"math"
	"testing"

	"github.com/regbid/regbid/sdk"
)

// With α·share = 0.6 and μ = 1, the count is Binomial(40, 0.375).
func TestFiniteHasItsBinomialSteadyState(t *testing.T) {
	class := must(build(finite(), keys{"count": 40, "power_kw": 2, "mean_run_min": 1, "duty_cycle": 0.5}))
	plan := must(class.Plan(background, 40))
	near(t, "the steady load", plan.Steady.LoadKW, 30, 1e-12)
	near(t, "the planned load", plan.CapacityKW()*0.6, 30, 1e-12)
	near(t, "the steady utility", plan.Steady.UtilityUSDPerH, 30*70.0/1000, 1e-12)

	got := hold(start(class, 200, 40), 40, 1000)
	near(t, "the load", got.loadKW, 30, 0.005)
	near(t, "the demand", got.demandKW, 30, 0.005)
	near(t, "the utility", got.utilityUSDPerH, plan.Steady.UtilityUSDPerH, 0.005)
	near(t, "the variance", got.loadVariance, 4*40*0.375*0.625, 0.04)
}

// From all idle, the mean count is N·duty·(1 − exp(−(α + μ)·t)), even when a step is longer than a run.
func TestFiniteStepIsExact(t *testing.T) {
	const runMin = 0.05
	class := must(build(finite(), keys{"count": 1_000_000, "power_kw": 1, "mean_run_min": runMin, "duty_cycle": 0.25}))
	got := hold(start(class, 100, 100), 0, 1)
	decay := stepSeconds / 60.0 / runMin / 0.75
	near(t, "the load", got.loadKW, 250_000*(1-math.Exp(-decay)), 0.001)
	// The energy committed is that drawn so far, and a mean run for each appliance still on.
	drawnKW := 250_000 * (1 - (1-math.Exp(-decay))/decay)
	near(t, "the demand", got.demandKW, drawnKW+got.loadKW*runMin*60/stepSeconds, 0.001)
}

// From its steady state at 30 kW, the M/M/∞ count a minute after the price
// falls is Poisson, with the mean 120 − 90/e.
func TestFiniteTendsToDutyCycle(t *testing.T) {
	const buildings = 10_000
	pumps, wantKW := keys{"power_kw": 1, "mean_run_min": 1, "max_starts_per_min": 150}, 120-90/math.E
	follow := func(class sdk.Appliance) means {
		fleet := start(class, buildings, 80)
		hold(fleet, 20, 14)
		return hold(fleet, 20, 1)
	}
	var got means
	lastGap := math.Inf(1)
	for _, count := range []int{300, 3000, 1_000_000} {
		got = follow(must(build(finite(), with(pumps, keys{"count": count}))))
		gap := math.Abs(got.loadKW - wantKW)
		if !(gap < lastGap) {
			t.Errorf("with %d appliances the gap grew from %.3g to %.3g kW", count, lastGap, gap)
		}
		lastGap = gap
	}
	limit := follow(must(build(dutyCycle(), pumps)))
	for _, m := range []means{got, limit} {
		// Each tolerance is four standard errors.
		near(t, "the load", m.loadKW, wantKW, 4/math.Sqrt(wantKW*buildings))
		near(t, "the variance", m.loadVariance, wantKW, 4*math.Sqrt(2.0/buildings))
	}
	near(t, "the utility", got.utilityUSDPerH, limit.utilityUSDPerH, 0.001)
}

func TestFiniteCarriesItsLoadIntoASmallerClass(t *testing.T) {
	class := must(build(finite(), keys{"count": 10, "power_kw": 2, "mean_run_min": 1, "duty_cycle": 0.5}))
	fleet := must(class.Start(background, sdk.StartRequest{Seeds: []uint64{1, 2}, States: [][]float64{{12}, {500}}}))
	if loadKW := fleet.LoadKW(); loadKW[0] != 12 || loadKW[1] != 20 {
		t.Errorf("the loads are %v, want 12 and 20", loadKW)
	}
}

func TestACountPastTheLimitIsRefused(t *testing.T) {
	for _, component := range []sdk.Component{finite(), dutyCycle()} {
		for count, allowed := range map[int]bool{sdk.MaxAppliances: true, sdk.MaxAppliances + 1: false} {
			if _, err := build(component, keys{"power_kw": 1, "mean_run_min": 1, "duty_cycle": 0.01, "count": count}); (err == nil) != allowed {
				t.Errorf("%s with %d appliances: %v", component.Name, count, err)
			}
		}
	}
}

func TestARoughFiniteFleetKeepsTheMeanAndVariance(t *testing.T) {
	const count, steps = 2000, 400_000
	class := must(build(finite(), keys{"count": count, "power_kw": 1, "duty_cycle": 0.5, "mean_run_min": 0.2}))
	fleet := must(class.Start(background, sdk.StartRequest{Seeds: []uint64{1}, Rough: true}))
	var mean, variance float64
	for range steps {
		must(fleet.Step(background, []float64{0}))
		off := fleet.LoadKW()[0] - count/2
		mean, variance = mean+fleet.LoadKW()[0]/steps, variance+off*off/steps
	}
	near(t, "the mean count", mean, count/2, 0.001)
	near(t, "its variance", variance, count/4, 0.02)
}
