// Evdepot is a worked example of a load plugin: a depot of electric vehicles.
//
// A vehicle is away, waiting on its charger, or charging. A waiting one looks
// at the price now and then, and takes a short slot of charge if that is worth
// the price. When it is full it leaves. So a depot can shift its load for
// minutes by much more than it can for hours: what it puts off comes back.
//
// Every time is geometric, and the depot keeps no timetable: describe the
// hours that you bid for, such as the night's.
package main

import "github.com/regbid/regbid/sdk"

func main() { sdk.Serve(component()) }

func component() sdk.Component {
	positive := func(name, unit string, value float64, help string) sdk.Setting {
		return sdk.Setting{Name: name, Type: sdk.Number, Unit: unit, Default: value, AboveMin: true, Max: 1e4, Help: help}
	}
	return sdk.Component{
		Name: "ev-depot", Version: "1.0.0",
		Summary: "electric vehicles that come and go, and charge in short slots",
		Settings: []sdk.Setting{
			{Name: "vehicles", Type: sdk.Integer, Default: 120, Min: 1, Max: 1e5, Help: "how many use the depot, each with a charger"},
			positive("charger_kw", "kW", 11, "what a vehicle draws while it charges"),
			positive("need_kwh", "kWh", 40, "the mean energy that a returning vehicle needs"),
			positive("away_min", "min", 480, "the mean time from being full to coming back"),
			positive("slot_min", "min", 2, "the mean length of a slot of charge"),
			positive("look_min", "min", 2, "the mean time between a waiting vehicle's looks at the price"),
		},
		NewAppliance: newDepot,
	}
}
