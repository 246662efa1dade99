package table

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/regbid/regbid/marketdata/internal/clock"
	"github.com/regbid/regbid/marketdata/internal/text"
)

// headRows is how far down a header may lie, and how many rows show a layout.
const headRows = 100

// Row is a row that is not empty, with its cells trimmed.
type Row struct {
	Cells   []string
	Line    int
	kinds   []cellKind // by column; nil in delimited text
	unended bool       // it is the file's last line, and has no line end
}

// Cell returns the text in a column, or "" if the row has no such column.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

type rowReader interface {
	next() (Row, error) // the cells last until the next call
	traits() traits
	io.Closer
}

type traits struct {
	rowWord   string
	separator rune // 0 unless the table is delimited text
	note      string
}

// Conventions are what the user says of a file's dates and numbers. What is
// left out is learned from the file.
type Conventions struct {
	DateOrder clock.Order
	Decimal   Decimal
}

// Table is one pass over a Source. Its Row is the current one.
type Table struct {
	*Source
	Row
	Report
	Head []Row // the first rows, for finding the layout

	ctx     context.Context
	reader  rowReader
	given   Conventions
	dates   clock.Parser
	numbers numberParser
	endings lineEndings
	nextRow int
	ended   bool
	err     error
}

// Read hands the table to read. If the table turns out to have the day first or
// decimal commas, it starts over, so read must keep nothing from an earlier call.
func (s *Source) Read(ctx context.Context, given Conventions, read func(*Table) error) error {
	known := given
	for {
		err := s.readOnce(ctx, given, known, read)
		switch {
		case errors.Is(err, clock.ErrDayFirst) && known.DateOrder == "":
			known.DateOrder = clock.DayFirst
		case errors.Is(err, errDecimalComma) && known.Decimal == "":
			known.Decimal = DecimalComma
		default:
			return s.Wrap(err)
		}
	}
}

func (s *Source) readOnce(ctx context.Context, given, known Conventions, read func(*Table) error) error {
	reader, err := s.open()
	if err != nil {
		return err
	}
	defer reader.Close()
	t := &Table{Source: s, ctx: ctx, reader: reader, given: given,
		dates: clock.Parser{Order: known.DateOrder, Epoch1904: s.epoch1904}, numbers: numberParser{decimal: known.Decimal}}
	for len(t.Head) < headRows && t.advance() {
		t.Cells, t.kinds = slices.Clone(t.Cells), slices.Clone(t.kinds)
		t.Head = append(t.Head, t.Row)
	}
	if t.err != nil {
		return t.err
	}
	return read(t)
}

// StartAt makes Head[i] the row that Next moves to.
func (t *Table) StartAt(i int) { t.nextRow = i }

// Next moves to the next row. After the last one, call Finish.
func (t *Table) Next() bool {
	if t.nextRow++; t.nextRow <= len(t.Head) {
		t.Row = t.Head[t.nextRow-1]
		return true
	}
	if t.nextRow%4096 == 0 && t.err == nil {
		t.err = t.ctx.Err()
	}
	return t.advance()
}

func (t *Table) advance() bool {
	for empty := 0; t.err == nil && !t.ended; empty++ {
		row, err := t.reader.next()
		switch {
		case err == io.EOF:
			t.ended = true
		case err != nil:
			t.err = err
		case len(row.Cells) > maxColumns:
			t.err = errManyColumns
		case t.trimCells(row.Cells):
			if t.Row = row; t.endings.cutShort(row) {
				t.err = t.Errorf("its last value is shorter than all those above and has no line end, so the file is cut short: " +
					"download it again, or if it is whole, end that line")
			}
			return t.err == nil
		case empty > maxEmptyRows:
			t.err = fmt.Errorf("it has more than the limit of %d empty rows on end", maxEmptyRows)
		}
	}
	return false
}

