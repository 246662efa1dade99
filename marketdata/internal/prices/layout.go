// Package prices recognises the ISOs' price tables and reads them as series.
package prices

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/regbid/regbid/marketdata/internal/table"
)

const (
	realTime = "rt"
	dayAhead = "da"

	energy       = "energy"
	regCapacity  = "reg_capacity"
	regMileage   = "reg_mileage"
	regUp        = "reg_up"
	regDown      = "reg_down"
	mileageRatio = "mileage_ratio"

	regMileageUp   = "reg_mileage_up"
	regMileageDown = "reg_mileage_down"

	minute = 60
	hour   = 3600
	absent = table.Absent
)

// Options holds what the user says about a file. All of it is optional.
type Options struct {
	table.Conventions
	ISO, Market string
	Locations   []string
	Sheet       string
	Step        time.Duration

	// For a table in no known layout:
	TimeColumns                             []string
	HourColumn, ValueColumn, LocationColumn string
	Series, Stamps                          string
	Zone                                    *time.Location
	UnitFactor                              float64 // turns a value into $/MWh or $/MW; 0 for 1
}

// layout says how to read the rows under one header.
type layout struct {
	name     string
	iso      string
	untested bool // written from descriptions, with no real file at hand
	loose    bool // not an ISO's own layout, so its dates need not be American
	// zoneAssumed says that neither the table nor the user named the zone.
	zoneAssumed bool
	headless    bool // the first row is data

	when   timing
	values []value
	// market is that of the values that name none. If it is empty too, the
	// spacing of the rows (marketBySpacing) or the user has to tell.
	market          string
	marketBySpacing bool

	location      func(table.Row) (name, id string) // nil if the table has one location
	fixedLocation string
	needsLocation bool // the table does not say which location it is for

	// isFraming picks out the rows that belong to the layout, not to the data.
	isFraming func(table.Row) bool
	// skip returns why a row is left out, or "" to read it.
	skip func(table.Row) string
	// currentColumn is PJM's row_is_current.
	currentColumn int
	// whyBlank is why a row has no value, where that is known.
	whyBlank string
	// otherRows is why a row that none of the values applies to is left out.
	otherRows func(table.Row) string
	// finish checks the table as a whole.
	finish func() error
}

// value is a column of prices.
type value struct {
	column  int
	series  string
	market  string
	applies func(table.Row) bool // nil for every row
	per     *int                 // a column to divide by
	instead *int                 // a column to read where this one is blank
	hour    hourOfDay            // where the column names it, in local time
	standby bool                 // it counts only at a location that has no other value for the series
	shift   int64                // seconds after the row's time, in a table with a column for each hour
}

// newLayout returns nil if the values are all absent, so that the next layout is tried.
func newLayout(iso, name string, when timing, values ...value) *layout {
	l := &layout{iso: iso, name: name, when: when, currentColumn: absent}
	for _, v := range values {
		if v.column != absent {
			l.values = append(l.values, v)
		}
	}
	if len(l.values) == 0 {
		return nil
	}
	return l
}

// alsoSkip adds a reason to leave rows out.
func (l *layout) alsoSkip(skip func(table.Row) string) {
	earlier := l.skip
	if l.skip = skip; earlier != nil {
		l.skip = func(row table.Row) string { return cmp.Or(earlier(row), skip(row)) }
	}
}

// page is a row that may be a header, with what surrounds it.
type page struct {
	*table.Header
	table   *table.Table
	above   []table.Row
	options Options
}

// title returns the Key of all that stands above the header.
func (p page) title() string {
	var title strings.Builder
	for _, row := range p.above {
		title.WriteString(table.Key(strings.Join(row.Cells, "")))
	}
	return title.String()
}

// locationIn returns a layout's location function, or nil if both columns are absent.
func locationIn(nameColumn, idColumn int) func(table.Row) (string, string) {
	if nameColumn == absent {
		nameColumn, idColumn = idColumn, absent
	}
	if nameColumn == absent {
		return nil
	}
	return func(row table.Row) (string, string) { return row.Cell(nameColumn), row.Cell(idColumn) }
}

// cellIs returns a test of whether a column holds one of the words, in any letter case.
func cellIs(column int, words ...string) func(table.Row) bool {
	return func(row table.Row) bool {
		for _, word := range words {
			if strings.EqualFold(row.Cell(column), word) {
				return true
			}
		}
		return false
	}
}

// keyEndsIn returns a test of whether the Key of a column's cell has one of the endings.
func keyEndsIn(column int, endings ...string) func(table.Row) bool {
	return func(row table.Row) bool {
		key := table.Key(row.Cell(column))
		return slices.ContainsFunc(endings, func(ending string) bool { return strings.HasSuffix(key, ending) })
	}
}

func both(a, b func(table.Row) bool) func(table.Row) bool {
	return func(row table.Row) bool { return a(row) && b(row) }
}

// holds returns an otherRows function that quotes the columns that say what a row holds.
func holds(columns ...int) func(table.Row) string {
	return func(row table.Row) string {
		var words []string
		for _, column := range columns {
			if cell := row.Cell(column); cell != "" {
				words = append(words, table.Brief(cell))
			}
		}
		return "another product or price component (" + strings.Join(words, " ") + ")"
	}
}

// marketNamed returns the market that a title or a file name speaks of, if it speaks of just one.
func marketNamed(text string) string {
	key := table.Key(text)
	words := " " + strings.Join(strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return r < 'a' || r > 'z' }), " ") + " "
	da := containsAny(key, "dayahead", "damlbmp", "damasp", "damcp", "dalmp") || containsAny(words, " da ", " dam ")
	rt := containsAny(key, "realtime", "rtlbmp", "rtasp", "rtmcp", "rtlmp") || containsAny(words, " rt ", " rtm ", " rtbm ", " rtd ", " rtpd ")
	switch {
	case da && !rt:
		return dayAhead
	case rt && !da:
		return realTime
	}
	return ""
}

// marketsNamed returns marketNamed for the cells of a column, which mostly repeat.
func marketsNamed() func(cell string) string {
	known := map[string]string{}
	return func(cell string) string {
		market, found := known[cell]
		if !found {
			if market = marketNamed(cell); len(known) < 100 {
				known[strings.Clone(cell)] = market
			}
		}
		return market
	}
}

func containsAny(text string, parts ...string) bool {
	for _, part := range parts {
		if strings.Contains(text, part) {
			return true
		}
	}
	return false
}

// isSystemWide reports whether a location is the name under which an ISO gives a regulation price for all of it.
func isSystemWide(iso, series, location string) bool {
	if series == energy {
		return location == ""
	}
	switch table.Key(location) {
	case "", "pjmrto", "rto", "spp", "misowide", "ascaisoexp", "system":
		return true
	}
	return iso == "nyiso" // It repeats one price on every zone's row.
}
