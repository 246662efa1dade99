package coverage

import (
	"context"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/store"
)

// Filter narrows what OfStore lists. The zero value lists everything.
type Filter struct {
	marketdata.SeriesKey
	// Sites may name a meter and a weather, under the keys "meter" and "weather".
	Sites url.Values
}

func (f Filter) namesSite() bool {
	return f.Sites.Has(marketdata.Meter) || f.Sites.Has(marketdata.Weather)
}

// Contents is what a store holds.
type Contents struct {
	Meters  []Stored `json:"meters"`
	Series  []Stored `json:"series"`
	Signals []Stored `json:"signals"`
	Weather []Stored `json:"weather"`
}

// All lists prices, signals, meters and weather, in that order.
func (c Contents) All() []Stored { return slices.Concat(c.Series, c.Signals, c.Meters, c.Weather) }

// OfStore lists what a store holds, with the gaps.
func OfStore(ctx context.Context, db *store.Store, filter Filter) (all Contents, err error) {
	all.Series, all.Signals = []Stored{}, []Stored{}
	if !filter.namesSite() {
		if all.Series, err = storedSeries(ctx, db, filter.SeriesKey); err != nil {
			return all, err
		}
		if all.Signals, err = storedSignals(ctx, db, filter.SeriesKey); err != nil {
			return all, err
		}
	}
	if all.Meters, err = storedReadings(ctx, db, marketdata.Meter, filter); err != nil {
		return all, err
	}
	all.Weather, err = storedReadings(ctx, db, marketdata.Weather, filter)
	return all, err
}

// Stored is a series, a signal, a meter or a weather, with the imports that it came from.
type Stored struct {
	Coverage
	Sources []Source `json:"sources"`
}

func storedSeries(ctx context.Context, db *store.Store, filter marketdata.SeriesKey) ([]Stored, error) {
	infos, err := db.ListSeries(ctx)
	if err != nil {
		return nil, err
	}
	matches := func(wanted, stored string) bool { return wanted == "" || strings.EqualFold(wanted, stored) }
	all, otherLocations := []Stored{}, []string{}
	for _, info := range infos {
		key := info.Key
		if !matches(filter.ISO, key.ISO) || !matches(filter.Market, key.Market) || !matches(filter.Series, key.Series) {
			continue
		}
		if !matches(filter.Location, key.Location) {
			otherLocations = append(otherLocations, key.Location)
			continue
		}
		intervals, err := db.Intervals(ctx, key, time.Time{}, time.Time{})
		if err != nil {
			return nil, err
		}
		data := Stored{OfPrices(marketdata.Series{Key: key, Intervals: intervals}), Sources(info.Sources)}
		data.Generated = info.Generated
		all = append(all, data)
	}
	if len(all) == 0 && len(otherLocations) > 0 {
		return nil, fmt.Errorf("no prices are stored at %q%s", filter.Location, words.Suggestion(filter.Location, "", otherLocations))
	}
	return all, nil
}

func storedSignals(ctx context.Context, db *store.Store, filter marketdata.SeriesKey) ([]Stored, error) {
	names, err := db.SignalNames(ctx)
	all := []Stored{}
	if err != nil || filter != (marketdata.SeriesKey{ISO: filter.ISO}) {
		return all, err
	}
	for _, name := range names {
		if filter.ISO != "" && !strings.HasPrefix(strings.ToLower(name), filter.ISO+"/") {
			continue
		}
		info, err := db.SignalInfo(ctx, name, time.Time{}, time.Time{})
		if err != nil {
			return nil, err
		}
		data := Stored{OfSignal(name, info.Step, info.Covered), Sources(info.Sources)}
		data.Generated = info.Generated
		all = append(all, data)
	}
	return all, nil
}

func storedReadings(ctx context.Context, db *store.Store, kind string, filter Filter) ([]Stored, error) {
	names, err := db.ReadingNames(ctx, kind)
	all := []Stored{}
	switch {
	case err != nil:
		return nil, err
	case filter.Sites.Has(kind):
		names = []string{filter.Sites.Get(kind)}
	case filter.namesSite() || filter.SeriesKey != (marketdata.SeriesKey{}):
		return all, nil
	}
	for _, name := range names {
		stored, err := db.Readings(ctx, kind, name)
		if err != nil {
			return nil, err
		}
		data := Stored{OfReadings(stored.Readings), Sources(stored.Sources)}
		data.Generated = stored.Generated
		all = append(all, data)
	}
	return all, nil
}

// Source is store.Source as output holds it.
type Source struct {
	ID         int64     `json:"import"`
	File       string    `json:"file"`
	SHA256     string    `json:"sha256"`
	Generated  bool      `json:"generated"`
	ImportedAt time.Time `json:"imported_utc"`
}

func Sources(sources []store.Source) []Source {
	infos := make([]Source, len(sources))
	for i, source := range sources {
		infos[i] = Source(source)
	}
	return infos
}
