package appliance

import (
	"context"
	"fmt"
	"math"

	"github.com/regbid/regbid/sdk"
)

const (
	// maxZones bounds a class, as simulation takes time in proportion to its zones.
	maxZones = 10_000
	// valueCells is the size of the table of discomfort across the band.
	valueCells = 512
)

func thermostatic() sdk.Component {
	temperature := func(name string, exampleC float64, help string) sdk.Setting {
		return sdk.Setting{Name: name, Type: sdk.Number, Unit: "°C", Help: help, Example: exampleC, Min: -60, Max: 100}
	}
	return sdk.Component{
		Name: "thermostatic", Version: version,
		Summary: "heated or cooled zones with a comfort band, whose value of energy rises across the band",
		Settings: []sdk.Setting{
			countSetting(maxZones, "how many zones there are, each with one unit"),
			powerSetting(),
			{Name: "mode", Type: sdk.Text, Default: "cooling", Choices: []string{"cooling", "heating"}, Help: "what the units do"},
			temperature("outdoor_c", 30, "the temperature that an idle zone drifts towards"),
			temperature("comfort_low_c", 21, "the bottom of the comfort band"),
			temperature("comfort_high_c", 24, "the top of the comfort band"),
			optional(positive("duty_cycle", "", 1, "the share of time that a unit runs to hold the middle of the band")),
			optional(temperature("duty_cycle_at_c", 32, "the outdoor temperature at which duty_cycle holds")),
			optional(positive("steady_c_per_kw", "°C/kW", 1e4,
				"in place of duty_cycle: how far each electric kW holds a zone from outdoors (thermal resistance × COP)")),
			{Name: "time_constant_h", Type: sdk.Number, Unit: "h", Min: 0.05, Max: 100,
				Help: "the time in which an idle zone drifts 63 % of the way to the outdoor temperature"},
			meanRunSetting(),
			{Name: "min_run_min", Type: sdk.Number, Unit: "min", Default: 3, Max: 240, Help: "a unit never stops sooner than this"},
			{Name: "look_seconds", Type: sdk.Number, Unit: "s", Default: 60, Min: 1, Max: 600,
				Help: "how often each thermostat reads the temperature and the price; rounded to whole steps"},
		},
		NewAppliance: newThermostatic,
	}
}

// thermalClass is N alike zones. A zone's need x is its place in the comfort
// band: 0 at the edge that the unit drives it to, and 1 at the other. It follows
//
//	τ·dx/dt = drift − x − reach·running
//
// A kWh is typically worth φ(x), the x-quantile of the class's distribution.
// Holding a zone one band lower takes r/reach kW, so the discomfort
// D(x) = (r/reach)·∫φ/1000 makes φ(x) the marginal value of energy.
type thermalClass struct {
	count   int
	powerKW float64
	utility sdk.Curve
	// A zone's temperature is originC + x·bandC; bandC is negative for heating.
	originC, bandC float64
	drift, reach   float64
	// stepDecay is Δt/τ.
	stepDecay float64

	// Thermostats take turns: each looks once in lookSteps steps.
	lookSteps int
	lookMin   float64
	// lookKeep is what is left after one look's time of a zone's distance from its target.
	lookKeep    float64
	minRunLooks int32
	// heed is the chance that an idle unit, and a running one, acts on the price at a look.
	heed [2]float64
	// discomfortUSDPerH is D at x = i/valueCells.
	discomfortUSDPerH [valueCells + 2]float64
}

func newThermostatic(_ context.Context, config sdk.Config) (sdk.Appliance, error) {
	settings := config.Settings
	c := &thermalClass{
		count: settings.Integer("count"), powerKW: settings.Number("power_kw"), utility: config.Utility,
		stepDecay: config.StepSeconds / 3600 / settings.Number("time_constant_h"),
		lookSteps: max(1, int(math.Round(settings.Number("look_seconds")/config.StepSeconds))),
	}
	c.lookMin = float64(c.lookSteps) * config.StepSeconds / 60
	c.lookKeep = math.Exp(-c.stepDecay * float64(c.lookSteps))
	if err := c.readHeatBalance(settings); err != nil {
		return nil, err
	}
	if err := c.readRunTimes(settings); err != nil {
		return nil, err
	}
	c.tabulateDiscomfort()
	return c, nil
}

