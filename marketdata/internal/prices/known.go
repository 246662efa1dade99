package prices

import (
	"slices"
	"strings"

	"github.com/regbid/regbid/marketdata/internal/clock"
	"github.com/regbid/regbid/marketdata/internal/table"
)

// This file keeps the meaning of the ISOs' own columns in a table whose other columns flags name.

// rows returns the first rows below the header.
func (p page) rows() []table.Row { return p.table.Head[len(p.above)+1:] }

// adoptKnownTimes adds what the columns beside the named time say about it.
func adoptKnownTimes(when *timing, p page) {
	o, name := p.options, p.Keys[when.column]
	isNYISO := p.Has("ptid", "zoneptid", "lbmp*") && slices.Contains([]string{"timestamp", "rtdendtimestamp"}, name)
	isSPP := p.Has("gmtintervalend", "gmtinterval") && slices.Contains([]string{"interval", "gmtinterval", "gmtintervalend"}, name)
	when.isosDates = isNYISO || isSPP || isFramed(p) || isYearlySheet(p) || name == "deliverydate" && o.ISO == "ercot" ||
		strings.HasPrefix(name, "datetimebeginning") || strings.HasPrefix(name, "datetimeending")
	if when.hourColumn == absent && when.clockColumn == absent && holdsOnlyDates(p, when.column) {
		when.hourColumn = p.Find("hourending", "deliveryhour", "hrend")
		if when.hourColumn == absent && isYearlySheet(p) {
			when.hourColumn = p.Find("hour")
		}
	}
	if local := p.Find("localtime"); local != absent && local != when.column && when.hourColumn == absent && holdsHours(p, local) {
		when.hourColumn, when.clockColumn = local, absent
	}
	if when.hourColumn != absent {
		when.quarterColumn, when.repeatedColumn = ercotQuarter(p), p.Find("repeatedhourflag", "repeathourflag")
		if when.repeatedColumn == absent && o.ISO == "ercot" { // Elsewhere it may mean that summer time holds.
			when.repeatedColumn = p.Find("dstflag")
		}
		when.paddedDays = isYearlySheet(p)
		return
	}
	if zone := p.Find("timezone"); zone != absent && slices.ContainsFunc(p.rows(), func(row table.Row) bool {
		_, isOffset := clock.ParseOffset(row.Cell(zone))
		return isOffset
	}) {
		when.offsetColumn = zone
	}
	for _, names := range intervalNames() {
		switch {
		case name == names.start && o.Stamps != "end":
			when.endColumn = p.Find(names.end)
		case name == names.end && o.Stamps != "begin" && p.Has(names.start):
			when.column, when.endColumn = p.Find(names.start), when.column
		case name != names.start && name != names.end:
			continue
		}
		if o.Zone == nil {
			when.zone = names.zone
		}
	}
	when.dispatchEnds = isNYISO && o.Stamps != "begin" && o.Market != dayAhead && o.Step == 0
	when.marksEnd = isSPP
}

// holdsOnlyDates reports whether no first row has a time of day in the column.
func holdsOnlyDates(p page, column int) bool {
	return !slices.ContainsFunc(p.rows(), func(row table.Row) bool {
		stamp, err := (&clock.Parser{Order: p.options.DateOrder}).Parse(row.Cell(column))
		return err == nil && stamp.WallMS%clock.DayMS != 0
	})
}

// knownLocation returns the location function of a table of energy prices, or nil.
func knownLocation(p page, named int) func(table.Row) (string, string) {
	name := named
	if name == absent && p.options.Series == energy {
		name = p.Find("pnodename", "settlementpoint", "settlementpointname", "settlementlocation", "settlementlocationname",
			"locationname", "pnodeid", "locationid")
		if name == absent && p.Has("intervalstart*") { // as in gridstatus and CAISO; elsewhere these are plain words
			name = p.Find("location", "node")
		}
		if name == absent && p.Has("ptid") {
			name = p.Find("name")
		}
		if name == absent || isNamedByFlag(p, name) {
			return nil
		}
		p.table.Notef("The column %q was taken for the location; --location-column says otherwise.", table.Brief(p.Cell(name)))
	}
	id := p.Find("pnodeid", "locationid", "ptid", "zoneptid")
	switch {
	case name == absent:
		return nil
	case name == id && named == absent && p.options.ISO == "isone":
		return isoneLocation(p)
	case name == id || !slices.Contains([]string{"pnodename", "locationname", "location", "name", "zonename"}, p.Keys[name]):
		id = absent
	}
	return markEnergyWeighted(locationIn(name, id), p.Find("settlementpointtype", "locationtype"))
}

// isNamedByFlag reports whether a column names no place, or one place to which --location gives another name.
func isNamedByFlag(p page, column int) bool {
	var seen []string
	for _, row := range p.rows() {
		if cell := row.Cell(column); cell != "" && slices.ContainsFunc(row.Cells, table.LooksLikeNumber) {
			seen = append(seen, strings.ToUpper(cell))
		}
	}
	if seen = slices.Compact(seen); len(seen) != 1 || len(p.options.Locations) != 1 {
		return len(seen) == 0
	}
	typed := p.options.Locations[0]
	return !table.LooksLikeNumber(typed) && !strings.HasSuffix(typed, ")") && !strings.EqualFold(typed, seen[0])
}

// productWords gives, for each column that says what a row holds, how its cell ends for each series.
var productWords = []struct {
	columns []string
	words   map[string][]string
}{
	{[]string{"lmptype"}, map[string][]string{energy: {"lmp"}}},
	{[]string{"xmldataitem"}, map[string][]string{energy: {"lmpprc"}, regUp: {"ruclrprc"}, regDown: {"rdclrprc"},
		regMileageUp: {"rmuclrprc"}, regMileageDown: {"rmdclrprc"}}},
	{[]string{"ancillarytype", "astype"}, map[string][]string{regUp: {"regup"}, regDown: {"regdn"}}},
	{[]string{"service"}, map[string][]string{regCapacity: {"reg", "regulation"}, regMileage: {"reg", "regulation"}}},
	{[]string{"ancillaryservice"}, map[string][]string{regCapacity: {"regulationcapability"},
		regMileage: {"regulationperformance", "regulationmileage"}, mileageRatio: {"mileageratio"}}},
}

// adoptKnownRows leaves out the rows that the ISOs' columns mark as another product or market, or as no price.
func (l *layout) adoptKnownRows(p page) {
	for _, product := range productWords {
		column, words := p.Find(product.columns...), product.words[p.options.Series]
		if column == absent || words == nil {
			continue
		}
		holdsSeries, otherProduct := keyEndsIn(column, words...), holds(column)
		// A table of the user's own may have a "Service" of another kind.
		if p.Keys[column] != "service" || p.Has("datetimebeginning*") || slices.ContainsFunc(p.rows(), holdsSeries) {
			l.alsoSkip(func(row table.Row) string {
				if holdsSeries(row) {
					return ""
				}
				return otherProduct(row)
			})
		}
	}
	l.alsoSkip(skipAdvisoryRuns(p))
	l.alsoSkip(skipOtherMarket(p))
	l.alsoSkip(skipNYISOForecasts(p))
	l.currentColumn = p.Find("rowiscurrent")
	frameRecords(l, p)
}

func skipOtherMarket(p page) func(table.Row) string {
	column, marketOf := p.Find("marketrunid", "market"), marketsNamed()
	return func(row table.Row) string {
		if market := marketOf(row.Cell(column)); market != "" && p.options.Market != "" && market != p.options.Market {
			return "a price of the " + market + " market, while --market says " + p.options.Market
		}
		return ""
	}
}
