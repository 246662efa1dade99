package solver

import (
	"math"

	"github.com/regbid/regbid/sdk"
)

// rareState is a probability too small to bear on the choice of θ.
const rareState = 1e-9

// forecast is the paper's (13): the change in cost that another θ would bring
// if h and the long-run probabilities stayed those of the present one.
type forecast struct {
	curve  *sdk.Curve
	theta  vector
	states []weightedState
	// spreads are the features' root mean squares. They give the box its shape,
	// so that each side allows the same change in the sigmoid's exponent.
	spreads vector
}

type weightedState struct {
	features     vector
	weight       float64 // the probability times C/1000
	share, value float64
	cost, rise   float64 // as Process.MarginalCosts gives them
}

// expansion is a forecast at one θ, with its gradient and Gauss–Newton Hessian.
type expansion struct {
	theta     vector
	changeUSD float64
	gradient  vector
	hessian   [len(vector{})]vector
}

func (f *forecast) at(theta vector) expansion {
	e := expansion{theta: theta}
	highest, cells := f.curve.MaxUSDPerMWh, len(f.curve.Shares)-1
	for i := range f.states {
		s := &f.states[i]
		price := sigmoidPrice(highest, &theta, &s.features)
		share, value := f.curve.At(price)
		more := share - s.share
		e.changeUSD += s.weight * ((s.cost+s.rise*more/2)*more - (value - s.value))

		// With z the exponent: priceSlope is −du/dz, and shareSlope is d(share)/dz.
		cell := min(int(price/highest*float64(cells)), cells-1)
		priceSlope := price * (1 - price/highest)
		shareSlope := priceSlope * max(f.curve.Shares[cell]-f.curve.Shares[cell+1], 0) * float64(cells) / highest
		slope := s.weight * shareSlope * (s.cost + s.rise*more - price)
		curvature := s.weight * shareSlope * (s.rise*shareSlope + priceSlope)
		for j, feature := range s.features {
			e.gradient[j] += slope * feature
			row, scaled := &e.hessian[j], curvature*feature
			row[0] += scaled * s.features[0]
			row[1] += scaled * s.features[1]
			row[2] += scaled * s.features[2]
			row[3] += scaled * s.features[3]
		}
	}
	return e
}

// bestWithin returns the best θ in a box around the present one, and the saving that it promises.
func (f *forecast) bestWithin(radius, negligibleUSD float64) (theta vector, savingUSD float64) {
	const maxSteps, maxHalvings = 8, 12
	low, high := f.theta, f.theta
	for i, spread := range f.spreads {
		if spread > 0 {
			low[i], high[i] = low[i]-radius/spread, high[i]+radius/spread
		}
	}
	// A price that fell as the load rose could hold the load either high or low, and would have no one long-run cost.
	high[0] = min(high[0], 0)
	best := f.at(f.theta)
	for range maxSteps {
		target, promisedUSD := best.minimumWithin(low, high)
		// The forecast is itself rough, so the last few per cent of a large saving are not worth a pass.
		if promisedUSD <= max(negligibleUSD/10, -best.changeUSD/50) {
			break
		}
		next := f.at(target)
		for halvings := 0; !(next.changeUSD < best.changeUSD); halvings++ {
			if halvings == maxHalvings {
				return best.theta, -best.changeUSD
			}
			for i := range target {
				target[i] = (target[i] + best.theta[i]) / 2
			}
			next = f.at(target)
		}
		best = next
	}
	return best.theta, -best.changeUSD
}

// minimumWithin minimises the quadratic one coordinate at a time, which
// copes with the singular Hessian of a signal that has no direction or no spread.
func (e *expansion) minimumWithin(low, high vector) (theta vector, savingUSD float64) {
	const maxSweeps = 5000
	theta, gradient := e.theta, e.gradient
	for range maxSweeps {
		sweepUSD := 0.0
		for i, row := range e.hessian {
			if !(row[i] > 0) {
				continue
			}
			move := math.Min(math.Max(theta[i]-gradient[i]/row[i], low[i]), high[i]) - theta[i]
			sweepUSD -= move * (gradient[i] + move*row[i]/2)
			theta[i] += move
			for j := range gradient {
				gradient[j] += move * row[j]
			}
		}
		if savingUSD += sweepUSD; sweepUSD <= 1e-9*savingUSD {
			break
		}
	}
	return theta, savingUSD
}

// distance returns the radius of the smallest box that holds θ.
func (f *forecast) distance(theta vector) (radius float64) {
	for i, spread := range f.spreads {
		radius = max(radius, math.Abs(theta[i]-f.theta[i])*spread)
	}
	return radius
}
