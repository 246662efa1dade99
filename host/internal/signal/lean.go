package signal

import "math"

// Lean says how a bid's reserve R is shared: R·(1 + lean) is sold up, and R·(1 − lean) down. It lies in [−1, 1].
// Up is the ISO's word for more injection, which asks a load to draw less: there y is below zero.
type Lean float64

// LeanOf returns the reserve and the lean of two amounts.
func LeanOf(upKW, downKW float64) (reserveKW float64, lean Lean) {
	if upKW == downKW {
		return upKW, 0
	}
	return (upKW + downKW) / 2, Lean((upKW - downKW) / (upKW + downKW))
}

// Sides returns the amounts sold up and down.
func (l Lean) Sides(reserveKW float64) (upKW, downKW float64) {
	if l == 0 {
		return reserveKW, reserveKW
	}
	return math.Round(reserveKW*float64(1+l)*1e6) / 1e6, math.Round(reserveKW*float64(1-l)*1e6) / 1e6
}

// Asked returns what some values of the signal ask for, in units of R. With no lean that is the same slice.
func (l Lean) Asked(values []float64) []float64 {
	if l == 0 {
		return values
	}
	asked := make([]float64, len(values))
	for i, y := range values {
		asked[i] = y - float64(l)*math.Abs(y)
	}
	return asked
}
