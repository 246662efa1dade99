package report

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

type table struct {
	Columns []column
	Rows    []row
	// Sortable lets the reader sort by any column.
	Sortable bool
}

type column struct {
	Title, Unit string
	// Text is aligned to the left, and numbers to the right.
	Text bool
	// pageOnly is for a column that a terminal has no room for, and optional for one that says nothing while it is zero.
	pageOnly, optional bool
}

func textColumn(title string) column         { return column{Title: title, Text: true} }
func numberColumn(title, unit string) column { return column{Title: title, Unit: unit} }

func (c column) onPageOnly() column { c.pageOnly = true; return c }
func (c column) unlessZero() column { c.optional = true; return c }

type row struct {
	Cells []cell
	// Class is "", chosenRow or faintRow.
	Class string
}

const chosenRow, faintRow = "chosen", "faint"

// cell is sorted by its Key, which is a number, or else by its text.
type cell struct{ Text, Key string }

func textCell(text string) cell { return cell{Text: text} }

func numberCell[T ~float64](x T, decimals int) cell { return keyedCell(number(x, decimals), x) }

func countCell(n int) cell { return numberCell(float64(n), 0) }

func keyedCell[T ~float64](text string, key T) cell {
	if math.IsNaN(float64(key)) {
		return cell{Text: text}
	}
	return cell{text, strconv.FormatFloat(float64(key), 'g', 12, 64)}
}

func (t *table) add(class string, cells ...cell) { t.Rows = append(t.Rows, row{cells, class}) }

// without returns the table less some columns.
func (t *table) without(drops func(column, []cell) bool) *table {
	kept := &table{Sortable: t.Sortable, Rows: make([]row, len(t.Rows))}
	for i, c := range t.Columns {
		cells := make([]cell, len(t.Rows))
		for k, r := range t.Rows {
			cells[k] = r.Cells[i]
		}
		if drops(c, cells) {
			continue
		}
		kept.Columns = append(kept.Columns, c)
		for k, r := range t.Rows {
			kept.Rows[k] = row{append(kept.Rows[k].Cells, cells[k]), r.Class}
		}
	}
	return kept
}

// trimmed drops the columns that say nothing: figures that the run lacks, or that its building does not have.
func (t *table) trimmed() *table {
	return t.without(func(c column, cells []cell) bool {
		nothing := "–"
		if c.optional {
			nothing += "0."
		}
		return !slices.ContainsFunc(cells, func(c cell) bool { return strings.Trim(c.Text, nothing) != "" })
	})
}

func classIf(holds bool, class string) string {
	if holds {
		return class
	}
	return ""
}
