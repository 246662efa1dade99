package appliance

import (
	"context"
	"fmt"
	"math"

	"github.com/regbid/regbid/sdk"
)

// A drive must settle within an hour for an outlook to offer a load. So it ramps for no more than
// longestRampH, and offers nothing if its lag is more than a third of an hour.
const longestRampH, longestLagSeconds = 0.5, 1200

func variableSpeed() sdk.Component {
	power := func(name string, exampleKW float64, help string) sdk.Setting {
		return plantPowerSlip.on(sdk.Setting{Name: name, Type: sdk.Number, Unit: "kW", Help: help, Example: exampleKW, Max: 1e7})
	}
	return sdk.Component{
		Name: "variable-speed", Version: version,
		Summary: "fans, pumps or a chiller whose power follows a set point with a lag",
		Settings: []sdk.Setting{
			power("load_kw", 400, "the usual load"),
			power("min_kw", 250, "the least that it can be turned down to"),
			power("max_kw", 550, "the most that it can be turned up to"),
			{Name: "lag_seconds", Type: sdk.Number, Unit: "s", Example: 15, Max: 3600,
				Help:      "the time in which power moves 63 % of the way to a new set point",
				LikelyMin: 1, LikelyMax: 900, Slip: "give it in seconds, not minutes or milliseconds"},
			slip{1, 50_000, "give it in kW a minute, not as a share or for a second"}.on(
				optional(positive("ramp_kw_per_min", "kW/min", 1e9, "the fastest that power may change"))),
			plantEnergySlip.on(optional(positive("storage_kwh", "kWh", 1e9, "how far the energy drawn may run ahead of or behind the usual"))),
			hoursSlip.on(sdk.Setting{Name: "time_constant_h", Type: sdk.Number, Unit: "h", Default: 4, Min: 0.05, Max: 1e4,
				Help: "with storage_kwh: the time in which 63 % of the energy drawn ahead or behind fades"}),
			priceSlip.on(sdk.Setting{Name: "discomfort_usd_per_mwh", Type: sdk.Number, Unit: "$/MWh", Default: 0, Max: 1e5,
				Help: "what occupants lose for each MWh drawn above or below the usual load"}),
		},
		NewDispatched: newVariableSpeed,
	}
}

// driveClass moves its power the share g of the way to the set point in each step, by at most r.
// Its store e gathers the power x above the usual, and fades: e ← e − f·e + x·Δt.
type driveClass struct {
	usualKW float64
	// lowKW and highKW bound the load, and include usualKW.
	lowKW, highKW, peakKW float64
	gain                  float64 // g
	rampKW                float64 // r, infinite if there is no limit
	responseSeconds       float64
	// storageKWh is 0 for a class that keeps no account.
	storageKWh, timeConstantH float64
	fade                      float64 // f
	// freeKWh is the store below which no load in the range needs to be held back.
	freeKWh             float64
	lagSeconds          float64
	discomfortUSDPerMWh float64
	stepH               float64
}

func newVariableSpeed(_ context.Context, config sdk.Config) (sdk.Dispatched, error) {
	settings := config.Settings
	usualKW, minKW, maxKW := settings.Number("load_kw"), settings.Number("min_kw"), settings.Number("max_kw")
	if maxKW <= minKW {
		return nil, &sdk.SettingError{Name: "max_kw", Problem: fmt.Sprintf("is %g, but must be above min_kw, which is %g", maxKW, minKW)}
	}
	c := &driveClass{
		usualKW: usualKW, lowKW: minKW, highKW: maxKW, peakKW: max(maxKW, usualKW),
		gain: 1, rampKW: math.Inf(1), responseSeconds: settings.Number("lag_seconds"), lagSeconds: settings.Number("lag_seconds"),
		storageKWh: settings.Number("storage_kwh"), timeConstantH: settings.Number("time_constant_h"),
		discomfortUSDPerMWh: settings.Number("discomfort_usd_per_mwh"), stepH: config.StepSeconds / 3600,
	}
	if usualKW < minKW {
		c.lowKW, c.highKW = usualKW, usualKW
	} else if usualKW > maxKW {
		c.lowKW, c.highKW = usualKW-(maxKW-minKW), usualKW
	}
	if c.lagSeconds > 0 {
		c.gain = -math.Expm1(-config.StepSeconds / c.lagSeconds)
	}
	if settings.Has("ramp_kw_per_min") {
		kWPerSecond := settings.Number("ramp_kw_per_min") / 60
		c.rampKW = kWPerSecond * config.StepSeconds
		c.responseSeconds = clamp((maxKW-minKW)/2/kWPerSecond, c.responseSeconds, 1e6)
	}
	c.fade = -math.Expm1(-c.stepH / c.timeConstantH)
	c.freeKWh = c.storageKWh - c.brakingKWh(c.highKW-c.lowKW)
	return c, nil
}

