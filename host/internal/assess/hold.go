package assess

import (
	"context"
	"math"
	"slices"

	"github.com/regbid/regbid/host/internal/building"
	"github.com/regbid/regbid/host/internal/cache"
	"github.com/regbid/regbid/host/internal/signal"
	"github.com/regbid/regbid/sdk"
)

const (
	// A full call must be reached within reachMinutes, and each mean over so long must then deliver heldPart of it.
	reachMinutes, heldPart = 5, 0.95
	holdBuildings          = 8
)

// Holds reports whether the building can reach and keep up all of a bid's reserve, each way, for as long as the rules ask.
func (a *Assessor) Holds(ctx context.Context, bid Bid) (bool, error) {
	if a.Terms.HoldMinutes == 0 {
		return true, nil
	}
	key := cache.Key("hold", a.Building.Identity(), a.Building.Timing(), a.Shape(bid.Lean), a.Terms.HoldMinutes, a.Seed, a.CycleHour, bid)
	return cache.Through(ctx, a.db, "hold", key, func() (bool, error) {
		upKW, downKW := bid.Sides()
		if held, err := a.holds(ctx, bid, -1, upKW); !held || err != nil {
			return false, err
		}
		return a.holds(ctx, bid, 1, downKW)
	})
}

// holds calls one side of a bid from the typical state, with every class doing its utmost.
func (a *Assessor) holds(ctx context.Context, bid Bid, y, sideKW float64) (bool, error) {
	if sideKW == 0 {
		return true, nil
	}
	const hardestPenalty = 1e6
	b, places := a.Building, a.places(holdBuildings)
	sale, err := a.saleOf(ctx, bid, hardestPenalty)
	if err != nil {
		return false, err
	}
	carryovers, err := b.Begin(ctx, places, b.Steady.AtLoad(sale.PricedEnergyKW).PriceUSDPerMWh, true)
	if err != nil {
		return false, err
	}
	var policy *sdk.Policy
	if b.HasPriced() {
		policy = new(building.ConstantPolicy(b.Steady.AtLoad(math.Copysign(math.MaxFloat64, y)).PriceUSDPerMWh, 1))
	}
	steps := int(math.Round(3600 / a.StepSeconds))
	call, runs := signal.Window{Values: slices.Repeat([]float64{y}, steps), Steps: steps}, make([]building.Run, len(places))
	for i := range runs {
		runs[i] = building.Run{Place: places[i], From: carryovers[i], Order: b.Order(a.typical, sale.Terms, policy), Signal: call}
	}
	hours, err := b.Play(ctx, runs)
	if err != nil {
		return false, err
	}
	delivered := make([]float64, 1+a.Terms.HoldMinutes/reachMinutes)
	for k := range delivered {
		first, end := k*steps*reachMinutes/60, (k+1)*steps*reachMinutes/60
		for _, hour := range hours {
			delivered[k] += y * (building.Mean(hour.LoadKW[1+first:1+end]) - hour.Order.EnergyKW) / sideKW / holdBuildings
		}
	}
	// The hold may begin at once, or when the time to reach it is over.
	return max(slices.Min(delivered[:len(delivered)-1]), slices.Min(delivered[1:])) >= heldPart, nil
}
