package appliance

import (
	"fmt"

	"github.com/regbid/regbid/sdk"
)

// heatBalance is that of N alike zones, each with one unit. A zone's need x is its place in
// the comfort band: 0 at the edge that the unit drives it to, and 1 at the other. It follows
//
//	τ·dx/dt = drift − x − reach·running
type heatBalance struct {
	count   int
	powerKW float64
	// A zone's temperature is originC + x·bandC; bandC is negative for heating.
	originC, bandC float64
	drift, reach   float64
}

func (h *heatBalance) need(temperatureC float64) float64 {
	return (temperatureC - h.originC) / h.bandC
}

// holdingDuty returns the share of time that a unit must run to hold its zone at a need.
func (h *heatBalance) holdingDuty(need float64) float64 { return (h.drift - need) / h.reach }

func (h *heatBalance) read(settings sdk.Settings) error {
	h.count, h.powerKW = settings.Integer("count"), settings.Number("power_kw")
	gainsC := settings.Number("gains_c")
	lowC, highC := settings.Number("comfort_low_c"), settings.Number("comfort_high_c")
	if highC-lowC < 0.01 {
		return &sdk.SettingError{Name: "comfort_high_c", Problem: fmt.Sprintf(
			"is %g, but must be at least 0.01 °C above comfort_low_c, which is %g", highC, lowC)}
	}
	h.originC, h.bandC = lowC, highC-lowC
	if settings.Text("mode") == "heating" {
		h.originC, h.bandC = highC, lowC-highC
	}
	h.drift = h.need(settings.Number("outdoor_c") + gainsC)
	if err := either(settings, "duty_cycle", "steady_c_per_kw"); err != nil {
		return err
	}
	const reference = "duty_cycle_at_c"
	if !settings.Has("duty_cycle") {
		h.reach = settings.Number("steady_c_per_kw") * h.powerKW / (highC - lowC)
		if settings.Has(reference) {
			return &sdk.SettingError{Name: reference, Problem: "goes with duty_cycle, not with steady_c_per_kw; remove it"}
		}
		return nil
	}
	// It does not default to outdoor_c, or a schedule that changes the weather would leave the load as it was.
	if !settings.Has(reference) {
		return &sdk.SettingError{Name: reference, Problem: "is missing; add the outdoor temperature at which duty_cycle holds"}
	}
	h.reach = (h.need(settings.Number(reference)+gainsC) - 0.5) / settings.Number("duty_cycle")
	if !(h.reach > 0) {
		hint := ""
		if highC > hottestLikelyC || h.bandC < 0 && settings.Number(reference) >= 30 {
			hint = "; check each temperature's unit, and " + fahrenheitRemedy
		}
		return &sdk.SettingError{Name: reference, Problem: fmt.Sprintf(
			"is %g, at which a zone at %g °C needs no %s, so duty_cycle cannot hold there; check mode, "+
				"or set duty_cycle_at_c to the outdoor temperature at which duty_cycle was measured%s",
			settings.Number(reference), (lowC+highC)/2, settings.Text("mode"), hint)}
	}
	return nil
}
