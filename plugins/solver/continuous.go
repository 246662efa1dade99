package solver

import (
	"context"
	"fmt"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/control"
)

// settledShare is a change of policy too small to go on for. The method is
// Newton's, so the error left after such a step is far smaller still.
const settledShare = 1e-3

func continuousComponent() sdk.Component {
	return sdk.Component{
		Name: "continuous", Version: "1.0.0",
		Summary:  "policy iteration with the best real-valued price in each state",
		Settings: []sdk.Setting{maxIterationsSetting(100)},
		NewSolver: func(_ context.Context, config sdk.Config) (sdk.Solver, error) {
			return continuous{config.Settings.Integer("max_iterations")}, nil
		},
	}
}

type continuous struct{ maxIterations int }

func (c continuous) Solve(ctx context.Context, problem sdk.Problem) (sdk.Solution, error) {
	process, err := control.NewProcess(problem)
	if err != nil {
		return sdk.Solution{}, err
	}
	defer process.Close()
	var solution sdk.Solution
	change, unsettled := process.Improve(), 0
	for solution.Iterations = 1; solution.Iterations < c.maxIterations && unsettled < maxUnsettled && !solution.Converged; solution.Iterations++ {
		// An early policy is about to change anyway, so it is evaluated roughly.
		tolerance := max(settledShare/2, change/20)
		settled, err := process.Evaluate(ctx, tolerance)
		if err != nil {
			return sdk.Solution{}, err
		}
		if change > 0.5 && solution.Iterations%patience == 0 {
			if err := improveOnGrid(ctx, process, problem.Utility); err != nil {
				return sdk.Solution{}, err
			}
		}
		if solution.Iterations < 3*patience {
			change = process.Improve()
		} else if change, err = improvePartly(process); err != nil {
			return sdk.Solution{}, err
		}
		if !settled {
			unsettled++
		}
		solution.Converged = settled && change <= settledShare && tolerance <= settledShare
	}
	solution.PricesUSDPerMWh = process.Prices()
	solution.Status = "the policy stopped changing"
	if !solution.Converged {
		solution.Status = fmt.Sprintf("stopped after %d iterations with shares still changing by %.2g", solution.Iterations, change)
	}
	return solution, nil
}

// patience is how many steps of Newton's method may pass with some share still jumping.
const patience = 6

// improveOnGrid mends what Newton's method cannot. Under a hard penalty a state
// with the wrong extreme price leaves a bump in h, whose slopes mislead the
// states that lead there. Comparing whole prices looks past the bumps.
func improveOnGrid(ctx context.Context, process *control.Process, curve sdk.Curve) error {
	const steps, rounds, tolerance = 16, 10, 0.01
	prices := make([]float64, steps+1)
	for i := range prices {
		prices[i] = curve.PriceUSDPerMWh(float64(i) / steps)
	}
	for range rounds {
		if process.ImproveAmong(prices) == 0 {
			break
		}
		if settled, err := process.Evaluate(ctx, tolerance); err != nil || !settled {
			return err
		}
	}
	return nil
}

// improvePartly takes a third of Newton's step, which ends the small cycles that a lattice's kinks can cause.
func improvePartly(process *control.Process) (shareChange float64, err error) {
	prices := process.Prices()
	shareChange = process.Improve()
	for state, price := range process.Prices() {
		prices[state] += (price - prices[state]) / 3
	}
	return shareChange, process.SetPrices(prices)
}
