package appliance

import (
	"context"

	"github.com/regbid/regbid/sdk"
)

func dutyCycle() sdk.Component {
	return sdk.Component{
		Name: "duty-cycle", Version: version,
		Summary: "so many appliances that those running do not slow the starts; its figures are exact",
		Settings: []sdk.Setting{
			powerSetting(),
			startsSlip.on(optional(positive("max_starts_per_min", "1/min", 1e9, "starts in the whole class at price zero; or give count and duty_cycle"))),
			meanRunSetting(),
			optional(countSetting(sdk.MaxAppliances, "how many appliances there are; goes with duty_cycle")),
			shareSlip.on(optional(positive("duty_cycle", "", 1, "the share of time that an appliance runs at price zero; goes with count"))),
		},
		NewAppliance: func(_ context.Context, config sdk.Config) (sdk.Appliance, error) {
			starts, err := maxStartsPerMin(config.Settings)
			if err != nil {
				return nil, err
			}
			return sdk.DutyCycle(sdk.Plan{
				PowerKW:         config.Settings.Number("power_kw"),
				MaxStartsPerMin: starts,
				MeanRunMin:      config.Settings.Number("mean_run_min"),
				Units:           config.Settings.Integer("count"),
			}, config)
		},
	}
}

// maxStartsPerMin reads λ_M from whichever of its two descriptions was given.
func maxStartsPerMin(settings sdk.Settings) (float64, error) {
	hasRate := settings.Has("max_starts_per_min")
	if !hasRate && !settings.Has("count") && !settings.Has("duty_cycle") {
		return 0, &sdk.SettingError{Name: "max_starts_per_min", Problem: "is missing; add it, or add count and duty_cycle"}
	}
	for _, name := range []string{"count", "duty_cycle"} {
		if hasRate && settings.Has(name) {
			return 0, &sdk.SettingError{Name: name, Problem: "cannot go with max_starts_per_min; " +
				"give either that, or count and duty_cycle"}
		}
		if !hasRate && !settings.Has(name) {
			return 0, &sdk.SettingError{Name: name, Problem: "is missing; count and duty_cycle go together"}
		}
	}
	if hasRate {
		return settings.Number("max_starts_per_min"), nil
	}
	return settings.Number("count") * settings.Number("duty_cycle") / settings.Number("mean_run_min"), nil
}
