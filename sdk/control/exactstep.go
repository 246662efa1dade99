package control

import (
	"fmt"
	"math"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/internal/lanes"
)

// maxExactRate keeps a Poisson series within the range of a float64, and within lanes.MaxTerms.
const maxExactRate = 500

// negligibleMass is a probability too small to move, even summed over all states.
const negligibleMass = 1e-15

// exactStep is the M/M/∞ step. A thinned Poisson count is Poisson, so
//
//	Binomial(n, p) + Poisson(λ) = Binomial(n + Poisson(λ/p), p).
//
// In the second form the policy touches only a Poisson series, which Horner's
// rule sums with no stored weights, and all signal states share one binomial band.
type exactStep struct {
	*layout
	stay, maxRate float64
	thinning      band // from the count with its starts to the survivors
	transposed    band
	rate, scale   []float64 // λ/p, and one over its series' sum
	terms         []int     // for each row and block
	tall, spare   []float64 // with room for the starts above the window
}

func newExactStep(l *layout, window sdk.Window, r rates) (*exactStep, error) {
	s := &exactStep{layout: l, stay: r.stay, maxRate: r.maxStarts / r.stay}
	if s.maxRate > maxExactRate {
		return nil, fmt.Errorf("%.0f starts in a step is past the limit of %d for the exact transition; use a window with a spacing above 1",
			s.maxRate, maxExactRate)
	}
	tallRows := l.rows + poissonTerms(s.maxRate) + 2
	s.thinning = thinningBand(window, tallRows, r.stop)
	s.rate, s.scale, s.tall = l.table(), l.table(), l.borrow(tallRows*l.stride)
	s.terms = make([]int, l.rows*l.blocks)
	return s, nil
}

// poissonTerms returns a length of series that leaves a tail below 1e-11.
func poissonTerms(mean float64) int {
	if mean == 0 {
		return 1
	}
	return int(mean + 6.7*math.Sqrt(mean) + 8)
}

func poissonWeights(mean float64) []float64 {
	weights := make([]float64, poissonTerms(mean))
	weights[0] = 1
	for k := 1; k < len(weights); k++ {
		weights[k] = weights[k-1] * mean / float64(k)
	}
	return normalised(weights)
}

func (s *exactStep) setShares(shares []float64) {
	var zeros, ones lanes.Block
	fill(ones[:], 1)
	for row := range s.rows {
		for block := range s.blocks {
			at, highest := s.at(row, block), 0.0
			rate, scale := blockAt(s.rate, at), blockAt(s.scale, at)
			for i, share := range blockAt(shares, at) {
				rate[i] = share * s.maxRate
				if share > highest {
					highest = share
				}
			}
			terms := poissonTerms(min(highest, 1) * s.maxRate)
			s.terms[row*s.blocks+block] = terms
			lanes.Gather(scale, &zeros, &ones, rate, ones[:], 0, terms)
			for i, sum := range scale {
				scale[i] = 1 / sum
			}
		}
	}
}

func (s *exactStep) setNext(w []float64) { s.thinning.apply(s.layout, s.tall, w) }

func (s *exactStep) expect(dst, base []float64) { s.gather(dst, base, s.tall) }

// gather sets dst = base + E[src(n + starts)]. A nil base is zero.
func (s *exactStep) gather(dst, base, src []float64) {
	var zeros lanes.Block
	for block := range s.blocks {
		for row := range s.rows {
			at, add := s.at(row, block), &zeros
			if base != nil {
				add = blockAt(base, at)
			}
			lanes.Gather(blockAt(dst, at), add, blockAt(s.scale, at), blockAt(s.rate, at), src[at:], s.stride, s.terms[row*s.blocks+block])
		}
	}
}

func (s *exactStep) expectAt(dst []float64, share float64) {
	weights := poissonWeights(min(share, 1) * s.maxRate)
	for block := range s.blocks {
		for row := range s.rows {
			at := s.at(row, block)
			lanes.Combine(blockAt(dst, at), s.tall[at:], s.stride, weights)
		}
	}
}

// slopes uses d/dλ E[f(Poisson(λ))] = E[f(k + 1) − f(k)].
func (s *exactStep) slopes(first, second []float64) {
	if s.spare == nil {
		s.spare = s.borrow(len(s.tall))
	}
	difference := []float64{-1 / s.stay, 1 / s.stay}
	src := s.tall
	for _, dst := range [][]float64{first, second} {
		for row := range len(s.thinning) - 1 {
			for block := range s.blocks {
				at := s.at(row, block)
				lanes.Combine(blockAt(s.spare, at), src[at:], s.stride, difference)
			}
		}
		s.gather(dst, nil, s.spare)
		src = s.spare
	}
}

func (s *exactStep) advance(dst, mass []float64) {
	if s.transposed == nil {
		s.transposed = s.thinning.transpose(s.rows)
	}
	clear(s.tall)
	for block := range s.blocks {
		// A signal state visits few counts, so most rows have nothing to move.
		low, high := 0, s.rows-1
		for low <= high && isNegligible(blockAt(mass, s.at(low, block))) {
			low++
		}
		for low <= high && isNegligible(blockAt(mass, s.at(high, block))) {
			high--
		}
		end := low
		for row := low; row <= high; row++ {
			at, terms := s.at(row, block), s.terms[row*s.blocks+block]
			lanes.Scatter(blockAt(mass, at), blockAt(s.scale, at), blockAt(s.rate, at), s.tall[at:], s.stride, terms)
			end = max(end, row+terms)
		}
		s.transposed.applyWithin(s.layout, dst, s.tall, block, low, end)
	}
}

func isNegligible(block *lanes.Block) bool {
	for _, mass := range block {
		if math.Abs(mass) > negligibleMass {
			return false
		}
	}
	return true
}

func (s *exactStep) nextRows(row int, share float64) []float64 {
	probabilities := make([]float64, s.rows)
	for starts, poisson := range poissonWeights(min(share, 1) * s.maxRate) {
		survivors := s.thinning[row+starts]
		for i, binomial := range survivors.weights {
			probabilities[survivors.first+i] += poisson * binomial
		}
	}
	return probabilities
}
