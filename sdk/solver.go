package sdk

import (
	"context"
	"fmt"
)

// Solver finds a price policy. The host assesses the policy itself, so a
// solver may be approximate. Package control has the steps to build one from.
type Solver interface {
	Solve(ctx context.Context, problem Problem) (Solution, error)
}

// Solution is a price table, and how the search for it ended.
type Solution struct {
	// PricesUSDPerMWh has a price in [0, U_M] for each state of the problem.
	PricesUSDPerMWh []float64
	Converged       bool
	// Status says why the solver stopped.
	Status     string
	Iterations int
	// Details are finite figures for the user, such as fitted parameters.
	Details map[string]float64
	// Certificate may be nil.
	Certificate *Certificate
}

// Certificate proves a policy optimal for the linear program
//
//	maximise J subject to J + h(x) ≤ g(x, u) + Σ P(x, u, x')·h(x')
//
// over all states x and a grid of prices u.
type Certificate struct {
	// AverageCostUSDPerH and RelativeCosts are the primal solution, J and h.
	AverageCostUSDPerH float64
	RelativeCosts      []float64
	// Probabilities is the dual solution: the long-run probability of each
	// state with the policy's price. All other state-price pairs have none.
	Probabilities []float64
	// PrimalResidual is the largest violation of a constraint, in $/h.
	PrimalResidual float64
	// DualResidual is the summed violation of the balance equations.
	DualResidual float64
	// GapUSDPerH is the distance between the two objectives.
	GapUSDPerH float64
}

// Validate reports the first way in which the solution does not fit the problem.
func (s Solution) Validate(problem Problem) error {
	if err := problem.ValidatePrices(s.PricesUSDPerMWh); err != nil {
		return err
	}
	for name, figure := range s.Details {
		if !isFinite(figure) {
			return fmt.Errorf("the detail %q is %v, but must be a finite number", name, figure)
		}
	}
	if c := s.Certificate; c != nil {
		if len(c.RelativeCosts) != problem.States() || len(c.Probabilities) != problem.States() {
			return fmt.Errorf("the certificate must have a relative cost and a probability for each of the %d states", problem.States())
		}
		if !isFinite(c.AverageCostUSDPerH + c.PrimalResidual + c.DualResidual + c.GapUSDPerH) {
			return fmt.Errorf("the certificate's cost, residuals and gap must be finite numbers")
		}
	}
	return nil
}
