package site

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/store"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var (
	eastern = must(marketdata.Zone("pjm"))
	// newYear is a Monday.
	newYear = time.Date(2024, 1, 1, 0, 0, 0, 0, eastern)
)

func hourAt(i int) time.Time { return newYear.Add(time.Duration(i) * time.Hour) }

// generated returns count readings from newYear on. NaN leaves a gap.
func generated(step time.Duration, count int, value func(i int) float64) store.StoredReadings {
	r := marketdata.Readings{Name: "made-up", Zone: eastern}
	for i := range count {
		if start, v := newYear.Add(time.Duration(i)*step).UTC(), value(i); !math.IsNaN(v) {
			r.Intervals = append(r.Intervals, marketdata.Interval{Start: start, End: start.Add(step), Value: v})
		}
	}
	return store.StoredReadings{Readings: r, Generated: true}
}

func hourly(values []float64) store.StoredReadings {
	return generated(time.Hour, len(values), func(i int) float64 { return values[i] })
}

const officeNoiseKW = 10

// office makes up a building that keeps the major holidays and cools above 18 °C, with white noise.
func office(hours int) (kW, celsius []float64) {
	random, front := rand.New(rand.NewPCG(5, 6)), 0.0
	for i := range hours {
		local := hourAt(i).In(eastern)
		front = 0.98*front + random.NormFloat64()
		c := 20 + front + 4*math.Sin(2*math.Pi*float64(local.Hour()-9)/24)
		load := 300 + 8*max(c-18, 0) + officeNoiseKW*random.NormFloat64()
		if local.Hour() >= 8 && local.Hour() < 18 && classOf(local.Weekday()) == workday && !holidayOn(local).major {
			load += 400
		}
		kW, celsius = append(kW, load), append(celsius, c)
	}
	return kW, celsius
}

func TestHoursAndQuartersOfAMeter(t *testing.T) {
	nan := math.NaN()
	values := []float64{1, 2, 3, 10, 4, nan, 6, nan, nan, nan, nan, 7}
	m := must(NewMeter(generated(15*time.Minute, len(values), func(i int) float64 { return values[i] })))
	for i, want := range []float64{0, 4, 5, 0, 0} {
		if kW, ok := m.HourKW(hourAt(i - 1)); ok != (want > 0) || !scalar.EqualWithinAbs(kW, want, 1e-12) || m.Partial(hourAt(i-1)) != (want == 5) {
			t.Errorf("hour %d gives %v, %v, want %v", i-1, kW, ok, want)
		}
	}
	if s := m.Summary(); s.PeakKW != 10 || !s.PeakAt.Equal(newYear.Add(45*time.Minute)) || s.Hours != 2 || s.GapHours != 1 || s.Step != 15*time.Minute {
		t.Errorf("got %+v", s)
	}
	if kW, coarse, ok := must(NewMeter(hourly([]float64{9}))).QuarterKW(newYear.Add(20 * time.Minute)); kW != 9 || !coarse || !ok {
		t.Errorf("a quarter of an hourly reading gives %v, %v, %v", kW, coarse, ok)
	}
	if _, err := NewMeter(generated(24*time.Hour, 9, func(int) float64 { return 1 })); err == nil {
		t.Error("daily readings were taken for hourly ones")
	}
	values[11] = 8
	changed := must(NewMeter(generated(15*time.Minute, len(values), func(i int) float64 { return values[i] })))
	if m.Input(hourAt(2)) != changed.Input(hourAt(2)) || m.Input(hourAt(3)) == changed.Input(hourAt(3)) {
		t.Error("the digest does not follow the readings that were used")
	}
}

func TestSummaryOfTwoLevels(t *testing.T) {
	// Of a week without a holiday, 50 hours are occupied.
	s := must(NewMeter(generated(time.Hour, 14*24, func(i int) float64 {
		switch {
		case i < 7*24:
			return math.NaN()
		case i%24 >= 8 && i%24 < 18 && i/24%7 < 5:
			return 900
		}
		return 300
	}))).Summary()
	if !scalar.EqualWithinRel(s.MeanKW, (50*900+118*300)/168.0, 1e-12) || s.OccupiedKW != 900 || s.UnoccupiedKW != 300 ||
		s.MedianKW != 300 || s.P75KW != 900 || s.FaultHours != 0 {
		t.Errorf("got %+v", s)
	}
}

func TestWeatherBridgesOnlyShortGaps(t *testing.T) {
	w := NewWeather(generated(time.Hour, 30, func(i int) float64 {
		if i >= 2 && i < 8 || i >= 10 && i < 17 {
			return math.NaN()
		}
		return float64(i)
	}))
	for i := -1; i <= 30; i++ {
		c, bridged, ok := w.HourC(hourAt(i))
		if ok != (i >= 0 && i < 10 || i >= 17 && i < 30) || bridged != (i >= 2 && i < 8) || ok && !scalar.EqualWithinAbs(c, float64(i), 1e-9) {
			t.Errorf("hour %d gives %v, %v, %v", i, c, bridged, ok)
		}
	}
}

func TestATypicalYearServesAnyYear(t *testing.T) {
	standard := must(marketdata.ParseZone("EST"))
	r := marketdata.Readings{Zone: standard, Typical: true}
	for at := time.Date(2001, 1, 1, 0, 0, 0, 0, standard); at.Year() == 2001; at = at.Add(time.Hour) {
		r.Intervals = append(r.Intervals, marketdata.Interval{Start: at, End: at.Add(time.Hour), Value: float64(10000*int(at.Month()) + 100*at.Day() + at.Hour())})
	}
	w := NewWeather(store.StoredReadings{Readings: r})
	for text, want := range map[string]float64{"2024-02-29T17:00Z": 22812, "2024-03-01T05:00Z": 30100, "2017-01-01T04:00Z": 123123, "1999-07-04T16:00Z": 70411} {
		if got, _, ok := w.HourC(must(marketdata.ParseTime(text, time.UTC))); !ok || got != want {
			t.Errorf("%s gives %v, want %v", text, got, want)
		}
	}
}

// The dates are the US Office of Personnel Management's for 2021, with the day after Thanksgiving.
func TestHolidays(t *testing.T) {
	var got []string
	for day := time.Date(2021, 1, 1, 12, 0, 0, 0, eastern); day.Year() == 2021; day = day.AddDate(0, 0, 1) {
		if holidayOn(day).name != "" && classOf(day.Weekday()) == workday {
			got = append(got, day.Format("1/2"))
		}
	}
	if got, want := strings.Join(got, " "), "1/1 1/18 2/15 5/31 6/18 7/5 9/6 10/11 11/11 11/25 11/26 12/24 12/31"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
