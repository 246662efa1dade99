package sdktest_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/sdktest"
)

// expect checks that the suite passes a component if remedy is "", and otherwise gives that remedy.
func expect(t *testing.T, component sdk.Component, remedy string) {
	t.Helper()
	component.Name, component.Version = "test", "1"
	err := sdktest.Check(t.Context(), component, sdktest.Options{}).Err()
	if (err == nil) != (remedy == "") || err != nil && !strings.Contains(err.Error(), remedy) {
		t.Errorf("got %v, want %q", err, remedy)
	}
}

// signal is sound until a test spoils it.
type signal struct {
	chain, sampled sdk.Chain
	request        func(*sdk.SampleRequest)
	paths          func([][]float64)
	states         func(path []float64, states []int) []int
}

func threeLevels(move float64) sdk.Chain {
	chain := sdk.Chain{Values: []float64{-1, 0, 1}, Exact: true}
	for state := range 3 {
		chain.Moves = append(chain.Moves, []sdk.Move{
			{To: max(state-1, 0), Probability: move}, {To: state, Probability: 1 - 2*move}, {To: min(state+1, 2), Probability: move},
		})
	}
	return chain
}

func (s *signal) Chain(context.Context) (sdk.Chain, error) { return s.chain, nil }

func (s *signal) Sample(_ context.Context, request sdk.SampleRequest) ([][]float64, error) {
	if s.request != nil {
		s.request(&request)
	}
	paths, err := s.sampled.Sample(request)
	if s.paths != nil {
		s.paths(paths)
	}
	return paths, err
}

func (s *signal) States(_ context.Context, paths [][]float64) (all [][]int, _ error) {
	for _, path := range paths {
		var states []int
		for _, y := range path {
			states = append(states, int(math.Round(y))+1)
		}
		if s.states != nil {
			states = s.states(path, states)
		}
		all = append(all, states)
	}
	return all, nil
}

func TestSignalFaults(t *testing.T) {
	for remedy, spoil := range map[string]func(*signal){
		"":                         func(*signal) {},
		"make each row sum to one": func(s *signal) { s.chain.Moves[1][0].Probability = 0.2 },
		"one recurrent class":      func(s *signal) { s.chain = threeLevels(0) },
		"at a lag of 1":            func(s *signal) { s.sampled = threeLevels(0.12) },
		"fit the chain":            func(s *signal) { s.chain.Exact, s.sampled.Values = false, []float64{-0.5, 0, 0.5} },
		"from the request's seed":  func(s *signal) { s.request = func(r *sdk.SampleRequest) { r.Seed = rand.Uint64() } },
		"two seeds gave the same":  func(s *signal) { s.request = func(r *sdk.SampleRequest) { r.Seed = 1 } },
		"as many as the request":   func(s *signal) { s.request = func(r *sdk.SampleRequest) { r.Steps++ } },
		"it panicked":              func(s *signal) { s.request = func(*sdk.SampleRequest) { panic("oh") } },
		"keep values in [-1, 1]":   func(s *signal) { s.paths = func(p [][]float64) { p[0][0] = math.NaN() } },
		"give each its own":        func(s *signal) { s.paths = func(p [][]float64) { copy(p, slices.Repeat(p[:1], len(p))) } },
		"start each path in the long-run": func(s *signal) {
			s.paths = func(paths [][]float64) {
				for _, path := range paths {
					path[0] = 0
				}
			}
		},
		"earlier ones of the same path alone": func(s *signal) {
			s.states = func(_ []float64, states []int) []int { return append(states[1:], states[len(states)-1]) }
		},
		"number the states as the chain does": func(s *signal) {
			s.states = func(_ []float64, states []int) []int { return make([]int, len(states)) }
		},
		"states run from 0 to 2": func(s *signal) { s.states = func(_ []float64, states []int) []int { states[0] = 3; return states } },
		"work on a copy":         func(s *signal) { s.states = func(path []float64, states []int) []int { clear(path); return states } },
	} {
		model := &signal{chain: threeLevels(0.1), sampled: threeLevels(0.1)}
		spoil(model)
		expect(t, sdk.Component{NewSignal: func(context.Context, sdk.Config) (sdk.SignalModel, error) { return model, nil }}, remedy)
	}
}

func TestAModelMayNeedHistoryButNotFailOnIt(t *testing.T) {
	failing := func(withHistory bool, message string) sdk.Component {
		return sdk.Component{NewSignal: func(_ context.Context, config sdk.Config) (sdk.SignalModel, error) {
			if len(config.History) > 0 == withHistory {
				return nil, errors.New(message)
			}
			return &signal{chain: threeLevels(0.1), sampled: threeLevels(0.1)}, nil
		}}
	}
	expect(t, failing(false, "name a history"), "")
	expect(t, failing(false, "division by zero"), "division by zero")
	expect(t, failing(true, "cannot fit the history"), "cannot fit")
}

