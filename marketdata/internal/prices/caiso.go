package prices

import (
	"slices"
	"strings"
	"time"

	"github.com/regbid/regbid/marketdata/internal/table"
)

// caiso recognises the CSV files of CAISO's OASIS, which have a row for each price component.
func caiso(p page) (*layout, error) {
	when := stamps(p.Find("intervalstarttimegmt"), time.UTC)
	when.endColumn = p.Find("intervalendtimegmt")
	price, run := p.Find("mw", "value", "prc"), p.Find("marketrunid")
	if when.column == absent || price == absent {
		return nil, nil
	}
	var l *layout
	if product := p.Find("anctype"); product != absent && p.Has("xmldataitem") {
		item := p.Find("xmldataitem") // Requirements and awards come in the same columns.
		l = newLayout("caiso", "CAISO ancillary service prices", when, slices.Concat(
			caisoValues(price, run, regUp, cellIs(item, "RU_CLR_PRC")),
			caisoValues(price, run, regDown, cellIs(item, "RD_CLR_PRC")),
			caisoValues(price, run, regMileageUp, cellIs(item, "RMU_CLR_PRC")),
			caisoValues(price, run, regMileageDown, cellIs(item, "RMD_CLR_PRC")))...)
		l.untested, l.location, l.otherRows = true, locationIn(p.Find("ancregion"), absent), holds(run, item)
	} else if component := p.Find("lmptype", "xmldataitem"); component != absent &&
		(p.Has("lmptype", "node", "nodeid") || slices.ContainsFunc(p.rows(), cellIs(component, "LMP_PRC"))) {
		l = newLayout("caiso", "CAISO energy prices", when, caisoValues(price, run, energy, cellIs(component, "LMP", "LMP_PRC"))...)
		l.location, l.otherRows = locationIn(p.Find("node", "nodeid"), absent), holds(run, component)
		l.needsLocation = l.location == nil
	}
	if l != nil {
		l.skip = skipAdvisoryRuns(p)
	}
	return l, nil
}

const otherRun = "a market run whose prices settle no load"

// skipAdvisoryRuns leaves out CAISO's other runs, such as the hour-ahead HASP.
func skipAdvisoryRuns(p page) func(table.Row) string {
	run := p.Find("marketrunid")
	settles := cellIs(run, "DAM", "RTM", "RTPD", "RTD")
	return func(row table.Row) string {
		if run == absent || settles(row) {
			return ""
		}
		for _, name := range []string{"HASP", "RUC"} {
			if strings.EqualFold(row.Cell(run), name) {
				return otherRun + " (" + name + ")"
			}
		}
		return otherRun + " (none of DAM, RTM and RTPD)"
	}
}

func caisoValues(price, run int, series string, applies func(table.Row) bool) []value {
	if run == absent {
		return []value{{column: price, series: series, applies: applies}}
	}
	return []value{
		{column: price, series: series, market: dayAhead, applies: both(applies, cellIs(run, "DAM"))},
		{column: price, series: series, market: realTime, applies: both(applies, cellIs(run, "RTM", "RTPD", "RTD"))},
	}
}
