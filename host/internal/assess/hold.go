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

// Hold is the most reserve that a building can reach and keep up each way. Up asks it to draw less.
type Hold struct{ UpKW, DownKW float64 }

// Holdable returns what the building can hold around an energy, from its typical state. It has no bound under rules that ask for no hold.
func (a *Assessor) Holdable(ctx context.Context, energyKW float64) (Hold, error) {
	if a.Terms.HoldMinutes == 0 {
		return Hold{math.Inf(1), math.Inf(1)}, nil
	}
	b := a.Building
	key := cache.Key("hold", b.Identity(), b.Timing(), a.Terms.HoldMinutes, a.Seed, a.CycleHour, energyKW)
	return cache.Through(ctx, a.db, "hold", key, func() (hold Hold, err error) {
		typical, err := a.Typical(ctx)
		if err != nil {
			return hold, err
		}
		chain := typical.Total()
		if hold.UpKW, err = a.largestHeld(ctx, energyKW, -1, energyKW-chain.LowKW); err == nil {
			hold.DownKW, err = a.largestHeld(ctx, energyKW, 1, chain.HighKW+b.PeakKW-energyKW)
		}
		return hold, err
	})
}

// largestHeld bisects for the largest call in one direction that is held.
func (a *Assessor) largestHeld(ctx context.Context, energyKW, y, roomKW float64) (float64, error) {
	const halvings = 8
	low, high, tried := 0.0, roomKW, roomKW
	for i := 0; i <= halvings && low < high; i++ {
		held, err := a.holds(ctx, Bid{EnergyKW: energyKW, ReserveKW: tried}, y)
		if err != nil {
			return 0, err
		}
		if held {
			low = tried
		} else {
			high = tried
		}
		tried = (low + high) / 2
	}
	return low, nil
}

// holds calls all of a bid's reserve, with every class doing its utmost.
func (a *Assessor) holds(ctx context.Context, bid Bid, y float64) (bool, error) {
	const hardestPenalty = 1e6
	b, places := a.Building, a.places(holdBuildings)
	sale, err := a.saleOf(ctx, bid, hardestPenalty)
	if err != nil {
		return false, err
	}
	standings, err := b.Begin(ctx, places, b.Steady.AtLoad(sale.PricedEnergyKW).PriceUSDPerMWh, true)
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
		runs[i] = building.Run{Place: places[i], From: standings[i], Order: b.Order(a.typical, sale.Terms, policy), Signal: call}
	}
	hours, err := b.Play(ctx, runs)
	if err != nil {
		return false, err
	}
	delivered := make([]float64, 1+a.Terms.HoldMinutes/reachMinutes)
	for k := range delivered {
		first, end := k*steps*reachMinutes/60, (k+1)*steps*reachMinutes/60
		for _, hour := range hours {
			delivered[k] += y * (building.Mean(hour.LoadKW[1+first:1+end]) - hour.Order.EnergyKW) / bid.ReserveKW / holdBuildings
		}
	}
	// The hold may begin at once, or when the time to reach it is over.
	return max(slices.Min(delivered[:len(delivered)-1]), slices.Min(delivered[1:])) >= heldPart, nil
}