func (t *Table) trimCells(cells []string) (filled bool) {
	for i, cell := range cells {
		if last := len(cell) - 1; last >= 0 && (cell[0] <= ' ' || cell[0] > '~' || cell[last] <= ' ' || cell[last] > '~') {
			// Files that were joined keep a byte-order mark at each seam.
			cell = strings.TrimSpace(strings.TrimPrefix(t.Text(cell), "\ufeff"))
			cells[i] = cell
		}
		filled = filled || cell != ""
	}
	return filled
}

// Text returns a cell as UTF-8, and notes if that took a guess at the code page.
func (t *Table) Text(cell string) string {
	repaired := text.Repair(cell)
	if repaired != cell {
		t.Notef("Text that is not UTF-8 was read as Windows-1252. If a name looks wrong, save the file as UTF-8.")
	}
	return repaired
}

// Finish returns what stopped Next, or what remains ambiguous. In a layout of
// an ISO's own (usDates), the month comes first unless there is a sign otherwise.
func (t *Table) Finish(usDates bool) error {
	if t.err != nil {
		return t.err
	}
	traits := t.reader.traits()
	if traits.note != "" {
		t.Notef("%s", traits.note)
	}
	if t.dates.HalfConverted() && t.given.DateOrder == "" {
		return errors.New("some dates are numbers and others text, as when a spreadsheet has swapped day and month in " +
			"some: import the file as it was downloaded, or confirm that they are right with --date-order mdy")
	}
	if date, inDoubt := t.dates.Doubt(); inDoubt {
		if !usDates || t.dates.LooksDayFirst(t.File) {
			return fmt.Errorf("the date %q could have the day or the month first: add --date-order mdy or --date-order dmy", date)
		}
		if traits.separator == ';' || t.numbers.decimal == DecimalComma {
			t.Notef("Dates such as %s were read month first, as the ISO writes them; --date-order dmy says otherwise.", date)
		}
	}
	return t.finishNumbers()
}

// Place names a line of the table, such as "line 12".
func (t *Table) Place(line int) string { return fmt.Sprintf("%s %d", t.reader.traits().rowWord, line) }

// Placer returns a Place that also names the table, and that outlasts it.
func (t *Table) Placer() func(line int) string {
	name, word := t.Name(), t.reader.traits().rowWord
	return func(line int) string { return joinPlace(name, fmt.Sprintf("%s %d", word, line)) }
}

// Errorf returns an error about the current row.
func (t *Table) Errorf(format string, args ...any) error {
	return fmt.Errorf("%s: %w", t.Place(t.Line), fmt.Errorf(format, args...))
}

// Skip counts the current row, or a value in it, as left out.
func (t *Table) Skip(reason string) { t.SkipLine(t.Line, reason) }

// SkipLine is Skip for an earlier row.
func (t *Table) SkipLine(line int, reason string) {
	if i := t.skipIndex(reason); i >= 0 {
		if t.Skips[i].lastLine != line {
			t.Skips[i].Rows, t.Skips[i].lastLine = t.Skips[i].Rows+1, line
		}
		return
	}
	t.Skips = append(t.Skips, Skip{Reason: reason, Rows: 1, First: t.Placer()(line), lastLine: line})
}

// Stamp reads a date or time that the current row holds.
func (t *Table) Stamp(cell string) (clock.Stamp, error) {
	if err := t.CheckCalculated(cell); err != nil {
		return clock.Stamp{}, err
	}
	stamp, err := t.dates.Parse(cell)
	if err != nil {
		return stamp, t.Errorf("%q %w", Brief(cell), err)
	}
	return stamp, nil
}

// Brief shortens a cell for a message.
func Brief(cell string) string {
	const most = 40
	cell = text.Repair(cell[:min(len(cell), (most+1)*utf8.UTFMax)])
	if runes := []rune(cell); len(runes) > most {
		return string(runes[:most]) + "..."
	}
	return strings.Clone(cell)
}
