package solver_test

import (
	"fmt"
	"testing"

	"github.com/regbid/regbid/sdk"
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
