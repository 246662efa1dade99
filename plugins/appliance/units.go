package appliance

import (
	"fmt"
	"math"

	"github.com/regbid/regbid/sdk"
)

const (
	// quantaPerStep is what a heater or charger draws in a step at full power. Energy is counted in whole
	// quanta, so that a fleet that is saved and started again makes exactly the same choices.
	quantaPerStep = 1 << 20
	// sustainedHours is how long heaters or chargers must be able to hold a load for an outlook to offer it.
	sustainedHours = 0.25
	// moveHoursPerStart is about how long a unit runs off the base point for each start that a fast signal causes.
	moveHoursPerStart = 2.0 / 60
)

// wholeSteps rounds a time up to whole steps, and at least one. Both are in one unit.
func wholeSteps(span, step float64) int64 {
	return int64(max(1, math.Ceil(span/step-1e-9)))
}

func wearPerStartSetting() sdk.Setting {
	return sdk.Setting{Name: "wear_usd_per_start", Type: sdk.Number, Unit: "$", Default: 0, Max: 1000, LikelyMin: 1e-9, LikelyMax: 0.5,
		Help: "the wear of one start of one unit", Slip: "write dollars, not cents: a $30 relay that lasts 100,000 starts is 0.0003"}
}

// startWearUSDPerMWh is the wear of a MWh drawn off the base point by switched units that follow a fast signal.
func startWearUSDPerMWh(wearUSDPerStart, unitKW float64) float64 {
	return 1000 * wearUSDPerStart / (unitKW * moveHoursPerStart)
}

func numberOr(settings sdk.Settings, name string, otherwise float64) float64 {
	if settings.Has(name) {
		return settings.Number(name)
	}
	return otherwise
}

// faultIn reports a number that cannot go with the other settings. The format goes on from "is 7, ".
func faultIn(settings sdk.Settings, name, format string, values ...any) error {
	return &sdk.SettingError{Name: name, Problem: fmt.Sprintf("is %g, ", settings.Number(name)) + fmt.Sprintf(format, values...)}
}
