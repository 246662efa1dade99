package scenario

import "github.com/regbid/regbid/sdk"

// The methods of forecasting.
const (
	Blend       = "blend"
	Persistence = "persistence"
	Profile     = "profile"
	DayAhead    = "day-ahead"
)

// ForecastMethods lists them, the default first.
func ForecastMethods() []string { return []string{Blend, Persistence, Profile, DayAhead} }

// Forecast is the [forecast] table.
type Forecast struct {
	Method      string
	ProfileDays int
	// RecentWeight is the part of the latest price's surprise that a blend
	// carries two hours on. It halves with each further HalfLifeHours.
	RecentWeight, HalfLifeHours float64
	// HorizonDays is the age beyond which a price forecasts nothing.
	HorizonDays int
}

func (s *Scenario) readForecast(top Table) error {
	table, err := top.Child("forecast")
	if err != nil {
		return err
	}
	settings, err := table.Resolve([]sdk.Setting{
		{Name: "method", Type: sdk.Text, Default: Blend, Choices: ForecastMethods()},
		{Name: "profile_days", Type: sdk.Integer, Default: 14, Min: 1, Max: 366},
		{Name: "recent_weight", Type: sdk.Number, Default: 0.5, Min: 0, Max: 1},
		{Name: "half_life_hours", Type: sdk.Number, Unit: "h", Default: 6, Min: 0, AboveMin: true, Max: 1000},
		{Name: "horizon_days", Type: sdk.Integer, Default: 14, Min: 1, Max: 366},
	})
	s.Forecast = Forecast{
		Method: settings.Text("method"), ProfileDays: settings.Integer("profile_days"), RecentWeight: settings.Number("recent_weight"),
		HalfLifeHours: settings.Number("half_life_hours"), HorizonDays: settings.Integer("horizon_days"),
	}
	return err
}
