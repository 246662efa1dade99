package readings

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/regbid/regbid/marketdata/internal/clock"
	"github.com/regbid/regbid/marketdata/internal/table"
)

const absent = table.Absent

// when is the columns of a time: a date that may hold a time of day, and a time of day.
type when struct{ date, clock int }

// layout says where a table of readings has what.
type layout struct {
	name      string
	header    *table.Header // without names, for a table that has none
	above     []table.Row   // the title and the account's details
	body      []table.Row   // the first rows below the header
	usDates   bool
	zone      *time.Location // of the layout's publisher, if it has only one
	namedZone *time.Location // that the name of the column of times gives

	start, end                 when
	hourColumn, durationColumn int
	marksEnd, hoursFromZero    bool
	// across has each column's time of day, in a table with a row for each day.
	across map[int]int64

	value, export, unitColumn, flowColumn, meterColumn int
	unit                                               unit
}

var (
	timeName    = pattern(`date|time|start|begin|end|period|interval|when|utc|gmt|epoch|unix|^(day|ts|dt|ds|from|to|valid)$`)
	endName     = pattern(`^(end|stop|until|to$|to(date|time))|(ending|end|stop)(date|time|utc|gmt|local|at|[ecmp][sdp]t|$)`)
	zoneInName  = pattern(`(?:UTC|GMT)( ?[-+] ?\d[\d:]*)?`)
	editingName = pattern(`revis|updat|creat|modif|publish`)
)

func findLayout(t *table.Table, o Options) (*layout, error) {
	l := &layout{name: "a table of readings", start: when{absent, absent}, end: when{absent, absent},
		hourColumn: absent, durationColumn: absent, value: absent, export: absent}
	if !l.findHeader(t.Head, o) {
		if len(o.TimeColumns) > 0 {
			return nil, table.Unrecognised(fmt.Sprintf("it has no column %q of dates; its columns are %s", o.TimeColumns[0], t.LikelyHeader().List()))
		}
		return nil, table.Unrecognised("it has no column of dates in a known form, such as 2024-07-22 15:00: name one with --time-column")
	}
	t.StartAt(len(t.Head) - len(l.body))
	h := l.header
	switch {
	case h.Has("esiid") && h.Has("usagekwh"):
		l.name, l.usDates, l.zone = "Smart Meter Texas", true, clock.Central()
	case h.Has("type") && h.Has("date") && h.Has("starttime") && h.Has("usage*", "import*"):
		l.name, l.usDates = "Opower usage download", true
	case h.Has("meternumber") && h.Has("duration") && h.Has("consumption"):
		l.name, l.usDates = "a utility's usage download", true
	}
	l.unitColumn = h.Find("units", "unit", "uom", "unitofmeasure", "usageunit")
	l.flowColumn = h.Find("consumptionsurplusgeneration", "consumptiongeneration")
	l.meterColumn = h.Find("esiid", "meternumber", "meterid", "meterno", "meter", "stationid", "station")
	if l.meterColumn != absent && (l.meterColumn == h.Named(o.ValueColumn) || h.Keys[l.meterColumn] == "meter" && l.most(l.meterColumn, table.LooksLikeNumber)) {
		l.meterColumn = absent
	}
	if err := l.findTimes(t, o); err != nil {
		return nil, err
	}
	if err := l.findValue(t, o); err != nil {
		return nil, err
	}
	return l, h.CheckUnique()
}

