package main

import (
	"math"
	"testing"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/sdktest"
)

func TestContract(t *testing.T) {
	sdktest.Run(t, component(), sdktest.Options{})
	// Vehicles here come and go many times within the suite's simulation.
	sdktest.Run(t, component(), sdktest.Options{Settings: map[string]any{"charger_kw": 150, "need_kwh": 10, "away_min": 5}})
}

// A vehicle takes its need once in each cycle of being away, waiting and charging.
func TestSteadyLoadIsTheNeedOverTheCycle(t *testing.T) {
	settings, err := sdk.Resolve(component().Settings, nil)
	if err != nil {
		t.Fatal(err)
	}
	uniform := sdk.Curve{MaxUSDPerMWh: 100, Shares: []float64{1, 0}, ValuesUSDPerMWh: []float64{50, 0}}
	class, err := newDepot(t.Context(), sdk.Config{Settings: settings, StepSeconds: 4, Utility: uniform})
	if err != nil {
		t.Fatal(err)
	}
	plan, err := class.Plan(t.Context(), 75)
	if err != nil {
		t.Fatal(err)
	}
	const chargingHours = 40.0 / 11
	const waitingHours = 4 * chargingHours // Each 2 min slot follows four looks, 2 min apart.
	if want := 120 * 40 / (8 + waitingHours + chargingHours); !(math.Abs(plan.Steady.LoadKW-want) <= 1e-9) {
		t.Errorf("the steady load is %v kW, want %v", plan.Steady.LoadKW, want)
	}
}
