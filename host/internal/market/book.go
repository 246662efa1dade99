package market

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/store"
)

// Series is one stored series within a period.
type Series struct {
	store.SeriesInfo
	Intervals []marketdata.Interval
}

// Book holds the stored series that a scenario's prices are made of, for a period.
type Book struct {
	Market scenario.Market
	// Series has, by series name, those that have a value in the period.
	Series map[string]Series
}

// OpenBook reads the period [from, to). Unless the scenario names a market,
// each series is the real-time one if that has a value in the period, and
// otherwise the day-ahead one.
func OpenBook(ctx context.Context, db *store.Store, m scenario.Market, from, to time.Time) (*Book, error) {
	book := &Book{Market: m, Series: map[string]Series{}}
	for _, name := range marketdata.SeriesNames() {
		candidates, err := Stored(ctx, db, m, name)
		if err != nil {
			return nil, err
		}
		for _, info := range candidates {
			intervals, err := db.Intervals(ctx, info.Key, from, to)
			if err != nil {
				return nil, err
			}
			if len(intervals) > 0 {
				book.Series[name] = Series{info, intervals}
				break
			}
		}
	}
	return book, nil
}

// Explain adds to a [*MissingError] where the series does have prices. Other errors pass through.
func (b *Book) Explain(ctx context.Context, db *store.Store, err error) error {
	missing, ok := errors.AsType[*MissingError](err)
	if !ok {
		return err
	}
	candidates, _ := Stored(ctx, db, b.Market, missing.Series) // The missing price is the error to report.
	for _, info := range candidates {
		if missing.Series == marketdata.Energy && b.Market.Location == "" && missing.DefaultLocation == "" {
			missing.DefaultLocation = info.Key.Location
		}
		before, after := nearest(ctx, db, info.Key, missing.Hour)
		if before.After(missing.Before) {
			missing.Before = before
		}
		if !after.IsZero() && (missing.After.IsZero() || after.Before(missing.After)) {
			missing.After = after
		}
	}
	return fmt.Errorf("%s: %w", b.Market.ISO, missing)
}

// nearest returns the end of a series' last interval that starts before an hour, and the start of
// the next, or zero. It looks ever further, as every coming hour asks and a series may hold years.
func nearest(ctx context.Context, db *store.Store, key marketdata.SeriesKey, hour time.Time) (before, after time.Time) {
	const furthestDays = 1 << 22 // past any year of four digits
	for days := 1; days <= furthestDays && (before.IsZero() || after.IsZero()); days *= 4 {
		from, to := hour, hour
		if before.IsZero() {
			from = hour.AddDate(0, 0, -days)
		}
		if after.IsZero() {
			to = hour.AddDate(0, 0, days)
		}
		intervals, _ := db.Intervals(ctx, key, from, to)
		next, _ := slices.BinarySearchFunc(intervals, hour, func(i marketdata.Interval, t time.Time) int { return i.Start.Compare(t) })
		if next > 0 && before.IsZero() {
			before = intervals[next-1].End
		}
		if next < len(intervals) && after.IsZero() {
			after = intervals[next].Start
		}
	}
	return before, after
}
