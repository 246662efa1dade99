package client_test

import (
	"context"
	"slices"
	"testing"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/client"
)

var (
	queuePlan   = sdk.Plan{PowerKW: 2, MaxStartsPerMin: 50, MeanRunMin: 1}
	queueConfig = sdk.Config{StepSeconds: 4, Utility: sdk.Curve{MaxUSDPerMWh: 100, Shares: []float64{1, 0.5, 0}, ValuesUSDPerMWh: []float64{50, 37.5, 0}}}
	queueClass  = sdk.Component{Name: "queue", Version: "1", NewAppliance: func(context.Context, sdk.Config) (sdk.Appliance, error) {
		return sdk.DutyCycle(queuePlan, queueConfig)
	}}
)

func TestRunningAheadChangesNoAnswer(t *testing.T) {
	const steps = 60
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	policy := sdk.Policy{StepKW: 200, SignalStates: 1, PricesUSDPerMWh: []float64{0, 100}}
	course := sdk.Course{Policies: []sdk.Policy{policy}, SignalStates: slices.Repeat([][]int{make([]int, steps)}, 2)}
	own, other := sdk.StartRequest{Seeds: []uint64{1, 2}, PriceUSDPerMWh: 40}, sdk.StartRequest{Seeds: []uint64{3, 4}, PriceUSDPerMWh: 40}
	// The host keeps to the course, leaves it midway, or stops short of its end.
	for _, c := range []struct{ strayAt, stopAt int }{{-1, steps}, {20, steps}, {-1, 20}} {
		program := start(t, client.Options{})
		class, err := program.Components()[4].NewAppliance(t.Context(), queueConfig)
		must(err)
		served, err := class.Start(t.Context(), own)
		must(err)
		local, err := sdk.DutyCycle(queuePlan, queueConfig)
		must(err)
		twin, _ := local.Start(t.Context(), own)
		beside, _ := local.Start(t.Context(), other)
		must(client.RunAhead(t.Context(), served, course, []client.Class{{Plan: &queuePlan, Config: queueConfig, Start: other}, {Config: queueConfig}}))
		needsNoCall := c.strayAt < 0 && c.stopAt == steps
		if needsNoCall {
			program.Close()
		}
		for step := range c.stopAt {
			prices := make([]float64, 2)
			for i := range prices {
				prices[i] = policy.PriceUSDPerMWh(beside.LoadKW()[i]+served.LoadKW()[i], 0)
			}
			if step == c.strayAt {
				prices[1] = 0
			}
			got, err := served.Step(t.Context(), prices)
			must(err)
			want, _ := twin.Step(t.Context(), prices)
			_, _ = beside.Step(t.Context(), prices)
			if !slices.Equal(served.LoadKW(), twin.LoadKW()) || !slices.Equal(got.UtilityUSDPerH, want.UtilityUSDPerH) {
				t.Fatalf("%+v, step %d: got %v and %+v, want %v and %+v", c, step, served.LoadKW(), got, twin.LoadKW(), want)
			}
		}
		if !needsNoCall {
			states, err := served.Save(t.Context())
			if must(err); states[1][0] != twin.LoadKW()[1] {
				t.Errorf("%+v: saved %v, want the loads %v", c, states, twin.LoadKW())
			}
		}
	}
}
