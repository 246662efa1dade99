package control

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
)

// massTolerance bounds the summed error of the long-run probabilities.
const massTolerance = 1e-6

// Assessment is the long-run behaviour of a policy.
type Assessment struct {
	ObjectiveUSDPerH   float64 // E[g]
	TrackingErrorKW    float64 // E|e|
	SquaredErrorKW2    float64 // E[e²]
	UtilityUSDPerH     float64 // C·E[value(u)]/1000
	MeanLoadKW         float64 // r·E[n]
	MeanPriceUSDPerMWh float64
	PriceVariance      float64 // in ($/MWh)²
	// UtilityLossUSDPerH is what occupants lose against the constant price with the same mean load.
	UtilityLossUSDPerH float64
	// EdgeProbability is the time spent in rows where the window, and not the building, stops the load.
	EdgeProbability float64
	// Rough says that the rows are too far apart for a step to keep its variance.
	// The policy is then still good, but its figures should come from simulation.
	Rough bool
	// Probabilities is a table over the problem's states.
	Probabilities []float64
}

// Assess computes the figures of the present policy from its stationary distribution.
func (p *Process) Assess(ctx context.Context) (Assessment, error) {
	mass, err := p.stationary(ctx)
	if err != nil {
		return Assessment{}, err
	}
	a := Assessment{Probabilities: p.compact(mass), TrackingErrorKW: p.absoluteErrorKW(mass)}
	curve, window := &p.problem.Utility, p.problem.Window
	var meanShare, meanValue float64
	for row := range p.rows {
		count, prices, costs := window.Count(row), p.row(p.prices, row), p.row(p.costs, row)
		for state, probability := range p.row(mass, row) {
			share, value := curve.At(prices[state])
			errorKW, varianceKW2 := p.trackingError(count, state, share)
			a.ObjectiveUSDPerH += probability * costs[state]
			a.SquaredErrorKW2 += probability * (errorKW*errorKW + varianceKW2)
			a.MeanLoadKW += probability * count * p.problem.Class.PowerKW
			a.MeanPriceUSDPerMWh += probability * prices[state]
			a.PriceVariance += probability * prices[state] * prices[state]
			meanShare += probability * share
			meanValue += probability * value
		}
	}
	a.PriceVariance = max(0, a.PriceVariance-a.MeanPriceUSDPerMWh*a.MeanPriceUSDPerMWh)
	a.UtilityUSDPerH = p.capacityKW * meanValue / 1000
	_, steadyValue := curve.At(curve.PriceUSDPerMWh(meanShare))
	a.UtilityLossUSDPerH = max(0, p.capacityKW*(steadyValue-meanValue)/1000)
	a.EdgeProbability = floats.Sum(p.row(mass, p.rows-1))
	if window.First > 0 {
		a.EdgeProbability += floats.Sum(p.row(mass, 0))
	}
	// A step on a lattice may need a variance of a quarter of the spacing squared. One with no starts has half the usual.
	_, variance := p.moments(a.MeanLoadKW/p.problem.Class.PowerKW, p.maxStarts*meanShare)
	a.Rough = window.Spacing > 1 && float64(window.Spacing*window.Spacing)/4 > variance/2
	return a, nil
}

// stationary returns the long-run probabilities. Every iterate has the
// signal's own distribution as its margin, so only the load has to settle.
func (p *Process) stationary(ctx context.Context) ([]float64, error) {
	p.refresh()
	if p.mass == nil {
		if err := p.guessMass(); err != nil {
			return nil, err
		}
	}
	sweeps := p.sweepsPerRound()
	round := func(mass []float64) {
		for range sweeps {
			p.advance(mass)
		}
	}
	limit := massTolerance * p.contraction(sweeps)
	settled, err := p.fixedPoint(ctx, p.mass, round, func(residual []float64) bool { return floats.Norm(residual, 1) <= limit })
	if err != nil {
		return nil, err
	}
	if !settled {
		return nil, errors.New("the policy's long-run distribution did not settle; appliances that run for hours need a longer step")
	}
	for i, probability := range p.mass {
		if probability < 0 {
			p.mass[i] = 0
		}
	}
	return normalised(p.mass), nil
}

// guessMass spreads each signal state's probability as the hint does, or else
// puts it where the policy's drift changes sign.
func (p *Process) guessMass() error {
	signal, err := p.problem.Signal.Stationary()
	if err != nil {
		return err
	}
	p.mass, p.signalForward = p.table(), newMixer(p.layout, p.problem.Signal, true)
	for state, probability := range signal {
		if p.spreadAsHinted(state, probability) {
			continue
		}
		row := 0
		for row < p.rows-1 && p.maxStarts*p.shares[row*p.stride+state] > p.stop*p.problem.Window.Count(row) {
			row++
		}
		p.mass[row*p.stride+state] = probability
	}
	return nil
}

func (p *Process) spreadAsHinted(state int, probability float64) bool {
	total := 0.0
	for at := state; at < len(p.hint); at += p.states {
		total += math.Abs(p.hint[at])
	}
	if !(total > negligibleMass && total < 2) {
		return false
	}
	for row := range p.rows {
		p.mass[row*p.stride+state] = probability * math.Abs(p.hint[row*p.states+state]) / total
	}
	return true
}

func (p *Process) advance(mass []float64) {
	p.load.advance(p.scratch, mass)
	p.signalForward.apply(mass, p.scratch)
}

// absoluteErrorKW returns E|e|. A lattice is too coarse for the kink of |e|,
// but there the step is so nearly normal that the folded normal's mean serves.
func (p *Process) absoluteErrorKW(mass []float64) (meanKW float64) {
	window := p.problem.Window
	if window.Spacing == 1 {
		p.load.advance(p.scratch, mass)
		for row := range p.rows {
			loadKW := window.Count(row) * p.problem.Class.PowerKW
			for state, probability := range p.row(p.scratch, row) {
				meanKW += probability * math.Abs(loadKW-p.targetKW(state))
			}
		}
		return meanKW
	}
	for row := range p.rows {
		for state, probability := range p.row(mass, row) {
			if probability > negligibleMass {
				meanKW += probability * foldedNormalMean(p.trackingError(window.Count(row), state, p.shares[row*p.stride+state]))
			}
		}
	}
	return meanKW
}

func foldedNormalMean(mean, variance float64) float64 {
	if variance <= 0 {
		return math.Abs(mean)
	}
	spread := math.Sqrt(2 * variance)
	z := mean / spread
	return spread/math.SqrtPi*math.Exp(-z*z) + mean*math.Erf(z)
}
