package host

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/regbid/regbid/host/internal/backtest"
	"github.com/regbid/regbid/store"
)

func (s *Session) finishBacktest(ctx context.Context, run *backtest.Run, checkpoint store.Checkpoint, end backtest.State,
	ledgers map[string][]BacktestHour) (*Backtest, error) {
	// Prices were read once, but the signal is read as the run goes.
	if key, err := run.InputsKey(ctx, s.programVersion); err != nil {
		return nil, err
	} else if key != checkpoint.InputsKey {
		return nil, fmt.Errorf("the stored signal changed while run %d was reading it; give the command again to start afresh", checkpoint.RunID)
	}
	sc, journal, first := run.Scenario, end.Journal, ledgers[run.Strategies[0]]
	if journal.SettledHours == 0 && slices.ContainsFunc(journal.Missing, func(gap BacktestGap) bool { return gap.Series == "meter" || gap.Series == "weather" }) {
		return nil, errors.New("no hour has both its prices and the site's readings; `regbid data` shows what each covers")
	}
	if journal.SettledHours == 0 {
		return nil, fmt.Errorf(`no hour could be settled, for want of %s prices; to bid in the day-ahead market, set prices = "da" under [market]`,
			journal.Missing[0].Series)
	}
	result := &Backtest{
		From: run.From, To: run.To, Forecast: sc.Forecast.Method, Rules: journal.Rules, Strategies: run.Totals(ledgers, end),
		SettledHours: journal.SettledHours, RecordedHours: backtest.RecordedHours(first), Missing: append([]BacktestGap{}, journal.Missing...),
		PricesDigest: run.PricesDigest, Seeds: sc.Backtest.Seeds,
		Audit: Audit{
			Scenario: sc.Name, Seed: sc.Seed, TimeZone: sc.Market.Zone.String(), Generated: run.Generated(journal),
			Plugins: run.Plugins, PriceInputs: run.PriceInputs(), SiteInputs: run.SiteInputs(),
		},
	}
	if journal.Fixed != nil {
		result.Fixed, result.FixedGiven = &FixedBid{EnergyKW: journal.Fixed.EnergyKW, ReserveKW: journal.Fixed.ReserveKW}, sc.Backtest.Fixed != nil
		if journal.Fixed.Lean != 0 {
			result.Fixed.ReserveUpKW, result.Fixed.ReserveDownKW = journal.Fixed.Sides()
		}
	}
	for _, history := range run.Signals(journal) {
		result.Signals = append(result.Signals, SignalInput(history))
	}
	result.Assumptions, result.Warnings = run.Assumptions(journal, result.RecordedHours), run.Warnings(end, ledgers, result.Strategies)

	// The hours are in the ledger table already.
	record, err := s.newRun(kindBacktest, sc, result.summary(sc.Market.Zone), result, nil)
	if err != nil {
		return nil, err
	}
	record.ID, result.Run, result.Ledgers, result.Hours = checkpoint.RunID, checkpoint.RunID, ledgers, first
	return result, s.services.Store.FinishBacktest(ctx, record)
}

func progressSummary(run *backtest.Run, state backtest.State) string {
	return fmt.Sprintf("%s: %d of %d hours", describePeriod(run.From, run.To, run.Scenario.Market.Zone), state.HoursDone, run.Hours())
}

func (b *Backtest) summary(zone *time.Location) string {
	when := describePeriod(b.From, b.To, zone)
	if b.Generated {
		when += " (generated data)"
	}
	return when + ": " + b.reported(store.Run{}).Summary()
}

func describePeriod(from, to time.Time, zone *time.Location) string {
	layout := time.DateOnly
	if from, to = from.In(zone), to.In(zone); from.Hour() != 0 || to.Hour() != 0 {
		layout = "2006-01-02 15:04"
	}
	return from.Format(layout) + " to " + to.Format(layout)
}
