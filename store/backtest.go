package store

import (
	"context"
	"database/sql"
)

// Checkpoint says where an unfinished backtest goes on.
type Checkpoint struct {
	RunID int64
	// RequestKey is a hash of what was asked for, and InputsKey one of the data, plugins and program that answered.
	RequestKey, InputsKey string
	HoursDone             int
	State                 []byte
}

// BeginBacktest stores an unfinished run with its first checkpoint, and returns its ID.
func (s *Store) BeginBacktest(ctx context.Context, run Run, first Checkpoint) (id int64, err error) {
	run.Finished = false
	err = s.write(ctx, func(tx *sql.Tx) error {
		if id, err = insertRun(ctx, tx, run); err != nil {
			return err
		}
		_, err = tx.ExecContext(ctx, `INSERT INTO checkpoints (run_id, request_key, inputs_key, hours_done, state) VALUES (?, ?, ?, ?, ?)`,
			id, first.RequestKey, first.InputsKey, first.HoursDone, first.State)
		return err
	})
	return id, err
}

// Checkpoints returns those of the unfinished backtests of one request, newest first.
func (s *Store) Checkpoints(ctx context.Context, requestKey string) ([]Checkpoint, error) {
	all, err := queryAll(ctx, s.db, func(rows *sql.Rows, c *Checkpoint) error {
		return rows.Scan(&c.RunID, &c.RequestKey, &c.InputsKey, &c.HoursDone, &c.State)
	}, `SELECT run_id, request_key, inputs_key, hours_done, state FROM checkpoints WHERE request_key = ? ORDER BY run_id DESC`, requestKey)
	return all, s.explain(err)
}

// AdvanceBacktest stores hours with the checkpoint that follows them, whole or
// not at all. It does nothing where another process has gone as far already.
func (s *Store) AdvanceBacktest(ctx context.Context, reached Checkpoint, summary string, hours []LedgerHour) error {
	return s.write(ctx, func(tx *sql.Tx) error {
		updated, err := tx.ExecContext(ctx, `UPDATE checkpoints SET hours_done = ?1, state = ?2 WHERE run_id = ?3 AND hours_done < ?1`,
			reached.HoursDone, reached.State, reached.RunID)
		if err != nil {
			return err
		}
		if count, err := updated.RowsAffected(); err != nil || count == 0 {
			return err
		}
		if _, err := tx.ExecContext(ctx, `UPDATE runs SET summary = ? WHERE id = ?`, summary, reached.RunID); err != nil {
			return err
		}
		return insertLedger(ctx, tx, reached.RunID, hours)
	})
}

// FinishBacktest stores the summary, result and detail of the run with that ID, and marks it finished.
func (s *Store) FinishBacktest(ctx context.Context, run Run) error {
	return s.write(ctx, func(tx *sql.Tx) error {
		_, err := tx.ExecContext(ctx, `UPDATE runs SET finished = 1, summary = ?, result = ?, detail = ? WHERE id = ?`,
			run.Summary, string(run.Result), string(run.Detail), run.ID)
		if err == nil {
			_, err = tx.ExecContext(ctx, `DELETE FROM checkpoints WHERE run_id = ?`, run.ID)
		}
		return err
	})
}
