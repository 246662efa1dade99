package sdktest

import (
	"fmt"
	"reflect"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/control"
)

func (s *suite) solver() {
	var twins [2]sdk.Solver
	isSound := s.check(madeCheck, func() (err error) {
		twins, err = build(s, s.component.NewSolver, sdk.Config{})
		return err
	}) && s.check("every state gets a price in range", func() error {
		// The last is large enough for a lattice coarser than one appliance.
		for _, scale := range []float64{1, 4, 100} {
			if _, err := s.solve(twins[0], scale); err != nil {
				return err
			}
		}
		return nil
	}) && s.check("a problem always gets the same prices", func() error {
		same, err := repeats(twins, func(solver sdk.Solver) ([]float64, error) { return s.solve(solver, 1) })
		return unless(same, err, "one problem got two policies; fix any seed, and keep nothing from earlier calls")
	})
	if isSound {
		s.check("its policy beats a constant price", func() error { return s.beatsConstant(twins[0]) })
		checkConcurrent(s, func(i int) ([]float64, error) { return s.solve(twins[0], float64(1+i)) })
	}
}

// problem returns a bid of 50 kW and 20 kW of reserve, times the scale, for a signal of nine levels.
func (s *suite) problem(scale float64) sdk.Problem {
	const levels = 9
	var signal sdk.Chain
	for level := range levels {
		signal.Values = append(signal.Values, 2*float64(level)/(levels-1)-1)
		signal.Moves = append(signal.Moves, []sdk.Move{
			{To: max(level-1, 0), Probability: 0.05}, {To: level, Probability: 0.9}, {To: min(level+1, levels-1), Probability: 0.05},
		})
	}
	runMin := s.options.StepSeconds / 4
	problem := sdk.Problem{
		EnergyKW: 50 * scale, ReserveKW: 20 * scale, Penalty: 0.05 / scale, ShadowUSDPerMWh: 75, StepSeconds: s.options.StepSeconds,
		Class:   sdk.Plan{PowerKW: 1, MaxStartsPerMin: 100 * scale / runMin, MeanRunMin: runMin, Exact: true},
		Utility: uniformCurve(150), Signal: signal,
	}
	problem.Window = control.ChooseWindow(problem)
	return problem
}

func (s *suite) solve(solver sdk.Solver, scale float64) ([]float64, error) {
	problem := s.problem(scale)
	solution, err := solver.Solve(s.ctx, problem)
	if err := unless(reflect.DeepEqual(problem, s.problem(scale)), err, "it changed the problem; work on a copy"); err != nil {
		return nil, err
	}
	return solution.PricesUSDPerMWh, solution.Validate(problem)
}

func (s *suite) beatsConstant(solver sdk.Solver) error {
	prices, err := s.solve(solver, 1)
	if err != nil {
		return err
	}
	process, err := control.NewProcess(s.problem(1))
	if err != nil {
		return err
	}
	defer process.Close()
	idle, err := process.Assess(s.ctx)
	if err != nil {
		return err
	}
	if err := process.SetPrices(prices); err != nil {
		return err
	}
	steered, err := process.Assess(s.ctx)
	return unless(steered.ObjectiveUSDPerH < idle.ObjectiveUSDPerH-1e-6, err, fmt.Sprintf(
		"its policy costs %.4g $/h and a constant price %.4g $/h; raise the price when the load is above A + R·y, "+
			"and give the table a row for each count, with the signal's states along it", steered.ObjectiveUSDPerH, idle.ObjectiveUSDPerH))
}
