package appliance

import (
	"slices"
	"testing"

	"github.com/regbid/regbid/sdk"
)

// startsOver returns one building's starts as its flows give them, and as the rises of its load show them.
func startsOver(class sdk.Appliance, prices []float64, powerKW float64) (given, seen float64) {
	fleet := start(class, 1, prices[0])
	for _, price := range prices {
		beforeKW := fleet.LoadKW()[0]
		given += must(fleet.Step(background, []float64{price})).StartsPerH[0] * stepSeconds / 3600
		seen += max(0, fleet.LoadKW()[0]-beforeKW) / powerKW
	}
	return given, seen
}

// With α·share = 0.6 and μ = 1, 15 of the 40 run, and each of those stops 60 times an hour.
func TestFiniteStartsAsOftenAsItStops(t *testing.T) {
	class := must(build(finite(), keys{"count": 40, "power_kw": 2, "mean_run_min": 1, "duty_cycle": 0.5}))
	plan := must(class.Plan(background, 40))
	near(t, "the units", float64(plan.Units), 40, 0)
	near(t, "the steady starts", plan.Steady.StartsPerH, 900, 1e-12)
	given, _ := startsOver(class, slices.Repeat([]float64{40}, 90_000), 2)
	near(t, "the starts of 100 hours", given, 90_000, 0.01)
}

// With 15 zones and 15 steps to a look, one unit at most switches in a step, so the load shows every start.
func TestZonesCountEveryStart(t *testing.T) {
	class := must(build(thermostatic(), keys{"count": 15, "power_kw": 4, "outdoor_c": 30, "comfort_low_c": 21, "comfort_high_c": 24,
		"duty_cycle": 0.5, "duty_cycle_at_c": 30, "time_constant_h": 4, "mean_run_min": 8}))
	near(t, "the units", float64(must(class.Plan(background, 0)).Units), 15, 0)
	swinging := slices.Repeat(slices.Concat(slices.Repeat([]float64{5}, 60), slices.Repeat([]float64{95}, 60)), 50)
	given, seen := startsOver(class, swinging, 4)
	near(t, "the starts at a swinging price", given, seen, 1e-9)
	// A run of 8 minutes at a duty of a half comes 3.75 times an hour.
	given, _ = startsOver(class, slices.Repeat([]float64{50}, 90_000), 4)
	near(t, "the starts at the middle price", given/15/100, 3.75, 0.1)
}

func TestDutyCycleCountsItsUnitsOnlyIfTheyAreGiven(t *testing.T) {
	for want, size := range map[int]keys{0: {"max_starts_per_min": 10}, 50: {"count": 50, "duty_cycle": 0.2}} {
		class := must(build(dutyCycle(), with(size, keys{"power_kw": 1, "mean_run_min": 1})))
		if got := must(class.Plan(background, 0)).Units; got != want {
			t.Errorf("%v has %d units, want %d", size, got, want)
		}
	}
}
