package terminal

import (
	"bufio"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/rivo/uniseg"

	"github.com/regbid/regbid/cmd/regbid/internal/words"
)

const columnGap = "  "

// Column is a column of a table. A "\n" in its title starts a second line.
type Column struct {
	title   string
	numeric bool // aligned to the right, and never wrapped
}

// TextColumn is aligned to the left, and may be wrapped.
func TextColumn(title string) Column { return Column{title: title} }

// NumberColumn is aligned to the right.
func NumberColumn(title string) Column { return Column{title: title, numeric: true} }

// Table prints aligned columns. Where they would pass the page's width, text
// columns are wrapped.
type Table struct {
	columns []Column
	rows    []tableRow
}

type tableRow struct {
	cells []string
	style Style
}

// NewTable returns a table without rows.
func NewTable(columns ...Column) *Table { return &Table{columns: columns} }

// IsEmpty reports whether the table has no rows.
func (t *Table) IsEmpty() bool { return len(t.rows) == 0 }

// Add appends a row. Cells that are left out at its end are empty.
func (t *Table) Add(cells ...string) { t.AddStyled(Plain, cells...) }

// AddStyled appends a row that stands out on a terminal.
func (t *Table) AddStyled(s Style, cells ...string) {
	row := tableRow{cells: make([]string, len(t.columns)), style: s}
	for i, cell := range cells {
		row.cells[i] = words.Printable(cell)
	}
	t.rows = append(t.rows, row)
}

// Print prints the headings and the rows.
func (t *Table) Print(w io.Writer) {
	out := bufio.NewWriter(w)
	defer out.Flush()
	widths, colour := t.widths(), usesColour(w)
	printRow := func(cells [][]string, s Style) {
		for _, line := range t.lines(cells, widths) {
			if colour {
				line = s.apply(line)
			}
			out.WriteString(line + "\n")
		}
	}
	cells := make([][]string, len(t.columns))
	for i, c := range t.columns {
		for line := range strings.SplitSeq(c.title, "\n") {
			cells[i] = append(cells[i], fold(words.Printable(line), widths[i])...)
		}
	}
	if slices.ContainsFunc(t.columns, func(c Column) bool { return c.title != "" }) {
		printRow(cells, Bold)
	}
	for _, row := range t.rows {
		for i, cell := range row.cells {
			cells[i] = fold(cell, widths[i])
		}
		printRow(cells, row.style)
	}
}

// widths narrows, a character at a time, the text column in which that wraps
// the fewest cells for its width, until the table fits the page.
func (t *Table) widths() []int {
	const narrowest = 10
	widths, cellsOfWidth := make([]int, len(t.columns)), make([]map[int]int, len(t.columns))
	total := len(columnGap) * (len(widths) - 1)
	for i, c := range t.columns {
		cellsOfWidth[i] = map[int]int{}
		for line := range strings.SplitSeq(c.title, "\n") {
			cellsOfWidth[i][Width(words.Printable(line))]++
		}
		for _, row := range t.rows {
			cellsOfWidth[i][Width(row.cells[i])]++
		}
		widths[i] = slices.Max(slices.Collect(maps.Keys(cellsOfWidth[i])))
		total += widths[i]
	}
	cost := func(i int) float64 {
		return float64(cellsOfWidth[i][widths[i]]) / float64(widths[i]*widths[i]*widths[i])
	}
	for ; total > PageWidth; total-- {
		best := -1
		for i, c := range t.columns {
			if !c.numeric && widths[i] > narrowest && (best < 0 || cost(i) < cost(best)) {
				best = i
			}
		}
		if best < 0 {
			break
		}
		cellsOfWidth[best][widths[best]-1] += cellsOfWidth[best][widths[best]]
		widths[best]--
	}
	return widths
}

// lines lays out one row, whose cells may each have several lines.
func (t *Table) lines(cells [][]string, widths []int) []string {
	height := 0
	for _, cell := range cells {
		height = max(height, len(cell))
	}
	lines := make([]string, height)
	for n := range lines {
		var line strings.Builder
		for i, cell := range cells {
			text := ""
			if n < len(cell) {
				text = cell[n]
			}
			padding := strings.Repeat(" ", max(0, widths[i]-Width(text)))
			if t.columns[i].numeric {
				line.WriteString(padding + text + columnGap)
			} else {
				line.WriteString(text + padding + columnGap)
			}
		}
		lines[n] = strings.TrimRight(line.String(), " ")
	}
	return lines
}

// fold is wrap that also breaks a word that is too wide.
func fold(text string, width int) []string {
	if Width(text) <= width {
		return []string{text}
	}
	var lines []string
	for _, line := range Wrap(text, width) {
		start, used := 0, 0
		for characters := uniseg.NewGraphemes(line); characters.Next(); used += characters.Width() {
			if used+characters.Width() > width {
				at, _ := characters.Positions()
				lines, start, used = append(lines, line[start:at]), at, 0
			}
		}
		lines = append(lines, line[start:])
	}
	return lines
}
