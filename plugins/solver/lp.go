package solver

import (
	"context"
	"fmt"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/control"
)

// exactShare is the precision to which the last policy is evaluated.
const exactShare = 1e-8

func lpComponent() sdk.Component {
	return sdk.Component{
		Name: "lp", Version: "1.0.0",
		Summary: "the paper's linear program over a grid of prices, with its optimality certificate",
		Settings: []sdk.Setting{
			{
				Name: "price_steps", Type: sdk.Integer, Default: 10, Min: 1, Max: 2000,
				Help: "the grid has this many equal steps from zero to the highest price",
			},
			maxIterationsSetting(100),
		},
		NewSolver: func(_ context.Context, config sdk.Config) (sdk.Solver, error) {
			return linearProgram{config.Settings.Integer("price_steps"), config.Settings.Integer("max_iterations")}, nil
		},
	}
}

// linearProgram solves the program by policy iteration, which is the simplex
// method on its dual with a block of pivots at a time.
type linearProgram struct{ priceSteps, maxIterations int }

func (l linearProgram) prices(problem sdk.Problem) []float64 {
	prices := make([]float64, l.priceSteps+1)
	for i := range prices {
		prices[i] = problem.Utility.MaxUSDPerMWh * (float64(i) / float64(l.priceSteps))
	}
	return prices
}

func (l linearProgram) Solve(ctx context.Context, problem sdk.Problem) (sdk.Solution, error) {
	process, err := control.NewProcess(problem)
	if err != nil {
		return sdk.Solution{}, err
	}
	defer process.Close()
	prices := l.prices(problem)
	var solution sdk.Solution
	changed, tolerance, unsettled := process.ImproveAmong(prices), 1.0, 0
	for solution.Iterations = 1; solution.Iterations < l.maxIterations && unsettled < maxUnsettled && !solution.Converged; solution.Iterations++ {
		// Precision is wasted while many states still change their price.
		changedPart := float64(changed) / float64(problem.States())
		tolerance = max(exactShare, min(tolerance/10, changedPart*changedPart/20))
		settled, err := process.Evaluate(ctx, tolerance)
		if err != nil {
			return sdk.Solution{}, err
		}
		changed = process.ImproveAmong(prices)
		if !settled {
			unsettled++
		}
		solution.Converged = settled && changed == 0 && tolerance == exactShare
	}
	solution.PricesUSDPerMWh = process.Prices()
	solution.Status = "optimal"
	if !solution.Converged {
		solution.Status = fmt.Sprintf("stopped after %d iterations with %d states still changing price", solution.Iterations, changed)
	}
	solution.Certificate, err = process.Certify(ctx, prices)
	return solution, err
}