// distribution gives the share and value at a part x of the highest price, which is 1.
type distribution func(x float64) (share, value float64)

func (distribution) MaxUSDPerMWh() float64 { return 1 }

func (d distribution) Evaluate(_ context.Context, prices []float64) (shares, values []float64, _ error) {
	for _, price := range prices {
		share, value := d(price)
		shares, values = append(shares, share), append(values, value)
	}
	return shares, values, nil
}

func TestDistributionFaults(t *testing.T) {
	for remedy, law := range map[string]distribution{
		"":                        func(x float64) (float64, float64) { return 1 - x, (1 - x*x) / 2 },
		"fall as the price rises": func(x float64) (float64, float64) { return x, x * x / 2 },
		"times their share":       func(x float64) (float64, float64) { return 1 - x, (1 + x) / 2 },
		"do not draw at random":   func(x float64) (float64, float64) { return 1 - x, (1-x*x)/2 + 1e-7*rand.Float64() },
	} {
		expect(t, sdk.Component{NewUtility: func(context.Context, sdk.Config) (sdk.Distribution, error) { return law, nil }}, remedy)
	}
}

type solver func(problem sdk.Problem, errorKW float64) (price float64)

func (s solver) Solve(_ context.Context, p sdk.Problem) (solution sdk.Solution, _ error) {
	for row := range p.Window.Rows {
		for _, y := range p.Signal.Values {
			errorKW := p.Window.Count(row)*p.Class.PowerKW - p.EnergyKW - p.ReserveKW*y
			solution.PricesUSDPerMWh = append(solution.PricesUSDPerMWh, s(p, errorKW))
		}
	}
	return solution, nil
}

func TestSolverFaults(t *testing.T) {
	for remedy, rule := range map[string]solver{
		"":                     func(_ sdk.Problem, e float64) float64 { return max(0, min(150, 75+5*e)) },
		"must lie in [0, 150]": func(_ sdk.Problem, e float64) float64 { return 75 + 5*e },
		"raise the price when": func(_ sdk.Problem, e float64) float64 { return max(0, min(150, 75-e/2)) },
		"fix any seed":         func(sdk.Problem, float64) float64 { return 75 + rand.Float64() },
		"work on a copy":       func(p sdk.Problem, _ float64) float64 { p.Signal.Values[0] = 0; return 75 },
	} {
		expect(t, sdk.Component{NewSolver: func(context.Context, sdk.Config) (sdk.Solver, error) { return rule, nil }}, remedy)
	}
}

type recorder struct {
	*testing.T
	errors, logs []string
}

func (r *recorder) Errorf(format string, args ...any) {
	r.errors = append(r.errors, fmt.Sprintf(format, args...))
}
func (r *recorder) Logf(format string, args ...any) {
	r.logs = append(r.logs, fmt.Sprintf(format, args...))
}

func TestRunReportsTrialSettingsAndFailures(t *testing.T) {
	component := sdk.Component{
		Name: "test", Version: "1", Settings: []sdk.Setting{{Name: "part", Type: sdk.Number, Max: 0.9}},
		NewUtility: func(context.Context, sdk.Config) (sdk.Distribution, error) { return nil, nil },
	}
	r := &recorder{T: t}
	sdktest.Run(r, component, sdktest.Options{})
	sdktest.Run(r, component, sdktest.Options{Settings: map[string]any{"prat": 1}})
	if len(r.logs) != 1 || !strings.Contains(r.logs[0], "tried part = 0.5") {
		t.Errorf("the notes are %q", r.logs)
	}
	if len(r.errors) != 2 || !strings.Contains(r.errors[0], "neither an object") || !strings.Contains(r.errors[1], `did you mean "part"`) {
		t.Errorf("the failures are %q", r.errors)
	}
}

func TestASettingWithNoTrialValueGivesWayToItsAlternative(t *testing.T) {
	component := heaterComponent("")
	component.Settings = []sdk.Setting{{Name: "log", Type: sdk.Text, Optional: true}, {Name: "count", Type: sdk.Integer, Optional: true}}
	create := component.NewDispatched
	component.NewDispatched = func(ctx context.Context, config sdk.Config) (sdk.Dispatched, error) {
		if !config.Settings.Has("count") {
			return nil, &sdk.SettingError{Name: "log", Problem: "is missing; add it, or add count"}
		}
		return create(ctx, config)
	}
	expect(t, component, "")
}
