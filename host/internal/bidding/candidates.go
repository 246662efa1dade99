package bidding

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/regbid/regbid/host/internal/assess"
	"github.com/regbid/regbid/host/internal/building"
	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/host/internal/scenario"
)

const (
	// searchCells is about how many steps the search cuts the capacity into.
	searchCells = 20
	// slack forgives the rounding of powers that were added up, relative to their size.
	slack = 1e-9
)

// beyondBuilding says why the building cannot deliver a bid, or is "".
func (d *Study) beyondBuilding(a *assess.Assessor, typical building.Outlooks, bid assess.Bid) string {
	low, high := d.Building.Steady.RangeKW()
	chain := typical.Total()
	if d.Building.HasDispatched() {
		_, roomKW := d.Building.TermsOf(typical, a.Shape(bid.Lean), bid.EnergyKW, bid.ReserveKW)
		switch {
		case bid.ReserveKW == 0 && (bid.EnergyKW < low+chain.UsualKW-1 || bid.EnergyKW > high+chain.UsualKW+1):
			return "with no reserve the dispatched classes are left alone, and draw " + kW(math.Round(chain.UsualKW))
		case bid.ReserveKW > 0 && bid.ReserveKW > roomKW*(1+slack)+math.Abs(float64(bid.Lean)):
			return fmt.Sprintf("energy ± reserve leaves the range that the classes can reach in this hour, from %s to %s",
				kW(math.Ceil(chain.LowKW)+0), kW(math.Floor(chain.HighKW+d.Building.PeakKW)))
		}
		return ""
	}
	upKW, downKW := bid.Sides()
	switch peakKW, meanKW := d.Building.PeakKW, a.MeanKW(bid); {
	case bid.EnergyKW+downKW > peakKW*(1+slack):
		return "energy + reserve exceeds the capacity of " + kW(peakKW)
	case upKW > bid.EnergyKW*(1+slack):
		return "reserve exceeds energy, and the load cannot go below zero"
	case meanKW < low*(1-slack) || meanKW > high*(1+slack):
		return fmt.Sprintf("no price holds this mean load: the building's capacity to do so runs from %s to %s", kW(low), kW(high))
	}
	return ""
}

// wrongSize says why the market does not take a quantity of reserve, or is "".
func wrongSize(rules market.Rules, reserveKW float64) string {
	if reserveKW < rules.MinReserveKW*(1-slack) {
		return "reserve is below the minimum size of " + kW(rules.MinReserveKW)
	}
	if steps := reserveKW / rules.ReserveStepKW; rules.ReserveStepKW > 0 && math.Abs(steps-math.Round(steps)) > slack*steps {
		return "reserve is not a multiple of the size step of " + kW(rules.ReserveStepKW)
	}
	return ""
}

// Candidates returns the scenario's bids: every pair of its lists, where a
// list that is left out is a grid over the feasible values. The grid does not
// depend on prices, so one search serves every hour.
func (d *Study) Candidates(ctx context.Context, rules market.Rules) (bids []assess.Bid, err error) {
	if listed := len(d.Scenario.Bids.ReserveKW); rules.Separate && listed*listed > scenario.MaxBids {
		return nil, d.tooManyBids()
	}
	for _, l := range d.leanings(rules) {
		var more []assess.Bid
		if d.Building.HasDispatched() {
			more, err = d.dispatchCandidates(ctx, l)
		} else {
			more, err = d.pricedCandidates(l)
		}
		if err != nil {
			return nil, err
		}
		if bids = append(bids, more...); len(bids) > scenario.MaxBids {
			return nil, d.tooManyBids()
		}
	}
	return bids, nil
}

func (d *Study) tooManyBids() error {
	return d.Scenario.Bids.Table.Errorf("", "gives more than the limit of %d bids; shorten its lists or raise search_step_kw", scenario.MaxBids)
}

// smallestSizeKW returns the least reserve that the market takes, or the step if any will do.
func smallestSizeKW(rules market.Rules, stepKW float64) float64 {
	smallestKW := cmp.Or(max(rules.MinReserveKW, rules.ReserveStepKW), stepKW)
	if rules.ReserveStepKW > 0 {
		return rules.ReserveStepKW * math.Ceil(smallestKW/rules.ReserveStepKW-slack)
	}
	return smallestKW
}

