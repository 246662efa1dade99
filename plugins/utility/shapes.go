package utility

import (
	"math"

	"github.com/regbid/regbid/sdk"
)

func uniform() sdk.Component {
	return family("uniform", "every value from zero to the highest price is equally likely",
		func(relative) (shape, error) {
			return func(x float64) (float64, float64) { return 1 - x, (1 - x*x) / 2 }, nil
		})
}

func triangular() sdk.Component {
	mode := positionSetting("mode_usd_per_mwh", "the most common value; half of max_usd_per_mwh if left out")
	return family("triangular", "values thin out in straight lines on both sides of the most common one",
		func(settings relative) (shape, error) {
			peak, err := settings.position(mode.Name, 0.5)
			return triangularShape(peak), err
		}, mode)
}

// A triangle's centroid lies a third of the way from its tall side.
func triangularShape(peak float64) shape {
	return func(x float64) (float64, float64) {
		if x < peak {
			below := x * (x / peak)
			return 1 - below, (1+peak)/3 - below*2*x/3
		}
		share := (1 - x) * (1 - x) / (1 - peak)
		return share, share * (1 + 2*x) / 3
	}
}

func normal() sdk.Component {
	mean := positionSetting("mean_usd_per_mwh", "the mean before the cut; half of max_usd_per_mwh if left out")
	deviation := spreadSetting("deviation_usd_per_mwh", "the standard deviation before the cut; a fifth of max_usd_per_mwh if left out")
	return family("normal", "a bell curve, cut at zero and at the highest price",
		func(settings relative) (shape, error) {
			centre, err := settings.position(mean.Name, 0.5)
			return normalShape(centre, settings.spread(deviation.Name, 0.2)), err
		}, mean, deviation)
}

// With z = (x − m)/(σ√2), the value is m·share + σ·√(2/π)·(exp(−z²) − exp(−z₁²))/mass.
func normalShape(mean, deviation float64) shape {
	standard := func(x float64) float64 { return (x - mean) / (deviation * math.Sqrt2) }
	top := standard(1)
	mass := math.Erf(top) - math.Erf(standard(0))
	return func(x float64) (float64, float64) {
		z := standard(x)
		share := (math.Erf(top) - math.Erf(z)) / mass
		// Expm1 keeps the digits of the difference when the bell is nearly flat.
		densityGap := math.Expm1(-z*z) - math.Expm1(-top*top)
		return share, mean*share + deviation*math.Sqrt(2/math.Pi)*densityGap/mass
	}
}

func exponential() sdk.Component {
	mean := spreadSetting("mean_usd_per_mwh", "the mean before the cut; half of max_usd_per_mwh if left out")
	return family("exponential", "most values are low; cut at the highest price",
		func(settings relative) (shape, error) {
			return exponentialShape(1 / settings.spread(mean.Name, 0.5)), nil
		}, mean)
}

// Those above x are again a cut exponential, of width w = 1 − x and mean
// w·(1/t − 1/(eᵗ − 1)), where t = rate·w.
func exponentialShape(rate float64) shape {
	return func(x float64) (float64, float64) {
		t := rate * (1 - x)
		share := math.Exp(-rate*x) * math.Expm1(-t) / math.Expm1(-rate)
		centre := 0.5 - t/12
		if t > 1e-4 {
			centre = 1/t - 1/math.Expm1(t)
		}
		return share, share * (x + (1-x)*centre)
	}
}
