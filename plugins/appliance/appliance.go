// Package appliance has the built-in classes of flexible load.
package appliance

import (
	"fmt"

	"github.com/regbid/regbid/sdk"
)

const version = "1.0.0"

// Components returns the built-in appliance classes.
func Components() []sdk.Component {
	return []sdk.Component{dutyCycle(), finite(), thermostatic(), battery(), variableSpeed(), waterHeater(), evCharging()}
}

// positive declares a required number above zero.
func positive(name, unit string, limit float64, help string) sdk.Setting {
	return sdk.Setting{Name: name, Type: sdk.Number, Unit: unit, Help: help, AboveMin: true, Max: limit}
}

func optional(setting sdk.Setting) sdk.Setting {
	setting.Optional = true
	return setting
}

func powerSetting() sdk.Setting {
	return unitPowerSlip.on(positive("power_kw", "kW", 1e6, "what one appliance draws while it runs"))
}

func meanRunSetting() sdk.Setting {
	return runSlip.on(positive("mean_run_min", "min", 1e5, "how long an appliance runs once started, on average"))
}

func countSetting(limit float64, help string) sdk.Setting {
	return sdk.Setting{Name: "count", Type: sdk.Integer, Help: help, Min: 1, Max: limit}
}

// checkStates reports a request whose saved states do not pair with its buildings.
func checkStates(request sdk.StartRequest) error {
	if len(request.States) != 0 && len(request.States) != len(request.Seeds) {
		return fmt.Errorf("%d saved states were given for %d buildings", len(request.States), len(request.Seeds))
	}
	return nil
}

func checkPrices(pricesUSDPerMWh []float64, buildings int) error {
	if len(pricesUSDPerMWh) != buildings {
		return fmt.Errorf("%d prices were given for %d buildings", len(pricesUSDPerMWh), buildings)
	}
	return nil
}

// either checks that exactly one of two settings was given.
func either(settings sdk.Settings, first, second string) error {
	switch hasFirst, hasSecond := settings.Has(first), settings.Has(second); {
	case hasFirst && hasSecond:
		return &sdk.SettingError{Name: second, Problem: "cannot go with " + first + "; give one of the two"}
	case !hasFirst && !hasSecond:
		return &sdk.SettingError{Name: first, Problem: "is missing; add it, or add " + second}
	}
	return nil
}
