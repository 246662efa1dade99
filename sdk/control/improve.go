package control

import (
	"math"

	"github.com/regbid/regbid/sdk"
)

// Improve moves each state to its best real-valued price given h, and returns
// the largest change in any state's share. At the best price the marginal
// occupant's value equals the marginal cost of a start:
//
//	u = s + 1000/C·∂(κ·E[e²] + E[h])/∂share
//
// The right side is nearly linear in the share, and is expanded at the present one.
func (p *Process) Improve() (shareChange float64) {
	allCosts, allRises := p.marginalCosts()
	for row := range p.rows {
		prices, costs, rises := p.row(p.prices, row), p.row(allCosts, row), p.row(allRises, row)
		for state, share := range p.row(p.shares, row) {
			price, newShare := clearingPrice(&p.problem.Utility, costs[state]-rises[state]*share, rises[state], prices[state])
			prices[state] = price
			if change := math.Abs(newShare - share); change > shareChange {
				shareChange = change
			}
		}
	}
	return shareChange
}

// clearingPrice solves u = base + rise·share(u) on [0, U_M], for rise ≥ 0, by
// Newton's method from a guess, within a shrinking bracket.
func clearingPrice(curve *sdk.Curve, base, rise, guess float64) (price, share float64) {
	low, high := 0.0, curve.MaxUSDPerMWh
	if base+rise <= low {
		return low, 1
	}
	if base >= high {
		return high, 0
	}
	cells := len(curve.Shares) - 1
	perCell, tolerance := float64(cells)/high, 1e-11*(high+rise)
	price = guess
	for range 100 {
		position := price * perCell
		cell := min(int(position), cells-1)
		drop := curve.Shares[cell] - curve.Shares[cell+1]
		share = curve.Shares[cell] - (position-float64(cell))*drop
		excess := price - base - rise*share
		if math.Abs(excess) <= tolerance {
			break
		}
		if excess > 0 {
			high = price
		} else {
			low = price
		}
		if price -= excess / (1 + rise*drop*perCell); !(price > low && price < high) {
			price = (low + high) / 2
		}
	}
	return price, share
}

// ImproveAmong moves each state to the best of the given prices, and returns
// the number of states that changed. A price that ties with the best is kept.
func (p *Process) ImproveAmong(pricesUSDPerMWh []float64) (changed int) {
	if p.best == nil {
		p.best, p.choice = p.table(), p.table()
	}
	p.lookAhead(p.relativeCosts())
	fill(p.best, math.Inf(1))
	q := quadraticOf(p.problem)
	tie := 1e-9 * (q.effort + q.tracking + q.curvature) * p.maxStarts * p.maxStarts
	for _, price := range pricesUSDPerMWh {
		p.actionCosts(p.scratch, price)
		for row := range p.rows {
			present, best, choice := p.row(p.prices, row), p.row(p.best, row), p.row(p.choice, row)
			for state, cost := range p.row(p.scratch, row) {
				if present[state] == price {
					cost -= tie
				}
				if cost < best[state] {
					best[state], choice[state] = cost, price
				}
			}
		}
	}
	for i, price := range p.choice {
		if price != p.prices[i] {
			changed++
		}
	}
	if changed > 0 {
		p.prices, p.choice, p.stale = p.choice, p.prices, true
	}
	return changed
}