// findHeader looks for a row that names a column of dates, and else for the first row of data.
func (l *layout) findHeader(head []table.Row, o Options) bool {
	for i, row := range head {
		h := table.NewHeader(row)
		for column, key := range h.Keys {
			named := timeName().MatchString(key)
			if len(o.TimeColumns) > 0 && !table.LooksLikeNumber(o.TimeColumns[0]) {
				named = key == table.Key(o.TimeColumns[0])
			}
			// A row of units may lie between.
			below := head[i+1 : min(i+3, len(head))]
			if named && row.Filled() > 1 && !slices.ContainsFunc(row.Cells, table.LooksLikeDate) &&
				slices.ContainsFunc(below, func(r table.Row) bool { return table.LooksLikeDate(r.Cell(column)) && isData(r) }) {
				if next := head[i+1]; !slices.ContainsFunc(next.Cells, table.LooksLikeDate) && timeName().MatchString(table.Key(next.Cell(column))) {
					break // This row is a title, and the next is the header.
				}
				l.header, l.above, l.body = h, head[:i], head[i+1:]
				return true
			}
		}
	}
	first := slices.IndexFunc(head, isData)
	if first < 0 {
		return false
	}
	// A row with a date in the same place is data with a bad value, not a header.
	for date := slices.IndexFunc(head[first].Cells, table.LooksLikeDate); first > 0 && table.LooksLikeDate(head[first-1].Cell(date)) &&
		len(head[first-1].Cells) == len(head[first].Cells); {
		first--
	}
	l.header, l.above, l.body = table.NewHeader(table.Row{Cells: make([]string, len(head[first].Cells))}), head[:first], head[first:]
	if first > 0 && len(head[first-1].Cells) == len(head[first].Cells) && head[first-1].Filled() >= head[first].Filled()-1 {
		l.header, l.above = table.NewHeader(head[first-1]), head[:first-1]
	}
	return true
}

// isData tells a row of readings from a line such as "Reading Start,11/1/2022".
func isData(row table.Row) bool {
	date := slices.IndexFunc(row.Cells, table.LooksLikeDate)
	if date < 0 || len(row.Cells) < 2 {
		return false
	}
	for column, cell := range row.Cells {
		if column != date && (table.LooksLikeNumber(cell) || isTimeOfDay(cell) || date == 0 && table.IsMissing(cell)) {
			return true
		}
	}
	return false
}

func isTimeOfDay(cell string) bool {
	stamp, err := new(clock.Parser).Parse(cell)
	return err == nil && !stamp.HasDate && strings.Contains(cell, ":")
}

// most reports whether most of a column's first values pass a test.
func (l *layout) most(column int, test func(string) bool) bool {
	passed, filled := 0, 0
	for _, row := range l.body {
		if cell := row.Cell(column); !table.IsMissing(cell) && isData(row) {
			passed, filled = passed+count(test(cell)), filled+1
		}
	}
	return 2*passed > filled
}

func (l *layout) named(name, flag string) (int, error) {
	column := l.header.Named(name)
	if column == absent && name != "" {
		return absent, table.Unrecognised(fmt.Sprintf("it has no column %q for %s; its columns are %s", name, flag, l.columnList()))
	}
	return column, nil
}

func (l *layout) columnList() string {
	return cmp.Or(l.header.List(), fmt.Sprintf("unnamed, 1 to %d", len(l.header.Cells)))
}

// columnName names a column in a message.
func (l *layout) columnName(column int) string {
	if name := l.header.Cell(column); name != "" {
		return strconv.Quote(table.Brief(name))
	}
	return strconv.Itoa(column + 1)
}

