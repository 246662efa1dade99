package appliance

import (
	"fmt"
	"math"

	"github.com/regbid/regbid/sdk"
)

const (
	// restoreShare is the part of a store's gap from its middle that an hour's base point closes. It is
	// not the whole, as the gap is read 35 minutes early and a regulation signal gives much of it back itself.
	restoreShare = 0.5
	// reachHours is how long a store that starts from its middle must hold a load for an outlook to offer it.
	reachHours = 5.0 / 60
)

// clamp is quicker than min and max, which take care over NaN and signed zeros.
func clamp(x, low, high float64) float64 {
	if x < low {
		return low
	}
	if x > high {
		return high
	}
	return x
}

// checkSaved reports a state that has the wrong length, or a number that no plant could have saved.
func checkSaved(class string, state []float64, isRightLength bool) error {
	for _, x := range state {
		isRightLength = isRightLength && math.Abs(x) < 1e15
	}
	if !isRightLength {
		return fmt.Errorf("the saved state is not one that a %s class saved", class)
	}
	return nil
}

// gatheredH returns the kWh that a fading store gathers from 1 kW in some hours.
func gatheredH(hours, timeConstantH float64) float64 {
	return -timeConstantH * math.Expm1(-hours/timeConstantH)
}

// fadingRestoreKW is the RestoreKW of a store within ±limitKWh that fades towards its middle, 0.
// It closes restoreShare of the gap that would be left when the coming hour ends.
func fadingRestoreKW(storedKWh, limitKWh, timeConstantH float64, wait sdk.Wait) float64 {
	storedKWh *= math.Exp(-wait.Hours / timeConstantH)
	if wait.Steered {
		storedKWh = clamp(storedKWh+wait.ExtraKW*gatheredH(wait.Hours, timeConstantH), -limitKWh, limitKWh)
	}
	return restoreShare * (0 - storedKWh) * math.Exp(-1/timeConstantH) / gatheredH(1, timeConstantH)
}
