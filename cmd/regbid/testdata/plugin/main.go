// This plugin serves every built-in. It goes wrong as REGBID_PLUGIN_FAULT says,
// which no checksum covers, so a result cached from a bad call would be reused.
package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"time"

	"github.com/regbid/regbid/plugins"
	"github.com/regbid/regbid/sdk"
)

var fault = os.Getenv("REGBID_PLUGIN_FAULT")

func main() {
	fmt.Fprintln(os.Stderr, "the plugin's own words")
	if path := os.Getenv("REGBID_PLUGIN_LOG"); path != "" {
		log, _ := os.OpenFile(path, os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o600)
		fmt.Fprintln(log, os.Getpid())
	}
	components := plugins.Builtins()
	for i, c := range components {
		switch {
		case fault == "":
		case c.NewSignal != nil:
			components[i].NewSignal = wrap(c.NewSignal, func(m sdk.SignalModel) sdk.SignalModel { return signal{m} })
		case c.NewUtility != nil:
			components[i].NewUtility = wrap(c.NewUtility, func(d sdk.Distribution) sdk.Distribution { return utility{d} })
		case c.NewAppliance != nil:
			components[i].NewAppliance = wrap(c.NewAppliance, func(a sdk.Appliance) sdk.Appliance { return class{a} })
		case c.NewSolver != nil:
			components[i].NewSolver = wrap(c.NewSolver, func(s sdk.Solver) sdk.Solver { return solver{s} })
		}
	}
	sdk.Serve(components...)
}

func wrap[T any](create func(context.Context, sdk.Config) (T, error), spoilt func(T) T) func(context.Context, sdk.Config) (T, error) {
	return func(ctx context.Context, config sdk.Config) (T, error) {
		made, err := create(ctx, config)
		return spoilt(made), err
	}
}

func spoil(kind string, values []float64) []float64 {
	switch fault {
	case kind + " nan":
		return append([]float64{math.NaN()}, values[1:]...)
	case kind + " negative":
		return append([]float64{-2}, values[1:]...)
	case kind + " short":
		return values[1:]
	case kind + " crash":
		os.Exit(3)
	case kind + " hang":
		_ = os.WriteFile(os.Getenv("REGBID_PLUGIN_LOG")+".hung", nil, 0o600)
		time.Sleep(time.Minute)
	case kind + " flood":
		for {
			fmt.Fprintf(os.Stderr, "%4096s\n", "the plugin's own words")
		}
	}
	return values
}

type signal struct{ sdk.SignalModel }

func (s signal) Sample(ctx context.Context, request sdk.SampleRequest) ([][]float64, error) {
	paths, err := s.SignalModel.Sample(ctx, request)
	paths[0] = spoil("signal", paths[0])
	return paths, err
}

type utility struct{ sdk.Distribution }

func (u utility) Evaluate(ctx context.Context, prices []float64) ([]float64, []float64, error) {
	shares, values, err := u.Distribution.Evaluate(ctx, prices)
	return spoil("utility", shares), values, err
}

type solver struct{ sdk.Solver }

func (s solver) Solve(ctx context.Context, problem sdk.Problem) (sdk.Solution, error) {
	solution, err := s.Solver.Solve(ctx, problem)
	if err == nil {
		solution.PricesUSDPerMWh = spoil("solver", solution.PricesUSDPerMWh)
	}
	return solution, err
}

type class struct{ sdk.Appliance }

func (c class) Start(ctx context.Context, request sdk.StartRequest) (sdk.Fleet, error) {
	started, err := c.Appliance.Start(ctx, request)
	return fleet{started}, err
}

type fleet struct{ sdk.Fleet }

func (f fleet) Step(ctx context.Context, prices []float64) (sdk.Flows, error) {
	flows, err := f.Fleet.Step(ctx, prices)
	flows.DemandKW = spoil("appliance", flows.DemandKW)
	return flows, err
}