func (l *layout) findTimes(t *table.Table, o Options) (err error) {
	l.recogniseTimes()
	if len(o.TimeColumns) > 0 {
		given := when{absent, absent}
		if given.date, err = l.named(o.TimeColumns[0], "--time-column"); err == nil && len(o.TimeColumns) > 1 {
			given.clock, err = l.named(o.TimeColumns[1], "--time-column")
		}
		if given != l.start && (given.date != l.start.date || given.clock != absent) {
			l.start, l.end = given, when{absent, absent}
		}
	}
	if err != nil || l.start.date == absent {
		return cmp.Or(err, error(table.Unrecognised("it has no column of dates: name one with --time-column; its columns are "+l.columnList())))
	}
	if l.hourColumn, err = l.named(o.HourColumn, "--hour-column"); err != nil {
		return err
	}
	name := l.header.Keys[l.start.date]
	if match := zoneInName().FindStringSubmatch(strings.ToUpper(l.header.Cell(l.start.date) + " " + l.header.Cell(l.start.clock))); match != nil {
		if l.namedZone, err = clock.ParseZone("UTC" + strings.ReplaceAll(match[1], " ", "")); err != nil {
			return fmt.Errorf("column %s: %w", l.columnName(l.start.date), err)
		}
	}
	if l.start.clock != absent {
		name = l.header.Keys[l.start.clock]
	} else if l.datesOnly(l.start.date) {
		l.findAcross()
		if l.hourColumn == absent {
			l.hourColumn = l.header.Find("hourending", "he", "hour", "hr", "hourbeginning", "hourstarting")
		}
	}
	l.durationColumn = l.header.Find("duration*", "intervallength*", "minutes")
	switch {
	case l.hourColumn != absent:
		zero := slices.ContainsFunc(l.body, func(r table.Row) bool { return r.Cell(l.hourColumn) == "0" || r.Cell(l.hourColumn) == "00" })
		l.hoursFromZero = o.Stamps == "begin" || o.Stamps == "" && zero
		t.Notef("Hours were read as %s; --stamps says otherwise.", [2]string{"hours ending, from 1", "hours beginning, from 0"}[count(l.hoursFromZero)])
	case l.end != when{absent, absent}:
		if o.Stamps == "end" {
			return errors.New("its rows have both a start and an end: leave out --stamps")
		}
	case o.Stamps != "":
		l.marksEnd = o.Stamps == "end"
	default:
		closesDay := func(r table.Row) bool {
			return strings.HasPrefix(r.Cell(l.start.clock), "24:00") || strings.Contains(r.Cell(l.start.date), " 24:00")
		}
		l.marksEnd = l.marksEnd || endName().MatchString(name) || slices.ContainsFunc(l.body, closesDay)
		if l.marksEnd || !strings.Contains(name, "start") && !strings.Contains(name, "begin") {
			t.Notef("Each time was taken to %s its interval; --stamps says otherwise.", [2]string{"begin", "end"}[count(l.marksEnd)])
		}
	}
	return nil
}

// recogniseTimes finds the columns of starts and ends by what they hold. A number is a time only under a name that says so.
func (l *layout) recogniseTimes() {
	for column, key := range l.header.Keys {
		target, named := &l.start, timeName().MatchString(key) && unitIn(l.header.Cells[column], false) == unit{}
		if endName().MatchString(key) && !strings.Contains(key, "weekend") {
			target = &l.end
		}
		isDate := func(cell string) bool {
			return table.LooksLikeDate(cell) && (named || column == 0 && key == "" || !table.LooksLikeNumber(cell))
		}
		isClock := func(cell string) bool {
			share, err := strconv.ParseFloat(cell, 64)
			return isTimeOfDay(cell) || strings.HasSuffix(key, "time") && err == nil && share >= 0 && share <= 1
		}
		switch {
		case editingName().MatchString(key):
		case l.most(column, isDate):
			if target.date == absent || l.datesOnly(target.date) && !l.datesOnly(column) {
				target.date = column
			}
		case l.most(column, isClock) && target.clock == absent && !strings.HasPrefix(key, "duration"):
			target.clock = column
		}
	}
	for _, w := range []*when{&l.start, &l.end} {
		if w.date != absent && !l.datesOnly(w.date) {
			w.clock = absent
		}
	}
	switch {
	case l.start.date == absent:
		l.start, l.end = l.end, when{absent, absent}
	case l.start.clock == absent && l.end.date == absent && l.end.clock != absent && l.datesOnly(l.start.date):
		l.start.clock, l.end.clock = l.end.clock, absent
	}
}

func (l *layout) datesOnly(column int) bool {
	return !slices.ContainsFunc(l.body, func(row table.Row) bool {
		stamp, err := new(clock.Parser).Parse(row.Cell(column))
		if err != nil {
			stamp, err = (&clock.Parser{Order: clock.DayFirst}).Parse(row.Cell(column))
		}
		return err == nil && stamp.HasDate && stamp.Wall()%clock.Day != 0
	})
}

// findAcross recognises a header of times of day. One that does not start at midnight has the ends of its intervals.
func (l *layout) findAcross() {
	across, first := map[int]int64{}, int64(-1)
	for column, cell := range l.header.Cells {
		if stamp, err := new(clock.Parser).Parse(cell); err == nil && isTimeOfDay(cell) {
			if across[column] = stamp.Wall(); first < 0 {
				first = stamp.Wall()
			} else if stamp.Wall() == 0 {
				across[column] = clock.Day
			}
		}
	}
	if len(across) >= 24 {
		l.name, l.across, l.marksEnd = "a table with a row for each day", across, first > 0
	}
}
