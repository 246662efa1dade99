package control

import (
	"math"

	"github.com/regbid/regbid/sdk"
)

// quadratic is the problem with no bounds on the price and a straight demand
// curve, in counts. With λ the mean starts and m = p·n + λ, a step costs
//
//	tracking·(m − target)² + effort·(λ − idealStarts)²
//
// and h = curvature·n² + b(signal state)·n. It gives policy iteration its
// start, tolerances their scale and the window its margin.
type quadratic struct {
	tracking, effort, idealStarts float64
	curvature                     float64
	// pole is the part of a deviation in n that is left after one controlled step.
	pole float64
}

func quadraticOf(problem sdk.Problem) quadratic {
	r, curve, powerKW := ratesOf(problem), &problem.Utility, problem.Class.PowerKW
	share := min(problem.EnergyKW/r.capacityKW, 1)
	low, high := max(share-0.25, 0.02), min(share+0.25, 0.98)
	slope := (curve.PriceUSDPerMWh(low) - curve.PriceUSDPerMWh(high)) / (high - low)
	perStart := r.capacityKW / 1000 / r.maxStarts // $/h for each $/MWh, from one more start a step

	q := quadratic{tracking: problem.Penalty * powerKW * powerKW, effort: perStart * slope / r.maxStarts / 2}
	q.idealStarts = share*r.maxStarts + perStart*(curve.PriceUSDPerMWh(share)-problem.ShadowUSDPerMWh)/(2*q.effort)
	// Riccati's equation for w = tracking + curvature: w = tracking + p²·effort·w/(effort + w).
	linear := q.tracking - q.effort*(1-r.stay*r.stay)
	w := (linear + math.Sqrt(linear*linear+4*q.tracking*q.effort)) / 2
	q.curvature, q.pole = w-q.tracking, r.stay*q.effort/(q.effort+w)
	return q
}

// EvenPenalty returns the κ at which a tracking error weighs as much as the
// change of price that would undo it in one step. Useful penalties lie within
// a few orders of magnitude of it, whatever the size of the building.
func EvenPenalty(problem sdk.Problem) float64 {
	return quadraticOf(problem).effort / (problem.Class.PowerKW * problem.Class.PowerKW)
}

// guessRelativeCosts returns the quadratic problem's h, where
// b = pole·(2·w·idealStarts − 2·tracking·target + P·b).
func (p *Process) guessRelativeCosts() []float64 {
	q := quadraticOf(p.problem)
	linear := make([]float64, p.states)
	for range min(5000, 1+int(math.Log(1e-6)/math.Log(q.pole))) {
		for state, moves := range p.problem.Signal.Moves {
			sum := 2*(q.tracking+q.curvature)*q.idealStarts - 2*q.tracking*p.targetKW(state)/p.problem.Class.PowerKW
			for _, move := range moves {
				sum += move.Probability * linear[move.To]
			}
			linear[state] = q.pole * sum
		}
	}
	relative := p.table()
	for row := range p.rows {
		count, out := p.problem.Window.Count(row), p.row(relative, row)
		for state, b := range linear {
			out[state] = (q.curvature*count + b) * count
		}
	}
	p.dropSignalPart(relative)
	return relative
}
