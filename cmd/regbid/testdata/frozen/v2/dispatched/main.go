// A dispatched plugin, written against the second release. It must keep building and running unchanged.
package main

import (
	"context"
	"fmt"
	"math"

	"github.com/regbid/regbid/sdk"
)

func main() { sdk.Serve(component) }

var component = sdk.Component{
	Name: "tower", Version: "1",
	Summary: "a pump that fills a water tower",
	Settings: []sdk.Setting{
		{Name: "power_kw", Type: sdk.Number, Unit: "kW", Default: 500, AboveMin: true, Max: 1e6, Help: "the most that the pump draws"},
		{Name: "demand_kw", Type: sdk.Number, Unit: "kW", Default: 250, Max: 1e6, Help: "the load that keeps the level steady"},
		{Name: "storage_kwh", Type: sdk.Number, Unit: "kWh", Default: 400, AboveMin: true, Max: 1e7, Help: "the energy that fills the tower"},
		{Name: "wear_usd_per_mwh", Type: sdk.Number, Unit: "$/MWh", Default: 5, Max: 1e4, Help: "the wear of a MWh drawn off the demand",
			LikelyMin: 1, LikelyMax: 1e4, Slip: "a value in $/kWh is 1000 times as much in $/MWh"},
	},
	NewDispatched: func(_ context.Context, config sdk.Config) (sdk.Dispatched, error) {
		s := config.Settings
		c := &class{
			powerKW: s.Number("power_kw"), demandKW: s.Number("demand_kw"), storageKWh: s.Number("storage_kwh"),
			wearUSDPerMWh: s.Number("wear_usd_per_mwh"), stepH: config.StepSeconds / 3600,
		}
		if c.demandKW > c.powerKW {
			return nil, &sdk.SettingError{Name: "demand_kw", Problem: fmt.Sprintf("is %g, but must be at most power_kw, %g", c.demandKW, c.powerKW)}
		}
		return c, nil
	},
}

// class is shared by all buildings, so it holds nothing that changes.
type class struct{ powerKW, demandKW, storageKWh, wearUSDPerMWh, stepH float64 }

func (c *class) Equipment() sdk.Equipment {
	return sdk.Equipment{
		PeakKW: c.powerKW, MoveUSDPerMWh: c.wearUSDPerMWh, Stores: true,
		Notes: []string{"The tower starts half full and meets a constant demand."},
	}
}

// rangeKW returns the loads that can be held for some hours without emptying or overfilling the tower.
func (c *class) rangeKW(storedKWh, hours float64) (lowKW, highKW float64) {
	return max(0, c.demandKW-storedKWh/hours), min(c.powerKW, c.demandKW+(c.storageKWh-storedKWh)/hours)
}

// Start makes one building's pump, half full or as it was saved.
func (c *class) Start(_ context.Context, origin sdk.Origin) (sdk.Plant, error) {
	p := &plant{class: c, storedKWh: c.storageKWh / 2, loadKW: c.demandKW}
	if len(origin.State) > 0 {
		// It may have been saved under other settings.
		p.storedKWh = max(0, min(origin.State[0], c.storageKWh))
		p.moveTo(origin.State[1])
	}
	return p, nil
}

type plant struct {
	*class
	storedKWh, loadKW float64
	totals            sdk.Totals
}

func (p *plant) moveTo(setpointKW float64) {
	lowKW, highKW := p.rangeKW(p.storedKWh, p.stepH)
	p.loadKW = max(lowKW, min(setpointKW, highKW))
}

// nextKWh is what will be stored once this step has passed.
func (p *plant) nextKWh() float64 { return p.storedKWh + (p.loadKW-p.demandKW)*p.stepH }

func (p *plant) Reading() sdk.Reading {
	lowKW, highKW := p.rangeKW(p.nextKWh(), p.stepH)
	return sdk.Reading{LoadKW: p.loadKW, LowKW: lowKW, HighKW: highKW, StoredKWh: p.storedKWh}
}

// Step lets a step pass at the present load, and only then moves the load. What is drawn is either used or stored.
func (p *plant) Step(setpointKW float64, steered bool) sdk.Reading {
	p.storedKWh = p.nextKWh()
	p.totals.UsedKWh += p.demandKW * p.stepH
	p.totals.WearUSD += math.Abs(p.loadKW-p.demandKW) * p.stepH * p.wearUSDPerMWh / 1000
	if !steered {
		setpointKW = p.demandKW
	}
	p.moveTo(setpointKW)
	return p.Reading()
}

// Outlook offers what a half-full tower can hold for a quarter of an hour, and asks to get halfway back to half full in the hour.
func (p *plant) Outlook(wait sdk.Wait) sdk.Outlook {
	storedKWh := p.storedKWh
	if wait.Steered {
		storedKWh = max(0, min(storedKWh+wait.ExtraKW*wait.Hours, p.storageKWh))
	}
	lowKW, highKW := p.rangeKW(p.storageKWh/2, 0.25)
	return sdk.Outlook{UsualKW: p.demandKW, BaseKW: p.demandKW, RestoreKW: (p.storageKWh/2 - storedKWh) / 2, LowKW: lowKW, HighKW: highKW}
}

func (p *plant) Totals() sdk.Totals { return p.totals }
func (p *plant) Save() []float64    { return []float64{p.storedKWh, p.loadKW} }
