package building

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/draw"
)

// State is one building's saved state, with an entry for each class.
type State [][]float64

// Fleet is a batch of whole buildings.
type Fleet struct {
	building *Building
	parts    []sdk.Fleet // one for each group
	whole    sdk.Fleet
}

// Start makes one building for each seed. They begin in their states, or if
// there are none, in the steady state of the price.
func (b *Building) Start(ctx context.Context, seeds []uint64, priceUSDPerMWh float64, states []State) (*Fleet, error) {
	fleet := &Fleet{building: b}
	for _, g := range b.groups {
		request := sdk.StartRequest{PriceUSDPerMWh: min(priceUSDPerMWh, g.curve.MaxUSDPerMWh), States: g.join(states)}
		for _, seed := range seeds {
			request.Seeds = append(request.Seeds, draw.Seed(seed, uint64(g.members[0])))
		}
		part, err := g.appliance.Start(ctx, request)
		if err == nil {
			fleet.parts = append(fleet.parts, part)
			err = sdk.Flows{UtilityUSDPerH: make([]float64, len(seeds))}.Validate(part.LoadKW(), len(seeds))
		}
		if err != nil {
			return nil, errors.Join(b.blame(g, err), fleet.Close())
		}
	}
	// A lone class is followed directly, which lets a served one run a course in one call.
	if fleet.whole = fleet.parts[0]; len(fleet.parts) > 1 || !b.groups[0].exact && !isFollower(fleet.whole) {
		fleet.whole = newSum(b, fleet.parts, len(seeds))
	}
	return fleet, nil
}

func isFollower(fleet sdk.Fleet) bool {
	_, ok := fleet.(sdk.Follower)
	return ok
}

func (b *Building) blame(g group, err error) error { return b.Classes[g.members[0]].Plugin.Blame(err) }

// Follow runs the buildings through a course. Each trace has a DemandKW.
func (f *Fleet) Follow(ctx context.Context, course sdk.Course) ([]sdk.Trace, error) {
	traces, err := sdk.Follow(ctx, f.whole, course)
	if isFollower(f.whole) {
		err = f.building.blame(f.building.groups[0], err)
	}
	for i := range traces {
		if len(traces[i].DemandKW) == 0 {
			traces[i].DemandKW = slices.Clone(traces[i].LoadKW[1:])
		}
	}
	return traces, err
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
					states[i][member] = []float64{state[0] * f.building.Classes[member].plan.MaxStartsPerMin / g.plan.MaxStartsPerMin}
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
