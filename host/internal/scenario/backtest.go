package scenario

import (
	"strings"
	"time"

	"github.com/regbid/regbid/sdk"
)

// MaxSeeds bounds how often a backtest plays its hours out.
const MaxSeeds = 100

// Backtest is the [backtest] table.
type Backtest struct {
	Seeds int
	// Signal names the recorded signal to follow, or is empty.
	Signal string
	// A signal model is fitted on the latest FitDays of its history, once there are MinHistoryHours of it.
	RefitDays, FitDays, MinHistoryHours int
	// Fixed is the user's bid for the strategy of that name, or nil.
	Fixed *FixedBid
	// A mean score below DisqualifyScore over DisqualifyHours regulating hours disqualifies.
	DisqualifyScore float64
	DisqualifyHours int

	Table Table `json:"-"`
}

// FixedBid is one bid for every hour.
type FixedBid struct{ EnergyKW, ReserveKW float64 }

func (s *Scenario) readBacktest(top Table) error {
	table, err := top.Child("backtest")
	if err != nil {
		return err
	}
	disqualifyScore := 0.0
	if s.Market.Rules == "pjm" || s.Market.Rules == "pjm-2012" || s.Market.Rules == "pjm-2025" {
		disqualifyScore = 0.4
	}
	settings, err := table.Resolve([]sdk.Setting{
		{Name: "seeds", Type: sdk.Integer, Default: 3, Min: 1, Max: MaxSeeds},
		{Name: "signal", Type: sdk.Text, Optional: true},
		{Name: "refit_days", Type: sdk.Integer, Default: 30, Min: 1, Max: 10000},
		{Name: "fit_days", Type: sdk.Integer, Default: 60, Min: 1, Max: 366},
		{Name: "min_history_hours", Type: sdk.Integer, Default: 6, Min: 2, Max: 10000},
		{Name: "fixed_energy_kw", Type: sdk.Number, Unit: "kW", Optional: true, Min: -MaxKW, Max: MaxKW},
		{Name: "fixed_reserve_kw", Type: sdk.Number, Unit: "kW", Optional: true, Min: 0, Max: MaxKW},
		{Name: "disqualify_score", Type: sdk.Number, Default: disqualifyScore, Min: 0, Max: 1},
		{Name: "disqualify_hours", Type: sdk.Integer, Default: 100, Min: 1, Max: 10000},
	})
	if err != nil {
		return err
	}
	s.Backtest = Backtest{
		Seeds: settings.Integer("seeds"), Signal: settings.Text("signal"),
		RefitDays: settings.Integer("refit_days"), FitDays: settings.Integer("fit_days"), MinHistoryHours: settings.Integer("min_history_hours"),
		DisqualifyScore: settings.Number("disqualify_score"), DisqualifyHours: settings.Integer("disqualify_hours"), Table: table,
	}
	if settings.Has("fixed_energy_kw") != settings.Has("fixed_reserve_kw") {
		return table.Errorf("", "needs fixed_energy_kw and fixed_reserve_kw together; give both, or neither")
	}
	if settings.Has("fixed_energy_kw") {
		s.Backtest.Fixed = &FixedBid{settings.Number("fixed_energy_kw"), settings.Number("fixed_reserve_kw")}
	}
	return nil
}

// WithHistories returns the scenario with other periods of its signal's and
// judge's histories. Where limit gives false there is too little to fit: the
// default model, which needs no history, then plans, and no other judges.
func (s *Scenario) WithHistories(limit func(History) (from, to time.Time, enough bool)) *Scenario {
	changed := *s
	apply := func(history *History) (enough bool) {
		if history.Name == "" {
			return true
		}
		history.From, history.To, enough = limit(*history)
		return enough
	}
	planned := apply(&changed.Signal.History)
	if !planned {
		changed.Signal.History = History{}
		if !strings.EqualFold(s.Signal.Reference.Name, defaultSignalPlugin) {
			bare := s.Signal.Settings
			bare.Values = nil
			changed.Signal.Component, _ = readComponent(bare, sdk.KindSignal, defaultSignalPlugin) // An empty table has no faults.
		}
	}
	if s.Judge != nil {
		changed.Judge = new(*s.Judge)
		// A judge without a history of its own shares the signal's.
		if !apply(&changed.Judge.History) || s.Judge.History.Name == "" && !planned {
			changed.Judge = nil
		}
	}
	return &changed
}
