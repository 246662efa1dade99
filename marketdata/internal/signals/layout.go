package signals

import (
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/regbid/regbid/marketdata/internal/table"
)

const absent = table.Absent

// timeKind is what tells the time of a row.
type timeKind int

const (
	byPosition timeKind = iota // one column: the row's place
	byIndex                    // a count
	bySeconds                  // seconds from the start
	byClock                    // a time of day
	byStamp                    // a date and time
)

// layout says where a table's times and samples stand.
type layout struct {
	name       string
	header     *table.Header // the first data row if there is no header
	firstRow   int           // in the table's Head
	kind       timeKind
	timeColumn int
	dateColumn int    // beside a time of day
	columns    []int  // of samples
	dayColumns bool   // each of them is a day, named in the header
	sheetDate  string // of times of day, in a workbook with a sheet a day
	passedOver int    // the line of weekdays or units below a header of days, or 0
	inMW       bool
}

// byDay reports whether the header or the sheet names the day, as in PJM's layouts.
func (l *layout) byDay() bool { return l.dayColumns || l.sheetDate != "" }

// firstDate returns the text of the table's first date, or "" if it has none.
func (l *layout) firstDate(t *table.Table) string {
	switch {
	case l.dayColumns:
		return l.header.Cell(l.columns[0])
	case l.sheetDate != "":
		return l.sheetDate
	case l.kind == byStamp:
		return t.Head[l.firstRow].Cell(l.timeColumn)
	}
	return t.Head[l.firstRow].Cell(l.dateColumn)
}

func findLayout(t *table.Table, options Options) (*layout, error) {
	if len(t.Head) == 0 {
		return nil, table.ErrNoRows
	}
	if len(options.TimeColumns) == 0 && options.ValueColumn == "" {
		if l := findDayColumns(t); l != nil {
			return l, l.checkOtherColumns(t)
		}
	}
	l, err := findRows(t)
	if err != nil {
		return nil, err
	}
	if l == nil {
		return nil, table.Unrecognised("it holds no column of numbers to read as a signal: its columns are " + t.LikelyHeader().List())
	}
	if err := l.findTime(t, options.TimeColumns); err != nil {
		return nil, err
	}
	if err := l.findValue(t, options); err != nil {
		return nil, err
	}
	l.name = [...]string{"one column of signal", "signal by index", "signal by seconds", "signal by time of day", "signal by time"}[l.kind]
	if l.kind == byClock && l.dateColumn == absent && options.Start.IsZero() {
		if l.sheetDate = sheetDate(t.Sheet); l.sheetDate != "" {
			l.name = "signal with a sheet a day"
		}
	}
	if l.kind == byPosition && l.firstRow > 0 {
		t.Notef("The samples were taken to begin at %s, below %q.", t.Place(t.Head[l.firstRow].Line),
			table.Brief(t.Head[l.firstRow-1].Cell(l.columns[0])))
	}
	return l, l.header.CheckUnique()
}

func (l *layout) named(flag, name string) (int, error) {
	if column := l.header.Named(name); column != absent {
		return column, nil
	}
	return absent, table.Unrecognised(fmt.Sprintf("it has no column %q for %s: its columns are %s", name, flag, l.header.List()))
}