func (c *thermalClass) need(temperatureC float64) float64 {
	return (temperatureC - c.originC) / c.bandC
}

// holdingDuty returns the share of time that a unit must run to hold its zone at a need.
func (c *thermalClass) holdingDuty(need float64) float64 { return (c.drift - need) / c.reach }

func (c *thermalClass) readHeatBalance(settings sdk.Settings) error {
	lowC, highC := settings.Number("comfort_low_c"), settings.Number("comfort_high_c")
	if highC-lowC < 0.01 {
		return &sdk.SettingError{Name: "comfort_high_c", Problem: fmt.Sprintf(
			"is %g, but must be at least 0.01 °C above comfort_low_c, which is %g", highC, lowC)}
	}
	c.originC, c.bandC = lowC, highC-lowC
	if settings.Text("mode") == "heating" {
		c.originC, c.bandC = highC, lowC-highC
	}
	c.drift = c.need(settings.Number("outdoor_c"))
	if err := either(settings, "duty_cycle", "steady_c_per_kw"); err != nil {
		return err
	}
	const reference = "duty_cycle_at_c"
	if !settings.Has("duty_cycle") {
		c.reach = settings.Number("steady_c_per_kw") * c.powerKW / (highC - lowC)
		if settings.Has(reference) {
			return &sdk.SettingError{Name: reference, Problem: "goes with duty_cycle, not with steady_c_per_kw; remove it"}
		}
		return nil
	}
	// It does not default to outdoor_c, or a schedule that changes the weather would leave the load as it was.
	if !settings.Has(reference) {
		return &sdk.SettingError{Name: reference, Problem: "is missing; add the outdoor temperature at which duty_cycle holds"}
	}
	c.reach = (c.need(settings.Number(reference)) - 0.5) / settings.Number("duty_cycle")
	if !(c.reach > 0) {
		return &sdk.SettingError{Name: reference, Problem: fmt.Sprintf(
			"is %g, at which a zone at %g °C needs no %s, so duty_cycle cannot hold there; check mode, "+
				"or set duty_cycle_at_c to the outdoor temperature at which duty_cycle was measured",
			settings.Number(reference), (lowC+highC)/2, settings.Text("mode"))}
	}
	return nil
}

// readRunTimes sets how readily units switch. At a steady price a zone rests
// where half of its looks favour running, and there its runs must last
// mean_run_min, and its rests as long as the heat balance leaves.
func (c *thermalClass) readRunTimes(settings sdk.Settings) error {
	c.minRunLooks = c.looks(settings.Number("min_run_min"))
	runLooks := settings.Number("mean_run_min") / c.lookMin
	if shortest := float64(c.minRunLooks + 1); runLooks < shortest-1e-9 {
		return &sdk.SettingError{Name: "mean_run_min", Problem: fmt.Sprintf(
			"is %g, but must be at least %.4g, one look more than the minimum run; raise it, or lower min_run_min or look_seconds",
			settings.Number("mean_run_min"), shortest*c.lookMin)}
	}
	// In weather that needs no unit, or all of them, the band's edges take over.
	duty := min(max(c.holdingDuty(0.5), 0.02), 0.98)
	restLooks := runLooks * (1 - duty) / duty
	c.heed = [2]float64{min(1, 2/restLooks), min(1, 2/(runLooks-float64(c.minRunLooks-1)))}
	return nil
}

// looks rounds a time up to whole looks, and at least one.
func (c *thermalClass) looks(minutes float64) int32 {
	return int32(max(1, math.Ceil(minutes/c.lookMin-1e-9)))
}

// tabulateDiscomfort uses ∫φ = E[φ; φ < φ(x)]. The last cell lies past the
// band, where energy is worth U_M.
func (c *thermalClass) tabulateDiscomfort() {
	scale := c.powerKW / c.reach / 1000
	_, mean := c.utility.At(0)
	for i := range valueCells + 1 {
		_, above := c.utility.At(c.utility.PriceUSDPerMWh(1 - float64(i)/valueCells))
		c.discomfortUSDPerH[i] = scale * (mean - above)
	}
	c.discomfortUSDPerH[valueCells+1] = scale * (mean + c.utility.MaxUSDPerMWh/valueCells)
}
