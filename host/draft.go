package host

import (
	"context"

	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/host/internal/site"
	"github.com/regbid/regbid/store"
)

// Draft is a commented scenario for a user to start from.
type Draft = scenario.Draft

// DraftScenario rewrites a built-in example for a stored meter and weather.
// Either name may be empty, and db may be nil if both are.
func DraftScenario(ctx context.Context, db *store.Store, example, meterName, weatherName string) (*Draft, error) {
	parsed, err := scenario.Example(example)
	var meter *site.Meter
	var weather *site.Weather
	if err == nil && meterName != "" {
		meter, err = site.LoadMeter(ctx, db, meterName)
	}
	if err == nil && weatherName != "" {
		weather, err = site.LoadWeather(ctx, db, weatherName)
	}
	if err != nil {
		return nil, err
	}
	return scenario.NewDraft(parsed, meter, weather)
}
