package sdk

import (
	"context"
	"fmt"
)

// Course is what a batch of buildings is asked to follow.
type Course struct {
	// Policies has one policy for each building, or one for all.
	Policies []Policy
	// SignalStates has each building's path of signal states, all of one length.
	SignalStates [][]int
	// Spare may hold the traces of an earlier course, which are overwritten to save memory.
	Spare []Trace
}

// Trace is what one building did on a course, with an entry for each step.
type Trace struct {
	// LoadKW is the load before each step, and then after the last.
	LoadKW          []float64
	PricesUSDPerMWh []float64
	// Flows has each step's flows, where a Fleet's has each building's.
	Flows
}

// Follower is a [Fleet] that runs a whole course in one call. A plugin need
// not implement it: the host's proxy for a served fleet does, to save a round
// trip for each step.
type Follower interface {
	Follow(ctx context.Context, course Course) ([]Trace, error)
}

// Follow closes the loop: at each step it reads each building's load,
// broadcasts its policy's price and steps the fleet, whose answers it validates.
func Follow(ctx context.Context, fleet Fleet, course Course) ([]Trace, error) {
	if follower, ok := fleet.(Follower); ok {
		return follower.Follow(ctx, course)
	}
	buildings := len(course.SignalStates)
	if buildings == 0 || len(course.Policies) != 1 && len(course.Policies) != buildings {
		return nil, fmt.Errorf("the course has %d policies for %d buildings", len(course.Policies), buildings)
	}
	steps := len(course.SignalStates[0])
	prices := make([]float64, buildings)
	loadKW := fleet.LoadKW()
	if err := (Flows{UtilityUSDPerH: prices}).Validate(loadKW, buildings); err != nil {
		return nil, err
	}
	traces := make([]Trace, buildings)
	for i := range traces {
		if i < len(course.Spare) && len(course.Spare[i].PricesUSDPerMWh) == steps {
			traces[i] = course.Spare[i]
			traces[i].DemandKW, traces[i].OutsideComfort = traces[i].DemandKW[:0], traces[i].OutsideComfort[:0]
			traces[i].StartsPerH = traces[i].StartsPerH[:0]
		} else {
			traces[i] = Trace{
				LoadKW: make([]float64, steps+1), PricesUSDPerMWh: make([]float64, steps),
				Flows: Flows{UtilityUSDPerH: make([]float64, steps)},
			}
		}
		traces[i].LoadKW[0] = loadKW[i]
	}
	for step := range steps {
		if step%256 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		for i := range prices {
			policy := &course.Policies[min(i, len(course.Policies)-1)]
			prices[i] = policy.PriceUSDPerMWh(loadKW[i], course.SignalStates[i][step])
		}
		flows, err := fleet.Step(ctx, prices)
		if err != nil {
			return nil, err
		}
		loadKW = fleet.LoadKW()
		if err := flows.Validate(loadKW, buildings); err != nil {
			return nil, err
		}
		for i := range traces {
			traces[i].record(step, prices[i], loadKW[i], &flows, i)
		}
	}
	return traces, nil
}

func (t *Trace) record(step int, priceUSDPerMWh, loadKW float64, flows *Flows, building int) {
	t.PricesUSDPerMWh[step], t.LoadKW[step+1] = priceUSDPerMWh, loadKW
	t.UtilityUSDPerH[step] = flows.UtilityUSDPerH[building]
	if len(flows.DemandKW) > 0 {
		t.set(&t.DemandKW, step, flows.DemandKW[building])
	}
	if len(flows.OutsideComfort) > 0 {
		t.set(&t.OutsideComfort, step, flows.OutsideComfort[building])
	}
	if len(flows.StartsPerH) > 0 {
		t.set(&t.StartsPerH, step, flows.StartsPerH[building])
	}
}

// set writes to an optional series, which is made when it is first needed.
func (t *Trace) set(series *[]float64, step int, value float64) {
	if len(*series) == 0 {
		*series = append(*series, make([]float64, len(t.UtilityUSDPerH))...)
	}
	(*series)[step] = value
}
