package bidding

import (
	"math"
	"slices"

	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/host/internal/signal"
)

// searchedLeans sell up and down alike, three to one either way, and one of them alone.
var searchedLeans = []signal.Lean{0, 0.5, -0.5, 1, -1}

// leaning is the bids of one lean.
type leaning struct {
	lean signal.Lean
	// rules have the least reserve, and its step, at which both sides are sizes that the market takes.
	rules market.Rules
	// listedKW has the reserves that the scenario gives, or is nil if they are searched.
	listedKW []float64
}

// leanings returns those to bid, the symmetric one first.
func (d *Study) leanings(rules market.Rules) []leaning {
	listed := d.Scenario.Bids.ReserveKW
	all := []leaning{{rules: rules, listedKW: listed}}
	switch {
	case !rules.Separate:
	case listed == nil:
		for _, lean := range searchedLeans[1:] {
			one, smallerSide := leaning{lean: lean, rules: rules}, 1-math.Abs(float64(lean))
			if smallerSide == 0 {
				smallerSide = 2 // It is the only one.
			}
			one.rules.MinReserveKW, one.rules.ReserveStepKW = rules.MinReserveKW/smallerSide, rules.ReserveStepKW/smallerSide
			all = append(all, one)
		}
	default:
		sides := slices.Compact(append([]float64{0}, listed...))
		places := map[signal.Lean]int{}
		for _, upKW := range sides {
			for _, downKW := range sides {
				reserveKW, lean := signal.LeanOf(upKW, downKW)
				if lean == 0 {
					continue
				}
				if places[lean] == 0 {
					places[lean], all = len(all), append(all, leaning{lean: lean, rules: rules})
				}
				all[places[lean]].listedKW = append(all[places[lean]].listedKW, reserveKW)
			}
		}
	}
	return all
}

// wrongSizes says why the market does not take both sides of a bid, or is "".
func wrongSizes(rules market.Rules, lean signal.Lean, reserveKW float64) string {
	upKW, downKW := lean.Sides(reserveKW)
	if lean != 0 && !rules.Separate {
		return "up and down can differ only where they have prices of their own"
	}
	for _, sideKW := range []float64{upKW, downKW} {
		if reason := wrongSize(rules, sideKW); reason != "" && sideKW > 0 {
			return reason
		}
	}
	return ""
}
