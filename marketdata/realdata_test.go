package marketdata_test

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/regbid/regbid/marketdata"
)

// realFile returns the path of a real ISO file. Those may not be redistributed, so they lie outside the module.
func realFile(t *testing.T, name string) string {
	t.Helper()
	dir := os.Getenv("REGBID_TEST_DATA")
	if dir == "" {
		dir = filepath.Join("..", "..", "shared", "data")
	}
	path := filepath.Join(dir, name)
	if _, err := os.Stat(path); err != nil {
		if os.Getenv("REGBID_REQUIRE_ALL") == "1" {
			t.Fatal(err)
		}
		t.Skipf("set REGBID_TEST_DATA to the folder of real ISO files: %v", err)
	}
	return path
}

func readFile(t *testing.T, path string, options marketdata.ReadOptions) (marketdata.Contents, error) {
	t.Helper()
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	// Without its name, so that only the content can tell what it is.
	return marketdata.Read(t.Context(), "download", file, options)
}

var realContents sync.Map

func readReal(t *testing.T, name string) marketdata.Contents {
	t.Helper()
	if contents, read := realContents.Load(name); read {
		return contents.(marketdata.Contents)
	}
	var options marketdata.ReadOptions
	switch name {
	case "pjm/analyst_dom_rt_lmp_2018-22.csv":
		options.ISO = "pjm"
	case "gridstatus/isone_lmp_data.csv":
		options.ISO, options.Market = "isone", "rt"
	}
	contents, err := readFile(t, realFile(t, name), options)
	if err != nil {
		t.Fatal(err)
	}
	realContents.Store(name, contents)
	return contents
}

func TestRealFilesGiveTheExpectedValues(t *testing.T) {
	list, err := os.ReadFile(realFile(t, "expected.csv"))
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(strings.NewReader(string(list))).ReadAll()
	if err != nil || len(rows) < 2 {
		t.Fatal(err)
	}
	for _, row := range rows[1:] {
		key := marketdata.SeriesKey{ISO: row[2], Market: row[3], Series: row[4], Location: row[5]}
		intervals := intervalsOf(readReal(t, row[0]), key)
		i := slices.IndexFunc(intervals, func(x marketdata.Interval) bool { return x.Start.Equal(utc(row[6])) })
		if i < 0 {
			t.Errorf("%s: no %s at %s", row[0], key, row[6])
		} else if got := intervals[i].Value; !scalar.EqualWithinAbs(got, number(row[7]), 1e-6) {
			t.Errorf("%s: %s at %s is %v, want %s (%s)", row[0], key, row[6], got, row[7], row[8])
		}
	}
}

// TestEveryRealFileKeepsTheContract also holds each file to the hours that it
// is known to lack, so a day of 23 or 25 hours that is misread shows as a gap.
func TestEveryRealFileKeepsTheContract(t *testing.T) {
	missingHours := map[string]float64{
		"pjm/analyst_dom_rt_lmp_2018-22.csv": 92,
		"pjm/reg_market_results_2016.csv":    9,
		"isone/2014_smd_hourly_ISONE_CA.csv": 2,
		"gridstatus/isone_lmp_data.csv":      24,
	}
	root := realFile(t, ".")
	paths, _ := filepath.Glob(filepath.Join(root, "*", "*"))
	for _, path := range paths {
		name := filepath.Base(filepath.Dir(path)) + "/" + filepath.Base(path)
		if strings.Contains(name, "signal") || strings.Contains(name, "ancillary_services") {
			continue
		}
		contents := readReal(t, name)
		checkContract(t, contents)
		for _, series := range contents.Prices {
			from, to := series.Intervals[0].Start, series.Intervals[len(series.Intervals)-1].End
			_, covered := marketdata.Average(series.Intervals, from, to)
			if missing := (to.Sub(from) - covered).Hours(); missing != missingHours[name] {
				t.Errorf("%s: %s lacks %v hours, want %v", name, series.Key, missing, missingHours[name])
			}
			if zone, _ := marketdata.Zone(series.Key.ISO); from.In(zone).Format(time.TimeOnly) != "00:00:00" {
				t.Errorf("%s: %s starts at %v, not at local midnight", name, series.Key, from.In(zone))
			}
		}
	}
}

func TestRealAncillaryServicesHoldNoRegulationPrice(t *testing.T) {
	_, err := readFile(t, realFile(t, "pjm/ancillary_services_2024-09.csv"), marketdata.ReadOptions{})
	wantError(t, err, "no regulation price", "Synchronized Reserve")
}

func TestRealSignals(t *testing.T) {
	start := utc("2014-07-01T04:00:00Z")
	for _, test := range []struct {
		file    string
		options marketdata.ReadOptions
		start   time.Time
		step    time.Duration
		samples int
	}{
		{"pjm/signal_regd_2020-07.csv", marketdata.ReadOptions{}, utc("2020-07-16T04:00:00Z"), 2 * time.Second, 3 * 43200},
		{"pjm/signal_rega_2017-08.csv", marketdata.ReadOptions{}, utc("2017-08-01T20:00:00Z"), 2 * time.Second, 2 * 14401},
		{"pjm/signal_selftest.CSV", marketdata.ReadOptions{Start: start, Step: 2 * time.Second}, start, 2 * time.Second, 1201},
		{"isone/signal_simulated_agc.xlsx", marketdata.ReadOptions{Start: start, Scale: 10, Sheet: "Energy Neutral Continuous"},
			start, 4 * time.Second, 21586},
	} {
		test.options.Signal = "test"
		contents, err := readFile(t, realFile(t, test.file), test.options)
		if err != nil {
			t.Fatal(err)
		}
		checkContract(t, contents)
		first, step, samples := contents.Signal.Covered[0], contents.Signal.Step, samplesOf(contents)
		if !first.Start.Equal(test.start) || step != test.step || len(samples) != test.samples {
			t.Errorf("%s: %d samples from %v every %v", test.file, len(samples), first.Start, step)
		}
	}
}
