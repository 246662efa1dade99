package backtest

import (
	"fmt"
	"slices"
	"strings"

	"github.com/regbid/regbid/host/internal/forecast"
	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/store"
)

const (
	// longRunMin is the run time from which it matters that energy is priced in the hour in which it is committed.
	longRunMin = 10
	// scoreMargin is how far below the minimum a mean score must fall to be warned of. Bids aim at the minimum itself.
	scoreMargin = 0.02
)

// PriceInputs returns each series that was settled on, with its mean and the part of the period that it covers.
func (r *Run) PriceInputs() []market.Input { return r.archive.Inputs(r.From) }

// Signals returns the histories that were fitted, and then the recording that was followed.
func (r *Run) Signals(journal Journal) []History {
	if r.recording.Samples == 0 {
		return journal.Histories
	}
	return append(slices.Clip(journal.Histories), historyOf(r.recording))
}

// Generated reports whether any price or signal that was used is made up.
func (r *Run) Generated(journal Journal) bool {
	return r.archive.Generated() || slices.ContainsFunc(r.Signals(journal), func(h History) bool { return h.Generated })
}

// RecordedHours counts those of a ledger that have a recorded signal.
func RecordedHours(ledger []store.LedgerHour) (count int) {
	for i := range ledger {
		if ledger[i].SignalSource == sourceRecorded {
			count++
		}
	}
	return count
}

// Assumptions says in words what the numbers rest on.
func (r *Run) Assumptions(journal Journal, recordedHours int) []string {
	sc := r.Scenario
	var series []string
	for _, input := range r.PriceInputs() {
		series = append(series, marketdata.SeriesKey{ISO: input.ISO, Market: input.Market, Series: input.Series, Location: input.Location}.String())
	}
	notes := []string{"Prices: " + strings.Join(series, "; ") + ".", "Forecast: " + forecast.Describe(sc.Forecast) + ".", r.describeGates()}
	if slices.Contains(r.Strategies, Fixed) && journal.Fixed != nil {
		notes = append(notes, journal.FixedNote)
	}
	for _, note := range journal.Notes {
		if note.Hours < journal.SettledHours {
			note.Text += fmt.Sprintf(" (%d of %d hours)", note.Hours, journal.SettledHours)
		}
		notes = append(notes, note.Text)
	}
	notes = append(notes, r.describeSignal(journal.SettledHours, recordedHours))
	notes = append(notes, r.First.Assumptions()[len(r.First.Signal.Describe(sc.Market.Zone)):]...)
	if len(sc.Schedule) > 0 {
		notes = append(notes, "The scenario's schedule changes that building, or closes it, in the hours that it names.")
	}
	notes = append(notes, fmt.Sprintf("Method: the %s solver, at steps of %g s, from seed %d.", r.First.Solver.Entry.Name, sc.Market.StepSeconds, sc.Seed))
	method := "Appliances carry their state from hour to hour. In an hour without reserve they follow the actual energy price, " +
		"as the baseline does. The building is too small to move prices."
	if slices.Contains(journal.Rules, "pjm-2012") {
		method += " An hour's score leaves out the windows that would read into the next hour."
	}
	if r.First.Building.LongestRunMin >= longRunMin {
		method += " Energy is priced in the hour that commits it, though some is drawn later."
	}
	return append(notes, method)
}

func (r *Run) describeGates() string {
	gates := r.Scenario.Gates
	if r.settlesDayAhead {
		return fmt.Sprintf("Gates: regulation is paid day-ahead prices, so bids and offer prices are due at %s the day before, "+
			"and that market's prices are known from %s.", gates.DayAheadClose, gates.DayAheadPublished)
	}
	offer := "so is an offer price"
	if gates.Offer != scenario.AtBidGate {
		offer = fmt.Sprintf("an offer price for each hour at %s the day before", gates.Offer)
	}
	return fmt.Sprintf("Gates: a bid is due %.0f minutes before its hour, and %s. Real-time prices are known %.0f minutes "+
		"after their hour, and day-ahead ones at %s the day before.", gates.Bid.Minutes(), offer, gates.RealTimeDelay.Minutes(), gates.DayAheadPublished)
}

func (r *Run) describeSignal(settledHours, recordedHours int) string {
	name := r.recording.Name
	if r.recording.Generated {
		name += " (generated, not real)"
	}
	var text string
	switch recordedHours {
	case 0:
		text = "Every hour follows a simulated signal, as none was recorded whole."
	case settledHours:
		text = "Every hour follows the recorded signal " + name + "."
	default:
		text = fmt.Sprintf("%d hours follow the recorded signal %s, and the other %d a simulated one.", recordedHours, name, settledHours-recordedHours)
	}
	if settings := r.Scenario.Backtest; r.Scenario.Signal.History.Name != "" {
		text += fmt.Sprintf(" The model is fitted on up to %d days of signal from before a day's first gate, and again every %d days "+
			"or once its history has grown %d times over.", settings.FitDays, settings.RefitDays, refitGrowth)
	}
	return text
}

// Warnings says what makes the totals less than they seem.
func (r *Run) Warnings(journal Journal, totals map[string]Totals) (warnings []string) {
	sc := r.Scenario
	warn := func(format string, args ...any) { warnings = append(warnings, fmt.Sprintf(format, args...)) }
	if missing := r.Hours() - journal.SettledHours; missing > 0 {
		warn("Prices are missing for %d of %d hours, which are left out; the first starts at %s.",
			missing, r.Hours(), journal.Missing[0].From.In(sc.Market.Zone).Format("2006-01-02 15:04 MST"))
	}
	if name := sc.Signal.History.Name; name != "" && journal.UnfittedHours > 0 {
		warn("For %d of %d hours, less than %d hours of %s precede the gate. Later signal is never fitted, so those bids "+
			"rest on the paper's closed-form signal model, which is easier to follow than today's signals.",
			journal.UnfittedHours, journal.SettledHours, sc.Backtest.MinHistoryHours, name)
	}
	if sc.Forecast.Method == scenario.DayAhead && !r.archive.HasDayAhead(r.From) {
		warn("The forecast is day-ahead, but the scenario has no day-ahead price in this period, so every hour used the blend.")
	}
	if journal.Unconverged {
		warn("The solver has not converged for some of the policies played; better ones may exist.")
	}
	if slices.Contains(r.Strategies, Fixed) && journal.Fixed == nil {
		warn("`fixed` had no earlier prices to choose its bid from, and sold nothing; give --energy-kw and --reserve-kw.")
	}
	if hours := journal.FixedIneligibleHours; hours > 0 {
		warn("`fixed` sold nothing in %d hours in which its bid was ineligible; `regbid evaluate --hour` says why.", hours)
	}
	if !slices.ContainsFunc(r.Strategies, func(strategy string) bool { return totals[strategy].HoursSold > 0 }) {
		warn("No reserve was sold in any hour; the ledger's status column and `regbid rank --hour` say why.")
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
		case float64(t.MeanScore) < sc.Market.MinScore-scoreMargin:
			warn("`%s` has a mean score of %.3f, below the %g that a bid needs to qualify.", strategy, t.MeanScore, sc.Market.MinScore)
		}
	}
	return warnings
}
