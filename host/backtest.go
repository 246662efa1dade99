package host

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/regbid/regbid/host/internal/backtest"
	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/store"
)

const maxBacktestYears = 20

// BacktestRequest names a period of whole hours, [From, To). A field that is left zero is the scenario's.
type BacktestRequest struct {
	Scenario Scenario
	From, To time.Time
	// Strategies are some of BacktestStrategies, or else all.
	Strategies []string
	// Forecast is "blend", "persistence", "profile" or "day-ahead".
	Forecast string
	Seeds    int
	Fixed    *FixedBid
	// Restart begins a new run even if an unfinished one could go on.
	Restart bool
	// Trace, if not nil, gets every step of the first of Strategies on the first seed, as CSV. It implies Restart.
	Trace io.Writer
	// Notify, if not nil, is told when a stored run goes on, or cannot.
	Notify func(message string)
}

// FixedBid is the bid of the strategy "fixed".
type FixedBid struct {
	EnergyKW  float64 `json:"energy_kw"`
	ReserveKW float64 `json:"reserve_kw"`
	// These are set in a result whose bid sells up and down in different amounts. A request's bid sells both alike.
	ReserveUpKW   float64 `json:"reserve_up_kw,omitempty"`
	ReserveDownKW float64 `json:"reserve_down_kw,omitempty"`
}

// Validate refuses a request that no store could answer.
func (r BacktestRequest) Validate() error {
	for _, end := range []time.Time{r.From, r.To} {
		if !end.Truncate(time.Hour).Equal(end) {
			return fmt.Errorf("bids are for whole hours, and %s is not the start of one", end.In(r.Scenario.Zone()).Format("15:04:05"))
		}
	}
	for _, strategy := range r.Strategies {
		if !slices.Contains(BacktestStrategies(), strategy) {
			return fmt.Errorf("there is no strategy %q; choose from %s", strategy, strings.Join(BacktestStrategies(), ", "))
		}
	}
	switch methods := scenario.ForecastMethods(); {
	case r.From.IsZero() || !r.To.After(r.From):
		return errors.New("a backtest needs a start, and an end that is later")
	case r.To.After(r.From.AddDate(maxBacktestYears, 0, 0)):
		return fmt.Errorf("the period is longer than the limit of %d years; check its dates", maxBacktestYears)
	case r.Forecast != "" && !slices.Contains(methods, r.Forecast):
		return fmt.Errorf("there is no forecast %q; choose from %s", r.Forecast, strings.Join(methods, ", "))
	case r.Seeds < 0 || r.Seeds > scenario.MaxSeeds:
		return fmt.Errorf("%d seeds were asked for; give from 1 to %d", r.Seeds, scenario.MaxSeeds)
	case r.Fixed != nil && len(r.Strategies) > 0 && !slices.Contains(r.Strategies, backtest.Fixed):
		return errors.New("a fixed bid is given, but the strategies leave out fixed; add it to them, or leave the bid out")
	case r.Fixed != nil && r.Fixed.ReserveUpKW != r.Fixed.ReserveDownKW:
		return errors.New("a fixed bid that is given sells up and down alike; give only its reserve")
	case r.Fixed != nil && !isBid(r.Fixed.EnergyKW, r.Fixed.ReserveKW):
		return fmt.Errorf("the fixed bid is %v kW of energy and %v kW of reserve; "+bidLimits,
			r.Fixed.EnergyKW, r.Fixed.ReserveKW, scenario.MaxKW)
	}
	return nil
}

func (r BacktestRequest) resolved() backtest.Request {
	sc := *r.Scenario.parsed
	sc.Market.Signal = cmp.Or(sc.Backtest.Signal, sc.Market.Signal)
	if r.Forecast != "" {
		sc.Forecast.Method = r.Forecast
	}
	if r.Seeds > 0 {
		sc.Backtest.Seeds = r.Seeds
	}
	if r.Fixed != nil {
		sc.Backtest.Fixed = &scenario.FixedBid{EnergyKW: r.Fixed.EnergyKW, ReserveKW: r.Fixed.ReserveKW}
	}
	strategies := slices.DeleteFunc(BacktestStrategies(), func(name string) bool {
		return len(r.Strategies) > 0 && !slices.Contains(r.Strategies, name)
	})
	if fixed := sc.Backtest.Fixed; fixed != nil && slices.Equal(strategies, []string{backtest.Fixed}) {
		// No other bid can be made, so none is assessed.
		sc.Bids.EnergyKW, sc.Bids.ReserveKW = []float64{fixed.EnergyKW}, []float64{fixed.ReserveKW}
	}
	return backtest.Request{Scenario: &sc, From: r.From.UTC(), To: r.To.UTC(), Strategies: strategies,
		Trace: r.Trace, TraceStrategy: slices.Concat(r.Strategies, strategies)[0]}
}

