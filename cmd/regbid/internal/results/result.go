// Package results gives every kind of result one shape, fresh or stored: a value for JSON, a brief and CSV.
package results

import (
	"context"
	"encoding/json"
	"fmt"
	"io"

	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/store"
)

// Result is a result of any kind, in each form that a front end gives it.
type Result struct {
	// Value is what JSON holds.
	Value any
	Audit host.Audit
	// Brief returns it in words, with every row or only the first.
	Brief func(all bool) host.Brief
	CSV   func(io.Writer) error
}

func resultOf[T any](value T, audit host.Audit, brief func(all bool) host.Brief, csv func(io.Writer, T) error) Result {
	return Result{value, audit, brief, func(w io.Writer) error { return csv(w, value) }}
}

func whole(brief func() host.Brief) func(bool) host.Brief {
	return func(bool) host.Brief { return brief() }
}

// Ranking is the result of rank.
func Ranking(r *host.Ranking) Result { return resultOf(r, r.Audit, r.Brief, BidsCSV) }

// Evaluation is the result of evaluate.
func Evaluation(r *host.Ranking) Result { return resultOf(r, r.Audit, whole(r.BidBrief), BidsCSV) }

// Day is the result of rank for a day.
func Day(p *host.DayPlan) Result { return resultOf(p, p.Audit, whole(p.Brief), DayCSV) }

// Backtest is the result of backtest. Its CSV is the hourly ledger.
func Backtest(b *host.Backtest) Result { return resultOf(b, b.Audit, whole(b.Brief), LedgerCSV) }

// Varied is the result of a command over several values of a setting.
func Varied(v *host.Varied) Result { return resultOf(v, v.Audit, whole(v.Brief), VariedCSV) }

// Calibration is the result of calibrate.
func Calibration(c *host.Calibration) Result {
	return resultOf(c, c.Audit, whole(c.Brief), calibrationCSV)
}

// LoadForecast is the result of baseline.
func LoadForecast(f *host.LoadForecast) Result {
	return resultOf(f, f.Audit, whole(f.Brief), forecastCSV)
}

// Score is the result of score.
func Score(s *host.ResponseScore) Result { return resultOf(s, s.Audit, s.Brief, scoreCSV) }

// Diff is the result of runs diff.
func Diff(d *host.RunDiff) Result { return resultOf(d, host.Audit{}, d.Brief, diffCSV) }

// Load returns a stored run as its command gave it.
func Load(ctx context.Context, db *store.Store, run store.Run) (Result, error) {
	if !run.Finished {
		return Result{}, fmt.Errorf("run %d is unfinished (%s); give its command again to go on from what is stored", run.ID, run.Summary)
	}
	switch run.Kind {
	case "rank":
		return load(run, decode, Ranking)
	case "evaluate":
		return load(run, decode, Evaluation)
	case "day":
		return load(run, decode, Day)
	case "calibrate":
		return load(run, decode, Calibration)
	case "score":
		return load(run, decode, Score)
	case "baseline":
		return load(run, host.StoredLoadForecast, LoadForecast)
	case "vary":
		return load(run, host.StoredVaried, Varied)
	case "backtest":
		return load(run, func(run store.Run) (*host.Backtest, error) { return host.LoadBacktest(ctx, db, run) }, Backtest)
	}
	return Result{}, fmt.Errorf("run %d is of the kind %q, which this version cannot show; use a newer regbid", run.ID, run.Kind)
}

func load[T any](run store.Run, read func(store.Run) (*T, error), as func(*T) Result) (Result, error) {
	value, err := read(run)
	if err != nil {
		return Result{}, err
	}
	return as(value), nil
}

// decode reads a result that is stored whole. T has a JSON field "run".
func decode[T any](run store.Run) (*T, error) {
	value := new(T)
	for _, encoded := range [][]byte{run.Result, fmt.Appendf(nil, `{"run": %d}`, run.ID)} {
		if err := json.Unmarshal(encoded, value); err != nil {
			return nil, fmt.Errorf("run %d is damaged, so give its command again: %w", run.ID, err)
		}
	}
	return value, nil
}
