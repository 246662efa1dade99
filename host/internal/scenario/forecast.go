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
	// DayWeight and HourWeight are the parts of the latest day's and hour's surprises that a blend carries on.
	DayWeight, HourWeight float64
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
		{Name: "profile_days", Type: sdk.Integer, Default: 28, Min: 1, Max: 366},
		{Name: "day_weight", Type: sdk.Number, Default: 0.5, Min: 0, Max: 1},
		{Name: "hour_weight", Type: sdk.Number, Default: 0.3, Min: 0, Max: 1},
		{Name: "horizon_days", Type: sdk.Integer, Default: 14, Min: 1, Max: 366},
	})
	s.Forecast = Forecast{
		Method: settings.Text("method"), ProfileDays: settings.Integer("profile_days"), HorizonDays: settings.Integer("horizon_days"),
		DayWeight: settings.Number("day_weight"), HourWeight: settings.Number("hour_weight"),
	}
	return err
}
