package main

import (
	"testing"

	"github.com/regbid/regbid/plugins"
	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/control"
)

// benchmarkBaseSolve does what the baseline does, and also builds the problem, certifies the policy and assesses it.
func benchmarkBaseSolve(b *testing.B) {
	check := func(err error) {
		if err != nil {
			b.Fatal(err)
		}
	}
	builtin := func(name string, given map[string]any) (sdk.Component, sdk.Config) {
		for _, component := range plugins.Builtins() {
			if component.Name == name {
				settings, err := sdk.Resolve(component.Settings, given)
				check(err)
				return component, sdk.Config{Settings: settings, StepSeconds: 4}
			}
		}
		panic(name)
	}
	problem := sdk.Problem{
		EnergyKW: 50, ReserveKW: 30, Penalty: 1, StepSeconds: 4, Class: sdk.Plan{PowerKW: 1, MaxStartsPerMin: 150, MeanRunMin: 1},
	}
	component, config := builtin("uniform", map[string]any{"max_usd_per_mwh": 500})
	distribution, err := component.NewUtility(b.Context(), config)
	check(err)
	problem.Utility, err = sdk.Tabulate(b.Context(), distribution)
	check(err)
	component, config = builtin("tdmc", nil)
	model, err := component.NewSignal(b.Context(), config)
	check(err)
	problem.Signal, err = model.Chain(b.Context())
	check(err)
	component, config = builtin("lp", map[string]any{"price_steps": genericPriceSteps})
	solver, err := component.NewSolver(b.Context(), config)
	check(err)
	for b.Loop() {
		_, err := control.Optimise(b.Context(), solver, problem)
		check(err)
	}
	reportAgainstBaseline(b)
}
