package table

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
)

// sheetReader reads the rows of a sheet, with the type of each cell.
type sheetReader struct {
	*xmlPart
	book    *workbook
	row     Row
	cell    sheetCell
	hasData bool
	// A short reference can stand for a long text or a far column, so what the cells come to is limited too.
	rowBytes, sheetBytes int64
}

// sheetCell is the cell that is being read.
type sheetCell struct {
	column               int
	kind, style          string
	value, formula       []byte
	hasValue, hasFormula bool
}

func (b *workbook) openSheet(file *zip.File) (rowReader, error) {
	part, err := openPart(b.ctx, file)
	return &sheetReader{xmlPart: part, book: b}, err
}

func (r *sheetReader) traits() traits { return traits{rowWord: "row"} }

func (r *sheetReader) next() (Row, error) {
	for {
		token, err := r.token()
		switch token := token.(type) {
		case xml.StartElement:
			err = r.begin(token)
		case xml.CharData:
			err = r.addText(token)
		case xml.EndElement:
			if token.Name.Local == "c" && r.inside(0) == "row" {
				err = r.endCell()
			} else if token.Name.Local == "row" && r.inside(0) == "sheetData" {
				return r.row, nil
			}
		}
		switch {
		case err == io.EOF && !r.hasData:
			return Row{}, damagedWorkbook(errors.New("the sheet has lost its cells"))
		case err == io.EOF || err != nil && r.row.Line == 0:
			return Row{}, err
		case err != nil:
			return Row{}, fmt.Errorf("near row %d: %w", r.row.Line, err)
		}
	}
}

func (r *sheetReader) begin(element xml.StartElement) error {
	switch name, parent := element.Name.Local, r.inside(1); {
	case name == "c" && parent == "row" && r.inside(2) == "sheetData":
		column := r.cell.column + 1
		if reference := attribute(element, "r"); reference != "" {
			column = columnOf(reference)
		}
		if column < 0 {
			return damagedWorkbook(fmt.Errorf("%q names no cell", Brief(attribute(element, "r"))))
		}
		r.cell = sheetCell{column: column, kind: attribute(element, "t"), style: attribute(element, "s"),
			value: r.cell.value[:0], formula: r.cell.formula[:0]}
	case parent == "c" && (name == "v" || name == "is") && r.cell.hasValue && len(r.cell.value) > 0:
		return damagedWorkbook(fmt.Errorf("column %d has a cell with two values", r.cell.column+1))
	case parent == "c":
		r.cell.hasValue = r.cell.hasValue || name == "v" || name == "is"
		r.cell.hasFormula = r.cell.hasFormula || name == "f"
	case name == "row" && parent == "sheetData":
		line, err := strconv.Atoi(attribute(element, "r"))
		if err != nil {
			line = r.row.Line + 1
		}
		r.row, r.rowBytes, r.cell.column = Row{Cells: r.row.Cells[:0], kinds: r.row.kinds[:0], Line: line}, 0, -1
	case name == "sheetData":
		r.hasData = true
	case name == "c" || name == "row" && parent == "worksheet" || parent == "row" && name == "row":
		return damagedWorkbook(fmt.Errorf("<%s> is out of its place", name))
	}
	return nil
}

// columnOf returns the column, from 0, of a reference such as AB12, or -1.
func columnOf(reference string) int {
	column := 0
	for _, letter := range strings.TrimRight(reference, "0123456789") {
		if letter |= 0x20; letter < 'a' || letter > 'z' {
			return -1
		}
		column = min(26*column+int(letter-'a')+1, maxColumns+1)
	}
	return column - 1
}

var errLongRow = fmt.Errorf("a row is longer than the limit of %d MiB: delete its long texts", maxLineBytes>>20)

func (r *sheetReader) addText(text []byte) error {
	switch {
	case r.inside(0) == "v" || r.inString():
		r.cell.value = append(r.cell.value, text...)
	case r.inside(0) == "f" && r.inside(1) == "c":
		r.cell.formula = append(r.cell.formula, text...)
	}
	if len(r.cell.value)+len(r.cell.formula) > maxLineBytes {
		return errLongRow
	}
	return nil
}

func (r *sheetReader) endCell() error {
	text, kind, err := r.cellContent()
	column := r.cell.column
	switch {
	case err != nil || text == "":
		return err
	case column >= maxColumns:
		return errManyColumns
	case r.row.Cell(column) != "":
		return damagedWorkbook(fmt.Errorf("column %d has two cells in one row", column+1))
	}
	size := int64(len(text))
	for ; len(r.row.Cells) <= column; size++ {
		r.row.Cells, r.row.kinds = append(r.row.Cells, ""), append(r.row.kinds, textCell)
	}
	r.row.Cells[column], r.row.kinds[column] = text, kind
	if r.rowBytes, r.sheetBytes = r.rowBytes+size, r.sheetBytes+size; r.rowBytes > maxLineBytes {
		return errLongRow
	}
	return checkSpread(r.sheetBytes, r.decoder.InputOffset())
}

func (r *sheetReader) cellContent() (string, cellKind, error) {
	c := &r.cell
	value := strings.TrimSpace(string(c.value))
	isText := c.kind == "str" || c.kind == "inlineStr"
	switch {
	case c.hasFormula && (!c.hasValue || value == "" && !isText || value == "0" && r.book.uncalculated):
		return "=" + string(c.formula), formulaCell, nil
	case value == "":
		return "", textCell, nil
	case c.kind == "s":
		text, found := r.book.strings.at(value)
		if !found {
			return "", textCell, damagedWorkbook(fmt.Errorf("the text of column %d is missing", c.column+1))
		}
		return unescape(text), textCell, nil
	case c.kind == "b" && (value == "0" || value == "false"):
		return "FALSE", textCell, nil
	case c.kind == "b":
		return "TRUE", textCell, nil
	case c.kind == "e" && value[0] != '#':
		return "#VALUE!", textCell, nil
	case c.kind == "d":
		return value, dateCell, nil
	case isText || c.kind == "e":
		return unescape(value), textCell, nil
	case c.kind != "" && c.kind != "n":
		return "", textCell, damagedWorkbook(fmt.Errorf("column %d has a cell of the unknown type %q", c.column+1, Brief(c.kind)))
	}
	if style, _ := strconv.Atoi(c.style); style >= 0 && style < len(r.book.dateStyles) && r.book.dateStyles[style] {
		return value, dateCell, nil
	}
	return value, numberCell, nil
}

var escapedCharacter = pattern(`_x[0-9A-Fa-f]{4}_`)

// unescape reads what stands for a character that XML cannot hold, such as _x000D_.
func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escapedCharacter().ReplaceAllStringFunc(text, func(escape string) string {
		code, _ := strconv.ParseUint(escape[2:6], 16, 16) // The pattern has checked it.
		return string(rune(code))
	})
}
