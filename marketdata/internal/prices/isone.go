package prices

import (
	"cmp"
	"errors"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/regbid/regbid/marketdata/internal/clock"
	"github.com/regbid/regbid/marketdata/internal/table"
)

// isone recognises ISO New England's yearly SMD sheets and its ISO Express reports.
func isone(p page) (*layout, error) {
	if l := isoneYearly(p); l != nil {
		return l, nil
	}
	if l := isoneService(p); l != nil {
		return l, nil
	}
	l := isoneReport(p)
	if l != nil {
		frameRecords(l, p)
	}
	return l, nil
}

func isYearlySheet(p page) bool {
	return p.Has("dademd", "dademand", "daec", "rtec", "regcp", "regcapacityprice")
}

func isoneYearly(p page) *layout {
	when := hourEndings(p.Find("date"), p.Find("hrend", "hour"), clock.Eastern())
	if when.column == absent || when.hourColumn == absent || !isYearlySheet(p) {
		return nil
	}
	when.paddedDays = true
	l := newLayout("isone", "ISO-NE hourly SMD data", when,
		value{column: p.Find("dalmp"), series: energy, market: dayAhead},
		value{column: p.Find("rtlmp"), series: energy, market: realTime},
		value{column: p.Find("regcapacityprice", "regcp"), series: regCapacity, market: realTime},
		value{column: p.Find("regserviceprice", "regsp"), series: regMileage, market: realTime})
	// Only the sheet for the whole control area has these columns.
	if l != nil && !p.Has("sysload", "systemload", "regcp", "regcapacityprice") && !strings.HasSuffix(table.Key(p.table.Sheet), "neca") {
		l.fixedLocation = isoneZone(p.table)
		l.needsLocation = l.fixedLocation == ""
	}
	return l
}

// isoneZone returns the load zone that a sheet is named after, or that a file's name ends in.
func isoneZone(t *table.Table) string {
	name := cmp.Or(t.Sheet, strings.TrimSuffix(t.File, path.Ext(t.File)))
	zone := strings.ToUpper(name[strings.LastIndexAny(name, " _-")+1:])
	if slices.Contains([]string{"ME", "NH", "VT", "CT", "RI", "SEMA", "SEMASS", "WCMA", "WCMASS", "NEMA", "NEMASSBOST"}, zone) {
		return zone
	}
	return ""
}

// isoneService reads the JSON of the web services, which names its market only in the request.
func isoneService(p page) *layout {
	when := stamps(p.Find("begindate"), clock.Eastern())
	if when.realTimeStep = 5 * minute; when.column == absent {
		return nil
	}
	if l := newLayout("isone", "ISO-NE web service regulation prices", when,
		value{column: p.Find("regcapacityclearingprice"), series: regCapacity},
		value{column: p.Find("regserviceclearingprice"), series: regMileage}); l != nil {
		l.market, l.untested, l.when.realTimeStep = realTime, true, 0
		return l
	}
	l := newLayout("isone", "ISO-NE web service LMPs", when, value{column: p.Find("lmptotal"), series: energy})
	if l == nil {
		return nil
	}
	l.location = locationIn(p.Find("location"), p.Find("locationlocid"))
	l.needsLocation, l.market = l.location == nil, marketNamed(p.table.File)
	if slices.ContainsFunc(p.rows(), func(row table.Row) bool {
		stamp, err := new(clock.Parser).Parse(row.Cell(when.column))
		return err == nil && stamp.Wall()%hour/minute%59 != 0
	}) {
		l.market = realTime
	} else {
		l.when.realTimeStep = 0
	}
	return l
}

// isoneHours finds the times of an hourly report, which may call its hours ending "Local Time".
func isoneHours(p page) (when timing, found bool) {
	when = hourEndings(p.Find("date", "localdate"), p.Find("hourending"), clock.Eastern())
	if local := p.Find("localtime"); when.hourColumn == absent && local != absent && holdsHours(p, local) {
		when.hourColumn = local
	}
	if when.column == absent && when.hourColumn != absent {
		when.titleDate = isoneReportDate(p)
	}
	return when, when.hourColumn != absent && (when.column != absent || when.titleDate != "")
}

// holdsHours reports whether most of a column's first times are whole numbers from 1 to 25.
func holdsHours(p page, column int) bool {
	hours, others := 0, 0
	for _, row := range p.rows() {
		cell := row.Cell(column)
		if ending, ok := wholeNumber(strings.TrimRight(cell, "Xx*")); ok && ending >= 1 && ending <= 25 {
			hours++
		} else if cell != "" && cell[0] >= '0' && cell[0] <= '9' && !cellIs(p.Find("h"), "C", "T")(row) {
			others++
		}
	}
	return hours > others
}

