package control

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/internal/lanes"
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
	patches     []patch   // for each row and block
	tall, spare []float64 // with the halo
}

func newLatticeStep(l *layout, window sdk.Window, r rates) *latticeStep {
	return &latticeStep{
		layout: l, rates: r, window: window,
		patches: newPatches(l),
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
	var stencils [lanes.Width][stencil]float64
	var firstRows [lanes.Width]int
	for row := range s.rows {
		for block := range s.blocks {
			inBlock := shares[s.at(row, block):][:min(lanes.Width, s.states-block*lanes.Width)]
			for lane, share := range inBlock {
				if lane > 0 && share == inBlock[lane-1] {
					stencils[lane], firstRows[lane] = stencils[lane-1], firstRows[lane-1]
				} else {
					firstRows[lane] = s.stencilAt(&stencils[lane], row, share) + halo
				}
			}
			s.patches[row*s.blocks+block].set(stencils[:len(inBlock)], firstRows[:len(inBlock)])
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
		for block := range s.blocks {
			s.patches[row*s.blocks+block].gather(blockAt(dst, s.at(row, block)), src[block*lanes.Width:], s.stride)
		}
	}
}

func (s *latticeStep) expectAt(dst []float64, share float64) {
	var weights [stencil]float64
	for row := range s.rows {
		first := s.stencilAt(&weights, row, share) + halo
		for block := range s.blocks {
			lanes.Combine(blockAt(dst, s.at(row, block)), s.tall[s.at(first, block):], s.stride, weights[:])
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
		for block := range s.blocks {
			if here := blockAt(mass, s.at(row, block)); !isNegligible(here) {
				s.patches[row*s.blocks+block].scatter(here, s.tall[block*lanes.Width:], s.stride)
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
