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
	if m.ISO == "" {
		return nil, m.Table.Errorf("iso", `is missing; stored prices need it, as in iso = "ercot"`)
	}
	book := &Book{Market: m, Series: map[string]Series{}}
	for _, name := range marketdata.SeriesNames() {
		candidates, err := book.stored(ctx, db, name)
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

// stored returns the stored series that could serve, the preferred first. It
// is an error that a series is stored only for other locations.
func (b *Book) stored(ctx context.Context, db *store.Store, name string) ([]store.SeriesInfo, error) {
	m := b.Market
	markets := []string{marketdata.RealTime, marketdata.DayAhead}
	if m.Prices != "" {
		markets = []string{m.Prices}
	}
	key, setting := marketdata.SeriesKey{ISO: m.ISO, Series: name, Location: m.ReserveLocation}, "reserve_location"
	if name == marketdata.Energy {
		key.Location, setting = m.Location, "location"
	}
	var found []store.SeriesInfo
	var elsewhere error
	for _, key.Market = range markets {
		info, err := db.ResolveSeries(ctx, key)
		missing, isMissing := errors.AsType[*store.SeriesNotFoundError](err)
		switch {
		case err == nil:
			found = append(found, info)
		case !isMissing:
			return nil, err
		case len(missing.Locations) > 0 && key.Location == "" && len(found) == 0:
			return nil, m.Table.WrapAt(setting, err)
		case len(missing.Locations) > 0 && elsewhere == nil:
			elsewhere = m.Table.WrapAt(setting, err)
		}
	}
	if len(found) == 0 {
		return nil, elsewhere
	}
	return found, nil
}

// Explain adds to a [*MissingError] where the series does have prices. Other errors pass through.
func (b *Book) Explain(ctx context.Context, db *store.Store, err error) error {
	missing, ok := errors.AsType[*MissingError](err)
	if !ok {
		return err
	}
	candidates, _ := b.stored(ctx, db, missing.Series) // The missing price is the error to report.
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
