package main

import (
	"context"
	"fmt"

	"github.com/regbid/regbid/sdk"
)

type depot struct {
	vehicles  int
	chargerKW float64
	stepMin   float64
	// The chances in one step that a vehicle comes back, looks at the price, and ends its slot.
	returns, looks, stops float64
	// fills is the chance that a slot leaves the vehicle full.
	fills   float64
	utility sdk.Curve
}

func newDepot(_ context.Context, config sdk.Config) (sdk.Appliance, error) {
	settings, stepMin := config.Settings, config.StepSeconds/60
	for _, name := range []string{"away_min", "slot_min", "look_min"} {
		if minutes := settings.Number(name); minutes < stepMin {
			return nil, &sdk.SettingError{Name: name, Problem: fmt.Sprintf("is %g, but must be at least one step, %.3g min", minutes, stepMin)}
		}
	}
	slotKWh, needKWh := settings.Number("charger_kw")*settings.Number("slot_min")/60, settings.Number("need_kwh")
	if needKWh < slotKWh {
		return nil, &sdk.SettingError{Name: "need_kwh", Problem: fmt.Sprintf("is %g, but must be at least one slot's %.3g kWh", needKWh, slotKWh)}
	}
	return &depot{
		vehicles: settings.Integer("vehicles"), chargerKW: settings.Number("charger_kw"), stepMin: stepMin,
		returns: stepMin / settings.Number("away_min"),
		looks:   stepMin / settings.Number("look_min"),
		stops:   stepMin / settings.Number("slot_min"),
		fills:   slotKWh / needKWh, utility: config.Utility,
	}, nil
}

// steady returns the long-run chances that a vehicle is waiting and charging,
// which balance the flows between its three states.
func (d *depot) steady(share float64) (waiting, charging float64) {
	starts := d.looks * max(share, 0)
	waiting = 1 / (1 + starts/d.stops + starts*d.fills/d.returns)
	return waiting, waiting * starts / d.stops
}

// offeredKW is the energy that waiting vehicles would commit at price zero, as a rate.
func (d *depot) offeredKW(waiting float64) float64 { return waiting * d.looks / d.stops * d.chargerKW }

// Plan holds the number of waiting vehicles at its steady value, which changes far more slowly than the signal.
func (d *depot) Plan(_ context.Context, priceUSDPerMWh float64) (sdk.Plan, error) {
	share, value := d.utility.At(priceUSDPerMWh)
	waiting, charging := d.steady(share)
	_, mostCharging := d.steady(1)
	vehicles := float64(d.vehicles)
	return sdk.Plan{
		PowerKW:         d.chargerKW,
		MaxStartsPerMin: vehicles * waiting * d.looks / d.stepMin,
		MeanRunMin:      d.stepMin / d.stops,
		PeakKW:          vehicles * mostCharging * d.chargerKW,
		Steady: &sdk.Steady{
			LoadKW:         vehicles * charging * d.chargerKW,
			UtilityUSDPerH: d.offeredKW(vehicles*waiting) * value / 1000,
		},
	}, nil
}