// brakingKWh bounds what the store gathers while the power returns to the usual from x above it:
// B(x) = Δt·(x/g + x²/2r). Each step of the return lowers B by at least the x·Δt that it gathers.
func (c *driveClass) brakingKWh(aboveKW float64) float64 {
	return c.stepH * aboveKW * (1/c.gain + aboveKW/(2*c.rampKW))
}

// allowedKW is the inverse of brakingKWh: the furthest from the usual that leaves room to return.
func (c *driveClass) allowedKW(storedKWh float64) float64 {
	room, steps := (c.storageKWh-clamp(storedKWh, 0, c.storageKWh))/c.stepH, 1/c.gain
	return 2 * room / (steps + math.Sqrt(steps*steps+2*room/c.rampKW))
}

// reachKW is the furthest from the usual that an outlook offers. The store must have room to get there, stay and return.
// A lag gathers (ln 10 − 0.9)·lag·x on its way to nine tenths of x, and a ramp as much going as returning.
func (c *driveClass) reachKW() float64 {
	if c.lagSeconds > longestLagSeconds {
		return 0
	}
	kWPerH := c.rampKW / c.stepH
	if c.storageKWh == 0 {
		return kWPerH * longestRampH
	}
	hours := (math.Ln10-0.9)*c.lagSeconds/3600 + max(0, holdHours-c.stepH) + c.stepH/c.gain
	// This solves x·hours + x²/kWPerH = storage.
	roundTripKW := 2 * c.storageKWh / (hours + math.Sqrt(hours*hours+4*c.storageKWh/kWPerH))
	return min(kWPerH*longestRampH, roundTripKW, fadingStore{c.storageKWh, c.timeConstantH}.reachKW())
}

// move returns the load a step after it is given a set point within its range.
func (c *driveClass) move(loadKW, setpointKW float64) float64 {
	return loadKW + clamp(c.gain*(setpointKW-loadKW), -c.rampKW, c.rampKW)
}

func (c *driveClass) Equipment() sdk.Equipment {
	notes := []string{"While its usual load is below min_kw, a variable-speed class draws just that and cannot be steered. " +
		"Above max_kw the excess is a fixed load, and the class can only be turned down."}
	if c.lowKW == c.highKW {
		notes = append(notes, "Its usual load is below min_kw, so it offers no reserve.")
	} else if c.lagSeconds > longestLagSeconds {
		notes = append(notes, fmt.Sprintf("Its lag is more than %d s, too long to settle within an hour, so it offers no reserve.", longestLagSeconds))
	} else if c.usualKW == c.highKW {
		notes = append(notes, "Its usual load is at max_kw or above, so it cannot be turned up.")
	}
	if c.storageKWh > 0 {
		notes = append(notes, fmt.Sprintf("The energy that it draws ahead of or behind the usual fades with a time constant of %g h.", c.timeConstantH))
	} else {
		notes = append(notes, "With no storage_kwh, it may stay above or below its usual load for any length of time.")
	}
	return sdk.Equipment{
		PeakKW: c.peakKW, ResponseSeconds: c.responseSeconds, MoveUSDPerMWh: c.discomfortUSDPerMWh,
		Stores: c.storageKWh > 0, Notes: notes,
	}
}

func (c *driveClass) Start(_ context.Context, origin sdk.Origin) (sdk.Plant, error) {
	p := &drivePlant{class: c, loadKW: c.usualKW, aloneKW: c.usualKW}
	if state := origin.State; len(state) > 0 {
		if err := checkSaved("variable-speed", state, len(state) == 3); err != nil {
			return nil, err
		}
		p.loadKW, p.aloneKW = clamp(state[0], c.lowKW, c.highKW), clamp(state[1], c.lowKW, c.highKW)
		if c.storageKWh > 0 {
			p.storedKWh = state[2]
		}
	}
	p.plan()
	return p, nil
}

