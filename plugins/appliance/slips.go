package appliance

import "github.com/regbid/regbid/sdk"

// slip is a common mistake in a setting, and the range outside which it is the likeliest cause.
// The host warns of a value outside the range, and adds the remedy to the error for one out of bounds.
type slip struct {
	low, high float64
	remedy    string
}

func (s slip) on(setting sdk.Setting) sdk.Setting {
	setting.LikelyMin, setting.LikelyMax, setting.Slip = s.low, s.high, s.remedy
	return setting
}

// The range of temperatures lets in freezers and hot water, and leaves out rooms in °F.
const (
	coldestLikelyC, hottestLikelyC = -45, 60
	fahrenheitRemedy               = "if it is in °F, write (°F − 32)/1.8"
)

var (
	unitPowerSlip   = slip{0.02, 500, "give the power of one unit, in kW and not W or MW"}
	plantPowerSlip  = slip{2.5, 50_000, "give it in kW, not W or MW"}
	plantEnergySlip = slip{2.5, 100_000, "give it in kWh, not Wh or MWh"}
	priceSlip       = slip{1, 2000, "give it in $/MWh, so write 0.02 $/kWh as 20"}
	shareSlip       = slip{remedy: "write 40 % as 0.4"}
	comfortSlip     = slip{coldestLikelyC, hottestLikelyC, fahrenheitRemedy}
	outdoorSlip     = slip{coldestLikelyC, 50, fahrenheitRemedy + "; sun, people and equipment go in gains_c"}
	runSlip         = slip{0.2, 240, "give it in minutes, not seconds or hours"}
	lockSlip        = slip{0.2, 45, runSlip.remedy}
	hoursSlip       = slip{0.2, 100, "give it in hours, not minutes or days"}
	startsSlip      = slip{0.05, 1e6, "give the starts of the whole class in a minute"}
)
