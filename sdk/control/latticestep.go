package control

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/regbid/regbid/sdk"
)

const (
	// reach is how many rows a lattice step spreads to on each side of its mean.
	reach   = 4
	stencil = 2*reach + 1
	// halo rows repeat each edge of the window, so that no stencil needs a bounds check.
	halo = 2*reach + 1
	// maxLatticeVariance, in rows², is the widest step that the stencil keeps bell-shaped.
	maxLatticeVariance = 2.25
)

// latticeStep stands in for the exact step in a large building. Rows are
// about one standard deviation of a step apart, and a step goes to the nine
// nearest with its exact mean and variance. The rows, and so the work, then
// grow with the square root of the number of appliances.
type latticeStep struct {
	*layout
	rates
	window      sdk.Window
	weights     []float64 // stencil entries for each state
	origins     []int32   // the index in tall of each state's first entry
	tall, spare []float64 // with the halo
}

func newLatticeStep(l *layout, window sdk.Window, r rates) *latticeStep {
	return &latticeStep{
		layout: l, rates: r, window: window,
		weights: l.borrow(l.rows * l.states * stencil),
		origins: make([]int32, l.rows*l.states),
		tall:    l.borrow((l.rows + 2*halo) * l.stride),
	}
}

// stencilAt sets the weights of a step, and returns the row of the first.
func (s *latticeStep) stencilAt(w *[stencil]float64, row int, share float64) int {
	mean, variance := s.moments(s.window.Count(row), share*s.maxStarts)
	perSpacing := 1 / float64(s.window.Spacing)
	position := min(max((mean-float64(s.window.First))*perSpacing, -reach), float64(s.rows-1+reach))
	variance = min(variance*perSpacing*perSpacing, maxLatticeVariance)
	centre := math.Floor(position + 0.5)
	offset := position - centre

	// Three points carry the mean and up to 1/4 of variance: a quadratic B-spline.
	// No law on the lattice has less variance than |offset|·(1 − |offset|).
	square := max(min(variance, 0.25)+offset*offset, math.Abs(offset))
	down, stay, up := (square-offset)/2, 1-square, (square+offset)/2
	// The kernel (a, b, a), applied three times, adds the rest: 6a.
	a := max(variance-0.25, 0) / 6
	b := 1 - 2*a
	k3, k2, k1, k0 := a*a*a, 3*a*a*b, 3*a*(a*a+b*b), b*(6*a*a+b*b)
	*w = [stencil]float64{
		down * k3, down*k2 + stay*k3, down*k1 + stay*k2 + up*k3, down*k0 + stay*k1 + up*k2,
		(down+up)*k1 + stay*k0,
		down*k2 + stay*k1 + up*k0, down*k3 + stay*k2 + up*k1, stay*k3 + up*k2, up * k3,
	}
	return int(centre) - reach
}

func (s *latticeStep) setShares(shares []float64) {
	for row := range s.rows {
		for state, share := range s.row(shares, row) {
			x := row*s.states + state
			first := s.stencilAt((*[stencil]float64)(s.weights[x*stencil:]), row, share)
			s.origins[x] = int32((first+halo)*s.stride + state)
		}
	}
}

func (s *latticeStep) clampRow(row int) int { return min(max(row, 0), s.rows-1) }

func (s *latticeStep) setNext(w []float64) {
	for row := range s.rows + 2*halo {
		copy(s.row(s.tall, row), s.row(w, s.clampRow(row-halo)))
	}
}

func (s *latticeStep) expect(dst, base []float64) {
	s.gather(dst, s.tall)
	floats.Add(dst, base)
}

func (s *latticeStep) gather(dst, src []float64) {
	for row := range s.rows {
		out := s.row(dst, row)
		for state, origin := range s.origins[row*s.states:][:s.states] {
			out[state] = dotStrided((*[stencil]float64)(s.weights[(row*s.states+state)*stencil:]), src[origin:], s.stride)
		}
	}
}

func dotStrided(w *[stencil]float64, x []float64, d int) float64 {
	return w[0]*x[0] + w[1]*x[d] + w[2]*x[2*d] +
		(w[3]*x[3*d] + w[4]*x[4*d] + w[5]*x[5*d]) +
		(w[6]*x[6*d] + w[7]*x[7*d] + w[8]*x[8*d])
}

func (s *latticeStep) expectAt(dst []float64, share float64) {
	var weights [stencil]float64
	for row := range s.rows {
		src, out := s.tall[(s.stencilAt(&weights, row, share)+halo)*s.stride:], s.row(dst, row)
		for state := range out {
			out[state] = dotStrided(&weights, src[state:], s.stride)
		}
	}
}

// slopes takes central differences. A start adds one to the mean and one to
// the variance, so the first derivative is E[w' + w″/2].
func (s *latticeStep) slopes(first, second []float64) {
	if s.spare == nil {
		s.spare = s.borrow(len(s.tall))
	}
	spacing := float64(s.window.Spacing)
	expectDifference := func(dst []float64, slopeWeight, curvatureWeight float64) {
		slopeWeight, curvatureWeight = slopeWeight/(2*spacing), curvatureWeight/(spacing*spacing)
		for i := s.stride; i < len(s.tall)-s.stride; i++ {
			below, above := s.tall[i-s.stride], s.tall[i+s.stride]
			s.spare[i] = slopeWeight*(above-below) + curvatureWeight*(above-2*s.tall[i]+below)
		}
		s.gather(dst, s.spare)
	}
	expectDifference(first, 1, 0.5)
	expectDifference(second, 0, 1)
}

func (s *latticeStep) advance(dst, mass []float64) {
	clear(s.tall)
	for row := range s.rows {
		for state, probability := range s.row(mass, row) {
			if math.Abs(probability) <= negligibleMass {
				continue
			}
			x := row*s.states + state
			out := s.tall[s.origins[x]:]
			for k, weight := range (*[stencil]float64)(s.weights[x*stencil:]) {
				out[k*s.stride] += probability * weight
			}
		}
	}
	clear(dst)
	for row := range s.rows + 2*halo {
		floats.Add(s.row(dst, s.clampRow(row-halo)), s.row(s.tall, row))
	}
}

func (s *latticeStep) nextRows(row int, share float64) []float64 {
	var weights [stencil]float64
	first := s.stencilAt(&weights, row, share)
	probabilities := make([]float64, s.rows)
	for k, weight := range weights {
		probabilities[s.clampRow(first+k)] += weight
	}
	return probabilities
}
