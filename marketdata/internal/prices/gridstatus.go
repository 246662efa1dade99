package prices

import (
	"cmp"
	"errors"
	"time"

	"github.com/regbid/regbid/marketdata/internal/clock"
	"github.com/regbid/regbid/marketdata/internal/table"
)

// gridstatus recognises that library's exports, and tables whose columns are
// named as plainly. They do not say which ISO they are from.
func gridstatus(p page) (*layout, error) {
	when, found := intervalColumns(p)
	if !found {
		return nil, nil
	}
	l := newLayout(p.options.ISO, "gridstatus-style table", when,
		value{column: p.Find("lmp", "spp"), series: energy},
		value{column: p.Find("rtlmp", "lmprt"), series: energy, market: realTime},
		value{column: p.Find("dalmp", "lmpda"), series: energy, market: dayAhead},
		value{column: p.Find("regulationcapacity", "regcapacityclearingprice", "regulationcapabilityclearingprice", "rmccp",
			"capabilityclearingprice", "regulationcapacityclearingprice"), series: regCapacity},
		value{column: p.Find("regulationmovement", "regserviceclearingprice", "regulationperformanceclearingprice", "rmpcp",
			"performanceclearingprice", "mileageclearingprice", "regulationmileageclearingprice", "regulationserviceclearingprice"),
			instead: renamedMileage(p), series: regMileage},
		value{column: p.Find("regulationup", "regup", "regupservice"), series: regUp},
		value{column: p.Find("regulationdown", "regdn", "regdown", "regdnservice"), series: regDown},
		value{column: p.Find("regulationmileageup", "regupmileage", "regupmile"), series: regMileageUp},
		value{column: p.Find("regulationmileagedown", "regdownmileage", "regdnmile"), series: regMileageDown})
	if l == nil {
		l = productRows(p.options.ISO, "gridstatus-style table", p, when)
	}
	if l == nil {
		return nil, nil
	}
	if service := p.Find("service"); service != absent && p.Has("regulationcapabilityclearingprice") {
		for i := range l.values {
			l.values[i].applies = cellIs(service, "REG", "Regulation")
		}
		l.otherRows = holds(service)
	}
	if p.options.Series != "" || p.options.Stamps != "" {
		return nil, errors.New("--series and --stamps go with --time-column and --value-column: add those, or leave these out")
	}
	if market := p.Find("market"); market != absent {
		l.values, l.otherRows = byMarket(l.values, market), holds(market, p.Find("service", "astype"))
	}
	l.currentColumn, l.skip = p.Find("rowiscurrent"), skipNYISOForecasts(p)
	l.untested = l.values[0].series != energy
	l.location = locationIn(
		p.Find("location", "locationname", "pnodename", "node", "settlementpoint", "zone", "region", "reservezone", "area"),
		p.Find("locationid", "pnodeid"))
	if p.options.ISO == "ercot" && l.location != nil {
		l.location = markEnergyWeighted(l.location, p.Find("locationtype"))
	}
	return l, l.makeLoose(p.options)
}

// intervalName is how a layout names an interval's start and end.
type intervalName struct {
	start, end string
	zone       *time.Location // nil if the names do not tell
}

func intervalNames() []intervalName {
	return []intervalName{
		{"intervalstartutc", "intervalendutc", time.UTC},
		{"datetimebeginningutc", "datetimeendingutc", time.UTC},
		{"startutc", "endutc", time.UTC},
		{"intervalstarttimegmt", "intervalendtimegmt", time.UTC},
		{"intervalstart", "intervalend", nil},
		{"intervalstartlocal", "intervalendlocal", nil},
		{"datetimebeginningept", "datetimeendingept", clock.Eastern()},
	}
}

// intervalColumns finds the columns that are named as an interval's start and end.
func intervalColumns(p page) (timing, bool) {
	for _, names := range intervalNames() {
		if when := stamps(p.Find(names.start), names.zone); when.column != absent {
			when.endColumn = p.Find(names.end)
			return when, true
		}
	}
	return timing{}, false
}

// byMarket splits the values that name no market by a column such as REAL_TIME_5_MIN or DAM.
func byMarket(values []value, column int) []value {
	marketOf := marketsNamed()
	in := func(market string) func(table.Row) bool {
		return func(row table.Row) bool { return marketOf(row.Cell(column)) == market }
	}
	var split []value
	for _, v := range values {
		if v.market != "" {
			split = append(split, v)
			continue
		}
		for _, market := range []string{realTime, dayAhead} {
			part := v
			if part.market, part.applies = market, in(market); v.applies != nil {
				part.applies = both(v.applies, part.applies)
			}
			split = append(split, part)
		}
	}
	return split
}

// makeLoose takes from the user what a table that is no ISO's own cannot say.
func (l *layout) makeLoose(options Options) error {
	l.loose = true
	if l.iso == "" {
		if options.Market == "" && l.values[0].market == "" {
			return errors.New("it names neither its ISO nor its market: add --iso, such as --iso pjm, and --market rt or --market da")
		}
		return errors.New("it does not say which ISO its prices are from: add --iso, such as --iso pjm")
	}
	if l.zoneAssumed = l.when.zone == nil && options.Zone == nil; l.when.zone == nil {
		l.when.zone = cmp.Or(options.Zone, clock.ISOZone(l.iso))
	}
	l.needsLocation = l.location == nil && l.values[0].series == energy && len(options.Locations) > 0
	return nil
}
