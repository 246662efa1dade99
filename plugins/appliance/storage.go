package appliance

import (
	"fmt"
	"math"
)

const (
	// restoreShare is the part of a store's gap from its middle that an hour's base point closes. It is
	// not the whole, as the gap is read 35 minutes early and a regulation signal gives much of it back itself.
	restoreShare = 0.5
	// reachHours is how long a store that starts from its middle must hold a load for an outlook to offer it.
	reachHours = 5.0 / 60
	// holdHours is how long a class must stay at a load, once it has got there, for an outlook to offer it.
	holdHours = 2.0 / 60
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
		isRightLength = isRightLength && math.Abs(x) < 1e100
	}
	if !isRightLength {
		return fmt.Errorf("the saved state is not one that a %s class saved", class)
	}
	return nil
}

// fadingStore holds energy within ±limitKWh of its middle, and fades towards that.
type fadingStore struct{ limitKWh, timeConstantH float64 }

// gatheredKWh returns what 1 kW leaves in the store after some hours.
func (s fadingStore) gatheredKWh(hours float64) float64 {
	return -s.timeConstantH * math.Expm1(-hours/s.timeConstantH)
}

// reachKW is the furthest from its base that an outlook offers.
func (s fadingStore) reachKW() float64 { return s.limitKWh / s.gatheredKWh(reachHours) }

// after returns what is stored after some hours at extraKW above the base, which cannot push it past a limit.
func (s fadingStore) after(storedKWh, hours, extraKW float64) float64 {
	storedKWh *= math.Exp(-hours / s.timeConstantH)
	return clamp(storedKWh+extraKW*s.gatheredKWh(hours), min(-s.limitKWh, storedKWh), max(s.limitKWh, storedKWh))
}

// restoreKW closes restoreShare of the gap that an hour's fading would leave.
func (s fadingStore) restoreKW(storedKWh float64) float64 {
	return restoreShare * (0 - s.after(storedKWh, 1, 0)) / s.gatheredKWh(1)
}
