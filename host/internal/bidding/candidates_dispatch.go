package bidding

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/regbid/regbid/host/internal/assess"
	"github.com/regbid/regbid/host/internal/building"
	"github.com/regbid/regbid/host/internal/scenario"
)

// The search cuts dispatched classes' room into about dispatchCells, and the loads of any others into mixedCells.
const dispatchCells, mixedCells = 12, 4

func (d *Study) dispatchCandidates(ctx context.Context, l leaning) (bids []assess.Bid, _ error) {
	lines, err := d.lines(ctx, l)
	for _, line := range lines {
		reserves := l.listedKW
		if reserves == nil {
			if d.Scenario.Bids.SearchStepKW > 0 && line.sellableKW/d.Scenario.Bids.SearchStepKW > scenario.MaxBids {
				return nil, d.tooManyBids()
			}
			if reserves = d.dispatchSizes(l, line.sellableKW); len(reserves) == 0 && len(bids) == 0 && l.lean == 0 {
				reserves = []float64{smallestSizeKW(l.rules, 1)} // It shows why no reserve can be sold.
			}
		}
		for _, reserveKW := range reserves {
			bids = append(bids, line.bid(reserveKW))
		}
		if len(bids) > scenario.MaxBids {
			return nil, d.tooManyBids()
		}
	}
	return bids, err
}

// line is the bids of one lean around one mean load, or with one listed energy.
type line struct {
	building.Shape
	energyKW float64
	isListed bool
	// sellableKW is the most reserve that there is room for, and that can be held as long as the rules ask.
	sellableKW float64
}

func (l line) bid(reserveKW float64) assess.Bid {
	bid := assess.Bid{EnergyKW: l.energyKW, ReserveKW: reserveKW, Lean: l.Lean}
	if !l.isListed {
		bid.EnergyKW += l.ShiftKW(reserveKW)
	}
	return bid
}

func (d *Study) lines(ctx context.Context, l leaning) (lines []line, _ error) {
	a := d.Assessor(l.rules)
	typical, err := a.Typical(ctx)
	if err != nil {
		return nil, err
	}
	chain := typical.Total()
	for _, energyKW := range d.dispatchEnergies(typical) {
		one := line{Shape: a.Shape(l.lean), energyKW: energyKW, isListed: d.Scenario.Bids.EnergyKW != nil}
		_, mostKW := d.Building.TermsOf(typical, one.Shape, energyKW, 0)
		if one.isListed && l.lean != 0 {
			mostKW = chain.HighKW - chain.LowKW + d.Building.PeakKW // The mean load moves with the size, and so does the room.
		}
		one.sellableKW, err = largest(mostKW, func(reserveKW float64) (bool, error) {
			if bid := one.bid(reserveKW); d.beyondBuilding(a, typical, bid) == "" {
				return a.Holds(ctx, bid)
			}
			return false, nil
		})
		if lines = append(lines, one); err != nil {
			return nil, err
		}
	}
	return lines, nil
}

// largest bisects for the largest power that passes a test, up to a bound.
func largest(mostKW float64, passes func(kW float64) (bool, error)) (lowKW float64, _ error) {
	const halvings = 9
	for i, highKW, triedKW := 0, mostKW, mostKW; i <= halvings && lowKW < highKW; i, triedKW = i+1, (lowKW+highKW)/2 {
		passed, err := passes(triedKW)
		if err != nil {
			return 0, err
		}
		if passed {
			lowKW = triedKW
		} else {
			highKW = triedKW
		}
	}
	return lowKW, nil
}

// dispatchEnergies returns the dispatched classes' base point, plus a few loads of the classes that are steered by price.
func (d *Study) dispatchEnergies(typical building.Outlooks) []float64 {
	if listed := d.Scenario.Bids.EnergyKW; listed != nil {
		return listed
	}
	lowKW, highKW := d.Building.Steady.RangeKW()
	energies := []float64{0}
	if d.Building.HasPriced() {
		// The most room is at half the peak, and less energy than that only pays where the price is high.
		lowKW = max(lowKW, min(d.Building.PeakKW/4, highKW))
		if energies = grid(lowKW, highKW, roundStep(max(highKW-lowKW, d.Building.PeakKW/4)/mixedCells), 0); len(energies) == 0 {
			energies = []float64{highKW}
		}
	}
	floats.AddConst(math.Round(typical.Total().BaseKW)+0, energies)
	return energies
}

// dispatchSizes returns the sizes of reserve to try within some room.
func (d *Study) dispatchSizes(l leaning, roomKW float64) []float64 {
	rules := l.rules
	if l.listedKW != nil {
		return slices.DeleteFunc(slices.Sorted(slices.Values(l.listedKW)), func(kW float64) bool { return kW == 0 || wrongSizes(rules, l.lean, kW) != "" })
	}
	if roomKW < 1 {
		return nil
	}
	stepKW := inMarketSteps(rules, cmp.Or(d.Scenario.Bids.SearchStepKW, roundStep(roomKW/dispatchCells)))
	return grid(smallestSizeKW(rules, stepKW), roomKW, stepKW, rules.ReserveStepKW)
}
