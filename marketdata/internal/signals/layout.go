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
	dateColumn int   // beside a time of day
	columns    []int // of samples
	dayColumns bool  // each of them is a day, named in the header
	inMW       bool
}

// firstDate returns the text of the table's first date, or "" if it has none.
func (l *layout) firstDate(t *table.Table) string {
	switch {
	case l.dayColumns:
		return l.header.Cell(l.columns[0])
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
			return l, nil
		}
	}
	l := findRows(t)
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
	return l, l.header.CheckUnique()
}

// findRows finds where the rows of numbers begin, and the header above them.
func findRows(t *table.Table) *layout {
	data := func(row table.Row) (n int) {
		for _, cell := range row.Cells {
			if isData(cell) {
				n++
			}
		}
		return n
	}
	for i, row := range t.Head {
		// A title or a header may hold a number too, but text where the rows below have data.
		usual := t.Head[min(i+3, (i+len(t.Head))/2)]
		if data(row) == 0 || data(usual) == 0 || hasTextOverData(row, usual) || row.Filled() == 1 && data(usual) > 1 && len(row.Cells) == 1 {
			continue
		}
		l := &layout{header: table.NewHeader(row), firstRow: i, timeColumn: absent, dateColumn: absent}
		clear(l.header.Keys)
		for _, above := range slices.Backward(t.Head[max(0, i-2):i]) {
			if above.Filled() >= min(2, data(row)) && len(above.Cells) >= data(row) && !isUnitsRow(above) {
				l.header = table.NewHeader(above)
				break
			}
		}
		return l
	}
	return nil
}

func hasTextOverData(row, below table.Row) bool {
	for column, cell := range row.Cells {
		if !isData(cell) && !table.IsMissing(cell) && isData(below.Cell(column)) {
			return true
		}
	}
	return false
}

func isUnitsRow(row table.Row) bool {
	return !slices.ContainsFunc(row.Cells, func(cell string) bool { return cell != "" && !strings.ContainsAny(cell[:1], "([") })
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
	l.inMW = strings.HasSuffix(l.key(l.columns[0]), "mw")
	return nil
}
