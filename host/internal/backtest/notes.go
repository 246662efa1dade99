package backtest

import (
	"fmt"
	"slices"
	"strings"

	"github.com/regbid/regbid/host/internal/forecast"
	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/host/internal/site"
	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/store"
)

// SiteInputs identifies the meter and weather readings that were used.
func (r *Run) SiteInputs() []site.Input { return r.site.Inputs(r.To) }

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
	return r.archive.Generated() || slices.ContainsFunc(r.SiteInputs(), func(i site.Input) bool { return i.Generated }) ||
		slices.ContainsFunc(r.Signals(journal), func(h History) bool { return h.Generated })
}

// RecordedHours counts those of a ledger that have a recorded signal.
func RecordedHours(ledger []store.LedgerHour) int {
	return count(ledger, func(h *store.LedgerHour) bool { return h.SignalSource == sourceRecorded })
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
	notes = append(notes, r.First.Assumptions()...)
	if len(sc.Schedule) > 0 {
		notes = append(notes, "The scenario's schedule changes that building, or closes it, in the hours that it names.")
	}
	solver := ""
	if r.First.Building.HasPriced() {
		solver = "the " + r.First.Solver.Entry.Name + " solver, at "
	}
	notes = append(notes, fmt.Sprintf("Method: %ssteps of %g s, from seed %d.", solver, sc.Market.StepSeconds, sc.Seed))
	return append(notes, r.describeMethod(journal)...)
}

func (r *Run) describeMethod(journal Journal) []string {
	sc, b := r.Scenario, r.First.Building
	method := "Appliances carry their state from hour to hour, and bills are on metered energy. The building is too small to move prices."
	if slices.Contains(journal.Rules, "pjm-2012") {
		method += " An hour's score leaves out the windows that would read into the next hour."
	}
	notes := []string{method}
	if b.HasDispatched() {
		notes = append(notes, "Each hour's base point comes from the state at its gate, and restores stored energy. A bid's predicted figures are "+
			"interpolated between assessed bids that take as much of the room. Energy that is left in store, or owed, at the end is not in the cash.")
	}
	if meter, weather := b.Follows(); meter || weather {
		notes = append(notes, "Bids are assessed at site loads a tenth apart and at temperatures up to 2 °C apart. An hour is played on its own readings.")
	}
	if r.First.HasStandIns() {
		notes = append(notes, "Hours of the timetable whose base point and range are the same to a tenth of the building's room share one assessment.")
	}
	if r.weighsPeak() {
		notes = append(notes, "A month's whole demand charge is counted, on its peak up to the period's end, and booked in the hours that move the peak. "+
			"The worst day and the hourly means leave it out, and `fixed` does not weigh it hour by hour.")
		if b.HasDispatched() {
			notes = append(notes, "After a sale, a class with energy to make up is held to an even load, where a surge could set a new peak.")
		}
	}
	if slices.Contains(r.players, otherClearing) && sc.Market.ClearsOnForecast {
		notes = append(notes, "Clearing: `offered` clears on its own forecast at the gate, which is a lower bound on what the ISO's commitment gives.")
	} else if slices.Contains(r.players, otherClearing) {
		notes = append(notes, "Clearing: `offered` clears on the settled price, which the ISO did not know when it committed. That is an upper bound; "+
			`clearing = "forecast" under [market] gives a lower one.`)
	}
	return notes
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
