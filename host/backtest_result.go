package host

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/regbid/regbid/host/internal/backtest"
	"github.com/regbid/regbid/store"
)

const kindBacktest = "backtest"

type (
	// BacktestHour is one row of a strategy's ledger.
	BacktestHour = store.LedgerHour
	// BacktestTotals sum up one strategy's ledger.
	BacktestTotals = backtest.Totals
	// BacktestGap is a stretch of hours that were left out, as they lack a price or a reading.
	BacktestGap = backtest.Gap
)

// BacktestStrategies returns the names of the strategies, in the order in which they are shown.
func BacktestStrategies() []string {
	return []string{backtest.Ranked, backtest.Offered, backtest.Fixed, backtest.Hindsight}
}

// Backtest is what a building would have earned over [From, To), as `regbid backtest --format json` prints it.
type Backtest struct {
	Run  int64     `json:"run"`
	From time.Time `json:"from_utc"`
	To   time.Time `json:"to_utc"`
	// Forecast names the method, and Rules the rule sets in the order in which they applied.
	Forecast   string                    `json:"forecast"`
	Rules      []string                  `json:"rules"`
	Strategies map[string]BacktestTotals `json:"strategies"`
	// SettledHours have prices. RecordedHours of them have a recorded signal, and the rest a simulated one.
	SettledHours  int           `json:"settled_hours"`
	RecordedHours int           `json:"recorded_hours"`
	Missing       []BacktestGap `json:"missing_hours"`
	// Seeds is how often the hours were played out.
	Seeds int `json:"seeds"`
	// Fixed is the bid of the strategy of that name, if it came to have one. FixedGiven says that it is the user's.
	Fixed      *FixedBid `json:"fixed_bid,omitempty"`
	FixedGiven bool      `json:"fixed_bid_given,omitempty"`
	// PricesDigest changes with any price that was bid or settled on. For each
	// of Audit.PriceInputs, Value is its mean and Coverage its part of the period.
	PricesDigest string `json:"prices_digest"`
	Audit
	// Hours is the ledger of the first of StrategyNames, which is "ranked" if that was run.
	Hours []BacktestHour `json:"hours"`
	// Ledgers has every strategy's. All have the same hours, in order of time.
	Ledgers map[string][]BacktestHour `json:"-"`
}

// StrategyNames returns the strategies that were run, in the order of BacktestStrategies.
func (b *Backtest) StrategyNames() []string {
	return slices.DeleteFunc(BacktestStrategies(), func(name string) bool {
		_, ran := b.Strategies[name]
		return !ran
	})
}

// LoadBacktest returns a stored backtest with all its ledgers. An unfinished run is an error.
func LoadBacktest(ctx context.Context, db *store.Store, run store.Run) (*Backtest, error) {
	if run.Kind != kindBacktest {
		return nil, fmt.Errorf("run %d is of the kind %q, and not a backtest", run.ID, run.Kind)
	}
	if !run.Finished {
		return nil, fmt.Errorf("run %d is unfinished (%s); give its command again to go on from what is stored", run.ID, run.Summary)
	}
	result := new(Backtest)
	if err := json.Unmarshal(run.Result, result); err != nil {
		return nil, fmt.Errorf("run %d is damaged: %w", run.ID, err)
	}
	ledgers, err := db.Ledger(ctx, run.ID)
	if err != nil {
		return nil, err
	}
	names := result.StrategyNames()
	if len(names) == 0 || slices.ContainsFunc(names, func(name string) bool { return len(ledgers[name]) != result.SettledHours }) {
		return nil, fmt.Errorf("run %d is damaged: its ledger lacks hours; run the backtest again", run.ID)
	}
	result.Run, result.Ledgers, result.Hours = run.ID, ledgers, ledgers[names[0]]
	return result, nil
}
