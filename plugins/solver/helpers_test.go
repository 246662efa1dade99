package solver_test

import (
	"context"
	"math"
	"testing"

	"github.com/regbid/regbid/plugins"
	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/control"
)

type settings = map[string]any

// failer is what testing.TB and rapid.T share.
type failer interface {
	Helper()
	Fatal(...any)
	Errorf(string, ...any)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func builtin(name string, given settings) (sdk.Component, sdk.Config) {
	for _, component := range plugins.Builtins() {
		if component.Name == name {
			return component, sdk.Config{Settings: must(sdk.Resolve(component.Settings, given)), StepSeconds: 4}
		}
	}
	panic("no built-in " + name)
}

func newSolver(name string, given settings) sdk.Solver {
	component, config := builtin(name, given)
	return must(component.NewSolver(context.Background(), config))
}

func newCurve(name string, maxUSDPerMWh float64) sdk.Curve {
	component, config := builtin(name, settings{"max_usd_per_mwh": maxUSDPerMWh})
	return must(sdk.Tabulate(context.Background(), must(component.NewUtility(context.Background(), config))))
}

func newChain(given settings) sdk.Chain {
	component, config := builtin("tdmc", given)
	return must(must(component.NewSignal(context.Background(), config)).Chain(context.Background()))
}

// baseCase is the paper's building, with its appliances multiplied by scale.
func baseCase(scale float64) sdk.Problem {
	return sdk.Problem{
		EnergyKW: 50 * scale, ReserveKW: 30 * scale, Penalty: 1, StepSeconds: 4,
		Class:   sdk.Plan{PowerKW: 1, MaxStartsPerMin: 150 * scale, MeanRunMin: 1},
		Utility: newCurve("uniform", 500), Signal: newChain(nil),
	}
}

func optimise(t failer, solver sdk.Solver, problem sdk.Problem) control.Outcome {
	t.Helper()
	outcome, err := control.Optimise(context.Background(), solver, problem)
	if err != nil {
		t.Fatal(err)
	}
	if !outcome.Solution.Converged {
		t.Fatal("not converged: ", outcome.Solution.Status)
	}
	return outcome
}

// inWindow solves and assesses a problem in a window of the test's choice.
func inWindow(solver sdk.Solver, problem sdk.Problem, window sdk.Window) control.Assessment {
	problem.Window = window
	process := must(control.NewProcess(problem))
	defer process.Close()
	if err := process.SetPrices(must(solver.Solve(context.Background(), problem)).PricesUSDPerMWh); err != nil {
		panic(err)
	}
	return must(process.Assess(context.Background()))
}

func figuresOf(a control.Assessment, penalty float64) map[string]float64 {
	return map[string]float64{
		"objective_usd": a.ObjectiveUSDPerH, "tracking_error_kw": a.TrackingErrorKW,
		"tracking_cost_usd": penalty * a.SquaredErrorKW2, "utility_usd": a.UtilityUSDPerH,
		"utility_loss_usd": a.UtilityLossUSDPerH, "mean_load_kw": a.MeanLoadKW,
		"mean_price_usd_per_mwh": a.MeanPriceUSDPerMWh, "price_variance": a.PriceVariance,
	}
}

func checkClose(t failer, name string, got, want, relative float64) {
	t.Helper()
	if !(math.Abs(got-want) <= relative*math.Abs(want)) {
		t.Errorf("%s is %.9g, want %.9g: off by %.2g, allowed %.2g", name, got, want, got/want-1, relative)
	}
}

func benchmarkOptimise(b *testing.B, solver sdk.Solver, problem sdk.Problem) {
	var outcome control.Outcome
	for b.Loop() {
		outcome = optimise(b, solver, problem)
	}
	b.ReportMetric(float64(outcome.Problem.States()), "states")
	b.ReportMetric(float64(outcome.Solution.Iterations), "policies")
}
