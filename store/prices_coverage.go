package store

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/regbid/regbid/marketdata"
)

// Coverage returns the times for which a stored series has final prices, and those for which it has preliminary ones,
// from its intervals that overlap the period. Generated prices are neither.
func (s *Store) Coverage(ctx context.Context, key marketdata.SeriesKey, period marketdata.Span) (final, preliminary []marketdata.Span, err error) {
	id, err := seriesID(ctx, s.db, key)
	if errors.Is(err, sql.ErrNoRows) || err == nil && !period.End.After(period.Start) {
		return nil, nil, nil
	} else if err != nil {
		return nil, nil, s.explain(err)
	}
	type row struct {
		start, end  int64
		preliminary bool
	}
	rows, err := queryAll(ctx, s.db, func(rows *sql.Rows, r *row) error { return rows.Scan(&r.start, &r.end, &r.preliminary) },
		`SELECT start_unix, end_unix, preliminary FROM prices JOIN imports ON imports.id = import_id
		WHERE `+overlapsSpan+` AND NOT generated ORDER BY start_unix`, id, period.Start.Unix(), period.End.Unix())
	intervals := map[bool][]marketdata.Interval{}
	for _, r := range rows {
		intervals[r.preliminary] = append(intervals[r.preliminary], marketdata.Interval{Start: time.Unix(r.start, 0).UTC(), End: time.Unix(r.end, 0).UTC()})
	}
	return marketdata.Covered(intervals[false]), marketdata.Covered(intervals[true]), s.explain(err)
}

func preliminaryImports(ctx context.Context, q querier) (map[int64]bool, error) {
	ids, err := queryAll(ctx, q, scanOne[int64], `SELECT id FROM imports WHERE preliminary`)
	set := make(map[int64]bool, len(ids))
	for _, id := range ids {
		set[id] = true
	}
	return set, err
}
