package appliance

import (
	"context"
	"fmt"
	"math"

	"github.com/regbid/regbid/sdk"
)

func battery() sdk.Component {
	return sdk.Component{
		Name: "battery", Version: version,
		Summary: "a battery that follows its set point at once, until it is full or empty",
		Settings: []sdk.Setting{
			plantPowerSlip.on(sdk.Setting{Name: "power_kw", Type: sdk.Number, Unit: "kW", Example: 250, AboveMin: true, Max: 1e7,
				Help: "the most that it can draw or give"}),
			plantEnergySlip.on(sdk.Setting{Name: "energy_kwh", Type: sdk.Number, Unit: "kWh", Example: 500, AboveMin: true, Max: 1e9,
				Help: "the usable energy that it holds"}),
			{Name: "round_trip", Type: sdk.Number, Example: 0.88, Min: 0.01, Max: 1,
				Help:      "the share of the energy drawn that it gives back",
				LikelyMin: 0.4, LikelyMax: 1, Slip: "write 88 % as 0.88, and give what comes back, not what is lost"},
			priceSlip.on(sdk.Setting{Name: "wear_usd_per_mwh", Type: sdk.Number, Unit: "$/MWh", Default: 0, Max: 1e5,
				Help: "the wear of each MWh discharged"}),
		},
		NewDispatched: func(_ context.Context, config sdk.Config) (sdk.Dispatched, error) {
			settings := config.Settings
			return &batteryClass{
				powerKW: settings.Number("power_kw"), energyKWh: settings.Number("energy_kwh"),
				oneWay: math.Sqrt(settings.Number("round_trip")), wearUSDPerMWh: settings.Number("wear_usd_per_mwh"),
				stepH: config.StepSeconds / 3600,
			}, nil
		},
	}
}

// batteryClass stores η of what it draws, and spends 1/η of what it gives.
type batteryClass struct {
	powerKW, energyKWh float64
	oneWay             float64 // η = √round_trip
	wearUSDPerMWh      float64
	stepH              float64
}

func (c *batteryClass) Equipment() sdk.Equipment {
	notes := []string{"The battery starts half full, loses as much in charging as in discharging, and loses nothing at rest."}
	if hours := c.energyKWh / c.powerKW; hours < 0.05 || hours > 24 {
		notes = append(notes, fmt.Sprintf("At full power it would empty in %.3g h, which is unlikely; check that power_kw is in kW and energy_kwh in kWh.", hours))
	}
	return sdk.Equipment{
		PeakKW: c.powerKW, Stores: true,
		// Half of what it moves is discharge.
		MoveUSDPerMWh: c.wearUSDPerMWh / 2,
		Notes:         notes,
	}
}

func (c *batteryClass) Start(_ context.Context, origin sdk.Origin) (sdk.Plant, error) {
	p := &batteryPlant{class: c, storedKWh: c.energyKWh / 2, inKWhPerKW: c.stepH * c.oneWay, outKWhPerKW: c.stepH / c.oneWay}
	if state := origin.State; len(state) > 0 {
		if err := checkSaved("battery", state, len(state) == 2); err != nil {
			return nil, err
		}
		p.storedKWh, p.loadKW = clamp(state[0], 0, c.energyKWh), state[1]
	}
	p.lowKW, p.highKW = p.limitsKW(p.storedKWh)
	p.take(p.loadKW)
	return p, nil
}

type batteryPlant struct {
	class *batteryClass
	// A step at 1 kW stores inKWhPerKW, and one at −1 kW spends outKWhPerKW.
	inKWhPerKW, outKWhPerKW float64

	loadKW, storedKWh float64
	// nextKWh is stored when this step ends, and sets the limits on the next load.
	nextKWh, lowKW, highKW float64
	// These sum the loads of the steps that have passed.
	drawnKW, givenKW float64
}

// limitsKW returns the loads that can be held for a whole step.
func (p *batteryPlant) limitsKW(storedKWh float64) (lowKW, highKW float64) {
	lowKW, highKW = -p.class.powerKW, p.class.powerKW
	if storedKWh < highKW*p.outKWhPerKW {
		lowKW = -storedKWh / p.outKWhPerKW
	}
	if roomKWh := p.class.energyKWh - storedKWh; roomKWh < highKW*p.inKWhPerKW {
		highKW = roomKWh / p.inKWhPerKW
	}
	return lowKW, highKW
}

// take begins a step at the load nearest to the set point.
func (p *batteryPlant) take(setpointKW float64) {
	p.loadKW = clamp(setpointKW, p.lowKW, p.highKW)
	kWhPerKW := p.inKWhPerKW
	if p.loadKW < 0 {
		kWhPerKW = p.outKWhPerKW
	}
	p.nextKWh = clamp(p.storedKWh+p.loadKW*kWhPerKW, 0, p.class.energyKWh)
	p.lowKW, p.highKW = p.limitsKW(p.nextKWh)
}

func (p *batteryPlant) Reading() sdk.Reading {
	return sdk.Reading{LoadKW: p.loadKW, LowKW: p.lowKW, HighKW: p.highKW, StoredKWh: p.storedKWh}
}

func (p *batteryPlant) Step(setpointKW float64, steered bool) sdk.Reading {
	if p.loadKW < 0 {
		p.givenKW -= p.loadKW
	} else {
		p.drawnKW += p.loadKW
	}
	if !steered {
		setpointKW = 0
	}
	p.storedKWh = p.nextKWh
	p.take(setpointKW)
	return p.Reading()
}

func (p *batteryPlant) Totals() sdk.Totals {
	c := p.class
	drawnKWh, givenKWh := p.drawnKW*c.stepH, p.givenKW*c.stepH
	return sdk.Totals{UsedKWh: drawnKWh*(1-c.oneWay) + givenKWh*(1/c.oneWay-1), WearUSD: givenKWh * c.wearUSDPerMWh / 1000}
}

// Outlook offers a range that does not depend on the charge. A battery rests when it sells
// nothing, so one that offered nothing when empty would stay empty.
func (p *batteryPlant) Outlook(wait sdk.Wait) sdk.Outlook {
	c := p.class
	storedKWh := p.storedKWh
	if wait.Steered {
		drawnKWh := clamp(wait.ExtraKW, -c.powerKW, c.powerKW) * wait.Hours
		storedKWh = clamp(storedKWh+min(drawnKWh*c.oneWay, drawnKWh/c.oneWay), 0, c.energyKWh)
	}
	lowKW := -min(c.powerKW, c.energyKWh/2*c.oneWay/reachHours)
	highKW := min(c.powerKW, c.energyKWh/2/c.oneWay/reachHours)
	gapKWh := restoreShare * (c.energyKWh/2 - storedKWh)
	return sdk.Outlook{RestoreKW: clamp(max(gapKWh/c.oneWay, gapKWh*c.oneWay), lowKW, highKW), LowKW: lowKW, HighKW: highKW}
}

func (p *batteryPlant) Save() []float64 { return []float64{p.storedKWh, p.loadKW} }
