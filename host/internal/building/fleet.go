package building

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/client"
	"github.com/regbid/regbid/sdk/draw"
)

// Fleet is the classes that are steered by price, in a batch of buildings.
type Fleet struct {
	building *Building
	parts    []sdk.Fleet // one for each group
	whole    sdk.Fleet
	// requests are what the parts were started with.
	requests []sdk.StartRequest
}

// Start makes one building for each seed. They begin in their states, or if
// there are none, in the steady state of the price.
func (b *Building) Start(ctx context.Context, seeds []uint64, priceUSDPerMWh float64, states []State) (*Fleet, error) {
	fleet := &Fleet{building: b}
	for _, g := range b.groups {
		request := sdk.StartRequest{PriceUSDPerMWh: min(priceUSDPerMWh, g.curve.MaxUSDPerMWh), States: g.join(states), Rough: b.isRough}
		for _, seed := range seeds {
			request.Seeds = append(request.Seeds, draw.Seed(seed, uint64(g.members[0])))
		}
		part, err := g.appliance.Start(ctx, request)
		if err == nil {
			fleet.parts, fleet.requests = append(fleet.parts, part), append(fleet.requests, request)
			err = sdk.Flows{UtilityUSDPerH: make([]float64, len(seeds))}.Validate(part.LoadKW(), len(seeds))
		}
		if err != nil {
			return nil, errors.Join(b.blame(g, err), fleet.Close())
		}
	}
	// A lone class is followed directly, which lets a served one run a course in one call.
	if fleet.whole = fleet.parts[0]; len(fleet.parts) > 1 || !b.groups[0].exact && (!isFollower(fleet.whole) || b.timing.DelaySteps() > 0) {
		fleet.whole = newSum(b, fleet.parts, len(seeds))
	}
	return fleet, nil
}

func isFollower(fleet sdk.Fleet) bool {
	_, ok := fleet.(sdk.Follower)
	return ok
}

func (b *Building) blame(g group, err error) error { return b.Classes[g.members[0]].Plugin.Blame(err) }

// Trace is what the classes that are steered by price did in one building. It has a DemandKW.
type Trace struct {
	sdk.Trace
	// groupsKW has each group's load, and groupsFlows its starts and share outside comfort, unless there is only one.
	groupsKW    [][]float64
	groupsFlows []sdk.Flows
}

func (t *Trace) part(first, steps int) *Trace {
	part := &Trace{Trace: sdk.Trace{
		LoadKW: t.LoadKW[first:][:steps+1], PricesUSDPerMWh: t.PricesUSDPerMWh[first:][:steps],
		Flows: flowsPart(&t.Flows, first, steps),
	}}
	for k, loadKW := range t.groupsKW {
		part.groupsFlows = append(part.groupsFlows, flowsPart(&t.groupsFlows[k], first, steps))
		part.groupsKW = append(part.groupsKW, loadKW[first:][:steps+1])
	}
	return part
}

func flowsPart(f *sdk.Flows, first, steps int) sdk.Flows {
	cut := func(series []float64) []float64 {
		if len(series) == 0 {
			return nil
		}
		return series[first:][:steps]
	}
	return sdk.Flows{UtilityUSDPerH: cut(f.UtilityUSDPerH), DemandKW: cut(f.DemandKW), OutsideComfort: cut(f.OutsideComfort), StartsPerH: cut(f.StartsPerH)}
}

// Follow runs the buildings through a course, once. Its signal states must be late already, if the building
// has a delay. aroundKW is the mean load that each policy was planned for, or one for all.
func (f *Fleet) Follow(ctx context.Context, course sdk.Course, aroundKW []float64) ([]Trace, error) {
	b, seen := f.building, f.whole
	var late *delayed
	if b.timing.DelaySteps() > 0 {
		responses := make([]*response, len(course.SignalStates))
		for i := range responses {
			var err error
			if responses[i], err = b.responseAround(ctx, aroundKW[min(i, len(aroundKW)-1)]); err != nil {
				return nil, err
			}
		}
		late = newDelayed(f.whole, responses)
		seen = late
	}
	if err := f.runAhead(ctx, course); err != nil {
		return nil, err
	}
	several, _ := f.whole.(*sum)
	if len(f.parts) > 1 {
		several.record(len(course.SignalStates[0]))
	}
	followed, err := sdk.Follow(ctx, seen, course)
	if isFollower(seen) {
		err = b.blame(b.groups[0], err)
	}
	traces := make([]Trace, len(followed))
	for i, trace := range followed {
		if late != nil {
			trace.LoadKW = late.loadKW[i]
		}
		if len(trace.DemandKW) == 0 {
			trace.DemandKW = slices.Clone(trace.LoadKW[1:])
		}
		if traces[i].Trace = trace; len(f.parts) > 1 {
			traces[i].groupsKW, traces[i].groupsFlows = several.groupsKW[i], several.groupsFlows[i]
		}
	}
	return traces, err
}

// runAhead spares a served class a call for each step, where all the others are exact and readings are not late.
func (f *Fleet) runAhead(ctx context.Context, course sdk.Course) error {
	b := f.building
	served := slices.IndexFunc(b.groups, func(g group) bool { return !g.exact })
	if served < 0 || len(b.groups) == 1 || b.timing.DelaySteps() > 0 {
		return nil
	}
	classes := make([]client.Class, len(b.groups))
	for k, g := range b.groups {
		classes[k].Config = sdk.Config{StepSeconds: b.timing.StepSeconds, Utility: g.curve}
		if g.exact {
			classes[k].Plan, classes[k].Start = &g.plan, f.requests[k]
		} else if k != served {
			return nil
		}
	}
	return b.blame(b.groups[served], client.RunAhead(ctx, f.parts[served], course, classes))
}

// Save returns each building's state.
func (f *Fleet) Save(ctx context.Context) ([]State, error) {
	states := make([]State, len(f.whole.LoadKW()))
	for i := range states {
		states[i] = make(State, len(f.building.Classes))
	}
	for k, g := range f.building.groups {
		saved, err := f.parts[k].Save(ctx)
		if err == nil && len(saved) != len(states) {
			err = fmt.Errorf("it saved %d states for %d buildings", len(saved), len(states))
		}
		if err != nil {
			return nil, f.building.blame(g, err)
		}
		for i, state := range saved {
			for _, member := range g.members {
				states[i][member] = state
				if len(g.members) > 1 {
					states[i][member] = []float64{state[0] * g.shareOf(&f.building.Classes[member])}
				}
			}
		}
	}
	return states, nil
}

// join returns the group's part of each state. Merged classes save their loads, which add up.
func (g group) join(states []State) [][]float64 {
	var joined [][]float64
	for _, state := range states {
		part := state[g.members[0]]
		for _, member := range g.members[1:] {
			part = []float64{floats.Sum(part) + floats.Sum(state[member])}
		}
		joined = append(joined, part)
	}
	return joined
}

// Close releases the fleet.
func (f *Fleet) Close() error {
	var errs []error
	for _, part := range f.parts {
		errs = append(errs, part.Close())
	}
	return errors.Join(errs...)
}
