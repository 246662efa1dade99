package site

import (
	"context"
	"sort"
	"time"

	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/store"
)

// LongestBridge is the longest gap in a weather that HourC draws a line across.
const LongestBridge = 6 * time.Hour

// Weather is the outdoor temperature at a site.
type Weather struct {
	Name string
	// Typical says that it is a typical year, which serves every year.
	Typical bool

	stored store.StoredReadings
}

// LoadWeather reads a stored weather. The error for a missing one lists those that are stored.
func LoadWeather(ctx context.Context, db *store.Store, name string) (*Weather, error) {
	stored, err := db.Readings(ctx, marketdata.Weather, name)
	if err != nil {
		return nil, err
	}
	return NewWeather(stored), nil
}

// NewWeather is LoadWeather for readings at hand, of which there is at least one.
func NewWeather(stored store.StoredReadings) *Weather {
	return &Weather{Name: stored.Name, Typical: stored.Typical, stored: stored}
}

// HourC returns an hour's mean temperature. Bridged says that the hour has no reading,
// and that the value lies on a line across a gap of up to LongestBridge: tell the user.
func (w *Weather) HourC(hour time.Time) (celsius float64, bridged, ok bool) {
	all, start := w.stored.Intervals, hour.Truncate(time.Hour)
	if w.Typical {
		local := start.In(w.stored.Zone)
		if local.Month() == time.February && local.Day() == 29 {
			local = local.AddDate(0, 0, -1)
		}
		start = local.AddDate(all[0].Start.In(w.stored.Zone).Year()-local.Year(), 0, 0)
	}
	if mean, covered := marketdata.Average(all, start, start.Add(time.Hour)); covered > 0 {
		return mean, false, true
	}
	next := sort.Search(len(all), func(i int) bool { return all[i].End.After(start) })
	if next == 0 || next == len(all) || all[next].Start.Sub(all[next-1].End) > LongestBridge {
		return 0, false, false
	}
	middle := func(x marketdata.Interval) time.Time { return x.Start.Add(x.End.Sub(x.Start) / 2) }
	before, after := all[next-1], all[next]
	share := float64(start.Add(time.Hour/2).Sub(middle(before))) / float64(middle(after).Sub(middle(before)))
	return before.Value + share*(after.Value-before.Value), true, true
}

// Period returns the start of the first reading and the end of the last.
func (w *Weather) Period() (from, to time.Time) {
	return w.stored.Intervals[0].Start, w.stored.Intervals[len(w.stored.Intervals)-1].End
}

// Input identifies all the readings that bear on the hours before until. A zero time takes them all.
func (w *Weather) Input(until time.Time) Input {
	if w.Typical || until.IsZero() {
		return inputOf(w.stored, w.stored.Intervals)
	}
	return inputOf(w.stored, w.stored.During(time.Time{}, until.Add(LongestBridge)))
}
