package table

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
)

const maxNumberRows = 100_000

// ReadNumbers returns the wanted columns of the one table in a file that has them.
func ReadNumbers(ctx context.Context, name string, content *io.SectionReader, wanted []string) (rows [][]float64, err error) {
	all := func(sheets []*Source) ([]*Source, error) { return sheets, nil }
	err = ReadEach(ctx, name, content, new(Report), all, func(source *Source) error {
		return source.Read(ctx, Conventions{}, func(t *Table) error {
			found, err := readNumbers(t, wanted)
			if err == nil && rows != nil {
				return errors.New("it is the second table with these columns: keep one")
			}
			if err == nil {
				rows = found
			}
			return err
		})
	})
	return rows, err
}

func readNumbers(t *Table, wanted []string) ([][]float64, error) {
	header, columns, err := findNumberColumns(t, wanted)
	if err != nil {
		return nil, err
	}
	var rows [][]float64
	for t.Next() {
		if len(rows) == maxNumberRows {
			return nil, fmt.Errorf("it has more than the limit of %d rows", maxNumberRows)
		}
		row, err := t.numberRow(header, columns)
		if err != nil {
			return nil, err
		}
		rows = append(rows, row)
	}
	if t.err != nil {
		return nil, t.err
	}
	if example := t.numbers.doubtful(t.reader.traits().separator); example != "" {
		return nil, fmt.Errorf("the number %q could have decimals or thousands: write it without a thousands mark, "+
			"or with another decimal", example)
	}
	if len(rows) == 0 {
		return nil, errors.New("it has a header but no rows")
	}
	for i, column := range columns {
		// A workbook holds cells that show as per cent as fractions already.
		if name := header.Cell(column); !isNumberCell(name) && strings.Contains(name, "%") &&
			slices.ContainsFunc(rows, func(row []float64) bool { return row[i] > 1 }) {
			for _, row := range rows {
				row[i] /= 100
			}
		}
	}
	return rows, nil
}

func (t *Table) numberRow(header *Header, columns []int) ([]float64, error) {
	if err := t.CheckWidth(header); err != nil {
		return nil, err
	}
	row := make([]float64, len(columns))
	for i, column := range columns {
		digits, perCent := strings.CutSuffix(t.Cell(column), "%")
		value, err := t.ParseNumber(strings.TrimSpace(digits), column)
		if errors.Is(err, errNotANumber) || err == nil && math.IsNaN(value) {
			return nil, t.Errorf("%q in column %d is not a number: correct it, or delete the row", Brief(t.Cell(column)), column+1)
		}
		if err != nil {
			return nil, err
		}
		if row[i] = value; perCent {
			row[i] /= 100
		}
	}
	return row, nil
}

func isNumberCell(cell string) bool {
	return LooksLikeNumber(strings.TrimSpace(strings.TrimSuffix(cell, "%")))
}

// findNumberColumns moves to the first row of numbers, and returns the row that gives the table its width.
func findNumberColumns(t *Table, wanted []string) (*Header, []int, error) {
	if len(t.Head) == 0 {
		return nil, nil, ErrNoRows
	}
	for i, row := range t.Head {
		header := NewHeader(row)
		if columns := matchColumns(header, wanted); columns != nil {
			t.StartAt(i + 1)
			return header, columns, header.CheckUnique()
		}
	}
	// Without a header, only a title of one cell may stand above the numbers.
	first := slices.IndexFunc(t.Head, func(row Row) bool { return row.Filled() > 1 || slices.ContainsFunc(row.Cells, isNumberCell) })
	if first >= 0 && t.Head[first].Filled() == len(wanted) {
		var columns []int
		for column, cell := range t.Head[first].Cells {
			if isNumberCell(cell) {
				columns = append(columns, column)
			}
		}
		if t.StartAt(first); len(columns) == len(wanted) {
			return NewHeader(t.Head[first]), columns, nil
		}
	}
	return nil, nil, Unrecognised(fmt.Sprintf("it needs the columns %s, named in a header or else alone and in that order, "+
		"but has %s", strings.Join(wanted, ", "), t.LikelyHeader().List()))
}

// matchColumns finds each wanted column by its name, or as the one whose name holds its first word.
func matchColumns(header *Header, wanted []string) []int {
	var columns []int
	for _, name := range wanted {
		column := header.Find(Key(name))
		if column == Absent {
			word, _, _ := strings.Cut(name, "_")
			holdsWord := func(key string) bool { return strings.Contains(key, Key(word)) }
			if column = slices.IndexFunc(header.Keys, holdsWord); column >= 0 && slices.ContainsFunc(header.Keys[column+1:], holdsWord) {
				return nil
			}
		}
		if column == Absent || slices.Contains(columns, column) {
			return nil
		}
		columns = append(columns, column)
	}
	return columns
}
