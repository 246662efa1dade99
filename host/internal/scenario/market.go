package scenario

import (
	"cmp"
	"math"
	"strings"
	"time"

	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/sdk"
)

// Market is the [market] table. A nil number was left out.
type Market struct {
	Rules string
	// ISO is empty only for rules that several ISOs share.
	ISO  string
	Zone *time.Location
	// Location is that of the energy price, and ReserveLocation that of the regulation prices.
	Location, ReserveLocation string
	// Prices is "rt" or "da", or empty for real-time prices where they are stored.
	Prices      string
	StepSeconds float64
	// Signal names the stored signal that the building follows, if the scenario names one.
	Signal string

	// ClearsOnForecast says that a real-time offer clears on the gate's forecast, and not on the settled price.
	ClearsOnForecast bool

	// ScoreMargin is added to MinScore in choosing bids.
	ScoreMargin                  float64
	MinScore, MaxForfeitChance   float64
	MileageRatio, MileagePerHour *float64
	FixedScore                   *float64
	// These are the tolerances of ERCOT's test.
	TolerancePercent, ToleranceKW *float64
	// These replace the rule set's own.
	MinReserveKW, ReserveStepKW, ForfeitScore *float64

	Table Table
}

var marketSettings = []sdk.Setting{
	{Name: "rules", Type: sdk.Text, Optional: true, Choices: []string{"pjm", "pjm-2012", "pjm-2025", "isone", "nyiso", "ercot", "up-down", "paper"}},
	{Name: "iso", Type: sdk.Text, Optional: true},
	{Name: "location", Type: sdk.Text, Optional: true},
	{Name: "reserve_location", Type: sdk.Text, Optional: true},
	{Name: "prices", Type: sdk.Text, Optional: true, Choices: []string{marketdata.RealTime, marketdata.DayAhead}},
	{Name: "step_seconds", Type: sdk.Number, Unit: "s", Default: 4, Min: 0.5, Max: 300},
	{Name: "min_score", Type: sdk.Number, Optional: true, Min: 0, Max: 1},
	{Name: "tolerance_percent", Type: sdk.Number, Unit: "%", Optional: true, Min: 0, Max: 100, LikelyMin: 0.5, LikelyMax: 100, Slip: "write 5 % as 5"},
	{Name: "tolerance_kw", Type: sdk.Number, Unit: "kW", Optional: true, Min: 0, Max: MaxKW},
	{Name: "score_margin", Type: sdk.Number, Default: 0, Min: 0, Max: 1, Slip: "write 5 points of score as 0.05"},
	{Name: "clearing", Type: sdk.Text, Default: "settled", Choices: []string{"settled", "forecast"}},
	{Name: "max_forfeit_chance", Type: sdk.Number, Default: 1, Min: 0, Max: 1},
	{Name: "mileage_ratio", Type: sdk.Number, Optional: true, Min: 0, Max: 100},
	{Name: "mileage_per_hour", Type: sdk.Number, Optional: true, Min: 0, Max: 1000},
	{Name: "fixed_score", Type: sdk.Number, Optional: true, Min: 0, Max: 1},
	{Name: "min_reserve_kw", Type: sdk.Number, Unit: "kW", Optional: true, Min: 0, Max: MaxKW},
	{Name: "reserve_step_kw", Type: sdk.Number, Unit: "kW", Optional: true, Min: 0, Max: MaxKW},
	{Name: "forfeit_score", Type: sdk.Number, Optional: true, Min: 0, Max: 1},
}

func (s *Scenario) readMarket(top Table) error {
	table, err := top.Child("market")
	if err != nil {
		return err
	}
	settings, err := table.Resolve(marketSettings)
	if err != nil {
		return err
	}
	s.Market = Market{
		Rules: settings.Text("rules"), Location: settings.Text("location"), ReserveLocation: settings.Text("reserve_location"),
		Prices: settings.Text("prices"), StepSeconds: settings.Number("step_seconds"),
		MinScore: settings.Number("min_score"), MaxForfeitChance: settings.Number("max_forfeit_chance"),
		ScoreMargin: settings.Number("score_margin"), ClearsOnForecast: settings.Text("clearing") == "forecast",
		TolerancePercent: optional(settings, "tolerance_percent"), ToleranceKW: optional(settings, "tolerance_kw"),
		MileageRatio: optional(settings, "mileage_ratio"), MileagePerHour: optional(settings, "mileage_per_hour"),
		FixedScore: optional(settings, "fixed_score"), ForfeitScore: optional(settings, "forfeit_score"),
		MinReserveKW: optional(settings, "min_reserve_kw"), ReserveStepKW: optional(settings, "reserve_step_kw"),
		Zone: time.UTC, Table: table,
	}
	m := &s.Market
	if steps := 3600 / m.StepSeconds; math.Abs(steps-math.Round(steps)) > 1e-9 {
		return table.Errorf("step_seconds", "is %g, but must divide an hour evenly, as 2, 4, 6 and 10 do", m.StepSeconds)
	}
	if !settings.Has("min_score") {
		m.MinScore = cmp.Or(map[string]float64{"ercot": 0.85}[m.Rules], 0.75)
	}
	for _, key := range []string{"tolerance_percent", "tolerance_kw"} {
		if settings.Has(key) && m.Rules != "ercot" {
			return table.Errorf(key, `belongs to ERCOT's test; remove it, or set rules = "ercot"`)
		}
	}
	s.Warnings = append(s.Warnings, table.Slips(marketSettings)...)
	if m.MinScore+m.ScoreMargin > 1 {
		return table.Errorf("score_margin", "is %g, which with a min_score of %g asks for a score above 1; it is added to min_score, so try 0.05", m.ScoreMargin, m.MinScore)
	}
	if settings.Has("iso") {
		if m.ISO, err = marketdata.ParseISO(settings.Text("iso")); err != nil {
			return table.WrapAt("iso", err)
		}
	}
	if m.Rules == "" {
		m.Rules = RulesOf(cmp.Or(m.ISO, "pjm"))
	}
	if iso, _, _ := strings.Cut(m.Rules, "-"); m.ISO == "" && (RulesOf(iso) == iso || iso == "ercot") {
		m.ISO = iso
	}
	if m.ISO != "" {
		m.Zone, err = marketdata.Zone(m.ISO)
	}
	return err
}

// RulesOf returns the rule set that an ISO uses unless the scenario names another.
func RulesOf(iso string) string {
	switch iso {
	case "pjm", "isone", "nyiso":
		return iso
	}
	return "up-down"
}

// StepsPerHour returns the number of steps in an hour.
func (m Market) StepsPerHour() int { return int(math.Round(3600 / m.StepSeconds)) }

func optional(settings sdk.Settings, name string) *float64 {
	if !settings.Has(name) {
		return nil
	}
	return new(settings.Number(name))
}
