package sdktest

import (
	"fmt"
	"math"

	"github.com/regbid/regbid/sdk"
)

const manyBuildings = 48

// stepsOf returns the steps in so many mean runs, within what a check can afford.
func (s *applianceSuite) stepsOf(runs float64) int {
	return int(max(50, min(1500, runs*s.plan.MeanRunMin*60/s.options.StepSeconds)))
}

// responds looks at the short run, as a thermostat's load comes back whatever the price.
func (s *applianceSuite) responds() error {
	var prices, loadsKW [2]float64
	for i, share := range []float64{0.9, 0.1} {
		prices[i] = s.options.Utility.PriceUSDPerMWh(share)
		traces, err := s.follow(s.twins[0], seeds(0, manyBuildings), constant(prices[i]), s.stepsOf(1))
		if err != nil {
			return err
		}
		loadsKW[i] = estimateOver(traces, func(t sdk.Trace) float64 { return mean(t.LoadKW) }).mean
	}
	if loadsKW[1] >= loadsKW[0] {
		return fmt.Errorf("the mean load is %.4g kW at %.4g $/MWh and %.4g kW at %.4g $/MWh; fewer must start at the higher price",
			loadsKW[0], prices[0], loadsKW[1], prices[1])
	}
	return nil
}

func (s *applianceSuite) beginsSteady() error {
	steps := s.stepsOf(10)
	traces, err := s.follow(s.twins[0], seeds(0, manyBuildings), constant(s.middleUSDPerMWh), steps)
	if err != nil {
		return err
	}
	late := func(series []float64) float64 { return mean(series[steps/2:]) }
	load := estimateOver(traces, func(t sdk.Trace) float64 { return late(t.LoadKW) })
	drift := estimateOver(traces, func(t sdk.Trace) float64 { return late(t.LoadKW) - t.LoadKW[0] })
	if !drift.agrees(0, 0.03*load.mean) {
		return fmt.Errorf("at a constant %.4g $/MWh the mean load moves from %.4g to %.4g kW; "+
			"start buildings in that price's steady state, or warm them up first", s.middleUSDPerMWh, load.mean-drift.mean, load.mean)
	}
	if len(traces[0].DemandKW) > 0 {
		excess := estimateOver(traces, func(t sdk.Trace) float64 { return late(t.DemandKW) - late(t.LoadKW) })
		if !excess.agrees(0, 0.03*load.mean) {
			return fmt.Errorf("the mean demand is %.4g kW but the mean load %.4g kW; give a demand with the load's long-run mean, or none",
				load.mean+excess.mean, load.mean)
		}
	}
	steady := s.plan.Steady
	if steady == nil {
		return nil
	}
	utility := estimateOver(traces, func(t sdk.Trace) float64 { return late(t.UtilityUSDPerH) })
	if !load.agrees(steady.LoadKW, 0.01*steady.LoadKW) || !utility.agrees(steady.UtilityUSDPerH, 0.01*math.Abs(steady.UtilityUSDPerH)) {
		return fmt.Errorf("at %.4g $/MWh the plan's steady state is %.4g kW and %.4g $/h, but the buildings give %.4g kW and %.4g $/h; "+
			"mend one, or leave the steady state out", s.middleUSDPerMWh, steady.LoadKW, steady.UtilityUSDPerH, load.mean, utility.mean)
	}
	return nil
}
