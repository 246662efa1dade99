package market

import (
	"context"
	"errors"

	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/store"
)

// Stored returns the series of a name that the scenario's prices may be taken from, the preferred first.
// It is an error that a series is stored only for other locations.
func Stored(ctx context.Context, db *store.Store, m scenario.Market, name string) ([]store.SeriesInfo, error) {
	if m.ISO == "" {
		return nil, m.Table.Errorf("iso", `is missing; stored prices need it, as in iso = "ercot"`)
	}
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
