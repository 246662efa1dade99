package marketdata_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats/scalar"
	"pgregory.net/rapid"

	"github.com/regbid/regbid/marketdata"
)

func TestAverageAgreesWithASumOverSeconds(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		at := func(second int) time.Time { return midnight.Add(time.Duration(second) * time.Second) }
		from := rapid.IntRange(0, 60).Draw(t, "from")
		to := rapid.IntRange(from, 100).Draw(t, "to")
		var intervals []marketdata.Interval
		sum, seconds, end := 0.0, 0, 0
		for range rapid.IntRange(0, 10).Draw(t, "intervals") {
			start := end + rapid.IntRange(0, 5).Draw(t, "gap")
			end = start + rapid.IntRange(1, 15).Draw(t, "length")
			value := rapid.Float64Range(-100, 1000).Draw(t, "value")
			intervals = append(intervals, marketdata.Interval{Start: at(start), End: at(end), Value: value})
			for second := max(start, from); second < min(end, to); second++ {
				sum, seconds = sum+value, seconds+1
			}
		}
		mean, covered := marketdata.Average(intervals, at(from), at(to))
		if covered != time.Duration(seconds)*time.Second || !scalar.EqualWithinAbs(mean*float64(seconds), sum, 1e-8) {
			t.Fatalf("got %v over %v, want %v over %d s", mean, covered, sum/float64(seconds), seconds)
		}
	})
}

func TestParseTime(t *testing.T) {
	for _, test := range []struct{ iso, text, want string }{
		{"pjm", "2020-07-22T15:00", "2020-07-22T19:00:00Z"},
		{"ISO-NE", "2020-01-22", "2020-01-22T05:00:00Z"},
		{"miso", "2020-07-22 15:00:30", "2020-07-22T20:00:30Z"},
		{"ercot", "2020-07-22t15", "2020-07-22T20:00:00Z"},
		{"caiso", "2020-07-22T15:00Z", "2020-07-22T15:00:00Z"},
		{"pjm", "2020-11-01T01:00-05:00", "2020-11-01T06:00:00Z"},
		{"pjm", "2020-11-01T02:00", "2020-11-01T07:00:00Z"},
	} {
		if got, err := marketdata.ParseTime(test.text, must(marketdata.Zone(test.iso))); got != utc(test.want) {
			t.Errorf("%s in %s is %v (%v), want %s", test.text, test.iso, got, err, test.want)
		}
	}
	for text, want := range map[string]string{
		"2020-11-01T01:30": "2020-11-01T01:30-04:00 for the first or 2020-11-01T01:30-05:00",
		"2020-03-08T02:30": "does not exist",
		"07/08/2020":       "write 2020-07-22",
		"0001-01-01T00Z":   "1971",
	} {
		_, err := marketdata.ParseTime(text, must(marketdata.Zone("pjm")))
		wantError(t, err, want)
	}
}

func TestReadNumbers(t *testing.T) {
	read := func(content string) ([][]float64, error) {
		path := filepath.Join(t.TempDir(), "shares.csv")
		must(0, os.WriteFile(path, []byte(content), 0o600))
		return marketdata.ReadNumbers(path, []string{"price_usd_per_mwh", "share"})
	}
	for _, content := range []string{
		"price_usd_per_mwh,share\n0,1\n12.5,0.45\n",
		"0,1\n12.5,0.45",
		"My survey\n0,100%\n$12.50,45 %\n",
		"\ufeffShare;Note;Price ($/MWh)\r\n1;a;0\r\n0,45;b;12,5\r\n",
		"Price,Share (%)\n0,100\n12.5,45\n",
		workbook("Survey", "Price,Share (%)\n0,1\n12.5,0.45"),
	} {
		if rows, err := read(content); fmt.Sprint(rows) != "[[0 1] [12.5 0.45]]" {
			t.Errorf("%.60q gave %v (%v)", content, rows, err)
		}
	}
	for content, want := range map[string]string{
		"cost,fraction\n0,1\n":    "needs the columns price_usd_per_mwh, share",
		"0,1,2\n":                 "needs the columns",
		"price,share\n0,1\n5,\n":  `line 3: "" in column 2 is not a number`,
		"price,share\n":           "no rows",
		"price;share\n1,500;1\n":  "decimals or thousands",
		"price,share\n0,1\n5,0,5": "3 columns",
	} {
		_, err := read(content)
		wantError(t, err, "shares.csv", want)
	}
}
