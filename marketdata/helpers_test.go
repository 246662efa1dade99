package marketdata_test

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/regbid/regbid/marketdata"
)

// Every table in these tests is generated: the layouts are the ISOs', the figures are not.

type options = marketdata.ReadOptions

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func utc(text string) time.Time  { return must(time.Parse(time.RFC3339, text)).UTC() }
func number(text string) float64 { return must(strconv.ParseFloat(text, 64)) }

func readText(t testing.TB, content string, o options) (marketdata.Contents, error) {
	return marketdata.Read(t.Context(), "test.csv", strings.NewReader(content), o)
}

func mustRead(t testing.TB, content string, o options) marketdata.Contents {
	t.Helper()
	contents, err := readText(t, content, o)
	if err != nil {
		t.Fatalf("%v, reading\n%.600s", err, content)
	}
	checkContract(t, contents)
	return contents
}

func wantError(t testing.TB, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got the error %v, want one with %q", err, part)
		}
	}
}

// checkContract holds a result to what every reader promises.
func checkContract(t testing.TB, contents marketdata.Contents) {
	t.Helper()
	if len(contents.Prices) == 0 && contents.Signal == nil {
		t.Fatal("no error, and no data")
	}
	for _, series := range contents.Prices {
		if key := series.Key; key.ISO == "" || key.Market == "" || key.Series == "" || len(series.Intervals) == 0 {
			t.Fatalf("%q has %d intervals", key, len(series.Intervals))
		}
		for i, x := range series.Intervals {
			if x.Start.Location() != time.UTC || x.End.Location() != time.UTC || !x.End.After(x.Start) ||
				i > 0 && x.Start.Before(series.Intervals[i-1].End) || math.IsNaN(x.Value) || math.IsInf(x.Value, 0) {
				t.Fatalf("%s: interval %d is %v", series.Key, i, x)
			}
		}
	}
	if contents.Signal == nil {
		return
	}
	var end time.Time
	for s, err := range contents.Signal.Segments() {
		if err != nil || s.Step <= 0 || len(s.Values) == 0 || s.Start.Before(end) {
			t.Fatalf("a segment starts at %v, with %d samples every %v (%v)", s.Start, len(s.Values), s.Step, err)
		}
		end = s.End()
	}
}

func intervalsOf(contents marketdata.Contents, key marketdata.SeriesKey) []marketdata.Interval {
	for _, series := range contents.Prices {
		if series.Key == key {
			return series.Intervals
		}
	}
	return nil
}

// outline writes prices briefly, as "pjm rt energy at DOM: 01T05:00+60=31.5 ...".
func outline(contents marketdata.Contents) string {
	var lines []string
	for _, series := range contents.Prices {
		line := series.Key.String() + ":"
		for _, x := range series.Intervals {
			line += fmt.Sprintf(" %s+%g=%g", x.Start.Format("02T15:04"), x.End.Sub(x.Start).Minutes(), x.Value)
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, "\n")
}

// samplesOf writes each sample as "01T05:00:02=0.5".
func samplesOf(contents marketdata.Contents) (samples []string) {
	for s := range contents.Signal.Segments() {
		for i, value := range s.Values {
			samples = append(samples, fmt.Sprintf("%s=%g", s.Start.Add(time.Duration(i)*s.Step).Format("02T15:04:05.999"), value))
		}
	}
	return samples
}

// zipped packs names and contents, given in turn.
func zipped(files ...string) string {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for i := 0; i < len(files); i += 2 {
		must(must(archive.Create(files[i])).Write([]byte(files[i+1])))
	}
	must(0, archive.Close())
	return packed.String()
}

func gzipped(content string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	must(w.Write([]byte(content)))
	must(0, w.Close())
	return packed.String()
}

// workbook makes sheets from names and comma-separated rows, given in turn. Numbers become numeric cells.
func workbook(sheets ...string) string {
	book := excelize.NewFile()
	for i := 0; i < len(sheets); i += 2 {
		must(book.NewSheet(sheets[i]))
		for y, line := range strings.Split(sheets[i+1], "\n") {
			var row []any
			for cell := range strings.SplitSeq(line, ",") {
				if value, err := strconv.ParseFloat(cell, 64); err == nil {
					row = append(row, value)
				} else {
					row = append(row, cell)
				}
			}
			must(0, book.SetSheetRow(sheets[i], fmt.Sprintf("A%d", y+1), &row))
		}
	}
	return must(book.WriteToBuffer()).String()
}
