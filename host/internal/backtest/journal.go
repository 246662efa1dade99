package backtest

import (
	"fmt"
	"slices"
	"time"

	"github.com/regbid/regbid/host/internal/assess"
	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/store"
)

// Journal is what a run has met so far, apart from its ledger.
type Journal struct {
	SettledHours int
	Missing      []Gap
	Rules        []string
	// Notes say what was assumed of prices, rules and signal.
	Notes []Note
	// Histories are those that were fitted, and UnfittedHours the hours for which too little was known.
	Histories     []History
	UnfittedHours int
	// Fixed is the bid of the strategy of that name, once it is chosen.
	// FixedPricedKW is the part of its energy that is steered by price.
	Fixed         *assess.Bid
	FixedPricedKW float64
	FixedNote     string
	// Shedding counts the hours in which following the energy price halves a class's usual load.
	Shedding []Note
	// StaleSignal warns of a model of a signal that has ended, with the hours that it applies to.
	StaleSignal Note
}

// Note is an assumption, with the number of hours that it applies to.
type Note struct {
	Text  string
	Hours int
}

// History identifies the samples of a stored signal that were used.
type History struct {
	Name      string
	Samples   int
	Digest    string
	Generated bool
}

func historyOf(info store.SignalInfo) History {
	return History{info.Name, info.Samples, info.Digest, info.Generated}
}

// clone returns a copy that later hours leave alone.
func (j Journal) clone() Journal {
	j.Missing, j.Notes, j.Shedding = slices.Clone(j.Missing), slices.Clone(j.Notes), slices.Clone(j.Shedding)
	return j
}

func (j *Journal) leaveOut(hour time.Time, series string) {
	if last := len(j.Missing) - 1; last < 0 || !j.Missing[last].To.Equal(hour) || j.Missing[last].Series != series {
		j.Missing = append(j.Missing, Gap{From: hour, Series: series})
	}
	gap := &j.Missing[len(j.Missing)-1]
	gap.To, gap.Hours = hour.Add(time.Hour), gap.Hours+1
}

func (j *Journal) settle(hour *plannedHour, notes ...[]string) {
	j.SettledHours++
	if !slices.Contains(j.Rules, hour.rules.Name) {
		j.Rules = append(j.Rules, hour.rules.Name)
	}
	j.Notes, j.Shedding = counted(j.Notes, slices.Concat(notes...)), counted(j.Shedding, hour.study.Shedding(hour.retail.EnergyUSDPerMWh))
	if warning := hour.study.StaleSignal(hour.start); warning != "" {
		j.StaleSignal = Note{warning, j.StaleSignal.Hours + 1}
	}
	source := hour.study.Signal
	for _, history := range []History{historyOf(source.Planner.History), historyOf(source.Judge.History)} {
		if history.Samples > 0 && !slices.Contains(j.Histories, history) {
			j.Histories = append(j.Histories, history)
		}
	}
	if source.Planner.History.Samples == 0 {
		j.UnfittedHours++
	}
}

// counted adds an hour to the note of each text, once.
func counted(notes []Note, texts []string) []Note {
	for k, text := range texts {
		i := slices.IndexFunc(notes, func(note Note) bool { return note.Text == text })
		if i < 0 {
			i, notes = len(notes), append(notes, Note{Text: text})
		}
		if !slices.Contains(texts[:k], text) {
			notes[i].Hours++
		}
	}
	return notes
}

func (j *Journal) fix(offer *bidding.Offer, goesWithState bool, prices market.Prices, gate time.Time) {
	chosen := offer.Bid
	reserve := fmt.Sprintf("%.10g kW", chosen.ReserveKW)
	if upKW, downKW := chosen.Sides(); upKW != downKW {
		reserve = fmt.Sprintf("%.10g kW up and %.10g kW down", upKW, downKW)
	}
	what := fmt.Sprintf("buys %.10g kW and sells %s", chosen.EnergyKW, reserve)
	if j.FixedPricedKW = offer.Split.PricedEnergyKW; goesWithState {
		what = fmt.Sprintf("sells %s, or as much of it as is eligible, around each hour's base point", reserve)
	}
	if chosen.ReserveKW == 0 {
		what = "sells no reserve"
	}
	j.Fixed, j.FixedNote = &chosen, fmt.Sprintf("`fixed` %s: the best bid at the mean prices known by %s, %.2f $/MWh and %.2f $/MW.",
		what, gate.Format("2006-01-02 15:04 MST"), prices.EnergyUSDPerMWh, prices.ReserveUSDPerMW())
}
