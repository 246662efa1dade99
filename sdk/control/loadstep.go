package control

import "github.com/regbid/regbid/sdk"

// loadStep is the move from n to n', for every signal state at once.
type loadStep interface {
	// setShares sets the share of possible starts that the policy admits in each state.
	setShares(shares []float64)
	// setNext takes the function w(n') whose expectations follow.
	setNext(w []float64)
	// expect sets dst = base + E[w(n')] under the policy.
	expect(dst, base []float64)
	// expectAt sets dst = E[w(n')] with one share in all states.
	expectAt(dst []float64, share float64)
	// slopes gives the first two derivatives of E[w(n')] by the mean number of starts.
	slopes(first, second []float64)
	// advance moves probability from n to n' under the policy.
	advance(dst, mass []float64)
	nextRows(row int, share float64) []float64
}

func newLoadStep(l *layout, window sdk.Window, r rates) (loadStep, error) {
	if window.Spacing > 1 {
		return newLatticeStep(l, window, r), nil
	}
	return newExactStep(l, window, r)
}
