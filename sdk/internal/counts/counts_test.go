package counts

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/stat/distuv"
)

type oracle interface {
	Prob(float64) float64
	CDF(float64) float64
	Mean() float64
	StdDev() float64
}

// check holds a law to gonum's, and a sampler to it by the Kolmogorov distance and the mean.
func check(t *testing.T, want oracle, law Law, draw func(uint32, *rand.PCG) int) {
	for i, weight := range law.Weights {
		if p := want.Prob(float64(law.Lowest + i)); !scalar.EqualWithinAbs(weight, p, 1e-9) {
			t.Fatalf("P(%d) = %g, want %g", law.Lowest+i, weight, p)
		}
	}
	const draws = 200_000
	source, seen, mean := rand.NewPCG(1, 2), map[int]float64{}, 0.0
	for range draws {
		count := draw(uint32(source.Uint64()), source)
		seen[count] += 1.0 / draws
		mean += float64(count) / draws
	}
	cumulative := 0.0
	for count := law.Lowest; count < law.Lowest+len(law.Weights); count++ {
		if cumulative += seen[count]; !scalar.EqualWithinAbs(cumulative, want.CDF(float64(count)), 2/math.Sqrt(draws)) {
			t.Fatalf("%g of the draws are at most %d, want %g", cumulative, count, want.CDF(float64(count)))
		}
	}
	if !scalar.EqualWithinAbs(mean, want.Mean(), 4*want.StdDev()/math.Sqrt(draws)) {
		t.Errorf("the mean is %g, want %g", mean, want.Mean())
	}
}

func TestBinomialMatchesGonum(t *testing.T) {
	for _, want := range []distuv.Binomial{{N: 1, P: 0.5}, {N: 140, P: 0.0645}, {N: 256, P: 0.63}, {N: 999, P: 1e-4}, {N: 70001, P: 0.0645}} {
		t.Run(fmt.Sprint(want.N), func(t *testing.T) {
			sampler := NewBinomial(want.P)
			check(t, want, Binomial(nil, int(want.N), want.P, 1-want.P), func(u uint32, s *rand.PCG) int { return sampler.Draw(int(want.N), u, s) })
		})
	}
}

func TestPoissonMatchesGonum(t *testing.T) {
	for _, mean := range []float64{0.003, 0.06, 1, 9.03, 16, 321.7, 9000.5} {
		t.Run(fmt.Sprint(mean), func(t *testing.T) {
			check(t, distuv.Poisson{Lambda: mean}, Poisson(nil, mean), func(u uint32, s *rand.PCG) int { return DrawPoisson(mean, u, s) })
		})
	}
}

func TestNothingComesOfNothing(t *testing.T) {
	source := rand.NewPCG(1, 2)
	for _, uniform := range []uint32{0, 1 << 31, math.MaxUint32} {
		if starts, stops := DrawPoisson(0, uniform, source), NewBinomial(0.3).Draw(0, uniform, source); starts != 0 || stops != 0 {
			t.Errorf("drew %d and %d", starts, stops)
		}
	}
}