type drivePlant struct {
	class *driveClass
	// aloneKW is what it would draw if left alone: the usual load, reached with the same lag when that changes.
	loadKW, aloneKW, storedKWh float64
	// These hold for the next step.
	nextAloneKW, nextKWh, lowKW, highKW float64
	// These sum over the steps that have passed.
	drawnKW, usualKW, offUsualKW, heldKWh float64
}

// plan finds the limits of the next load. The drive's own come before the store's.
func (p *drivePlant) plan() {
	c := p.class
	p.lowKW, p.highKW = c.move(p.loadKW, c.lowKW), c.move(p.loadKW, c.highKW)
	// Rounding must not take it out of its range.
	p.lowKW, p.highKW = clamp(p.lowKW, c.lowKW, c.highKW), clamp(p.highKW, c.lowKW, c.highKW)
	p.nextAloneKW = p.aloneKW
	if p.aloneKW != c.usualKW {
		p.nextAloneKW = clamp(c.move(p.aloneKW, c.usualKW), c.lowKW, c.highKW)
	}
	if c.storageKWh == 0 {
		return
	}
	p.nextKWh = p.storedKWh*(1-c.fade) + (p.loadKW-p.aloneKW)*c.stepH
	if math.Abs(p.nextKWh) < 1e-100 {
		p.nextKWh = 0 // It would fade into subnormal numbers, which are slow.
	}
	if p.nextKWh > c.freeKWh || c.freeKWh < 0 {
		p.highKW = clamp(p.nextAloneKW+c.allowedKW(p.nextKWh), p.lowKW, p.highKW)
	}
	if -p.nextKWh > c.freeKWh || c.freeKWh < 0 {
		p.lowKW = clamp(p.nextAloneKW-c.allowedKW(-p.nextKWh), p.lowKW, p.highKW)
	}
}

func (p *drivePlant) Reading() sdk.Reading {
	return sdk.Reading{LoadKW: p.loadKW, LowKW: p.lowKW, HighKW: p.highKW, StoredKWh: p.storedKWh}
}

func (p *drivePlant) Step(setpointKW float64, steered bool) sdk.Reading {
	p.drawnKW += p.loadKW
	p.usualKW += p.aloneKW
	p.offUsualKW += math.Abs(p.loadKW - p.aloneKW)
	p.heldKWh += p.storedKWh
	if !steered {
		setpointKW = p.class.usualKW
	}
	p.loadKW = clamp(p.class.move(p.loadKW, setpointKW), p.lowKW, p.highKW)
	p.aloneKW, p.storedKWh = p.nextAloneKW, p.nextKWh
	p.plan()
	return p.Reading()
}

func (p *drivePlant) Totals() sdk.Totals {
	c := p.class
	totals := sdk.Totals{UsedKWh: p.drawnKW * c.stepH, DiscomfortUSD: p.offUsualKW * c.stepH * c.discomfortUSDPerMWh / 1000}
	if c.storageKWh > 0 {
		totals.UsedKWh = p.usualKW*c.stepH + p.heldKWh*c.fade
	}
	return totals
}

func (p *drivePlant) Outlook(wait sdk.Wait) sdk.Outlook {
	c := p.class
	reachKW := c.reachKW()
	outlook := sdk.Outlook{UsualKW: c.usualKW, BaseKW: c.usualKW, LowKW: max(c.lowKW, c.usualKW-reachKW), HighKW: min(c.highKW, c.usualKW+reachKW)}
	if c.storageKWh == 0 {
		return outlook
	}
	store, extraKW := fadingStore{c.storageKWh, c.timeConstantH}, 0.0
	if wait.Steered {
		extraKW = wait.ExtraKW
	}
	outlook.RestoreKW = clamp(store.restoreKW(store.after(p.storedKWh, wait.Hours, extraKW)), outlook.LowKW-c.usualKW, outlook.HighKW-c.usualKW)
	return outlook
}

func (p *drivePlant) Save() []float64 { return []float64{p.loadKW, p.aloneKW, p.storedKWh} }
