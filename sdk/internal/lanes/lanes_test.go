package lanes

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// checkAgainstDefinitions compares the loops in use with their formulas, written out.
func checkAgainstDefinitions(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	fill := func(n int) []float64 {
		values := make([]float64, n)
		for i := range values {
			values[i] = 3 * random.Float64()
		}
		return values
	}
	for _, terms := range []int{1, 2, 7, 60} {
		const stride = Width + 5
		src, weights := fill(terms*stride), fill(terms)
		base, scale, rate := (*Block)(fill(Width)), (*Block)(fill(Width)), (*Block)(fill(Width))
		var combined, slid, gathered, wantCombined, wantSlid Block
		spread, wantSpread := slices.Clone(src), slices.Clone(src)
		diagonals := fill(terms * Width)
		wantGathered, scattered, wantScattered := *base, slices.Clone(src), slices.Clone(src)
		for k := range terms {
			for i := range Width {
				wantSlid[i] += diagonals[k*Width+i] * src[k*stride+i]
				wantSpread[k*stride+i] += diagonals[k*Width+i] * base[i]
				term := scale[i] * math.Pow(rate[i], float64(k)) / math.Gamma(float64(k+1))
				wantCombined[i] += weights[k] * src[k*stride+i]
				wantGathered[i] += term * src[k*stride+i]
				wantScattered[k*stride+i] += term * base[i]
			}
		}
		Combine(&combined, src, stride, weights)
		Slide(&slid, src, stride, diagonals)
		Spread(base, spread, stride, diagonals)
		Gather(&gathered, base, scale, rate, src, stride, terms)
		Scatter(base, scale, rate, scattered, stride, terms)
		for name, pair := range map[string][2][]float64{
			"Combine": {combined[:], wantCombined[:]},
			"Slide":   {slid[:], wantSlid[:]},
			"Spread":  {spread, wantSpread},
			"Gather":  {gathered[:], wantGathered[:]},
			"Scatter": {scattered, wantScattered},
		} {
			if !floats.EqualApprox(pair[0], pair[1], 1e-12) {
				t.Errorf("%s with %d terms: got %v, want %v", name, terms, pair[0], pair[1])
			}
		}
	}
}

func TestLoopsMatchTheirDefinitions(t *testing.T) { checkAgainstDefinitions(t) }
