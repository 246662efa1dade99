package appliance

import "math"

// Zones that are exactly alike fall into step: a cool night brings them all to one temperature, and from then on they
// start together, at a peak that no real fleet has. So those that are left alone are scattered when they have bunched.
const (
	scatterHours = 0.25
	// A stack has bunched when its variance is below this share of a scattered one's. An even cycle never is.
	bunchedShare = 0.7
)

// scatter spreads the free zones of a side over the whole band, if they have bunched. It switches none, and keeps their
// mean: if that lies m from the nearer edge, their q-quantile comes to lie q^(1/m − 1) from it.
func (p *zonePlant) scatter(side int) {
	s := &p.stacks[side]
	var units, sum, squares float64
	since := int32(math.MinInt32)
	for _, zones := range s.free.all() {
		urge, weight := s.urge(&zones, p.keep), float64(zones.units)
		units, sum, squares, since = units+weight, sum+weight*urge, squares+weight*urge*urge, max(since, zones.since)
	}
	mean := sum / units
	m := min(mean, 1-mean)
	if units < 2 || m < 1e-3 || squares/units-mean*mean >= bunchedShare*(m/(2-m)-m*m)*(1-1/units) {
		return
	}
	since -= p.step
	p.restartClock()
	s.free, s.willing, s.willingUnits = queue{items: s.free.items[:0]}, 0, 0

	count := int(units)
	cohorts := min(count, firstCohorts/4)
	// total sums the distances from the nearer edge of so many of the most urgent zones, plus a constant.
	total := func(zones int) float64 {
		if mean < 0.5 {
			return -units * m * math.Pow(1-float64(zones)/units, 1/m)
		}
		return units * m * math.Pow(float64(zones)/units, 1/m)
	}
	placed, before := 0, total(0)
	for i := range cohorts {
		size := (i+1)*count/cohorts - placed
		after := total(placed + size)
		urge := (after - before) / float64(size)
		if mean >= 0.5 {
			urge = 1 - urge
		}
		s.release(cohort{key: (urge - s.target) / p.keep, firstUrge: urge, units: int32(size), since: since, coasting: side == idle})
		placed, before = placed+size, after
	}
}

// restartClock makes the present step 0, after counting the time outside the band so far.
func (p *zonePlant) restartClock() {
	for side := range p.stacks {
		for zones := range p.stacks[side].cohorts {
			p.outsideH += p.zoneHoursOutside(side, zones)
			zones.firstUrge, zones.since = p.stacks[side].urge(zones, p.keep), zones.since-p.step
		}
	}
	p.step = 0
}
