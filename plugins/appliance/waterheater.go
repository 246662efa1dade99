package appliance

import (
	"context"
	"fmt"

	"github.com/regbid/regbid/sdk"
)

const (
	// waterKWhPerLitreC is the specific heat of water.
	waterKWhPerLitreC = 4.186 / 3600
	// simulatedTanks bounds the cost of a fleet. Beyond it, each simulated tank stands for several.
	simulatedTanks = 400
	// mixedShare is the share of a full tank's heat below which cold water reaches the outlet.
	mixedShare = 0.2
	// recoveryShare is how far past min_hot_share a thermostat heats before it gives up control.
	recoveryShare = 0.03
	// maxShowersPerDay bounds the number of draws to simulate.
	maxShowersPerDay = 500
)

func waterHeater() sdk.Component {
	const fahrenheit, gallons = "write °C, not °F: 130 °F is 54 °C, and 59 °F is 15 °C", "write litres, not gallons: 50 US gallons are 189 litres"
	return sdk.Component{
		Name: "water-heater", Version: version,
		Summary: "electric water heaters with layered tanks and random draws, switched directly",
		Settings: []sdk.Setting{
			{Name: "count", Type: sdk.Integer, Example: 1500, Min: 1, Max: 100_000, Help: "how many heaters there are"},
			{Name: "power_kw", Type: sdk.Number, Unit: "kW", Example: 4.5, Min: 0.1, Max: 500, LikelyMin: 0.5, LikelyMax: 60,
				Help: "what one heater draws while it runs", Slip: "write one heater's kW, not W: 4,500 W is 4.5"},
			{Name: "tank_litres", Type: sdk.Number, Unit: "litres", Example: 190, Min: 5, Max: 20_000, LikelyMin: 81, LikelyMax: 5000,
				Help: "what one tank holds", Slip: gallons},
			{Name: "draw_litres_per_day", Type: sdk.Number, Unit: "litres", Example: 200, Max: 100_000, LikelyMin: 81, LikelyMax: 5000,
				Help: "the hot water taken from one tank in a day, on average", Slip: "write one tank's litres, not gallons: 53 US gallons are 200 litres"},
			{Name: "shower_litres", Type: sdk.Number, Unit: "litres", Default: 45, Min: 1, Max: 5000, LikelyMin: 21, LikelyMax: 1000,
				Help: "the hot water taken by a shower or other large draw, on average", Slip: "write litres, not gallons: 12 US gallons are 45 litres"},
			{Name: "setpoint_c", Type: sdk.Number, Unit: "°C", Default: 55, Min: 30, Max: 95,
				Help: "the temperature of the hot water", Slip: fahrenheit},
			{Name: "inlet_c", Type: sdk.Number, Unit: "°C", Default: 15, Max: 80, LikelyMin: 1, LikelyMax: 32,
				Help: "the temperature of the cold water", Slip: fahrenheit},
			{Name: "deadband_c", Type: sdk.Number, Unit: "°C", Default: 6, Min: 0.5, Max: 40, LikelyMin: 0.5, LikelyMax: 9.5,
				Help: "how far a tank's mean temperature falls before its thermostat starts it, when left alone",
				Slip: "write °C, not °F: a difference of 10 °F is 5.6 °C"},
			{Name: "standing_loss_kw", Type: sdk.Number, Unit: "kW", Default: 0.05, Max: 10, LikelyMin: 0.005, LikelyMax: 0.8,
				Help: "the heat that one tank loses to its room", Slip: "write kW, not W or kWh a day: 50 W, or 1.2 kWh a day, is 0.05"},
			{Name: "min_hot_share", Type: sdk.Number, Default: 0.5, Min: mixedShare, Max: 0.9,
				Help: "the share of a full tank's heat below which its thermostat starts it, whatever the set point", Slip: "write 50 % as 0.5"},
			{Name: "min_run_min", Type: sdk.Number, Unit: "min", Default: 1, Max: 120, LikelyMin: 0.01, LikelyMax: 20,
				Help: "a heater never stops sooner than this", Slip: "write minutes, not seconds"},
			{Name: "min_off_min", Type: sdk.Number, Unit: "min", Default: 1, Max: 120, LikelyMin: 0.01, LikelyMax: 20,
				Help: "a heater never starts again sooner than this", Slip: "write minutes, not seconds"},
			{Name: "cold_usd_per_mwh", Type: sdk.Number, Unit: "$/MWh", Default: 2000, Max: 1e6, LikelyMin: 20, LikelyMax: 1e6,
				Help: "what occupants lose on heat that is wanted and not delivered", Slip: "write $/MWh, not $/kWh: $2 a kWh is 2000"},
			wearPerStartSetting(),
		},
		NewDispatched: newWaterHeater,
	}
}

// heaterClass is a fleet of alike tanks. A tank is a hot layer on top of a cold one, so its state is its
// heat above the inlet's temperature. The element adds to that, and draws and the standing loss take from it.
type heaterClass struct {
	count, tanks int
	// weight is how many heaters a simulated tank stands for.
	weight          float64
	powerKW, lossKW float64
	draws           drawModel
	// A tank that is left alone runs from cutInKWh up to fullKWh. One that is steered is kept above floorKWh,
	// and the fleet's mean is brought back to middleKWh.
	fullKWh, cutInKWh, floorKWh, middleKWh float64
	// runKWh is what the shortest run adds.
	runKWh                         float64
	stepSeconds                    float64
	runSteps, restSteps            int64
	coldUSDPerMWh, wearUSDPerStart float64
	notes                          []string
}

func newWaterHeater(_ context.Context, config sdk.Config) (sdk.Dispatched, error) {
	return newHeaterClass(config, simulatedTanks)
}

