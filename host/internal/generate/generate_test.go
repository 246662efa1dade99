package generate

import (
	"math"
	"reflect"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/regbid/regbid/marketdata"
)

func period(t *testing.T, month time.Month, days int) (from, to time.Time) {
	zone, err := marketdata.Zone(ISO)
	if err != nil {
		t.Fatal(err)
	}
	from = time.Date(2025, month, 1, 0, 0, 0, 0, zone)
	return from, from.AddDate(0, 0, days)
}

func within(t *testing.T, name string, value, low, high float64) {
	t.Helper()
	if !(value >= low && value <= high) {
		t.Errorf("%s is %.3f, want %g to %g", name, value, low, high)
	}
}

// Three days of RegD in July 2020 had a variance of 0.39, 21 % of the time at a limit, and a mileage of 25.5 at 4 s.
func TestSignalResemblesRegD(t *testing.T) {
	from, to := period(t, time.June, 5)
	for seed := range uint64(3) {
		values := Signal(from, to, seed).Segments[0].Values
		var atLimit, mileage float64
		for i, y := range values {
			if math.Abs(y) >= 0.99 {
				atLimit++
			}
			if i >= 2 && i%2 == 0 {
				mileage += math.Abs(y - values[i-2])
			}
		}
		within(t, "the mean", stat.Mean(values, nil), -0.05, 0.05)
		within(t, "the variance", stat.Variance(values, nil), 0.33, 0.45)
		within(t, "the time at a limit", atLimit/float64(len(values)), 0.16, 0.26)
		within(t, "the mileage", mileage/to.Sub(from).Hours(), 21, 30)
		within(t, "the largest size", max(slices.Max(values), -slices.Min(values)), 1, 1)
	}
}

func TestPricesHaveShapePersistenceAndSpikes(t *testing.T) {
	from, to := period(t, time.June, 30)
	for seed := range uint64(5) {
		var columns [][]float64
		for _, series := range Prices(from, to, seed) {
			var values []float64
			for _, interval := range series.Intervals {
				values = append(values, interval.Value)
			}
			columns = append(columns, values)
		}
		dayAhead, realTime, capacity := columns[0], columns[1], columns[2]
		var night, evening float64
		for day := range slices.Chunk(realTime, 24) {
			night, evening = night+day[3], evening+day[17]
		}
		within(t, "evening over night", evening/night, 1.7, 3.5)
		within(t, "the mean energy price", stat.Mean(realTime, nil), 25, 45)
		within(t, "the highest energy price over the mean", slices.Max(realTime)/stat.Mean(realTime, nil), 2.5, 30)
		within(t, "day-ahead's correlation with real-time", stat.Correlation(dayAhead, realTime, nil), 0.4, 0.95)
		within(t, "the capacity price's persistence", stat.Correlation(capacity[1:], capacity[:len(capacity)-1], nil), 0.4, 0.9)
	}
}

func TestSeedDecidesAndClockChangesLeaveNoGap(t *testing.T) {
	from, to := period(t, time.November, 3)
	prices, signal := Prices(from, to, 1), Signal(from, to, 1)
	if !reflect.DeepEqual(prices, Prices(from, to, 1)) || !reflect.DeepEqual(signal, Signal(from, to, 1)) {
		t.Error("the same seed gave other data")
	}
	if reflect.DeepEqual(prices, Prices(from, to, 2)) || reflect.DeepEqual(signal, Signal(from, to, 2)) {
		t.Error("another seed gave the same data")
	}
	if hours := len(prices[0].Intervals); hours != 73 || !signal.Segments[0].End().Equal(to) {
		t.Errorf("got %d hours of prices and a signal to %v, want 73 and %v", hours, signal.Segments[0].End(), to)
	}
}
