package control

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/regbid/regbid/sdk"
)

// Certify returns the primal and dual solutions of the linear program over
// the given prices, with their residuals. These are near zero only if the
// policy is optimal and has been evaluated.
func (p *Process) Certify(ctx context.Context, pricesUSDPerMWh []float64) (*sdk.Certificate, error) {
	mass, err := p.stationary(ctx)
	if err != nil {
		return nil, err
	}
	h, average, err := p.wholeRelativeCosts(mass)
	if err != nil {
		return nil, err
	}
	certificate := &sdk.Certificate{AverageCostUSDPerH: average, RelativeCosts: p.compact(h), Probabilities: p.compact(mass)}
	p.lookAhead(h)
	for _, price := range pricesUSDPerMWh {
		p.actionCosts(p.scratch, price)
		for row := range p.rows {
			relative := p.row(h, row)
			for state, cost := range p.row(p.scratch, row) {
				if violation := average + relative[state] - cost; violation > certificate.PrimalResidual {
					certificate.PrimalResidual = violation
				}
			}
		}
	}
	next := slices.Clone(mass)
	p.advance(next)
	certificate.DualResidual = floats.Distance(next, mass, 1)
	dualObjective := floats.Dot(mass, p.costs)
	certificate.GapUSDPerH = max(dualObjective-average, average-dualObjective)
	return certificate, nil
}

// wholeRelativeCosts returns h with its signal part c, and J. The residual
// δ = g + P·h − h depends on the signal state alone, so c solves the signal's
// own Poisson equation (I − P + 1π)·c = δ, and J = π·δ.
func (p *Process) wholeRelativeCosts(mass []float64) (h []float64, average float64, err error) {
	h = slices.Clone(p.relativeCosts())
	p.lookAhead(h)
	p.load.expect(p.scratch, p.costs)
	// Any row gives δ. Weighting rows by their probability removes the first-order error in h.
	signal, residual := make([]float64, p.states), make([]float64, p.states)
	for row := range p.rows {
		for state, probability := range p.row(mass, row) {
			weight, at := probability+negligibleMass/float64(p.rows), row*p.stride+state
			signal[state] += weight
			residual[state] += weight * (p.scratch[at] - h[at])
		}
	}
	floats.Div(residual, signal)
	normalised(signal)
	system := mat.NewDense(p.states, p.states, nil)
	for state, moves := range p.problem.Signal.Moves {
		row := system.RawRowView(state)
		copy(row, signal)
		row[state]++
		for _, move := range moves {
			row[move.To] -= move.Probability
		}
	}
	var part mat.VecDense
	if err := part.SolveVec(system, mat.NewVecDense(p.states, residual)); err != nil {
		return nil, 0, fmt.Errorf("the signal's chain nearly falls apart into separate classes: %w", err)
	}
	for row := range p.rows {
		floats.Add(p.row(h, row), part.RawVector().Data)
	}
	return h, floats.Dot(signal, part.RawVector().Data), nil
}