func newHeaterClass(config sdk.Config, mostTanks int) (sdk.Dispatched, error) {
	settings := config.Settings
	riseC := settings.Number("setpoint_c") - settings.Number("inlet_c")
	if riseC < 10 {
		return nil, &sdk.SettingError{Name: "inlet_c", Problem: fmt.Sprintf("is %g, but must be at least 10 °C below setpoint_c, which is %g; write °C, not °F",
			settings.Number("inlet_c"), settings.Number("setpoint_c"))}
	}
	kWhPerLitre := riseC * waterKWhPerLitreC
	c := &heaterClass{
		count: settings.Integer("count"), tanks: min(settings.Integer("count"), mostTanks),
		powerKW: settings.Number("power_kw"), lossKW: settings.Number("standing_loss_kw"),
		draws:       newDrawModel(settings.Number("draw_litres_per_day")*kWhPerLitre, settings.Number("shower_litres")*kWhPerLitre),
		fullKWh:     settings.Number("tank_litres") * kWhPerLitre,
		stepSeconds: config.StepSeconds,
		runSteps:    wholeSteps(settings.Number("min_run_min")*60, config.StepSeconds),
		restSteps:   wholeSteps(settings.Number("min_off_min")*60, config.StepSeconds),

		coldUSDPerMWh: settings.Number("cold_usd_per_mwh"), wearUSDPerStart: settings.Number("wear_usd_per_start"),
	}
	c.weight = float64(c.count) / float64(c.tanks)
	c.runKWh = float64(c.runSteps) * c.stepSeconds / 3600 * c.powerKW
	c.floorKWh = settings.Number("min_hot_share") * c.fullKWh
	c.cutInKWh = c.fullKWh - max(c.fullKWh*settings.Number("deadband_c")/riseC, c.runKWh)
	if err := c.check(settings); err != nil {
		return nil, err
	}
	// Holding the heat that the thermostats would hold leaves little to make up when a sale ends.
	usualGapKWh := c.fullKWh - c.steadyHeatKWh(c.draws.meanKW)
	c.middleKWh = c.fullKWh - min(max(usualGapKWh, c.runKWh+2*sustainedHours*c.draws.peakKW()), (c.fullKWh-c.floorKWh)/2)
	c.notes = c.describe(settings)
	return c, nil
}

func (c *heaterClass) check(settings sdk.Settings) error {
	switch bandKWh := c.fullKWh - c.floorKWh; {
	case c.lossKW >= c.powerKW/2:
		return faultIn(settings, "standing_loss_kw", "but must be under half of power_kw, which is %g; write kW, not W or kWh a day", c.powerKW)
	case c.draws.meanKW+c.lossKW >= c.powerKW:
		return faultIn(settings, "draw_litres_per_day", "which takes %.4g kWh a day with the standing loss, but a heater of %g kW gives at most %.4g; "+
			"write one tank's draws, not the fleet's", 24*(c.draws.meanKW+c.lossKW), c.powerKW, 24*c.powerKW)
	case settings.Number("draw_litres_per_day") > maxShowersPerDay*settings.Number("shower_litres"):
		return faultIn(settings, "shower_litres", "but must be at least 1/%d of draw_litres_per_day; raise it", maxShowersPerDay)
	case c.runKWh > bandKWh-recoveryShare*c.fullKWh:
		return faultIn(settings, "min_run_min", "but the shortest run, in whole steps of %g s, adds %.3g kWh, and a tank has room for %.3g above min_hot_share; "+
			"shorten it or the step, or check tank_litres and power_kw", c.stepSeconds, c.runKWh, bandKWh-recoveryShare*c.fullKWh)
	case c.cutInKWh < c.floorKWh:
		return faultIn(settings, "deadband_c", "which lets a tank fall to %.2f of its heat, below min_hot_share; lower one of the two", max(0, c.cutInKWh/c.fullKWh))
	}
	return nil
}

func (c *heaterClass) describe(settings sdk.Settings) []string {
	notes := []string{
		fmt.Sprintf("Hot water is drawn at random on an assumed daily profile, not a measured one, with peaks at 07:00 and 19:00 on every day; "+
			"%g %% of it goes in draws of about %g litres.", 100*showerShare, settings.Number("shower_litres")),
		fmt.Sprintf("A tank heats water from %g to %g °C, loses a constant %g kW, and delivers it hot until %g %% of its heat is gone.",
			settings.Number("inlet_c"), settings.Number("setpoint_c"), c.lossKW, 100*(1-mixedShare)),
		fmt.Sprintf("Time outside comfort is the share of tanks whose water runs cold, and heat not delivered is priced at %g $/MWh.", c.coldUSDPerMWh),
	}
	if c.tanks < c.count {
		notes = append(notes, fmt.Sprintf("The %d heaters are approximated by %d representative tanks, with the load steered to the nearest heater.", c.count, c.tanks))
	}
	if c.weight*ownNoiseShare > 1 {
		notes = append(notes, "Left alone, those tanks' load is rougher than the whole fleet's, which overstates its monthly peak: "+
			"by about 2 % for 1,500 heaters, 6 % for 4,000, and up to a fifth for the largest fleets.")
	}
	return notes
}

func (c *heaterClass) Equipment() sdk.Equipment {
	return sdk.Equipment{
		PeakKW: float64(c.count) * c.powerKW, ResponseSeconds: float64(max(c.runSteps, c.restSteps)) * c.stepSeconds,
		MoveUSDPerMWh: startWearUSDPerMWh(c.wearUSDPerStart, c.powerKW),
		Units:         c.count, Stores: true, HasComfort: true, CycleHours: 24, Notes: c.notes,
	}
}
