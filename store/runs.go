package store

import (
	"context"
	"database/sql"
	"fmt"
	"math"
	"time"
)

// Run is a stored result, with what is needed to audit it.
type Run struct {
	ID             int64
	Kind           string
	Created        time.Time
	Finished       bool
	ProgramVersion string
	ScenarioName   string
	Seed           int64
	Summary        string
	// Scenario, Result and Detail are left empty by ListRuns. The last two are JSON.
	Scenario       string
	Result, Detail []byte
}

// RunBid is a bid of a run, in the columns that an analyst queries. A figure that is NaN is stored as NULL.
type RunBid struct {
	Hour                             time.Time // zero when the prices were given
	EnergyUSDPerMWh, ReserveUSDPerMW float64
	EnergyKW, ReserveKW              float64
	Eligible                         bool
	Reason                           string

	Penalty, ExpectedCostUSD, NetBenefitUSD, BreakevenUSDPerMW float64
	Score, TrackingErrorKW, UtilityLossUSD                     float64
	// These may be nil.
	CashUSD, OccupantCostUSD, ReserveUpKW, ReserveDownKW *float64
}

// SaveRun stores a run with its bids, whole or not at all, and returns its ID.
func (s *Store) SaveRun(ctx context.Context, run Run, bids []RunBid) (id int64, err error) {
	err = s.write(ctx, func(tx *sql.Tx) error {
		if id, err = insertRun(ctx, tx, run); err != nil {
			return err
		}
		return insertBids(ctx, tx, id, bids)
	})
	return id, err
}

func insertRun(ctx context.Context, tx *sql.Tx, run Run) (int64, error) {
	inserted, err := tx.ExecContext(ctx, `
		INSERT INTO runs (kind, created_unix, finished, program_version, scenario_name, seed, summary, scenario, result, detail)
		VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
		run.Kind, run.Created.Unix(), run.Finished, run.ProgramVersion, run.ScenarioName, run.Seed, run.Summary,
		run.Scenario, string(run.Result), string(run.Detail))
	if err != nil {
		return 0, err
	}
	return inserted.LastInsertId()
}

func insertBids(ctx context.Context, tx *sql.Tx, runID int64, bids []RunBid) error {
	insert, err := tx.PrepareContext(ctx, `
		INSERT INTO bids (run_id, position, hour_unix, energy_price, reserve_price, energy_kw, reserve_kw, eligible, reason,
			penalty, expected_cost_usd, net_benefit_usd, breakeven_usd_per_mw, score, tracking_error_kw, utility_loss_usd,
			cash_usd, occupant_cost_usd, reserve_up_kw, reserve_down_kw)
		VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`)
	if err != nil {
		return err
	}
	defer insert.Close()
	for i, b := range bids {
		row := []any{runID, i + 1, sql.NullInt64{Int64: b.Hour.Unix(), Valid: !b.Hour.IsZero()},
			b.EnergyUSDPerMWh, b.ReserveUSDPerMW, b.EnergyKW, b.ReserveKW, b.Eligible, b.Reason}
		for _, figure := range []float64{b.Penalty, b.ExpectedCostUSD, b.NetBenefitUSD, b.BreakevenUSDPerMW, b.Score, b.TrackingErrorKW, b.UtilityLossUSD} {
			row = append(row, sql.NullFloat64{Float64: figure, Valid: !math.IsNaN(figure)})
		}
		if _, err := insert.ExecContext(ctx, append(row, b.CashUSD, b.OccupantCostUSD, b.ReserveUpKW, b.ReserveDownKW)...); err != nil {
			return err
		}
	}
	return nil
}

const runColumns = `id, kind, created_unix, finished, program_version, scenario_name, seed, summary`

func scanRun(rows *sql.Rows, run *Run) error {
	var createdUnix int64
	err := rows.Scan(&run.ID, &run.Kind, &createdUnix, &run.Finished, &run.ProgramVersion, &run.ScenarioName, &run.Seed, &run.Summary,
		&run.Scenario, &run.Result, &run.Detail)
	run.Created = time.Unix(createdUnix, 0).UTC()
	return err
}

// ListRuns returns every run without its long fields, oldest first.
func (s *Store) ListRuns(ctx context.Context) ([]Run, error) {
	runs, err := queryAll(ctx, s.db, scanRun, `SELECT `+runColumns+`, '', '', '' FROM runs ORDER BY id`)
	return runs, s.explain(err)
}

// Run returns one run.
func (s *Store) Run(ctx context.Context, id int64) (Run, error) {
	runs, err := queryAll(ctx, s.db, scanRun, `SELECT `+runColumns+`, scenario, result, detail FROM runs WHERE id = ?`, id)
	if err != nil {
		return Run{}, s.explain(err)
	}
	if len(runs) == 0 {
		return Run{}, fmt.Errorf("store %s has no run %d; `regbid runs` lists those that it has", s.path, id)
	}
	return runs[0], nil
}
