// Package encode writes JSON and CSV, the same for every front end.
package encode

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/regbid/regbid/cmd/regbid/internal/words"
)

// JSON prints value as indented JSON.
func JSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

// CSV prints CSV in which numbers stay numbers and text stays text.
type CSV struct{ out *csv.Writer }

func NewCSV(w io.Writer, header ...string) CSV {
	writer := CSV{csv.NewWriter(w)}
	cells := make([]any, len(header))
	for i, name := range header {
		cells[i] = name
	}
	writer.Add(cells...)
	return writer
}

// Add prints a row. Pass numbers and times as they are, not as strings; a nil
// pointer or a zero time is an empty cell.
func (w CSV) Add(cells ...any) {
	record := make([]string, len(cells))
	for i, cell := range cells {
		record[i] = Cell(cell)
	}
	_ = w.out.Write(record) // Flush reports it.
}

func (w CSV) Flush() error {
	w.out.Flush()
	return w.out.Error()
}

// Cell writes one value as a row holds it.
func Cell(cell any) string {
	if t, ok := cell.(time.Time); ok {
		if t.IsZero() {
			return ""
		}
		return words.UTC(t)
	}
	switch value := reflect.ValueOf(cell); {
	case !value.IsValid() || value.Kind() == reflect.Pointer && value.IsNil():
		return ""
	case value.Kind() == reflect.Pointer:
		return Cell(value.Elem().Interface())
	case value.CanFloat():
		return strconv.FormatFloat(value.Float(), 'f', -1, value.Type().Bits())
	case value.CanInt():
		return strconv.FormatInt(value.Int(), 10)
	}
	text := words.Printable(fmt.Sprint(cell))
	// A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first.
	if start := strings.TrimSpace(text); start != "" && strings.ContainsRune("=+-@", rune(start[0])) {
		return "'" + text
	}
	return text
}
