package signals

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/regbid/regbid/marketdata/internal/clock"
	"github.com/regbid/regbid/marketdata/internal/table"
)

// findRows finds where the rows of samples begin, and the header above them. It returns nil if there are none.
func findRows(t *table.Table) (*layout, error) {
	first := firstSoundRow(t.Head)
	if first < 0 {
		return nil, nil
	}
	width := countData(t.Head[first])
	// A row with a fault must not pass for the header, or it would be dropped in silence.
	for first > 0 && continuesUpward(t.Head[first-1], t.Head[first:]) {
		first--
	}
	top := first
	for ; top > 0; top-- {
		column := lostTime(t.Head[:top], t.Head[first])
		if column == absent {
			break
		}
		if t.Row = t.Head[top-1]; !t.IsRemark(column) {
			return nil, t.Errorf("%q is not written like the times below it: correct it, or delete the row", table.Brief(t.Cell(column)))
		}
		t.Skip(noTime)
	}
	l := &layout{header: table.NewHeader(t.Head[first]), firstRow: first, timeColumn: absent, dateColumn: absent}
	clear(l.header.Keys)
	for i := top - 1; i >= max(0, top-2); i-- {
		if above := t.Head[i]; above.Filled() >= min(2, width) && len(above.Cells) >= width && !isUnitsRow(above) {
			l.header = table.NewHeader(above)
			t.SkipDataAbove(i)
			break
		}
	}
	return l, nil
}

func countData(row table.Row) (n int) {
	for _, cell := range row.Cells {
		if isData(cell) {
			n++
		}
	}
	return n
}

// firstSoundRow returns the first row that has data wherever the rows below it have, or -1.
func firstSoundRow(rows []table.Row) int {
	for i, row := range rows {
		// A title or a header may hold a number too, but text where the rows below have data.
		usual := rows[min(i+3, (i+len(rows))/2)]
		isTitle := len(row.Cells) == 1 && countData(usual) > 1
		if countData(row) > 0 && countData(usual) > 0 && !hasTextOverData(row, usual) && !isTitle {
			return i
		}
	}
	return -1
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

// holdsSample finds something like 0.25 within a text.
var holdsSample = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(^|[^\w.,])[01]?[.,]+\d+($|[^.,\d])`) })

// continuesUpward reports whether a row belongs to those below: by its time, or without times by its one cell.
func continuesUpward(row table.Row, below []table.Row) bool {
	if len(below[0].Cells) == 1 && len(row.Cells) == 1 && !strings.Contains(below[0].Cell(0), ":") {
		cell := row.Cell(0)
		return table.IsMissing(cell) && cell[0] != '-' || cell[0] == '=' || cell == "TRUE" || cell == "FALSE" || holdsSample().MatchString(cell)
	}
	for column, next := range below[0].Cells {
		if cell := row.Cell(column); isLikeStamp(cell, next) && (len(row.Cells) >= len(below[0].Cells) || strings.Contains(cell, ":")) {
			return true
		}
	}
	count := slices.IndexFunc(below[0].Cells, isData)
	return len(below) > 1 && risesEvenly(row.Cell(count), below[0].Cell(count), below[1].Cell(count))
}

// isLikeStamp reports whether two cells are both dates, both times of day, or both dates with times.
func isLikeStamp(cell, other string) bool {
	hasClock := strings.Contains(cell, ":")
	if hasClock != strings.Contains(other, ":") || table.LooksLikeDate(cell) != table.LooksLikeDate(other) {
		return false
	}
	_, err := new(clock.Parser).Parse(cell)
	return table.LooksLikeDate(cell) || hasClock && err == nil
}

func risesEvenly(cells ...string) bool {
	var x [3]float64
	for i, cell := range cells {
		var err error
		if x[i], err = strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64); err != nil {
			return false
		}
	}
	return x[1] > x[0] && math.Abs((x[2]-x[1])/(x[1]-x[0])-1) < 1e-3
}

// lostTime returns the column in which the last of the rows above has text for a time, beside a sample.
func lostTime(above []table.Row, first table.Row) int {
	row, column, isSample := above[len(above)-1], absent, false
	if len(row.Cells) != len(first.Cells) || countData(first) < 2 {
		return absent
	}
	for i, cell := range row.Cells {
		switch {
		case table.LooksLikeNumber(cell):
			// pandas names a column 0, so a whole number is a sample only below another header.
			isSample = isSample || strings.ContainsAny(cell, ".,") ||
				len(above) > 1 && countData(above[len(above)-2]) == 0 && above[len(above)-2].Filled() >= row.Filled()
		case isData(cell) || !isData(first.Cell(i)):
		case column != absent:
			return absent
		default:
			column = i
		}
	}
	if !isSample {
		return absent
	}
	return column
}
