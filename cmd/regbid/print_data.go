package main

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"reflect"
	"strconv"
	"strings"
	"time"
)

// printJSON prints value as indented JSON.
func printJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

// csvWriter prints CSV in which numbers stay numbers and text stays text.
type csvWriter struct{ out *csv.Writer }

func newCSV(w io.Writer, header ...string) csvWriter {
	writer := csvWriter{csv.NewWriter(w)}
	cells := make([]any, len(header))
	for i, name := range header {
		cells[i] = name
	}
	writer.add(cells...)
	return writer
}

// add prints a row. Pass numbers and times as they are, not as strings; a nil
// pointer or a zero time is an empty cell.
func (w csvWriter) add(cells ...any) {
	record := make([]string, len(cells))
	for i, cell := range cells {
		record[i] = csvCell(cell)
	}
	_ = w.out.Write(record) // flush reports it.
}

func (w csvWriter) flush() error {
	w.out.Flush()
	return w.out.Error()
}

func csvCell(cell any) string {
	if t, ok := cell.(time.Time); ok {
		if t.IsZero() {
			return ""
		}
		return utcText(t)
	}
	switch value := reflect.ValueOf(cell); {
	case !value.IsValid() || value.Kind() == reflect.Pointer && value.IsNil():
		return ""
	case value.Kind() == reflect.Pointer:
		return csvCell(value.Elem().Interface())
	case value.CanFloat():
		return strconv.FormatFloat(value.Float(), 'f', -1, value.Type().Bits())
	case value.CanInt():
		return strconv.FormatInt(value.Int(), 10)
	}
	text := printable(fmt.Sprint(cell))
	// A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first.
	if start := strings.TrimSpace(text); start != "" && strings.ContainsRune("=+-@", rune(start[0])) {
		return "'" + text
	}
	return text
}