func (l *layout) findTime(t *table.Table, names []string) error {
	rows := t.Head[l.firstRow:]
	var candidates []int
	for _, name := range names {
		column, err := l.named("--time-column", name)
		if err != nil {
			return err
		}
		candidates = append(candidates, column)
	}
	several := slices.ContainsFunc(rows, func(row table.Row) bool { return row.Filled() > 1 })
	for column := 0; len(names) == 0 && several && column < len(rows[0].Cells); column++ {
		candidates = append(candidates, column)
	}
	first := func(test func(column int) bool) int {
		if i := slices.IndexFunc(candidates, test); i >= 0 {
			return candidates[i]
		}
		return absent
	}
	count := first(func(column int) bool { return isCountColumn(rows, column) })
	date := first(func(column int) bool { return table.LooksLikeDate(rows[0].Cell(column)) && column != count })
	ofDay := first(func(column int) bool {
		// Beside a count, an even rise of fractions is a ramp of samples.
		return isClockColumn(rows, column) && (count == absent || strings.Contains(rows[0].Cell(column), ":"))
	})
	// A flag that names the date or the time of day leaves the other its meaning.
	for column, cell := range rows[0].Cells {
		switch {
		case len(names) != 1 || column == candidates[0]:
		case date == absent && ofDay != absent && table.LooksLikeDate(cell) && !isCountColumn(rows, column):
			date = column
		case ofDay == absent && date != absent && isClockColumn(rows, column) && (strings.Contains(cell, ":") || l.key(column) == "time"):
			ofDay = column
		}
	}
	switch {
	case date != absent && (ofDay == absent || rows[0].Cell(date) != rows[min(1, len(rows)-1)].Cell(date)):
		l.kind, l.timeColumn = byStamp, date
	case ofDay != absent:
		l.kind, l.timeColumn, l.dateColumn = byClock, ofDay, date
	case count != absent && namesSeconds(l.key(count)):
		l.kind, l.timeColumn = bySeconds, count
	case count != absent:
		l.kind, l.timeColumn = byIndex, count
	case len(names) > 0:
		return fmt.Errorf("the column %q holds neither times nor a rising count", names[0])
	}
	return nil
}

func (l *layout) key(column int) string {
	return table.Row{Cells: l.header.Keys}.Cell(column)
}

func namesSeconds(key string) bool {
	return strings.HasSuffix(key, "sec") || strings.Contains(key, "second") && !strings.Contains(key, "milli") || key == "ts" || key == "elapseds"
}

// isCountColumn reports whether a column rises in whole numbers that are too small for Unix times.
func isCountColumn(rows []table.Row, column int) bool {
	last := -1.0
	for _, row := range rows[:min(len(rows), 5)] {
		n, err := strconv.ParseFloat(strings.Replace(row.Cell(column), ",", ".", 1), 64)
		if err != nil || n <= last || n != float64(int64(n)) || n >= 9e8 {
			return false
		}
		last = n
	}
	return len(rows) > 1
}

func (l *layout) findValue(t *table.Table, options Options) error {
	if name := options.ValueColumn; name != "" {
		column, err := l.named("--value-column", name)
		l.columns, l.inMW = []int{column}, strings.HasSuffix(l.key(column), "mw")
		return err
	}
	rows := t.Head[l.firstRow:]
	if dispatch := l.header.Find("fleetatrrdispatchmw", "atrrdispatchmw"); dispatch != absent {
		l.columns, l.inMW = []int{dispatch}, true // ISO-NE's workbook, which also shares it out in further columns.
		return nil
	}
	for column := range max(len(l.header.Cells), len(rows[0].Cells), len(rows[len(rows)/2].Cells)) {
		holdsNumbers := slices.ContainsFunc(rows, func(row table.Row) bool { return table.LooksLikeNumber(row.Cell(column)) })
		if holdsNumbers && column != l.timeColumn && column != l.dateColumn && !(l.kind >= byClock && isCountColumn(rows, column)) {
			l.columns = append(l.columns, column)
		}
	}
	if len(l.columns) == 0 {
		return table.Unrecognised("it holds no column of samples: its columns are " + l.header.List())
	}
	if named := l.header.Find(table.Key(path.Base(options.Name))); len(l.columns) > 1 && slices.Contains(l.columns, named) {
		l.columns = []int{named}
		t.Notef("The column %q was read, as the signal's name suggests; --value-column says otherwise.", table.Brief(l.header.Cell(named)))
	}
	if len(l.columns) > 1 {
		return fmt.Errorf("it has several columns of numbers: name the signal's with --value-column, by name or number, among %s",
			l.header.List())
	}
	if column, name := l.key(l.columns[0]), table.Key(path.Base(options.Name)); column != name && pjmSheets[column] != "" && pjmSheets[name] != "" {
		t.Notef("Its column is named %q, but was stored as %s.", table.Brief(l.header.Cell(l.columns[0])), options.Name)
	}
	l.inMW = strings.HasSuffix(l.key(l.columns[0]), "mw")
	return nil
}
