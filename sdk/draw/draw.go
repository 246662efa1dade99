// Package draw has the seeded random numbers that simulations need.
//
// Small counts are drawn by inversion from one uniform number, so that two
// simulations on one seed stay in step and their difference has little noise.
package draw

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"
)

// inversionLimit is the mean above which rejection sampling is quicker than inversion.
const inversionLimit = 100

// Stream is a sequence of random numbers, for one goroutine. It is a [rand.Source].
type Stream struct {
	pcg rand.PCG
	// A simulation draws many binomials with one probability, so its terms are kept.
	probability, logMiss, odds float64
}

// New returns the stream that belongs to a list of numbers, such as a seed and a path's index.
func New(keys ...uint64) *Stream {
	stream := new(Stream)
	seed := Seed(keys...)
	stream.pcg.Seed(seed, Seed(seed))
	return stream
}

// Seed mixes a list of numbers into one, with SplitMix64's finaliser.
func Seed(keys ...uint64) uint64 {
	var z uint64
	for _, key := range keys {
		z += key + 0x9e3779b97f4a7c15
		z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
		z = (z ^ z>>27) * 0x94d049bb133111eb
		z ^= z >> 31
	}
	return z
}

// Uint64 returns 64 random bits.
func (s *Stream) Uint64() uint64 { return s.pcg.Uint64() }

// Float64 returns a uniform number in [0, 1).
func (s *Stream) Float64() float64 { return float64(int64(s.pcg.Uint64()>>11)) / (1 << 53) }

// Poisson returns a Poisson count with the given mean.
func (s *Stream) Poisson(mean float64) int {
	if mean > inversionLimit {
		return int(distuv.Poisson{Lambda: mean, Src: s}.Rand())
	}
	left := s.Float64()
	if !(mean > 0) {
		return 0
	}
	count, mass := 0, math.Exp(-mean)
	for left >= mass && mass > 0 {
		left -= mass
		count++
		mass *= mean / float64(count)
	}
	return count
}

// Binomial returns how many of the trials succeed, each with the given probability.
func (s *Stream) Binomial(trials int, probability float64) int {
	if probability > 0.5 {
		return trials - s.Binomial(trials, 1-probability)
	}
	if float64(trials)*probability > inversionLimit {
		return int(distuv.Binomial{N: float64(trials), P: probability, Src: s}.Rand())
	}
	left := s.Float64()
	if !(probability > 0) {
		return 0
	}
	if probability != s.probability {
		s.probability, s.logMiss, s.odds = probability, math.Log1p(-probability), probability/(1-probability)
	}
	count, mass := 0, math.Exp(float64(trials)*s.logMiss)
	for left >= mass && count < trials {
		left -= mass
		mass *= s.odds * float64(trials-count) / float64(count+1)
		count++
	}
	return count
}
