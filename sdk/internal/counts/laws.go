// Package counts has the binomial and Poisson laws: their weights, and samplers
// that take a few nanoseconds whatever the mean.
package counts

import "slices"

// negligible is where a law's tails are cut, relative to its mode.
const negligible = 1e-11

// Law gives the probabilities of the counts from Lowest on.
type Law struct {
	Lowest  int
	Weights []float64
}

// Binomial returns the law of the successes among trials, using the buffer's memory.
func Binomial(buffer []float64, trials int, success, failure float64) Law {
	mode := min(trials, int(float64(trials+1)*success))
	return outwardFrom(buffer, mode, func(k int) (above, below float64) { return float64(trials-k) * success, float64(k+1) * failure })
}

// Poisson returns the Poisson law, using the buffer's memory.
func Poisson(buffer []float64, mean float64) Law {
	return outwardFrom(buffer, int(mean), func(k int) (above, below float64) { return mean, float64(k + 1) })
}

// outwardFrom builds a law from its mode and the ratio P(k + 1)/P(k), so that nothing overflows.
func outwardFrom(buffer []float64, mode int, ratio func(k int) (above, below float64)) Law {
	law, total := Law{mode, append(buffer[:0], 1)}, 1.0
	for weight := 1.0; law.Lowest > 0 && weight > negligible; law.Lowest-- {
		above, below := ratio(law.Lowest - 1)
		weight *= below / above
		law.Weights, total = append(law.Weights, weight), total+weight
	}
	slices.Reverse(law.Weights)
	for k, weight := mode, 1.0; ; k++ {
		above, below := ratio(k)
		if weight *= above / below; !(weight > negligible) {
			break
		}
		law.Weights, total = append(law.Weights, weight), total+weight
	}
	for i := range law.Weights {
		law.Weights[i] /= total
	}
	return law
}
