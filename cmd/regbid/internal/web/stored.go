package web

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/regbid/regbid/cmd/regbid/internal/results"
	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/store"
)

// storedResult returns a run as its command did.
func storedResult(ctx context.Context, db *store.Store, run store.Run) (any, error) {
	if !run.Finished {
		return nil, fmt.Errorf("run %d is unfinished (%s); start the same backtest again to go on from what is stored", run.ID, run.Summary)
	}
	var result any
	switch run.Kind {
	case "backtest":
		return host.LoadBacktest(ctx, db, run)
	case "vary":
		return host.StoredVaried(run)
	case "baseline":
		return host.StoredLoadForecast(run)
	case "rank", "evaluate":
		result = new(host.Ranking)
	case "day":
		result = new(host.DayPlan)
	case "calibrate":
		result = new(host.Calibration)
	case "score":
		result = new(host.ResponseScore)
	default:
		return nil, fmt.Errorf("run %d is of the kind %q, which this version cannot show; use a newer regbid", run.ID, run.Kind)
	}
	if err := errors.Join(json.Unmarshal(run.Result, result), json.Unmarshal(fmt.Appendf(nil, `{"run": %d}`, run.ID), result)); err != nil {
		return nil, fmt.Errorf("run %d is damaged: %w", run.ID, err)
	}
	return result, nil
}

func writeCSV(w io.Writer, result any) error {
	switch result := result.(type) {
	case *host.Ranking:
		return results.BidsCSV(w, result)
	case *host.DayPlan:
		return results.DayCSV(w, result)
	case *host.Backtest:
		return results.LedgerCSV(w, result)
	case *host.Varied:
		return results.VariedCSV(w, result)
	}
	return errors.New("this kind of run has no table here; use `regbid runs show --format csv`")
}
