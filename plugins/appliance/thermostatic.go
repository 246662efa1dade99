package appliance

import (
	"context"
	"fmt"
	"math"

	"github.com/regbid/regbid/sdk"
)

const (
	// maxZones bounds a class that is steered by price, as simulation takes time in proportion to its zones.
	maxZones = 10_000
	// maxLockMin bounds a minimum run or rest.
	maxLockMin = 240
	// valueCells is the size of the table of discomfort across the band.
	valueCells = 512
)

func thermostatic() sdk.Component {
	temperature := func(name string, exampleC float64, help string) sdk.Setting {
		return sdk.Setting{Name: name, Type: sdk.Number, Unit: "°C", Help: help, Example: exampleC, Min: -60, Max: 100}
	}
	return sdk.Component{
		Name: "thermostatic", Version: version,
		Summary: "heated or cooled zones with a comfort band, steered by price or switched directly",
		Settings: []sdk.Setting{
			countSetting(sdk.MaxAppliances, "how many zones there are, each with one unit; up to 10000 if steered by price"),
			powerSetting(),
			{Name: "mode", Type: sdk.Text, Default: "cooling", Choices: []string{"cooling", "heating"}, Help: "what the units do"},
			outdoorSlip.on(temperature("outdoor_c", 30, "the temperature that an idle zone drifts towards")),
			comfortSlip.on(temperature("comfort_low_c", 21, "the bottom of the comfort band")),
			comfortSlip.on(temperature("comfort_high_c", 24, "the top of the comfort band")),
			shareSlip.on(optional(positive("duty_cycle", "", 1, "the share of time that a unit runs to hold the middle of the band"))),
			outdoorSlip.on(optional(temperature("duty_cycle_at_c", 32, "the outdoor temperature at which duty_cycle holds"))),
			slip{0.02, 2000, "give it in °C for each kW, not each W"}.on(optional(positive("steady_c_per_kw", "°C/kW", 1e4,
				"in place of duty_cycle: how far each electric kW holds a zone from outdoors (thermal resistance × COP)"))),
			hoursSlip.on(sdk.Setting{Name: "time_constant_h", Type: sdk.Number, Unit: "h", Min: 0.05, Max: 100,
				Help: "the time in which an idle zone drifts 63 % of the way to the outdoor temperature"}),
			optional(meanRunSetting()),
			lockSlip.on(sdk.Setting{Name: "min_run_min", Type: sdk.Number, Unit: "min", Default: 3, Max: maxLockMin, Help: "a unit never stops sooner than this"}),
			{Name: "look_seconds", Type: sdk.Number, Unit: "s", Default: 60, Min: 1, Max: 600,
				Help:      "how often each thermostat reads the temperature and the price; rounded to whole steps",
				LikelyMin: 2, LikelyMax: 600, Slip: "give it in seconds, not minutes"},
			{Name: "control", Type: sdk.Text, Default: "price", Choices: []string{"price", "direct"},
				Help: "whether thermostats answer a price, which needs mean_run_min, or units are switched directly"},
			{Name: "gains_c", Type: sdk.Number, Unit: "°C", Default: 0, Max: 100,
				Help:      "what sun, people and equipment add to outdoor_c and to duty_cycle_at_c",
				LikelyMax: 20, Slip: "give the rise in °C that the gains cause, not their power or a temperature"},
			lockSlip.on(sdk.Setting{Name: "min_off_min", Type: sdk.Number, Unit: "min", Default: 0, Max: maxLockMin,
				Help: "under direct control, a unit never starts again sooner than this"}),
			{Name: "wear_usd_per_start", Type: sdk.Number, Unit: "$", Default: 0, Max: 1e4,
				Help:      "under direct control, the wear of one start of one unit",
				LikelyMax: 2, Slip: "give it in dollars, not cents, and for one unit"},
		},
		NewAppliance: newThermostatic, NewDispatched: newSwitchedZones,
	}
}

// thermalClass is zones that are steered by price.
//
// A kWh is typically worth φ(x), the x-quantile of the class's distribution.
// Holding a zone one band lower takes r/reach kW, so the discomfort
// D(x) = (r/reach)·∫φ/1000 makes φ(x) the marginal value of energy.
type thermalClass struct {
	heatBalance
	utility sdk.Curve
	// stepDecay is Δt/τ.
	stepDecay float64
	// standsFor is how many real zones each is, if the class is a sample, and otherwise 0.
	standsFor float64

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
	if err := checkPriceControl(settings); err != nil {
		return nil, err
	}
	c := &thermalClass{
		utility:   config.Utility,
		stepDecay: config.StepSeconds / 3600 / settings.Number("time_constant_h"),
		lookSteps: max(1, int(math.Round(settings.Number("look_seconds")/config.StepSeconds))),
	}
	c.lookMin = float64(c.lookSteps) * config.StepSeconds / 60
	c.lookKeep = math.Exp(-c.stepDecay * float64(c.lookSteps))
	if err := c.read(settings); err != nil {
		return nil, err
	}
	if err := c.readRunTimes(settings); err != nil {
		return nil, err
	}
	c.tabulateDiscomfort()
	return c, nil
}

// checkPriceControl refuses what only direct control can do.
func checkPriceControl(settings sdk.Settings) error {
	const remedy = `set control = "direct"`
	if count := settings.Integer("count"); count > maxZones {
		return &sdk.SettingError{Name: "count", Problem: fmt.Sprintf(
			"is %d, but must be from 1 to %d for zones that are steered by price; describe groups of them as larger units, or %s", count, maxZones, remedy)}
	}
	for _, name := range []string{"min_off_min", "wear_usd_per_start"} {
		if value := settings.Number(name); value != 0 {
			return &sdk.SettingError{Name: name, Problem: fmt.Sprintf(
				"is %g, but zones that are steered by price cannot allow for it; remove it, or %s", value, remedy)}
		}
	}
	if !settings.Has("mean_run_min") {
		return &sdk.SettingError{Name: "mean_run_min", Problem: "is missing; add it: how long a unit runs once started, on average (min), or " + remedy}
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
	return int32(wholeSteps(minutes, c.lookMin))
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
