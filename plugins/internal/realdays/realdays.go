// Package realdays gives tests ten days of PJM's RegD signal. The files may not be redistributed, so they lie outside the module.
package realdays

import (
	"cmp"
	"encoding/csv"
	"os"
	"path/filepath"
	"strconv"
	"testing"
	"time"
)

// SampleSeconds is the time between two of a day's values.
const SampleSeconds = 2

// Day is a whole day of the signal, with the building's sign: 1 asks for more load.
type Day struct {
	Date   string
	Signal []float64
}

// Read returns the three recorded days and then the seven reconstructed ones, or skips the test.
// It must be called from a package that is directly under plugins.
func Read(t testing.TB) []Day {
	t.Helper()
	dir := cmp.Or(os.Getenv("REGBID_TEST_DATA"), filepath.Join("..", "..", "..", "shared", "data"))
	return append(
		readFile(t, filepath.Join(dir, "pjm", "signal_regd_2020-07.csv")),
		readFile(t, filepath.Join(dir, "..", "sites", "signal", "regd_2020-07_reconstructed.csv"))...)
}

func readFile(t testing.TB, path string) (days []Day) {
	t.Helper()
	file, err := os.Open(path)
	if err != nil && os.Getenv("REGBID_REQUIRE_ALL") != "1" {
		t.Skipf("set REGBID_TEST_DATA to the folder of real ISO files: %v", err)
	}
	check := func(err error) {
		if err != nil {
			t.Fatalf("%s: %v", path, err)
		}
	}
	check(err)
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	check(err)
	for column := 1; column < len(rows[0]); column++ {
		date, err := time.Parse("1/2/2006", rows[0][column])
		check(err)
		day := Day{Date: date.Format(time.DateOnly), Signal: make([]float64, len(rows)-1)}
		for i, row := range rows[1:] {
			value, err := strconv.ParseFloat(row[column], 64)
			check(err)
			day.Signal[i] = -value
		}
		days = append(days, day)
	}
	return days
}

// Every returns the day's values at a step that is a multiple of SampleSeconds.
func (d Day) Every(stepSeconds int) []float64 {
	var values []float64
	for i := 0; i < len(d.Signal); i += stepSeconds / SampleSeconds {
		values = append(values, d.Signal[i])
	}
	return values
}
