package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/regbid/regbid/marketdata/internal/text"
)

// Absent is the index of a column that a table lacks.
const Absent = -1

// Header is a row read as column names.
type Header struct {
	Row
	Keys []string // Key of each cell
	// Twice is the name of a column that was looked for, and that two columns bear.
	Twice   string
	columns map[string]int // by key, once a later header has needed it
	named   int            // columns up to the last with a name
}

// NewHeader reads a row as column names.
func NewHeader(row Row) *Header {
	h := &Header{Row: row}
	for i, cell := range row.Cells {
		h.Keys = append(h.Keys, Key(cell))
		if cell != "" {
			h.named = i + 1
		}
	}
	return h
}

// Key keeps a name's letters and digits, in lower case, so that "Hour Ending"
// and "HOUR_ENDING" are the same.
func Key(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFKC.String(text.Repair(name)))
}

// Find returns the column of the first of the keys that is present, or Absent.
// A key that ends in "*" stands for all that begin so.
func (h *Header) Find(keys ...string) int {
	for _, key := range keys {
		prefix, open := strings.CutSuffix(key, "*")
		column := slices.IndexFunc(h.Keys, func(k string) bool { return k == key || open && strings.HasPrefix(k, prefix) })
		if column >= 0 {
			if slices.Contains(h.Keys[column+1:], h.Keys[column]) {
				h.Twice = h.Cells[column]
			}
			return column
		}
	}
	return Absent
}

// Has reports whether any of the keys is present.
func (h *Header) Has(keys ...string) bool { return h.Find(keys...) != Absent }

// Named returns the column that a user means by a name or by a number from 1, or Absent.
func (h *Header) Named(name string) int {
	number, err := strconv.Atoi(name)
	isNumber := err == nil && number >= 1 && number <= len(h.Cells)
	// In a table without a header, a 2 in the first row is a value and no name.
	if column := slices.Index(h.Cells, name); column >= 0 && name != "" && !slices.Contains(h.Cells[column+1:], name) &&
		!(isNumber && h.holdsOnlyData()) {
		return column
	}
	if isNumber {
		return number - 1
	}
	if Key(name) == "" {
		return Absent
	}
	return h.Find(Key(name))
}

func (r Row) holdsOnlyData() bool {
	return slices.ContainsFunc(r.Cells, LooksLikeDate) ||
		!slices.ContainsFunc(r.Cells, func(cell string) bool { return !LooksLikeNumber(cell) })
}

// CheckUnique refuses a header in which a column that matters has a twin.
func (h *Header) CheckUnique() error {
	if h.Twice != "" {
		return fmt.Errorf("two columns are named %q: delete or rename one", Brief(h.Twice))
	}
	return nil
}

// List names the first columns, for a message.
func (h *Header) List() string {
	var names []string
	for _, cell := range h.Cells[:min(h.named, 12)] {
		names = append(names, strconv.Quote(Brief(cell)))
	}
	if h.named > len(names) {
		names = append(names, "...")
	}
	return strings.Join(names, ", ")
}

// LikelyHeader returns the first row that fills about as many cells as most rows do.
func (t *Table) LikelyHeader() *Header {
	for _, row := range t.Head {
		if usual := t.Head[len(t.Head)/2].Filled(); row.Filled() >= min(usual, max(2, usual-1)) {
			return NewHeader(row)
		}
	}
	return NewHeader(Row{})
}

// Filled counts the cells that are not empty.
func (r Row) Filled() (n int) {
	for _, cell := range r.Cells {
		if cell != "" {
			n++
		}
	}
	return n
}

// IsRemark reports whether the current row is no data but a total, a footnote,
// units or the header again, which shows in a time that is no time.
func (t *Table) IsRemark(timeColumn int) bool {
	cell := t.Cell(timeColumn)
	switch {
	case t.kind(timeColumn) == formulaCell:
		return false
	case timeColumn == Absent:
		return t.Filled() == 1 && !t.unended
	case cell != "" && cell[0] >= '0' && cell[0] <= '9':
		return false
	case timeColumn >= len(t.Cells):
		return !t.unended
	case !strings.ContainsFunc(cell, unicode.IsDigit):
		return true
	}
	return t.Filled() == 1 && !LooksLikeDate(cell) && !LooksLikeNumber(cell)
}

// SkipDataAbove counts the rows above Head[header] that are as wide as it and hold a date and a number.
func (t *Table) SkipDataAbove(header int) {
	for _, row := range t.Head[:header] {
		date := slices.IndexFunc(row.Cells, LooksLikeDate)
		if date < 0 || 2*row.Filled() <= t.Head[header].Filled() {
			continue
		}
		if slices.ContainsFunc(slices.Concat(row.Cells[:date], row.Cells[date+1:]), LooksLikeNumber) {
			t.SkipLine(row.Line, "data above the header")
		}
	}
}

// CheckLaterHeader refuses the current row if it is the header of a joined file
// that has its columns in another order, or other names for those of the values.
func (t *Table) CheckLaterHeader(h *Header, valueColumns []int) error {
	if t.Filled() < 2 || slices.Equal(t.Cells, h.Cells) ||
		slices.ContainsFunc(t.Cells, func(cell string) bool { return len(cell) > longestValue || LooksLikeNumber(cell) }) {
		return nil
	}
	if h.columns == nil {
		h.columns = map[string]int{}
		for column, key := range h.Keys {
			h.columns[key] = column
		}
	}
	later := Row{Cells: NewHeader(t.Row).Keys}
	kept, moved := 0, 0
	for column, key := range later.Cells {
		if _, known := h.columns[key]; !known || len(key) < 2 {
			continue
		}
		if column < len(h.Keys) && h.Keys[column] == key {
			kept++
		} else {
			moved++
		}
	}
	renamed := slices.ContainsFunc(valueColumns, func(column int) bool { return column < len(h.Keys) && later.Cell(column) != h.Keys[column] })
	// A row of units may repeat a name too, such as Date.
	if moved > 0 && kept+moved > 1 || renamed && kept > 0 && 2*kept >= h.Filled() && t.Line > h.Line+1 {
		return t.Errorf("it is a second header, with other columns than the first: keep each table in a file of its own")
	}
	return nil
}

// CheckWidth refuses a line of text whose cells do not line up with the header's.
func (t *Table) CheckWidth(h *Header) error {
	if len(t.Cells) == len(h.Cells) || t.reader.traits().separator == 0 {
		return nil
	}
	if len(t.Cells) < h.named {
		return t.Errorf("it has %d of %d columns, so the file is cut short or damaged: download it again, or mend that line",
			len(t.Cells), h.named)
	}
	if len(t.Cells) > len(h.Cells) && (Row{Cells: t.Cells[h.named:]}).Filled() > 0 {
		return t.Errorf("it has %d columns where %d are expected: put quotes around a value that holds the separator",
			len(t.Cells), h.named)
	}
	return nil
}
