package prices

import "time"

// spp recognises SPP's LMP and MCP files, whose stamps end their intervals.
func spp(p page) (*layout, error) {
	when := stamps(p.Find("gmtintervalend", "gmtinterval"), time.UTC)
	if when.marksEnd = true; when.column == absent {
		return nil, nil
	}
	when.realTimeStep = 5 * minute // SPP posts a file for each interval.
	l := newLayout("spp", "SPP energy prices", when, value{column: p.Find("lmp"), series: energy})
	if l != nil {
		l.location = locationIn(p.Find("settlementlocation", "settlementlocationname", "pnode", "pnodename"), absent)
		l.needsLocation, l.marketBySpacing = l.location == nil, true
		return l, nil
	}
	l = newLayout("spp", "SPP clearing prices", when,
		value{column: p.Find("regup", "regupservice"), series: regUp},
		value{column: p.Find("regdn", "regdnservice"), series: regDown},
		value{column: p.Find("regupmile", "regupmileage"), series: regMileageUp},
		value{column: p.Find("regdnmile", "regdnmileage"), series: regMileageDown})
	if l == nil {
		return nil, nil
	}
	l.location, l.marketBySpacing, l.market = locationIn(p.Find("reservezone"), absent), true, dayAhead
	if p.Has("regupservice", "regdnservice", "regupmile", "regdnmile") {
		l.market, l.untested, l.when.length = realTime, true, 5*minute
	}
	return l, nil
}
