package prices

import (
	"github.com/regbid/regbid/marketdata/internal/clock"
	"github.com/regbid/regbid/marketdata/internal/table"
)

// nyiso recognises NYISO's LBMP and ancillary service files. Hourly stamps
// begin their interval; those of the real-time dispatch end it.
func nyiso(p page) (*layout, error) {
	when := stamps(p.Find("timestamp", "rtdendtimestamp", "easterndatehour"), clock.Eastern())
	if when.column == absent {
		return nil, nil
	}
	when.offsetColumn, when.dispatchEnds = p.Find("timezone"), true
	l := newLayout("nyiso", "NYISO energy prices", when,
		value{column: p.Find("lbmp*", "rtdzonallbmp", "twizonallbmp", "damzonallbmp"), series: energy})
	if l == nil {
		l = newLayout("nyiso", "NYISO ancillary service prices", when,
			value{column: p.Find("nycaregulationcapacity*", "eastregulation*", "regulationmwhr"), series: regCapacity},
			value{column: p.Find("nycaregulationmovement*"), series: regMileage})
	}
	if l == nil {
		return nil, nil
	}
	if p.Has("nycaregulationmovement*", "rtdzonallbmp", "twizonallbmp") {
		l.market = realTime
	} else if p.Has("damzonallbmp") {
		l.market = dayAhead
	}
	l.marketBySpacing = true
	l.location = locationIn(p.Find("name", "zonename"), p.Find("ptid", "zoneptid"))
	l.needsLocation = l.location == nil && l.values[0].series == energy
	l.untested = p.Has("eastregulation*", "regulationmwhr") || !p.Has("timestamp")
	return l, nil
}

// skipNYISOForecasts leaves out the rows that gridstatus marks as NYISO's quarter-hour ones.
func skipNYISOForecasts(p page) func(table.Row) string {
	isQuarterHour := cellIs(p.Find("market"), "REAL_TIME_15_MIN")
	return func(row table.Row) string {
		if p.options.ISO == "nyiso" && isQuarterHour(row) {
			return looksAhead
		}
		return ""
	}
}
