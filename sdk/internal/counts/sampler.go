package counts

import (
	"math"
	"math/rand/v2"
	"sync/atomic"
)

const (
	digitBits = 8
	digits    = 4
	guideBits = 7
	// perUnit is the number of tabulated Poisson means in a unit.
	perUnit = 16
)

// Sampler draws from a family of laws that add up: the law of size m + n is
// that of m plus that of n. It keeps a table for each digit of the size in base
// 256, built on first use, and inverts one uniform number for each. It is safe
// for concurrent use.
type Sampler struct {
	lawOf  func(size int) Law
	tables [digits][1 << digitBits]atomic.Pointer[table]
}

type table struct {
	lowest int
	// bounds[k] is the largest 32-bit number that gives the count lowest + k.
	bounds []uint32
	// guide says where to start looking, for each value of the top bits.
	guide [1 << guideBits]uint16
}

// NewBinomial returns the sampler whose size is the number of trials.
func NewBinomial(success float64) *Sampler {
	return &Sampler{lawOf: func(trials int) Law { return Binomial(nil, trials, success, 1-success) }}
}

// Draw returns a count for a size below 2³², whose mean is below ten million.
// uniform serves the lowest digit, and source any others.
func (s *Sampler) Draw(size int, uniform uint32, source *rand.PCG) int {
	count := s.table(0, size).invert(uniform)
	for place := 1; size>>(place*digitBits) > 0; place++ {
		count += s.table(place, size>>(place*digitBits)).invert(uint32(source.Uint64()))
	}
	return count
}

func (s *Sampler) table(place, digit int) *table {
	if t := s.tables[place][uint8(digit)].Load(); t != nil {
		return t
	}
	return s.build(place, uint8(digit))
}

func (s *Sampler) build(place int, digit uint8) *table {
	law := s.lawOf(int(digit) << (place * digitBits))
	t := &table{lowest: law.Lowest}
	cumulative := 0.0
	for _, weight := range law.Weights {
		cumulative += weight
		if bound := math.Round(cumulative*(1<<32)) - 1; bound < 0 {
			t.lowest++
		} else {
			t.bounds = append(t.bounds, uint32(min(bound, math.MaxUint32)))
		}
	}
	t.bounds[len(t.bounds)-1] = math.MaxUint32
	k := 0
	for top := range t.guide {
		for uint32(top)<<(32-guideBits) > t.bounds[k] {
			k++
		}
		t.guide[top] = uint16(k)
	}
	s.tables[place][digit].Store(t)
	return t
}

func (t *table) invert(uniform uint32) int {
	k := int(t.guide[uniform>>(32-guideBits)])
	// One step is often needed and more seldom are, so the first takes no branch.
	k += int((uint64(t.bounds[k]) - uint64(uniform)) >> 63)
	for uniform > t.bounds[k] {
		k++
	}
	return t.lowest + k
}

var poisson = Sampler{lawOf: func(size int) Law { return Poisson(nil, float64(size)/perUnit) }}

// DrawPoisson returns a Poisson count with a mean from zero to ten million.
func DrawPoisson(mean float64, uniform uint32, source *rand.PCG) int {
	size := int(mean * perUnit)
	count := poisson.Draw(size, uniform, source)
	// What the tables leave of the mean is so small that it nearly always gives nothing.
	rest, left := mean-float64(size)/perUnit, float64(int64(source.Uint64()>>11))/(1<<53)
	if left < 1-rest {
		return count
	}
	for extra, mass := 1.0, math.Exp(-rest); left >= mass && mass > 0; extra++ {
		left -= mass
		mass *= rest / extra
		count++
	}
	return count
}
