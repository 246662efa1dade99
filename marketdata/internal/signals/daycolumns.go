package signals

import (
	"slices"
	"strings"

	"github.com/regbid/regbid/marketdata/internal/clock"
	"github.com/regbid/regbid/marketdata/internal/table"
)

// findDayColumns recognises PJM's layout: dates across the header, and times of day down one column.
func findDayColumns(t *table.Table) *layout {
	for i, row := range t.Head[:len(t.Head)-1] {
		l := &layout{name: "signal with a column a day", header: table.NewHeader(row), firstRow: i + 1,
			kind: byClock, dateColumn: absent, dayColumns: true}
		for column, cell := range row.Cells {
			if table.LooksLikeDate(cell) {
				l.columns = append(l.columns, column)
			}
		}
		if len(l.columns) == 0 {
			continue
		}
		// Weekdays or units may follow. Names of columns would make this row a title instead.
		if next := t.Head[l.firstRow]; l.firstRow < len(t.Head)-1 && !slices.ContainsFunc(next.Cells, isData) &&
			(len(l.columns) > 1 || next.Filled() == 1 || isUnitsRow(next)) {
			l.firstRow++
			l.passedOver = next.Line
		}
		below := t.Head[l.firstRow]
		if slices.ContainsFunc(below.Cells, table.LooksLikeDate) {
			continue
		}
		for l.timeColumn = range below.Cells {
			if !slices.Contains(l.columns, l.timeColumn) && isClockColumn(t.Head[l.firstRow:], l.timeColumn) {
				return l
			}
		}
	}
	return nil
}

// checkOtherColumns accounts for what is neither a time nor a day, so that no day is dropped in silence.
func (l *layout) checkOtherColumns(t *table.Table) error {
	t.SkipDataAbove(slices.IndexFunc(t.Head, func(row table.Row) bool { return row.Line == l.header.Line }))
	if l.passedOver != 0 {
		t.SkipLine(l.passedOver, noTime)
	}
	rows := t.Head[l.firstRow:]
	for column := range max(len(l.header.Cells), len(rows[0].Cells)) {
		if _, isDay := slices.BinarySearch(l.columns, column); isDay || column == l.timeColumn ||
			!slices.ContainsFunc(rows, func(row table.Row) bool { return table.LooksLikeNumber(row.Cell(column)) }) {
			continue
		}
		name := l.header.Cell(column)
		t.Row = l.header.Row
		if err := t.CheckCalculated(name); err != nil {
			return err
		}
		if name != "" && name[0] >= '0' && name[0] <= '9' {
			return t.Errorf("%q above column %d is not a date: correct it, or delete the column", table.Brief(name), column+1)
		}
		t.Notef("Column %d (%q) has numbers but no date above them, and was left out.", column+1, table.Brief(name))
	}
	return nil
}

func isData(cell string) bool {
	_, isClock := timeOfDay(cell)
	return isClock || table.LooksLikeNumber(cell) || table.LooksLikeDate(cell)
}

func timeOfDay(cell string) (ms int64, ok bool) {
	stamp, err := new(clock.Parser).Parse(cell)
	return stamp.WallMS, err == nil && !stamp.HasDate
}

// isClockColumn tells a workbook's times of day, which are fractions, from samples by their even rise.
func isClockColumn(rows []table.Row, column int) bool {
	var times []int64
	for _, row := range rows[:min(len(rows), 4)] {
		ms, ok := timeOfDay(row.Cell(column))
		if !ok || strings.Contains(row.Cell(column), ":") {
			return ok
		}
		times = append(times, ms)
	}
	return len(times) > 2 && times[1] > times[0] && times[1]-times[0] <= longestStepMS && times[2]-times[1] == times[1]-times[0]
}
