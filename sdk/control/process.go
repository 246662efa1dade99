// Package control has the steps of dynamic programming for an [sdk.Problem].
//
// With x a state, u a price and h the relative cost, an optimal policy solves
//
//	J + h(x) = min over u of Q(x, u),   Q(x, u) = g(x, u) + Σ P(x, u, x')·h(x')
//
// P is never formed: the signal moves independently of the load, and the load
// takes a banded step. The signal is also beyond control, so adding a function
// of the signal state alone to h changes no choice of price. Leaving that part
// out lets sweeps converge at the load's pace, not the signal's slow one.
package control

import (
	"math"

	"github.com/regbid/regbid/sdk"
)

// Process holds a problem, a policy and an estimate of h, for one goroutine.
// Policy iteration alternates Improve and Evaluate.
type Process struct {
	problem sdk.Problem
	rates
	*layout
	load loadStep

	prices, shares, costs     []float64 // the policy's u, share(u) and g
	relative, mass            []float64 // h and the long-run probabilities, once needed
	stale                     bool      // shares, costs and load lag behind prices
	hint                      []float64 // a solver's claim of those probabilities, which is only a start
	scratch                   []float64
	best, choice              []float64 // scratch for ImproveAmong
	signalBack, signalForward *mixer
	accelerator               *accelerator
}

// rates are the constants of one step.
type rates struct {
	stay, stop float64 // p and 1 − p
	maxStarts  float64 // mean starts in a step at price zero
	capacityKW float64
}

func ratesOf(problem sdk.Problem) rates {
	class := problem.Class
	stop := -math.Expm1(-problem.StepSeconds / 60 / class.MeanRunMin)
	return rates{1 - stop, stop, class.MaxStartsPerMin * class.MeanRunMin * stop, class.CapacityKW()}
}

// moments returns the mean and variance of the count after a step.
func (r rates) moments(count, starts float64) (mean, variance float64) {
	return r.stay*count + starts, r.stay*r.stop*count + starts
}

// NewProcess starts with the constant price that holds the load at A, and the
// h of the problem's linear-quadratic approximation.
func NewProcess(problem sdk.Problem) (*Process, error) {
	if err := problem.Validate(); err != nil {
		return nil, err
	}
	p := &Process{problem: problem, rates: ratesOf(problem), layout: newLayout(problem.Window.Rows, len(problem.Signal.Values)), stale: true}
	var err error
	if p.load, err = newLoadStep(p.layout, problem.Window, p.rates); err != nil {
		return nil, err
	}
	p.prices, p.shares, p.costs, p.scratch = p.table(), p.table(), p.table(), p.table()
	steady := problem.Utility.PriceUSDPerMWh(problem.EnergyKW / p.capacityKW)
	for row := range p.rows {
		fill(p.row(p.prices, row), steady)
	}
	return p, nil
}

// Close returns the process's memory for reuse. The process must not be used afterwards.
func (p *Process) Close() { p.release() }

// Prices returns the policy as a table over the problem's states.
func (p *Process) Prices() []float64 { return p.compact(p.prices) }

// SetPrices replaces the policy.
func (p *Process) SetPrices(pricesUSDPerMWh []float64) error {
	if err := p.problem.ValidatePrices(pricesUSDPerMWh); err != nil {
		return err
	}
	p.spread(p.prices, pricesUSDPerMWh)
	p.stale = true
	return nil
}

// refresh derives the shares, costs and load step from the prices.
func (p *Process) refresh() {
	if !p.stale {
		return
	}
	for row := range p.rows {
		count, shares, costs := p.problem.Window.Count(row), p.row(p.shares, row), p.row(p.costs, row)
		for state, price := range p.row(p.prices, row) {
			share, value := p.problem.Utility.At(price)
			shares[state] = max(share, 0)
			errorKW, varianceKW2 := p.trackingError(count, state, share)
			costs[state] = p.cost(errorKW, varianceKW2, share, value)
		}
	}
	p.load.setShares(p.shares)
	p.stale = false
}

// trackingError returns the mean and variance of e.
func (p *Process) trackingError(count float64, state int, share float64) (meanKW, varianceKW2 float64) {
	mean, variance := p.moments(count, p.maxStarts*share)
	powerKW := p.problem.Class.PowerKW
	return powerKW*mean - p.targetKW(state), powerKW * powerKW * variance
}

func (p *Process) targetKW(state int) float64 {
	return p.problem.EnergyKW + p.problem.ReserveKW*p.problem.Signal.Values[state]
}

// cost returns g, in $/h.
func (p *Process) cost(errorKW, varianceKW2, share, value float64) float64 {
	return p.problem.Penalty*(errorKW*errorKW+varianceKW2) - p.capacityKW*1e-3*(value-p.problem.ShadowUSDPerMWh*share)
}

// Cost returns g in $/h for a row of the window, a signal state and a price.
func (p *Process) Cost(row, signalState int, priceUSDPerMWh float64) float64 {
	share, value := p.problem.Utility.At(priceUSDPerMWh)
	errorKW, varianceKW2 := p.trackingError(p.problem.Window.Count(row), signalState, share)
	return p.cost(errorKW, varianceKW2, share, value)
}

// NextRows returns the probability of each row of the window one step after a
// row and a price. It is for writing a problem out, not for solving it.
func (p *Process) NextRows(row int, priceUSDPerMWh float64) []float64 {
	share, _ := p.problem.Utility.At(priceUSDPerMWh)
	return p.load.nextRows(row, max(share, 0))
}
