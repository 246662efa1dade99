package forecast

import (
	"math"
	"path/filepath"
	"testing"
	"time"

	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/store"
)

// archiveOf holds five days from a local midnight, with the energy prices that the functions give for each local time.
func archiveOf(t *testing.T, date string, realTime, dayAhead func(local time.Time) float64) (*Archive, time.Time) {
	sc, err := scenario.Load("")
	if err != nil {
		t.Fatal(err)
	}
	db, err := store.Open(filepath.Join(t.TempDir(), "test.db"))
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	start, _ := time.ParseInLocation(time.DateOnly, date, sc.Market.Zone)
	request := store.ImportRequest{Generated: true}
	add := func(market, name string, price func(time.Time) float64) {
		series := marketdata.Series{Key: marketdata.SeriesKey{ISO: "pjm", Market: market, Series: name}}
		for hour := start; price != nil && hour.Before(start.AddDate(0, 0, 5)); hour = hour.Add(time.Hour) {
			series.Intervals = append(series.Intervals, marketdata.Interval{Start: hour.UTC(), End: hour.Add(time.Hour).UTC(), Value: price(hour)})
		}
		if price != nil {
			request.Prices = append(request.Prices, series)
		}
	}
	add("rt", "energy", realTime)
	add("da", "energy", dayAhead)
	add("rt", "reg_capacity", func(time.Time) float64 { return 10 })
	if _, err := db.Import(t.Context(), request); err != nil {
		t.Fatal(err)
	}
	archive, err := Load(t.Context(), db, sc, start, start.AddDate(0, 0, 30))
	if err != nil {
		t.Fatal(err)
	}
	return archive, start
}

// energyAt returns NaN where there is no forecast.
func energyAt(view View, method string, hour time.Time) float64 {
	view.frame.settings.Method = method
	quote, err := view.Forecast(hour, 0)
	if err != nil {
		return math.NaN()
	}
	return quote.EnergyUSDPerMWh
}

func TestMethodsByHand(t *testing.T) {
	// The real-time price is 100 times the day of the month, plus the hour.
	realTime := func(local time.Time) float64 { return float64(100*local.Day() + local.Hour()) }
	alone, start := archiveOf(t, "2025-06-01", realTime, nil)
	both, _ := archiveOf(t, "2025-06-01", realTime, func(local time.Time) float64 { return realTime(local) - 8 })
	hour := start.Add(73 * time.Hour) // 1:00 on the 4th, whose gate knows three whole days.
	offer, bid := alone.Gates(hour)
	_, bidOfBoth := both.Gates(hour)
	for _, c := range []struct {
		name, method string
		view         View
		want         float64
	}{
		{"two hours back", "persistence", bid, 323},
		{"at 14:15 the day before", "persistence", offer, 313},
		{"the mean at 1:00", "profile", bid, 201},
		{"the latest day and hour are 100 above the profile", "blend", bid, 201 + 0.5*100 + 0.3*(100-50)},
		{"without that market", "day-ahead", bid, 266},
		{"with that market", "day-ahead", bidOfBoth, 393},
		{"the latest day and hour are 8 above that market", "blend", bidOfBoth, 393 + 0.5*8 + 0.3*(8-4)},
		{"at publication", "day-ahead", both.At(start.Add(61*time.Hour + 30*time.Minute)), 393},
	} {
		if got := energyAt(c.view, c.method, hour); !(math.Abs(got-c.want) < 1e-9) {
			t.Errorf("%s, %s: got %v, want %v", c.method, c.name, got, c.want)
		}
	}
	if energyAt(both.At(start.Add(61*time.Hour+29*time.Minute)), "day-ahead", hour) == 393 {
		t.Error("the day-ahead price is known before it is published")
	}
	for hours, known := range map[int]bool{1: false, 2: true, 18 * 24: true, 20 * 24: false} {
		hour := start.Add(time.Duration(hours) * time.Hour)
		if _, bid := alone.Gates(hour); isValue(energyAt(bid, "blend", hour)) != known {
			t.Errorf("that hour %d has a forecast should be %v", hours, known)
		}
	}
}

func TestAProfileKeepsToTheLocalClock(t *testing.T) {
	for _, date := range []string{"2024-03-08", "2024-11-01"} {
		archive, start := archiveOf(t, date, func(local time.Time) float64 { return float64(local.Hour()) }, nil)
		for hour := start.AddDate(0, 0, 2); hour.Before(start.AddDate(0, 0, 6)); hour = hour.Add(time.Hour) {
			if _, bid := archive.Gates(hour); energyAt(bid, "profile", hour) != float64(hour.Hour()) {
				t.Errorf("the profile for %v is %v", hour, energyAt(bid, "profile", hour))
			}
		}
	}
}
