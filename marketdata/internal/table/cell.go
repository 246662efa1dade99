package table

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// cellKind is what a workbook or JSON says that a cell holds.
type cellKind uint8

const (
	textCell    cellKind = iota
	numberCell           // written with a point, whatever the conventions of the text around it
	dateCell             // a date or a time, mostly as a serial number
	formulaCell          // a formula whose result was not saved
)

func (r Row) kind(column int) cellKind {
	if column < 0 || column >= len(r.kinds) {
		return textCell
	}
	return r.kinds[column]
}

var errNotCalculated = errors.New("is a formula whose result was not saved: " +
	"open the workbook in a spreadsheet and save it, so that it is calculated")

// CheckCalculated refuses text from the current row that is a formula without a result.
func (t *Table) CheckCalculated(cell string) error {
	for column, kind := range t.kinds {
		if kind == formulaCell && t.Cells[column] == cell {
			return t.cellError(cell, column, errNotCalculated)
		}
	}
	return nil
}

// BlameFormulas returns err, unless most first rows hold a formula without a result, which is then the cause.
func (t *Table) BlameFormulas(err error) error {
	rows := slices.DeleteFunc(slices.Clone(t.Head), func(row Row) bool { return !slices.Contains(row.kinds, formulaCell) })
	if 2*len(rows) <= len(t.Head) {
		return err
	}
	t.Row = rows[0]
	return t.CheckCalculated(t.Cell(slices.Index(t.kinds, formulaCell)))
}

func (t *Table) cellError(cell string, column int, cause error) error {
	return t.Errorf("%q in column %d %w", Brief(cell), column+1, cause)
}

// Number reads a cell of the current row. It is NaN if the cell is empty or says that it has no value.
func (t *Table) Number(column int) (float64, error) { return t.ParseNumber(t.Cell(column), column) }

// ParseNumber is Number for text taken from that column.
func (t *Table) ParseNumber(cell string, column int) (value float64, err error) {
	kind := t.kind(column)
	if !strings.Contains(t.Cell(column), cell) {
		kind = textCell // It is from another row.
	}
	switch kind {
	case textCell:
		value, err = t.numbers.parse(cell)
	case numberCell:
		value, err = typedNumber(cell)
	case dateCell:
		err = errors.New("is a date or a time, not a number: if a spreadsheet has made it one, type the number again; " +
			"otherwise give the cell a number's format")
	case formulaCell:
		err = errNotCalculated
	}
	if err != nil {
		return 0, t.cellError(cell, column, err)
	}
	if t.unended && column == len(t.Cells)-1 {
		t.Notef("The last line has no line end. If the file was cut short there, its last value (%s) is too.", Brief(cell))
	}
	return value, nil
}

func typedNumber(cell string) (float64, error) {
	if strings.Trim(cell, "0123456789+-.eE") == "" && !IsMissing(cell) {
		return finite(strconv.ParseFloat(cell, 64))
	}
	if IsMissing(cell) {
		return math.NaN(), nil
	}
	return 0, errNotANumber
}

// WhyMissing is the reason to skip a cell of the current row that Number reads as NaN.
func (t *Table) WhyMissing(column int) string {
	if cell := strings.ToUpper(t.Cell(column)); strings.HasPrefix(cell, "#") && cell != "#N/A" {
		return "no value but a spreadsheet's error (" + cell + ")"
	}
	return "no value"
}

// finishNumbers refuses numbers such as 1,234 whose mark nothing has settled, and notes those that little has.
func (t *Table) finishNumbers() error {
	if t.given.Decimal != "" {
		return nil
	}
	if example := t.numbers.doubtful(t.reader.traits().separator); example != "" {
		return fmt.Errorf("the number %q could have decimals or thousands%s: add --decimal point or --decimal comma",
			example, t.numbers.contrast())
	}
	if grouped, decimal := t.numbers.readAsThousands(); grouped != "" {
		t.Notef("Numbers such as %s were read as thousands, since %s has the other mark; --decimal says otherwise.", grouped, decimal)
	}
	return nil
}
