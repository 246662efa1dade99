package report

import (
	"math"
	"strconv"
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
}

func textColumn(title string) column         { return column{Title: title, Text: true} }
func numberColumn(title, unit string) column { return column{Title: title, Unit: unit} }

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

func classIf(holds bool, class string) string {
	if holds {
		return class
	}
	return ""
}
