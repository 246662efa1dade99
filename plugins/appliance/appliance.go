// Package appliance has the built-in classes of flexible load.
package appliance

import "github.com/regbid/regbid/sdk"

const version = "1.0.0"

// Components returns the built-in appliance classes.
func Components() []sdk.Component {
	return []sdk.Component{dutyCycle()}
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
	return positive("power_kw", "kW", 1e6, "what one appliance draws while it runs")
}

func meanRunSetting() sdk.Setting {
	return positive("mean_run_min", "min", 1e5, "how long an appliance runs once started, on average")
}

func countSetting(limit float64, help string) sdk.Setting {
	return sdk.Setting{Name: "count", Type: sdk.Integer, Help: help, Min: 1, Max: limit}
}