func inMarketSteps(rules market.Rules, stepKW float64) float64 {
	if rules.ReserveStepKW > 0 {
		return rules.ReserveStepKW * max(1, math.Round(stepKW/rules.ReserveStepKW))
	}
	return stepKW
}

func (d *Study) pricedCandidates(l leaning) ([]assess.Bid, error) {
	listed, rules := d.Scenario.Bids, l.rules
	a := d.Assessor(rules)
	energyStepKW, reserveStepKW := d.searchSteps(rules)
	lowKW, highKW := d.Building.Steady.RangeKW()
	peakKW := d.Building.PeakKW
	if listed.SearchStepKW > 0 && peakKW/listed.SearchStepKW > 100*scenario.MaxBids {
		return nil, d.tooManyBids()
	}
	// The largest reserve fits around this mean load.
	shape := a.Shape(l.lean)
	centreKW := min(max(peakKW/2*(1+float64(l.lean)-shape.Shift), lowKW), highKW)
	reserves := l.listedKW
	if reserves == nil {
		smallestKW := smallestSizeKW(rules, reserveStepKW)
		reserves = grid(smallestKW, d.Building.PricedRoomKW(building.Terms{Shape: shape, PricedEnergyKW: centreKW}), reserveStepKW, rules.ReserveStepKW)
		if len(reserves) == 0 {
			reserves = []float64{smallestKW} // It shows why no reserve can be sold.
		}
	}
	var bids []assess.Bid
	for _, reserveKW := range reserves {
		energies := listed.EnergyKW
		if energies == nil {
			upKW, downKW := l.lean.Sides(reserveKW)
			shiftKW := shape.ShiftKW(reserveKW)
			if energies = grid(max(upKW, lowKW+shiftKW), min(peakKW-downKW, highKW+shiftKW), energyStepKW, 0); len(energies) == 0 {
				energies = []float64{math.Round(centreKW)}
			}
		}
		for _, energyKW := range energies {
			bid := assess.Bid{EnergyKW: energyKW, ReserveKW: reserveKW, Lean: l.lean}
			if l.listedKW != nil || reserveKW == reserves[0] && l.lean == 0 || d.beyondBuilding(a, nil, bid) == "" {
				bids = append(bids, bid)
			}
		}
		if len(bids) > scenario.MaxBids {
			return nil, d.tooManyBids()
		}
	}
	return bids, nil
}

func (d *Study) searchSteps(rules market.Rules) (energyKW, reserveKW float64) {
	lowKW, highKW := d.Building.Steady.RangeKW()
	energyKW, reserveKW = d.Scenario.Bids.SearchStepKW, d.Scenario.Bids.SearchStepKW
	if energyKW == 0 {
		// A class that holds a temperature has a narrow range of mean loads, which needs fewer points.
		energyKW = roundStep(max(highKW-lowKW, d.Building.PeakKW/4) / searchCells)
		reserveKW = roundStep(d.Building.PeakKW / searchCells)
	}
	return energyKW, inMarketSteps(rules, reserveKW)
}

// roundStep returns the nearest of 1, 2, 2.5 and 5 times a power of ten.
func roundStep(step float64) float64 {
	decade := math.Pow10(int(math.Floor(math.Log10(step))))
	return decade * slices.MinFunc([]float64{1, 2, 2.5, 5, 10}, func(a, b float64) int {
		return int(1e6 * (math.Abs(math.Log(a*decade/step)) - math.Abs(math.Log(b*decade/step))))
	})
}

// grid returns the multiples of step from low to high, and both ends, where
// the best bid often lies. An end is moved inward to a multiple of unit, or if
// that is 0, to a round number.
func grid(low, high, step, unit float64) []float64 {
	if unit == 0 {
		unit = math.Pow10(int(math.Floor(math.Log10(step))) - 1)
	}
	tidy := func(x float64) float64 { return math.Round(x*1e6) / 1e6 }
	low, high = tidy(unit*math.Ceil(low/unit-slack)), tidy(unit*math.Floor(high/unit+slack))
	if low > high {
		return nil
	}
	points := []float64{low}
	for k := math.Floor(low / step); k*step < high-step/4; k++ {
		if k*step > low+step/4 {
			points = append(points, tidy(k*step))
		}
	}
	return slices.Compact(append(points, high))
}
