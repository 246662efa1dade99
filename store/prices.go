package store

import (
	"context"
	"database/sql"
	"errors"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/regbid/regbid/marketdata"
)

// SeriesInfo describes a stored series of prices.
type SeriesInfo struct {
	Key       marketdata.SeriesKey
	Sources   []Source // the imports that its prices came from, oldest first
	Generated bool     // some of its prices are made up, not an ISO's
}

// ListSeries returns every stored series, in order of key.
func (s *Store) ListSeries(ctx context.Context) ([]SeriesInfo, error) {
	return s.seriesWhere(ctx, "TRUE")
}

// ResolveSeries finds the stored series that key means. Letter case in the
// location does not matter, and a node is also found by its number, as "NAME (number)",
// or by its name if no other has that. Without a location it is the
// system-wide series, or the only one stored. A mileage price that is stored
// only system-wide holds at every location. Otherwise the error is a *SeriesNotFoundError.
func (s *Store) ResolveSeries(ctx context.Context, key marketdata.SeriesKey) (SeriesInfo, error) {
	const sameSeries = "iso = ? AND market = ? AND series = ?"
	for _, location := range []string{key.Location, systemWideAlias(key)} {
		found, err := s.seriesWhere(ctx, sameSeries+" AND location = ?", key.ISO, key.Market, key.Series, location)
		if err != nil {
			return SeriesInfo{}, err
		}
		if len(found) == 1 {
			return found[0], nil
		}
	}
	found, err := s.seriesWhere(ctx, sameSeries, key.ISO, key.Market, key.Series)
	if err != nil {
		return SeriesInfo{}, err
	}
	if key.Location == "" && len(found) == 1 {
		return found[0], nil
	}
	var locations []string
	var meant []SeriesInfo
	for _, info := range found {
		locations = append(locations, info.Key.Location)
		if name, node := splitNode(info.Key.Location); node != "" && (node == key.Location || strings.EqualFold(name, key.Location)) {
			meant = append(meant, info)
		}
	}
	if len(meant) == 0 {
		meant, err = s.seriesWhere(ctx, sameSeries+` AND EXISTS (SELECT 1 FROM series_nodes WHERE series_nodes.series_id = series.id
			AND ? COLLATE NOCASE IN (node, location || ' (' || node || ')'))`, key.ISO, key.Market, key.Series, key.Location)
		if err != nil {
			return SeriesInfo{}, err
		}
	}
	if len(meant) == 1 {
		return meant[0], nil
	}
	if strings.HasPrefix(key.Series, marketdata.RegMileage) && slices.Equal(locations, []string{""}) {
		return found[0], nil
	}
	return SeriesInfo{}, &SeriesNotFoundError{Key: key, Locations: nearestFirst(locations, key.Location)}
}

// systemWideAlias returns the node under which an ISO publishes its
// system-wide energy price, for a key that asks for that.
func systemWideAlias(key marketdata.SeriesKey) string {
	switch {
	case key.Location != "":
		return key.Location
	case key.ISO == "pjm":
		return "PJM-RTO"
	case key.ISO == "isone":
		return ".H.INTERNAL_HUB"
	}
	return ""
}

func (s *Store) seriesWhere(ctx context.Context, condition string, args ...any) ([]SeriesInfo, error) {
	type row struct {
		key    marketdata.SeriesKey
		source Source
	}
	rows, err := queryAll(ctx, s.db, func(rows *sql.Rows, r *row) error {
		return scanSource(rows, &r.source, &r.key.ISO, &r.key.Market, &r.key.Series, &r.key.Location)
	}, `SELECT `+sourceColumns+`, iso, market, series, location
		FROM series JOIN series_sources ON series_id = series.id JOIN imports ON imports.id = import_id
		WHERE `+condition+` ORDER BY iso, market, series, location, import_id`, args...)
	var all []SeriesInfo
	for _, r := range rows {
		if len(all) == 0 || all[len(all)-1].Key != r.key {
			all = append(all, SeriesInfo{Key: r.key})
		}
		info := &all[len(all)-1]
		info.Sources = append(info.Sources, r.source)
		info.Generated = info.Generated || r.source.Generated
	}
	return all, s.explain(err)
}

// Intervals returns, in order and uncut, the intervals of a series that
// overlap [from, to). A zero time leaves that end open. The key must be a
// stored one, as ResolveSeries returns; any other has no intervals.
func (s *Store) Intervals(ctx context.Context, key marketdata.SeriesKey, from, to time.Time) ([]marketdata.Interval, error) {
	id, err := seriesID(ctx, s.db, key)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, nil
	}
	if err != nil {
		return nil, s.explain(err)
	}
	fromMS, toMS := boundsMS(from, to)
	if fromMS >= toMS {
		return nil, nil
	}
	stored, err := pricesOverlapping(ctx, s.db, id, fromMS/1000, (toMS+999)/1000)
	intervals := make([]marketdata.Interval, len(stored))
	for i, p := range stored {
		intervals[i] = marketdata.Interval{Start: time.Unix(p.start, 0).UTC(), End: time.Unix(p.end, 0).UTC(), Value: p.value}
	}
	return intervals, s.explain(err)
}

// boundsMS gives [from, to) in Unix milliseconds, with a zero time far out.
func boundsMS(from, to time.Time) (fromMS, toMS int64) {
	fromMS, toMS = math.MinInt64/4, math.MaxInt64/4
	if !from.IsZero() {
		fromMS = from.UnixMilli()
	}
	if !to.IsZero() {
		toMS = to.UnixMilli()
	}
	return fromMS, toMS
}

func seriesID(ctx context.Context, q querier, key marketdata.SeriesKey) (id int64, err error) {
	err = q.QueryRowContext(ctx, `SELECT id FROM series WHERE iso = ? AND market = ? AND series = ? AND location = ?`,
		key.ISO, key.Market, key.Series, key.Location).Scan(&id)
	return id, err
}

// price is a row of the prices table.
type price struct {
	start, end int64
	value      float64
	importID   int64
}

func scanPrice(rows *sql.Rows, p *price) error {
	return rows.Scan(&p.start, &p.end, &p.value, &p.importID)
}

// overlapsSpan picks the prices of series ?1 that overlap [?2, ?3). Its inner
// query lets the search start at the one row that can straddle ?2.
const overlapsSpan = `series_id = ?1 AND end_unix > ?2 AND start_unix < ?3 AND start_unix >=
	coalesce((SELECT max(start_unix) FROM prices WHERE series_id = ?1 AND start_unix <= ?2), ?2)`

func pricesOverlapping(ctx context.Context, q querier, seriesID, fromUnix, toUnix int64) ([]price, error) {
	return queryAll(ctx, q, scanPrice, `SELECT start_unix, end_unix, value, import_id FROM prices
		WHERE `+overlapsSpan+` ORDER BY start_unix`, seriesID, fromUnix, toUnix)
}
