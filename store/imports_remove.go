package store

import (
	"context"
	"database/sql"
	"fmt"
)

// Removal says what removing an import changed.
type Removal struct {
	Source   Source
	Prices   int // that it gave and that were in force
	Samples  int // of signal that it gave
	Restored int // earlier prices that are in force again

	Readings         int // of a meter or a weather, that it gave and that were in force
	RestoredReadings int
}

// RemoveImports takes imports out of the store, all or none, and brings back
// the prices, samples and readings whose place they took. Runs keep what they used.
func (s *Store) RemoveImports(ctx context.Context, ids ...int64) ([]Removal, error) {
	var removals []Removal
	err := s.write(ctx, func(tx *sql.Tx) error {
		sources, err := sourcesByID(ctx, tx)
		if err != nil {
			return err
		}
		for _, id := range ids {
			source, stored := sources[id]
			if !stored {
				return fmt.Errorf("there is no import %d: `regbid data imports` lists them", id)
			}
			removal := Removal{Source: source}
			if err := removal.apply(ctx, tx); err != nil {
				return err
			}
			removals = append(removals, removal)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return removals, nil
}

func (r *Removal) apply(ctx context.Context, tx *sql.Tx) error {
	id := r.Source.ID
	affected, err := queryAll(ctx, tx, scanOne[int64], `SELECT series_id FROM series_sources WHERE import_id = ?`, id)
	if err != nil {
		return err
	}
	err = tx.QueryRowContext(ctx, `SELECT coalesce(sum((end_unix_ms - start_unix_ms) / step_ms), 0)
		FROM signal_blocks WHERE import_id = ?`, id).Scan(&r.Samples)
	if err != nil {
		return err
	}
	if err := r.removeReadings(ctx, tx); err != nil {
		return err
	}
	// Its signal blocks go with it.
	_, err = tx.ExecContext(ctx, `DELETE FROM superseded_prices WHERE import_id = ?1; DELETE FROM imports WHERE id = ?1`, id)
	if err != nil {
		return err
	}
	for _, seriesID := range affected {
		if err := r.removePrices(ctx, tx, seriesID); err != nil {
			return err
		}
	}
	_, err = tx.ExecContext(ctx, `DELETE FROM series WHERE id NOT IN (SELECT series_id FROM series_sources)
		AND id NOT IN (SELECT series_id FROM superseded_prices)`)
	return err
}

// removePrices deletes the import's prices of one series, and then restores
// the superseded ones that nothing overlaps any more, latest import first.
func (r *Removal) removePrices(ctx context.Context, tx *sql.Tx, seriesID int64) error {
	removed, err := affectedRows(tx.ExecContext(ctx, `DELETE FROM prices WHERE series_id = ? AND import_id = ?`, seriesID, r.Source.ID))
	if r.Prices += removed; err != nil {
		return err
	}
	earlier, err := queryAll(ctx, tx, scanOne[int64],
		`SELECT DISTINCT import_id FROM superseded_prices WHERE series_id = ? ORDER BY import_id DESC`, seriesID)
	if err != nil {
		return err
	}
	for _, importID := range earlier {
		restored, err := affectedRows(tx.ExecContext(ctx, `INSERT INTO prices SELECT * FROM superseded_prices AS old
			WHERE series_id = ?1 AND import_id = ?2 AND start_unix >= coalesce((SELECT end_unix FROM prices
				WHERE series_id = ?1 AND start_unix < old.end_unix ORDER BY start_unix DESC LIMIT 1), start_unix)`, seriesID, importID))
		if r.Restored += restored; err != nil {
			return err
		}
		_, err = tx.ExecContext(ctx, `DELETE FROM superseded_prices WHERE series_id = ?1 AND import_id = ?2
			AND start_unix IN (SELECT start_unix FROM prices WHERE series_id = ?1 AND import_id = ?2)`, seriesID, importID)
		if err != nil {
			return err
		}
	}
	return refreshSources(ctx, tx, seriesID)
}

func affectedRows(result sql.Result, err error) (int, error) {
	if err != nil {
		return 0, err
	}
	n, err := result.RowsAffected()
	return int(n), err
}