func isoneReport(p page) *layout {
	when, hourly := isoneHours(p)
	if !hourly {
		when = isoneFiveMinutes(p)
	}
	if when.column == absent && when.titleDate == "" {
		return nil
	}
	if l := newLayout("isone", "ISO-NE regulation prices", when,
		value{column: p.Find("regulationcapacityclearingprice"), series: regCapacity},
		value{column: p.Find("regulationserviceclearingprice"), series: regMileage}); l != nil {
		l.market, l.untested = realTime, true
		return l
	}
	if !p.Has("h", "locationalmarginalprice") && !(p.Has("localtime") && p.Has("locationid")) {
		return nil
	}
	l := newLayout("isone", "ISO-NE LMP report", when, value{column: p.Find("locationalmarginalprice", "lmp"), series: energy})
	if l != nil {
		l.market = cmp.Or(marketNamed(p.title()), marketNamed(p.table.File))
		if !hourly {
			l.market = cmp.Or(l.market, realTime)
		}
		l.location = isoneLocation(p)
		l.needsLocation, l.untested = l.location == nil, !hourly
	}
	return l
}

// isoneFiveMinutes finds the times of a five-minute report. In the past ones, only the title has the date.
func isoneFiveMinutes(p page) timing {
	when := stamps(p.Find("localtime"), clock.Eastern())
	when.realTimeStep = 5 * minute
	if when.column == absent || slices.ContainsFunc(p.table.Head[len(p.above):], func(row table.Row) bool {
		return table.LooksLikeDate(row.Cell(when.column))
	}) {
		return when
	}
	if date := p.Find("date", "localdate"); date != absent {
		when.column, when.clockColumn = date, when.column
	} else if date := isoneReportDate(p); date != "" {
		when.column, when.clockColumn, when.titleDate = absent, when.column, date
	}
	return when
}

// isoneReportDate returns the day of a title such as "Report for: 07/22/2024", or "" unless it names just one.
func isoneReportDate(p page) string {
	for _, row := range p.above {
		if _, period, found := strings.Cut(strings.ToLower(strings.Join(row.Cells, " ")), "report for:"); found {
			dates := slices.Compact(slices.DeleteFunc(strings.Fields(period), func(word string) bool { return !table.LooksLikeDate(word) }))
			if len(dates) == 1 {
				return dates[0]
			}
			return ""
		}
	}
	return ""
}

// isoneLocation names the Hub and the load zones also in a report that only numbers its locations.
func isoneLocation(p page) func(table.Row) (string, string) {
	name, id := p.Find("locationname", "location"), p.Find("locationid")
	if name != absent || id == absent {
		return locationIn(name, id)
	}
	names := map[string]string{"4000": ".H.INTERNAL_HUB", "4001": ".Z.MAINE", "4002": ".Z.NEWHAMPSHIRE", "4003": ".Z.VERMONT",
		"4004": ".Z.CONNECTICUT", "4005": ".Z.RHODEISLAND", "4006": ".Z.SEMASS", "4007": ".Z.WCMASS", "4008": ".Z.NEMASSBOST"}
	return func(row table.Row) (string, string) { return cmp.Or(names[row.Cell(id)], row.Cell(id)), row.Cell(id) }
}

func isFramed(p page) bool {
	return p.Has("h") && (len(p.rows()) == 0 || slices.ContainsFunc(p.rows(), cellIs(p.Find("h"), "C", "H", "D", "T")))
}

// frameRecords reads the marks of a report whose rows are marked as comment, header, data and trailer.
func frameRecords(l *layout, p page) {
	kind, rows := p.Find("h"), 0
	if !isFramed(p) {
		return
	}
	ended := false
	l.isFraming = func(row table.Row) bool {
		switch strings.ToUpper(row.Cell(kind)) {
		case "C", "H":
			return true
		case "T":
			for word := range strings.FieldsSeq(strings.Join(row.Cells, " ")) {
				if stated, err := strconv.Atoi(word); err == nil && stated > rows {
					p.table.Notef("Its last line counts %d rows, but it has %d.", stated, rows)
				}
			}
			ended, rows = true, 0
			return true
		case "D":
			ended = false
			rows++
		}
		return false
	}
	l.finish = func() error {
		if !ended {
			return errors.New(`it is cut short: the closing "T" line is missing. Download it again, ` +
				"or if you shortened it yourself, add a last line that holds T")
		}
		return nil
	}
}
