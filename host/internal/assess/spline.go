package assess

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// spline interpolates between scattered points, by a plane plus a multiple of the cubed
// distance from each point. On a line that is the natural cubic spline.
type spline struct {
	points  [][]float64
	inverse mat.Dense
}

// newSpline reports false if the points do not span their space, or two are the same.
func newSpline(points [][]float64) (*spline, bool) {
	s := &spline{points: points}
	size := len(s.basis(points[0]))
	system := mat.NewSymDense(size, nil)
	for i, point := range points {
		for j, term := range s.basis(point) {
			system.SetSym(i, j, term)
		}
	}
	return s, s.inverse.Inverse(system) == nil
}

func (s *spline) basis(at []float64) (terms []float64) {
	for _, point := range s.points {
		d := distance(at, point)
		terms = append(terms, d*d*d)
	}
	return append(append(terms, 1), at...)
}

// weights returns the part of each point's value in the value at a place.
func (s *spline) weights(at []float64) []float64 {
	terms, weights := s.basis(at), make([]float64, len(s.points))
	for i := range weights {
		for j, entry := range s.inverse.RawRowView(i) {
			weights[i] += entry * terms[j]
		}
	}
	return weights
}

// missWeights returns the weights that give the error at one point, were it left out (Rippa's formula).
func (s *spline) missWeights(point int) []float64 {
	row := s.inverse.RawRowView(point)[:len(s.points)]
	return floats.ScaleTo(make([]float64, len(row)), 1/row[point], row)
}

func distance(a, b []float64) float64 {
	squared := 0.0
	for i := range a {
		squared += (a[i] - b[i]) * (a[i] - b[i])
	}
	return math.Sqrt(squared)
}

// farApart picks some of the points: the first, and then always the one farthest from those picked.
func farApart(points [][]float64, count int) (picked []int) {
	gaps := slices.Repeat([]float64{math.Inf(1)}, len(points))
	for range count {
		next := floats.MaxIdx(gaps)
		picked = append(picked, next)
		for i, point := range points {
			gaps[i] = min(gaps[i], distance(point, points[next]))
		}
	}
	return picked
}
