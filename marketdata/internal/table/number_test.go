package table

import (
	"math"
	"strconv"
	"strings"
	"testing"
)

func TestNumbers(t *testing.T) {
	for cell, want := range map[string]float64{
		"12": 12, "-.16": -0.16, "1e-3": 0.001, "+5.": 5, "$1,234.50": 1234.5, "(12.30)": -12.3, "($1,200.00)": -1200,
		"-$3.5": -3.5, "$-3.5": -3.5, "7.5-": -7.5, "1\u00a0234.5": 1234.5, "1'234.5": 1234.5, "25 $/MWh": 25, "１２": 12,
		"$-": 0, "$ -": 0, "- $": 0, "$(1.5)": -1.5,
	} {
		if got, err := new(numberParser).parse(cell); got != want || err != nil {
			t.Errorf("%q is %v (%v), want %v", cell, got, err, want)
		}
	}
	for _, cell := range []string{"inf", "0x10", "1_000", "1.2.3", "12 34", "1,23,4", "--5", "(-5)", "$", ".", "e5", "1e999", "5%", "€5"} {
		if got, err := new(numberParser).parse(cell); err == nil {
			t.Errorf("%q was read as %v", cell, got)
		}
	}
}

// FuzzNumber holds the parser to strconv, with either decimal mark, wherever both take a cell.
func FuzzNumber(f *testing.F) {
	for _, cell := range []string{"1.5", "-0.25e3", "$1,234.50", "(1.234,5)"} {
		f.Add(cell)
	}
	f.Fuzz(func(t *testing.T, cell string) {
		got, err := new(numberParser).parse(cell)
		if err != nil || math.IsNaN(got) {
			return
		}
		want, err := strconv.ParseFloat(cell, 64)
		if math.IsInf(got, 0) || err == nil && got != want {
			t.Fatalf("%q is %v, want %v", cell, got, want)
		}
		if comma, commaErr := (&numberParser{decimal: DecimalComma}).parse(strings.ReplaceAll(cell, ".", ",")); err == nil && comma != want {
			t.Errorf("%q with a comma is %v (%v)", cell, comma, commaErr)
		}
	})
}
