package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/regbid/regbid/marketdata"
)

func checkReadings(r *marketdata.Readings) error {
	switch {
	case r.Kind != marketdata.Meter && r.Kind != marketdata.Weather || r.Name == "" || len(r.Intervals) == 0:
		return errors.New("readings need a known kind, a name and an interval")
	case r.Typical && (r.Kind != marketdata.Weather || r.Zone == nil):
		return errors.New("a typical year must be of weather, and have a zone")
	}
	if r.Zone != nil {
		if _, err := marketdata.ParseZone(r.Zone.String()); err != nil {
			return err
		}
	}
	var end time.Time
	for _, x := range r.Intervals {
		if math.IsNaN(x.Value) || math.IsInf(x.Value, 0) || x.Start.Before(end) || x.End.Unix() <= x.Start.Unix() ||
			x.End.Sub(x.Start) > longestReading || x.Start.Nanosecond()+x.End.Nanosecond() != 0 {
			return fmt.Errorf("the reading at %v must be finite, follow the one before, and last whole seconds up to a day", x.Start)
		}
		end = x.End
	}
	return nil
}

// compareReadings also reports whether the import gives the site another zone.
func (in *importer) compareReadings(ctx context.Context) (changes Changes, newZone bool, err error) {
	r := in.Readings
	if err := checkReadings(r); err != nil {
		return changes, false, err
	}
	stored, err := describeReadings(ctx, in.tx, r.Kind, r.Name)
	if err != nil {
		return changes, false, err
	}
	newZone = r.Zone != nil && (stored.Zone == nil || stored.Zone.String() != r.Zone.String())
	if stored.Name != "" && (stored.Typical != r.Typical || r.Typical && newZone) {
		return changes, false, errors.New("a typical year shares its name with no actual weather and no other zone: give this file another name")
	}
	overlapped, err := readingsInForce(ctx, in.tx, r.Kind, r.Name, r.Intervals[0].Start, r.Intervals[len(r.Intervals)-1].End)
	if err != nil {
		return changes, false, err
	}
	changes, err = in.countChanges(r.Intervals, overlapped)
	return changes, newZone, err
}

func (in *importer) storeReadings(ctx context.Context) error {
	const rowsPerStatement = 24
	r, zone := in.Readings, ""
	if r.Zone != nil {
		zone = r.Zone.String()
	}
	_, err := in.tx.ExecContext(ctx, `INSERT INTO reading_sources VALUES (?, ?, ?, ?, ?)`, in.id, r.Kind, r.Name, zone, r.Typical)
	if err != nil {
		return err
	}
	var insert *sql.Stmt
	var args []any
	for chunk := range slices.Chunk(r.Intervals, rowsPerStatement) {
		if insert == nil || len(chunk) < rowsPerStatement {
			insert, err = in.tx.PrepareContext(ctx, "INSERT INTO readings VALUES (?, ?, ?, ?, 0)"+strings.Repeat(", (?, ?, ?, ?, 0)", len(chunk)-1))
		}
		if err = errors.Join(err, ctx.Err()); err != nil {
			return err
		}
		args = args[:0]
		for _, x := range chunk {
			args = append(args, in.id, x.Start.Unix(), x.End.Unix(), x.Value)
		}
		if _, err := insert.Exec(args...); err != nil {
			return err
		}
	}
	from, to := r.Intervals[0].Start.Unix(), r.Intervals[len(r.Intervals)-1].End.Unix()
	_, err = in.tx.ExecContext(ctx, `UPDATE readings SET superseded = 1 WHERE `+overlappingReadings+`
		AND import_id < ?5 AND NOT superseded AND `+overlappedBy("?5"), r.Kind, r.Name, from, to, in.id)
	return err
}

// overlappedBy is true of a row of readings that a reading of another import overlaps.
func overlappedBy(importID string) string {
	return `readings.start_unix < coalesce((SELECT other.end_unix FROM readings AS other WHERE other.import_id = ` + importID + `
		AND other.start_unix < readings.end_unix ORDER BY other.start_unix DESC LIMIT 1), readings.start_unix)`
}

// removeReadings deletes an import's readings, and restores those that no later import overlaps any more.
func (r *Removal) removeReadings(ctx context.Context, tx *sql.Tx) error {
	var kind, name string
	var from, to int64
	err := tx.QueryRowContext(ctx, `SELECT kind, name, min(start_unix), max(end_unix), sum(NOT superseded)
		FROM reading_sources JOIN readings USING (import_id) WHERE import_id = ? GROUP BY import_id`, r.Source.ID).Scan(&kind, &name, &from, &to, &r.Readings)
	if errors.Is(err, sql.ErrNoRows) {
		return nil
	}
	if err != nil {
		return err
	}
	if _, err := tx.ExecContext(ctx, `DELETE FROM reading_sources WHERE import_id = ?`, r.Source.ID); err != nil {
		return err
	}
	r.RestoredReadings, err = affectedRows(tx.ExecContext(ctx, `UPDATE readings SET superseded = 0 WHERE `+overlappingReadings+`
		AND superseded AND NOT EXISTS (SELECT 1 FROM reading_sources AS later WHERE later.kind = ?1 AND later.name = ?2
			AND later.import_id > readings.import_id AND `+overlappedBy("later.import_id")+`)`, kind, name, from, to))
	return err
}
