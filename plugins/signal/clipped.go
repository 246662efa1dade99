package signal

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"
)

// maxDeviation leaves about 4 % of a centred clippedNormal inside the limits.
const maxDeviation = 20

// clippedNormal is the law of y = clip(x) for a normal x.
type clippedNormal struct {
	mean, deviation float64
}

// limits returns −1 and +1 in standard units, and the probability between them.
func (c clippedNormal) limits() (a, b, inside float64) {
	a, b = (-1-c.mean)/c.deviation, (1-c.mean)/c.deviation
	return a, b, distuv.UnitNormal.CDF(b) - distuv.UnitNormal.CDF(a)
}

func (c clippedNormal) moments() (mean, variance float64) {
	a, b, inside := c.limits()
	unit := distuv.UnitNormal
	below, above := unit.CDF(a), unit.CDF(-b)
	first := a*below + b*above + unit.Prob(a) - unit.Prob(b)
	second := a*a*below + b*b*above + inside + a*unit.Prob(a) - b*unit.Prob(b)
	return c.mean + c.deviation*first, c.deviation * c.deviation * (second - first*first)
}

// matchMoments returns the law whose y has the given mean and variance.
func matchMoments(mean, variance float64) clippedNormal {
	centred := func(deviation float64) clippedNormal {
		reach := 1 + 8*deviation
		return clippedNormal{bisect(-reach, reach, func(centre float64) bool {
			got, _ := clippedNormal{centre, deviation}.moments()
			return got > mean
		}), deviation}
	}
	return centred(bisect(0, maxDeviation, func(deviation float64) bool {
		_, got := centred(deviation).moments()
		return got > variance
	}))
}

// meanSquareChange returns E[(y − y')²] when x and x' have the correlation
// ρ = cos(angle). By Price's theorem, with φ the bivariate normal density, it is
//
//	2σ²·[(1 − ρ)·inside − ∫ (t − ρ)·(φ(a, a; t) + φ(b, b; t) − 2φ(a, b; t)) dt],  t from ρ to 1.
func (c clippedNormal) meanSquareChange(angle float64) float64 {
	a, b, inside := c.limits()
	rho := math.Cos(angle)
	corners := quad.Fixed(func(theta float64) float64 {
		sin, t := math.Sincos(theta)
		density := func(a, b float64) float64 { return math.Exp(-(a-b)*(a-b)/(2*sin*sin) - a*b/(1+t)) }
		return (t - rho) * (density(a, a) + density(b, b) - 2*density(a, b)) / (2 * math.Pi)
	}, 0, angle, 48, nil, 0)
	return 2 * c.deviation * c.deviation * ((1-rho)*inside - corners)
}

// correlation returns the correlation of x and x' that gives y this mean square change.
func (c clippedNormal) correlation(meanSquareChange float64) float64 {
	const margin = 1e-3 // keeps |ρ| below one
	return math.Cos(bisect(margin/100, math.Pi-margin, func(angle float64) bool {
		return c.meanSquareChange(angle) > meanSquareChange
	}))
}

// bisect returns the point in (low, high) at which tooHigh turns true.
func bisect(low, high float64, tooHigh func(float64) bool) float64 {
	for range 44 {
		if middle := (low + high) / 2; tooHigh(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	return (low + high) / 2
}
