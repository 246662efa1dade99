package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/regbid/regbid/marketdata"
)

func (in *importer) comparePrices(ctx context.Context, series marketdata.Series) (Changes, error) {
	intervals := series.Intervals
	if err := checkSeries(series); err != nil || len(intervals) == 0 {
		return Changes{}, err
	}
	id, err := seriesID(ctx, in.tx, series.Key)
	if errors.Is(err, sql.ErrNoRows) {
		return Changes{Added: len(intervals)}, nil
	}
	if err != nil {
		return Changes{}, err
	}
	stored, err := pricesOverlapping(ctx, in.tx, id, intervals[0].Start.Unix(), intervals[len(intervals)-1].End.Unix())
	if err != nil {
		return Changes{}, err
	}
	return in.countChanges(intervals, stored)
}

func (in *importer) storePrices(ctx context.Context, series marketdata.Series, changes Changes) error {
	if len(series.Intervals) == 0 {
		return nil
	}
	id, err := in.ensureSeries(ctx, series.Key)
	if err != nil {
		return err
	}
	if err := in.storeNode(ctx, id, series); err != nil {
		return err
	}
	overlaps := changes.Added < len(series.Intervals)
	if overlaps {
		if err := in.supersede(ctx, id, marketdata.Covered(series.Intervals)); err != nil {
			return err
		}
	}
	if err := in.insertPrices(ctx, id, series.Intervals); err != nil {
		return err
	}
	if overlaps {
		return refreshSources(ctx, in.tx, id)
	}
	_, err = in.tx.ExecContext(ctx, `INSERT INTO series_sources VALUES (?, ?)`, id, in.id)
	return err
}

func checkSeries(series marketdata.Series) error {
	key := series.Key
	if !slices.Contains(marketdata.ISOs(), key.ISO) || !slices.Contains(marketdata.SeriesNames(), key.Series) ||
		key.Market != marketdata.RealTime && key.Market != marketdata.DayAhead {
		return errors.New("unknown ISO, market or series")
	}
	for i, interval := range series.Intervals {
		switch {
		case math.IsNaN(interval.Value) || math.IsInf(interval.Value, 0):
			return fmt.Errorf("the value at %v is %v", interval.Start, interval.Value)
		case !interval.End.After(interval.Start) || interval.Start.Nanosecond() != 0 || interval.End.Nanosecond() != 0:
			return fmt.Errorf("the interval at %v must last a positive number of whole seconds", interval.Start)
		case i > 0 && interval.Start.Before(series.Intervals[i-1].End):
			return fmt.Errorf("the interval at %v is out of order or overlaps the one before", interval.Start)
		}
	}
	return nil
}

func (in *importer) ensureSeries(ctx context.Context, key marketdata.SeriesKey) (int64, error) {
	id, err := seriesID(ctx, in.tx, key)
	if errors.Is(err, sql.ErrNoRows) {
		err = in.tx.QueryRowContext(ctx, `INSERT INTO series (iso, market, series, location) VALUES (?, ?, ?, ?) RETURNING id`,
			key.ISO, key.Market, key.Series, key.Location).Scan(&id)
	}
	return id, err
}

func (in *importer) countChanges(intervals []marketdata.Interval, stored []price) (Changes, error) {
	var changes Changes
	for _, interval := range intervals {
		start, end := interval.Start.Unix(), interval.End.Unix()
		for len(stored) > 0 && stored[0].end <= start {
			stored = stored[1:]
		}
		count := &changes.Added
		for _, old := range stored {
			if old.start >= end {
				break
			}
			sameKind, err := in.sameKind(old.importID)
			if err != nil {
				return changes, err
			}
			count = &changes.Replaced
			settles := in.unsettled[old.importID] && !in.Preliminary
			if sameKind && !settles && old.start == start && old.end == end && old.value == interval.Value {
				count = &changes.Unchanged
			}
		}
		*count++
	}
	return changes, nil
}

// supersede sets aside the prices that overlap the spans. Equal ones go too,
// so that they outlast the removal of either import.
func (in *importer) supersede(ctx context.Context, seriesID int64, spans []marketdata.Span) error {
	for _, span := range spans {
		_, err := in.tx.ExecContext(ctx, `INSERT OR REPLACE INTO superseded_prices SELECT * FROM prices WHERE `+overlapsSpan+`;
			DELETE FROM prices WHERE `+overlapsSpan, seriesID, span.Start.Unix(), span.End.Unix())
		if err != nil {
			return err
		}
	}
	return nil
}

// insertPrices writes many rows a statement, which is several times faster than one.
func (in *importer) insertPrices(ctx context.Context, seriesID int64, intervals []marketdata.Interval) error {
	const rowsPerStatement = 24
	var args []any
	for chunk := range slices.Chunk(intervals, rowsPerStatement) {
		if err := ctx.Err(); err != nil {
			return err
		}
		insert, err := in.insertStatement(ctx, len(chunk))
		if err != nil {
			return err
		}
		args = args[:0]
		for _, interval := range chunk {
			args = append(args, seriesID, interval.Start.Unix(), interval.End.Unix(), interval.Value, in.id)
		}
		// A statement that can be cancelled costs a goroutine.
		if _, err := insert.Exec(args...); err != nil {
			return err
		}
	}
	return nil
}

func (in *importer) insertStatement(ctx context.Context, rows int) (insert *sql.Stmt, err error) {
	if in.inserts[rows] == nil {
		in.inserts[rows], err = in.tx.PrepareContext(ctx,
			"INSERT INTO prices VALUES (?, ?, ?, ?, ?)"+strings.Repeat(", (?, ?, ?, ?, ?)", rows-1))
	}
	return in.inserts[rows], err
}

func refreshSources(ctx context.Context, tx *sql.Tx, seriesID int64) error {
	_, err := tx.ExecContext(ctx, `DELETE FROM series_sources WHERE series_id = ?1;
		INSERT INTO series_sources SELECT DISTINCT series_id, import_id FROM prices WHERE series_id = ?1`, seriesID)
	return err
}
