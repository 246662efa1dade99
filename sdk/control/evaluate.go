package control

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

// Evaluate brings h up to date with the policy, and reports whether it
// settled. The tolerance is the error that h may cause in the best share of a
// state: 1e-4 leaves about 1e-8 of the objective.
func (p *Process) Evaluate(ctx context.Context, shareTolerance float64) (settled bool, err error) {
	p.refresh()
	q := quadraticOf(p.problem)
	sweeps := p.sweepsPerRound()
	// An error δ in h's slope moves the best mean starts by δ/(2·(effort + w)).
	limit := shareTolerance * p.maxStarts * 2 * (q.effort + q.tracking + q.curvature) *
		float64(p.problem.Window.Spacing) * p.contraction(sweeps)
	// With runs of thousands of steps, h is so large that rounding alone can pass that limit.
	limit = max(limit, 1e-14*floats.Norm(p.relativeCosts(), math.Inf(1)))
	round := func(h []float64) {
		for range sweeps {
			p.lookAhead(h)
			p.load.expect(h, p.costs)
		}
		p.dropSignalPart(h)
	}
	return p.fixedPoint(ctx, p.relativeCosts(), round, func(residual []float64) bool {
		for i, above := range residual[p.stride : p.rows*p.stride] {
			if !(math.Abs(above-residual[i]) <= limit) {
				return false
			}
		}
		return true
	})
}

// sweepsPerRound makes a round long enough to matter beside the appliances' run time.
func (p *Process) sweepsPerRound() int { return max(4, int(0.7/math.Sqrt(p.stop))) }

// contraction is the least part of an error that some sweeps remove: two
// buildings that differ by one appliance meet when it stops, if not before.
func (p *Process) contraction(sweeps int) float64 { return 1 - math.Pow(p.stay, float64(sweeps)) }

func (p *Process) fixedPoint(ctx context.Context, x []float64, round func([]float64), settled func([]float64) bool) (bool, error) {
	if p.accelerator == nil {
		p.accelerator = newAccelerator(p.layout)
	}
	return p.accelerator.solve(ctx, x, round, settled)
}

func (p *Process) relativeCosts() []float64 {
	if p.relative == nil {
		p.relative = p.guessRelativeCosts()
	}
	return p.relative
}

// lookAhead readies the load step to take expectations of h at the next state.
func (p *Process) lookAhead(h []float64) {
	if p.signalBack == nil {
		p.signalBack = newMixer(p.layout, p.problem.Signal, false)
	}
	p.signalBack.apply(p.scratch, h)
	p.load.setNext(p.scratch)
}

// dropSignalPart makes h zero in the middle row.
func (p *Process) dropSignalPart(h []float64) {
	middle := p.row(h, p.rows/2)
	for row := range p.rows {
		if row != p.rows/2 {
			floats.AddScaled(p.row(h, row), -1, middle)
		}
	}
	clear(middle)
}

// ActionCosts returns Q(x, u) in $/h for each state x, with one price in all.
// Q lacks a term that depends on the signal state alone, so compare it between
// prices, not between states.
func (p *Process) ActionCosts(priceUSDPerMWh float64) []float64 {
	p.lookAhead(p.relativeCosts())
	p.actionCosts(p.scratch, priceUSDPerMWh)
	return p.compact(p.scratch)
}

// actionCosts needs lookAhead first.
func (p *Process) actionCosts(dst []float64, priceUSDPerMWh float64) {
	share, value := p.problem.Utility.At(priceUSDPerMWh)
	share = max(share, 0)
	p.load.expectAt(dst, share)
	penalty, reserveKW := p.problem.Penalty, p.problem.ReserveKW
	for row := range p.rows {
		// Within a row only the target changes.
		errorKW, varianceKW2 := p.trackingError(p.problem.Window.Count(row), 0, share)
		errorKW += reserveKW * p.problem.Signal.Values[0]
		rest, out := p.cost(0, varianceKW2, share, value), p.row(dst, row)
		for state, y := range p.problem.Signal.Values {
			e := errorKW - reserveKW*y
			out[state] += penalty*e*e + rest
		}
	}
}
