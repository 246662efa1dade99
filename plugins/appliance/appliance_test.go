package appliance

import (
	"context"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/regbid/regbid/sdk"
)

type keys = map[string]any

const stepSeconds = 4

var background = context.Background()

// uniform is the uniform distribution on [0, 100] $/MWh.
var uniform = sdk.Curve{MaxUSDPerMWh: 100, Shares: []float64{1, 0}, ValuesUSDPerMWh: []float64{50, 0}}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// with returns the keys with some changed; nil removes one.
func with(base, changes keys) keys {
	merged := maps.Clone(base)
	maps.Copy(merged, changes)
	return merged
}

func build(component sdk.Component, given keys) (sdk.Appliance, error) {
	settings, err := sdk.Resolve(component.Settings, given)
	if err != nil {
		return nil, err
	}
	return component.NewAppliance(background, sdk.Config{Settings: settings, StepSeconds: stepSeconds, Utility: uniform})
}

func start(class sdk.Appliance, buildings int, price float64) sdk.Fleet {
	seeds := make([]uint64, buildings)
	for i := range seeds {
		seeds[i] = uint64(i)
	}
	return must(class.Start(background, sdk.StartRequest{Seeds: seeds, PriceUSDPerMWh: price}))
}

// means are over buildings and steps.
type means struct{ loadKW, loadVariance, demandKW, utilityUSDPerH, outside float64 }

func hold(fleet sdk.Fleet, price float64, steps int) (m means) {
	prices := slices.Repeat([]float64{price}, len(fleet.LoadKW()))
	weight := 1 / float64(steps*len(prices))
	for range steps {
		flows := must(fleet.Step(background, prices))
		must(0, flows.Validate(fleet.LoadKW(), len(prices)))
		for i, loadKW := range fleet.LoadKW() {
			m.loadKW += weight * loadKW
			m.loadVariance += weight * loadKW * loadKW
			m.demandKW += weight * flows.DemandKW[i]
			m.utilityUSDPerH += weight * flows.UtilityUSDPerH[i]
			if len(flows.OutsideComfort) > 0 {
				m.outside += weight * flows.OutsideComfort[i]
			}
		}
	}
	m.loadVariance -= m.loadKW * m.loadKW
	return m
}

func near(t *testing.T, what string, got, want, share float64) {
	t.Helper()
	if !(math.Abs(got-want) <= share*math.Abs(want)) {
		t.Errorf("%s is %.6g, want %.6g within %g %%", what, got, want, 100*share)
	}
}

func TestFleetDescribedByCountAndDutyCycle(t *testing.T) {
	fleet := keys{"count": 400, "power_kw": 5, "mean_run_min": 8, "duty_cycle": 0.25}
	near(t, "capacity", must(must(build(dutyCycle(), fleet)).Plan(background, 0)).CapacityKW(), 500, 1e-12)
	plan := must(must(build(finite(), fleet)).Plan(background, 0))
	near(t, "the load at price zero", plan.Steady.LoadKW, 500, 1e-12)
	near(t, "the peak", plan.PeakKW, 500, 1e-12)
}

func TestBadSettingsNameTheirRemedy(t *testing.T) {
	pumps := keys{"power_kw": 5, "mean_run_min": 8}
	for _, c := range []struct {
		component sdk.Component
		given     keys
		want      string
	}{
		{dutyCycle(), pumps, "max_starts_per_min is missing"},
		{dutyCycle(), with(pumps, keys{"count": 9}), "duty_cycle is missing"},
		{dutyCycle(), with(pumps, keys{"count": 9, "max_starts_per_min": 3}), "count cannot go with"},
		{finite(), with(pumps, keys{"count": 9}), "duty_cycle is missing"},
		{finite(), with(pumps, keys{"count": 9, "duty_cycle": 40}), "at most 0.999"},
		{finite(), with(pumps, keys{"count": 9, "duty_cycle": 0.4, "max_starts_per_min": 3}), "give one of the two"},
		{thermostatic(), with(offices, keys{"count": 10_001}), "from 1 to 10000"},
		{thermostatic(), with(offices, keys{"comfort_high_c": 20}), "above comfort_low_c"},
		{thermostatic(), with(offices, keys{"min_run_min": 8}), "at least 9"},
		{thermostatic(), with(offices, keys{"duty_cycle": 0.5}), "give one of the two"},
		{thermostatic(), with(offices, keys{"duty_cycle_at_c": 30}), "remove it"},
		{thermostatic(), with(offices, keys{"steady_c_per_kw": nil, "duty_cycle": 0.5, "duty_cycle_at_c": 32, "mode": "heating"}), "needs no heating"},
		{thermostatic(), with(offices, keys{"steady_c_per_kw": nil, "duty_cycle": 0.5}), "duty_cycle_at_c is missing"},
		{thermostatic(), with(offices, keys{"steady_c_per_kw": nil, "duty_cycle": 0.5, "duty_cycle_at_c": 32, "comfort_low_c": 72, "comfort_high_c": 76}), "°F"},
	} {
		if _, err := build(c.component, c.given); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s %v: got %v, want %q", c.component.Name, c.given, err, c.want)
		}
	}
}

func BenchmarkStep(b *testing.B) {
	pumps := keys{"count": 500, "power_kw": 4, "mean_run_min": 8, "duty_cycle": 0.5}
	for _, component := range []sdk.Component{dutyCycle(), finite(), thermostatic()} {
		given := pumps
		if component.Name == "thermostatic" {
			given = offices
		}
		b.Run(component.Name, func(b *testing.B) {
			fleet, prices := start(must(build(component, given)), 1, 50), []float64{50}
			for b.Loop() {
				must(fleet.Step(background, prices))
			}
		})
	}
}
