package solver_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/control"
)

// Just above the size at which the lattice takes over, it is at its least accurate, and the exact step is still quick.
func TestTheLatticeIsWithinOnePercentOfTheExactStep(t *testing.T) {
	for _, c := range []struct{ energyKW, reserveKW, penalty float64 }{
		{400, 120, 1}, {400, 120, 0.0005}, {400, 390, 0.01}, {700, 100, 0.003}, {600, 30, 0.0001},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			problem := sdk.Problem{
				EnergyKW: c.energyKW, ReserveKW: c.reserveKW, Penalty: c.penalty, StepSeconds: 4,
				Class:   sdk.Plan{PowerKW: 1, MaxStartsPerMin: 800, MeanRunMin: 1},
				Utility: newCurve("normal", 150), Signal: newChain(settings{"levels": 15, "keep": 0.3}),
			}
			problem.ShadowUSDPerMWh = problem.Utility.PriceUSDPerMWh(c.energyKW / 800)
			solver := newSolver("continuous", nil)
			coarse := optimise(t, solver, problem)
			window := coarse.Problem.Window
			if window.Spacing == 1 {
				t.Fatal("the lattice was not used")
			}
			want := figuresOf(inWindow(solver, problem, sdk.Window{First: window.First, Rows: window.Rows * window.Spacing, Spacing: 1}), c.penalty)
			for name, got := range figuresOf(coarse.Assessment, c.penalty) {
				checkClose(t, name, got, want[name], 0.01)
			}
		})
	}
}

func TestAPolicyFromARoughLatticeIsNearlyOptimal(t *testing.T) {
	problem := sdk.Problem{
		EnergyKW: 600, ReserveKW: 350, Penalty: 0.001, ShadowUSDPerMWh: 75, StepSeconds: 4,
		Class:   sdk.Plan{PowerKW: 1, MaxStartsPerMin: 150, MeanRunMin: 8},
		Utility: newCurve("uniform", 150), Signal: newChain(settings{"levels": 7, "keep": 0.12, "turn": 0.02, "pull": 0.03}),
	}
	solver := newSolver("continuous", nil)
	rough := optimise(t, solver, problem)
	if !rough.Assessment.Rough {
		t.Fatal("the lattice is not marked as rough: ", rough.Problem.Window)
	}
	window, policy := rough.Problem.Window, rough.Problem.Policy(rough.Solution.PricesUSDPerMWh)
	exact := sdk.Window{First: window.First, Rows: window.Rows * window.Spacing, Spacing: 1}
	best, got := inWindow(solver, problem, exact), inWindow(tabulated{policy}, problem, exact)
	cost := func(a control.Assessment) float64 { return problem.Penalty*a.SquaredErrorKW2 + a.UtilityLossUSDPerH }
	checkClose(t, "tracking cost and utility loss", cost(got), cost(best), 0.01)
}

// tabulated answers any problem with one policy.
type tabulated struct{ sdk.Policy }

func (t tabulated) Solve(_ context.Context, problem sdk.Problem) (solution sdk.Solution, _ error) {
	for row := range problem.Window.Rows {
		for state := range problem.Signal.Values {
			solution.PricesUSDPerMWh = append(solution.PricesUSDPerMWh, t.PriceUSDPerMWh(problem.Window.Count(row)*problem.Class.PowerKW, state))
		}
	}
	return solution, nil
}
