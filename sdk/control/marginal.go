package control

// MarginalCosts expands Q around the policy, for a solver that searches a
// family of policies. It returns two tables in $/MWh: what a start costs in
// each state, and how that rises with the share. With Δ = share(u') − share(u),
//
//	Q(x, u') − Q(x, u) ≈ C·(cost·Δ + rise·Δ²/2 − value(u') + value(u))/1000
func (p *Process) MarginalCosts() (costs, rises []float64) {
	first, second := p.marginalCosts()
	return p.compact(first), p.compact(second)
}

// marginalCosts borrows the tables of scratch and of g, which the next refresh restores.
func (p *Process) marginalCosts() (costs, rises []float64) {
	p.refresh()
	p.lookAhead(p.relativeCosts())
	costs, rises, p.stale = p.scratch, p.costs, true
	p.load.slopes(costs, rises)

	penalty, powerKW := p.problem.Penalty, p.problem.Class.PowerKW
	perStart := 1000 / p.capacityKW * p.maxStarts
	for row := range p.rows {
		count, slopes, curvatures := p.problem.Window.Count(row), p.row(costs, row), p.row(rises, row)
		for state, share := range p.row(p.shares, row) {
			errorKW, _ := p.trackingError(count, state, share)
			slopes[state] = p.problem.ShadowUSDPerMWh + perStart*(penalty*powerKW*(2*errorKW+powerKW)+slopes[state])
			// h is convex but for the window's edges, where its curvature must not count.
			curvatures[state] = perStart * p.maxStarts * (2*penalty*powerKW*powerKW + max(curvatures[state], 0))
		}
	}
	return costs, rises
}
