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
	change := process.Improve()
	for solution.Iterations = 1; solution.Iterations < c.maxIterations && !solution.Converged; solution.Iterations++ {
		// An early policy is about to change anyway, so it is evaluated roughly.
		tolerance := max(settledShare/2, change/20)
		settled, err := process.Evaluate(ctx, tolerance)
		if err != nil {
			return sdk.Solution{}, err
		}
		change = process.Improve()
		if !settled {
			break
		}
		solution.Converged = change <= settledShare && tolerance <= settledShare
	}
	solution.PricesUSDPerMWh = process.Prices()
	solution.Status = "the policy stopped changing"
	if !solution.Converged {
		solution.Status = fmt.Sprintf("stopped after %d iterations with shares still changing by %.2g", solution.Iterations, change)
	}
	return solution, nil
}
