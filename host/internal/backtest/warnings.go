package backtest

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/store"
)

// notableShortfall is how far below the minimum a mean score must fall to be warned of. Bids may aim at the minimum itself.
const notableShortfall = 0.02

// OwesEnergy reports whether the energy that is still to be bought would take a notable part off the cash.
func (t Totals) OwesEnergy() bool {
	const notable = 0.02
	return t.Statement != nil && -t.UnsettledUSD > max(notable*math.Abs(float64(t.CashUSD)), 1)
}

// Warnings says what makes the totals less than they seem.
func (r *Run) Warnings(end State, ledgers map[string][]store.LedgerHour, totals map[string]Totals) []string {
	sc, journal := r.Scenario, end.Journal
	warnings := slices.Concat(r.First.Warnings(), r.gapWarnings(journal.Missing), r.baselineWarnings(journal, ledgers[r.Strategies[0]]))
	warn := func(format string, args ...any) { warnings = append(warnings, fmt.Sprintf(format, args...)) }
	if stale := journal.StaleSignal; stale.Hours > 0 {
		warn("%s (%d of %d hours)", stale.Text, stale.Hours, journal.SettledHours)
	}
	if name := sc.Signal.History.Name; name != "" && journal.UnfittedHours > 0 {
		warn("For %d of %d hours, less than %d hours of %s precede the gate. Later signal is never fitted, so those bids "+
			"rest on the paper's closed-form signal model, which is easier to follow than real signals.",
			journal.UnfittedHours, journal.SettledHours, sc.Backtest.MinHistoryHours, name)
	}
	if sc.Forecast.Method == scenario.DayAhead && !r.archive.HasDayAhead(r.From) {
		warn("The forecast is day-ahead, but the scenario has no day-ahead price in this period, so every hour used the blend.")
	}
	if slices.ContainsFunc(end.Seeds, func(l seedState) bool { return l.Unconverged }) {
		warn("The solver has not converged for some of the policies played; better ones may exist.")
	}
	if hours := end.Seeds[0].OverMeterHours; hours > 0 {
		warn("In %d of %d hours the classes, left alone, draw more than the meter %s reads. It is taken to include them, so check their sizes.",
			hours, journal.SettledHours, sc.Site.Meter)
	}
	if slices.Contains(r.Strategies, Fixed) && journal.Fixed == nil {
		warn("`fixed` had no earlier prices to choose its bid from, or no bid that was worth fixing, and sold nothing; give --energy-kw and --reserve-kw.")
	}
	if hours := count(ledgers[Fixed], func(h *store.LedgerHour) bool { return h.Status == statusIneligible }); hours > 0 {
		warn("`fixed` sold nothing in %d hours in which its bid was ineligible; `regbid evaluate --hour` says why.", hours)
	}
	if !slices.ContainsFunc(r.Strategies, func(strategy string) bool { return totals[strategy].HoursSold > 0 }) {
		warn("No reserve was sold in any hour; the ledger's status column and `regbid rank --hour` say why.")
	}
	var owing []string
	for _, strategy := range r.Strategies {
		if t := totals[strategy]; t.OwesEnergy() {
			owing = append(owing, fmt.Sprintf("$%.2f for `%s` (%.0f kWh)", -t.UnsettledUSD, strategy, -t.UnsettledKWh))
		}
	}
	if owing != nil {
		warn("The building ends with less in store than the baseline, which is still to be bought. At the mean price that takes off the cash %s.", strings.Join(owing, ", "))
	}
	for _, strategy := range r.Strategies {
		switch t := totals[strategy]; {
		case !t.DisqualifiedAt.IsZero():
			warn("`%s` would be disqualified after %s, when its mean score over %d regulating hours fell below %g. Its totals assume that it went on.",
				strategy, t.DisqualifiedAt.In(sc.Market.Zone).Format("2006-01-02 15:04 MST"), sc.Backtest.DisqualifyHours, sc.Backtest.DisqualifyScore)
		case sc.Market.FixedScore != nil || sc.Market.Rules == "paper":
		case float64(t.MeanScore) < sc.Backtest.DisqualifyScore:
			warn("`%s` has a mean score of %.3f, and would be disqualified if that stayed below %g for %d regulating hours.",
				strategy, t.MeanScore, sc.Backtest.DisqualifyScore, sc.Backtest.DisqualifyHours)
		case float64(t.MeanScore) < sc.Market.MinScore-notableShortfall:
			warn("`%s` has a mean score of %.3f, below the %g that a bid needs to qualify.", strategy, t.MeanScore, sc.Market.MinScore)
		}
	}
	return warnings
}

func count(ledger []store.LedgerHour, holds func(*store.LedgerHour) bool) (hours int) {
	for i := range ledger {
		if holds(&ledger[i]) {
			hours++
		}
	}
	return hours
}

// gapWarnings tells of the hours that were left out, for want of prices and then of readings.
func (r *Run) gapWarnings(gaps []Gap) (warnings []string) {
	for _, lacking := range []string{"Prices", "The meter's live readings", "The weather's readings"} {
		var first *Gap
		hours := 0
		for i, gap := range gaps {
			kind := map[string]string{"meter": "The meter's live readings", "weather": "The weather's readings"}[gap.Series]
			if cmp.Or(kind, "Prices") == lacking {
				first, hours = cmp.Or(first, &gaps[i]), hours+gap.Hours
			}
		}
		if hours > 0 {
			warnings = append(warnings, fmt.Sprintf("%s are missing for %d of %d hours, which are left out; the first starts at %s.",
				lacking, hours, r.Hours(), first.From.In(r.Scenario.Market.Zone).Format("2006-01-02 15:04 MST")))
		}
	}
	return warnings
}

// baselineWarnings tells of a building that nobody would run so, even before it sells.
func (r *Run) baselineWarnings(journal Journal, ledger []store.LedgerHour) (warnings []string) {
	for _, class := range journal.Shedding {
		warnings = append(warnings, r.First.SheddingWarning(class.Text, fmt.Sprintf("in %d of %d hours", class.Hours, journal.SettledHours)))
	}
	outside := count(ledger, func(h *store.LedgerHour) bool {
		return h.BaselineOutsideComfort != nil && *h.BaselineOutsideComfort >= bidding.NotableDiscomfort
	})
	if outside > 0 {
		warnings = append(warnings, fmt.Sprintf("The baseline itself leaves its comfort band, for %.0f %% of the time or more, in %d of %d hours.",
			100*bidding.NotableDiscomfort, outside, journal.SettledHours))
	}
	return warnings
}