// Backtest bids each hour on what was known at its gate, plays it out and settles it.
// It stores its hours as it goes. If it is stopped, the same request goes on
// from them and ends with the same numbers, unless its inputs have changed.
func (s *Session) Backtest(ctx context.Context, request BacktestRequest) (*Backtest, error) {
	if err := request.Validate(); err != nil {
		return nil, err
	}
	run, err := backtest.Open(ctx, s.services, request.resolved())
	if err != nil {
		return nil, err
	}
	checkpoint, state, err := s.beginBacktest(ctx, run, request)
	if err != nil {
		return nil, err
	}
	ledgers, err := s.services.Store.Ledger(ctx, checkpoint.RunID)
	if err != nil {
		return nil, err
	}
	for _, strategy := range run.Strategies {
		// Another process may have gone on since the checkpoint was read.
		done := ledgers[strategy][:min(len(ledgers[strategy]), state.Journal.SettledHours)]
		ledgers[strategy] = slices.Grow(done, run.Hours()-len(done))
	}
	state, err = run.Walk(ctx, state, func(reached backtest.State, hours []BacktestHour) (err error) {
		for _, hour := range hours {
			ledgers[hour.Strategy] = append(ledgers[hour.Strategy], hour)
		}
		checkpoint.HoursDone = reached.HoursDone
		if checkpoint.State, err = json.Marshal(reached); err != nil {
			return err
		}
		// What was done before an interruption is kept.
		return s.services.Store.AdvanceBacktest(context.WithoutCancel(ctx), checkpoint, progressSummary(run, reached), hours)
	})
	if err != nil {
		if ctx.Err() != nil {
			request.notify("Run %d is stored as far as it got (%s); the same command goes on from there.", checkpoint.RunID, progressSummary(run, state))
		}
		return nil, err
	}
	return s.finishBacktest(ctx, run, checkpoint, state, ledgers)
}

func (r BacktestRequest) notify(format string, args ...any) {
	if r.Notify != nil {
		r.Notify(fmt.Sprintf(format, args...))
	}
}

// beginBacktest finds the unfinished run that the request can go on with, or else stores a new one.
func (s *Session) beginBacktest(ctx context.Context, run *backtest.Run, request BacktestRequest) (store.Checkpoint, backtest.State, error) {
	db, state := s.services.Store, run.Start()
	first := store.Checkpoint{RequestKey: run.Key()}
	unfinished, err := db.Checkpoints(ctx, first.RequestKey)
	if err != nil {
		return first, state, err
	}
	if first.InputsKey, err = run.InputsKey(ctx, s.programVersion); err != nil {
		return first, state, err
	}
	if request.Restart || request.Trace != nil {
		unfinished = nil
	}
	for _, checkpoint := range unfinished {
		if stored, ok := run.Resume(checkpoint.State); ok && checkpoint.InputsKey == first.InputsKey {
			request.notify("Going on with run %d, which has %d of %d hours.", checkpoint.RunID, stored.HoursDone, run.Hours())
			return checkpoint, stored, nil
		}
	}
	if len(unfinished) > 0 {
		request.notify("Run %d cannot go on, as its prices, signal, plugins or program have changed; a new run starts.", unfinished[0].RunID)
	}
	record, err := s.newRun(kindBacktest, run.Scenario, progressSummary(run, state), nil, nil)
	if err == nil {
		first.State, err = json.Marshal(state)
	}
	if err == nil {
		first.RunID, err = db.BeginBacktest(ctx, record, first)
	}
	return first, state, err
}
