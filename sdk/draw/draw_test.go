package draw

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/stat"
)

func TestCountsHaveTheirLawsMoments(t *testing.T) {
	const draws = 40_000
	stream := New(1)
	for name, c := range map[string]struct {
		draw           func() int
		mean, variance float64
	}{
		"small Poisson":   {func() int { return stream.Poisson(0.3) }, 0.3, 0.3},
		"middle Poisson":  {func() int { return stream.Poisson(99) }, 99, 99},
		"large Poisson":   {func() int { return stream.Poisson(5000) }, 5000, 5000},
		"small binomial":  {func() int { return stream.Binomial(140, 0.06) }, 8.4, 8.4 * 0.94},
		"likely binomial": {func() int { return stream.Binomial(50, 0.9) }, 45, 4.5},
		"large binomial":  {func() int { return stream.Binomial(50000, 0.06) }, 3000, 2820},
		"sure binomial":   {func() int { return stream.Binomial(7, 1) }, 7, 0},
	} {
		*stream = *New(1)
		counts := make([]float64, draws)
		for i := range counts {
			counts[i] = float64(c.draw())
		}
		mean, variance := stat.MeanVariance(counts, nil)
		if !scalar.EqualWithinAbs(mean, c.mean, 4*math.Sqrt(c.variance/draws)) || !scalar.EqualWithinAbs(variance, c.variance, 0.05*c.variance) {
			t.Errorf("%s has mean %v and variance %v, want %v and %v", name, mean, variance, c.mean, c.variance)
		}
	}
}

func TestSeedsDependOnEveryKeyAndTheirOrder(t *testing.T) {
	seen := map[uint64]bool{}
	for a := range uint64(100) {
		seen[Seed(a)] = true
		for b := range uint64(100) {
			seen[Seed(a, b)] = true
		}
	}
	if len(seen) != 100+100*100 {
		t.Errorf("%d distinct seeds", len(seen))
	}
}
