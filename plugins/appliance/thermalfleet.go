package appliance

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/draw"
)

// thermalBuilding splits its zones into groups that take turns to look, so a
// step touches only one group. A zone's path between two looks is known exactly.
type thermalBuilding struct {
	zones  []zone
	groups []tally
	total  tally
	// next is the group that looks in the coming step.
	next   int
	stream *draw.Stream
	// owed is the starts and the stops that a sample has yet to make.
	owed [2]float64
}

func (c *thermalClass) group(zones []zone, index int) []zone {
	return zones[index*c.count/c.lookSteps : (index+1)*c.count/c.lookSteps]
}

// sinceLook returns the time since a group looked, over τ. A look opens its
// step, so the group that is next has waited a whole round.
func (c *thermalClass) sinceLook(b *thermalBuilding, group int) float64 {
	return c.stepDecay * float64((b.next-group-1+c.lookSteps)%c.lookSteps+1)
}

type thermalFleet struct {
	class     *thermalClass
	buildings []thermalBuilding
	loadKW    []float64
	flows     sdk.Flows
}

func (c *thermalClass) Start(_ context.Context, request sdk.StartRequest) (sdk.Fleet, error) {
	if err := checkStates(request); err != nil {
		return nil, err
	}
	if request.Rough {
		c = c.sample()
	}
	column := func() []float64 { return make([]float64, len(request.Seeds)) }
	fleet := &thermalFleet{
		class: c, buildings: make([]thermalBuilding, len(request.Seeds)), loadKW: column(),
		flows: sdk.Flows{UtilityUSDPerH: column(), DemandKW: column(), OutsideComfort: column(), StartsPerH: column()},
	}
	var steady []zone
	if len(request.States) == 0 {
		share, _ := c.utility.At(request.PriceUSDPerMWh)
		steady = c.steadyZones(share)
	}
	for i, seed := range request.Seeds {
		b := &fleet.buildings[i]
		*b = thermalBuilding{zones: make([]zone, c.count), groups: make([]tally, c.lookSteps), stream: draw.New(seed)}
		if steady != nil {
			for j := range b.zones {
				b.zones[j] = steady[b.stream.Uint64()%uint64(len(steady))]
			}
		} else if err := c.restore(b, request.States[i]); err != nil {
			return nil, fmt.Errorf("the saved state of building %d: %w", i, err)
		}
		for group := range b.groups {
			b.groups[group] = c.tally(c.group(b.zones, group))
			b.total.replace(tally{}, b.groups[group])
		}
		fleet.loadKW[i] = c.powerKW * float64(b.total.running)
	}
	return fleet, nil
}

func (f *thermalFleet) LoadKW() []float64 { return f.loadKW }

// Step gives as its demand the power that would hold the present temperatures.
func (f *thermalFleet) Step(_ context.Context, pricesUSDPerMWh []float64) (sdk.Flows, error) {
	if err := checkPrices(pricesUSDPerMWh, len(f.buildings)); err != nil {
		return sdk.Flows{}, err
	}
	c, count := f.class, float64(f.class.count)
	stepsPerHour := 60 * float64(c.lookSteps) / c.lookMin
	for i, price := range pricesUSDPerMWh {
		b := &f.buildings[i]
		share, _ := c.utility.At(price)
		zones := c.group(b.zones, b.next)
		var switched int
		if c.standsFor == 0 {
			switched = c.look(zones, share, b.stream)
		} else {
			switched = c.lookAsSample(b, zones, share)
		}
		seen := c.tally(zones)
		// Starts and stops add up to the switches, and differ by the rise in those running.
		f.flows.StartsPerH[i] = float64((switched+seen.running-b.groups[b.next].running)/2) * stepsPerHour * max(c.standsFor, 1)
		b.total.replace(b.groups[b.next], seen)
		b.groups[b.next] = seen
		if b.next++; b.next == c.lookSteps {
			b.next = 0
		}
		f.loadKW[i] = c.powerKW * max(float64(b.total.running)+b.owed[0]-b.owed[1], 0)
		f.flows.UtilityUSDPerH[i] = -b.total.discomfortUSDPerH
		f.flows.DemandKW[i] = c.powerKW * count * max(0, c.holdingDuty(b.total.need/count))
		f.flows.OutsideComfort[i] = float64(b.total.outside) / count
	}
	return f.flows, nil
}

// Save gives how far the round of looks has come, and then for each zone its
// present temperature and the minutes for which its unit is held on, 0 if idle.
// None of these depends on the settings.
func (f *thermalFleet) Save(context.Context) ([][]float64, error) {
	c := f.class
	states := make([][]float64, len(f.buildings))
	for i := range f.buildings {
		b := &f.buildings[i]
		state := append(make([]float64, 0, 1+2*c.count), (float64(b.next)+0.5)/float64(c.lookSteps))
		for group := range b.groups {
			keep := math.Exp(-c.sinceLook(b, group))
			for _, z := range c.group(b.zones, group) {
				need := c.target(z) + (z.need-c.target(z))*keep
				state = append(state, c.originC+need*c.bandC, float64(z.hold)*c.lookMin)
			}
		}
		states[i] = state
	}
	return states, nil
}

// restore takes up a saved state. If the count has changed, the zones are an
// even selection of the saved ones.
func (c *thermalClass) restore(b *thermalBuilding, state []float64) error {
	const limit = 1e6
	saved := len(state) / 2
	if saved == 0 || len(state)%2 == 0 || !(state[0] >= 0 && state[0] < 1) {
		return errors.New("it is not one that a thermostatic class saved")
	}
	b.next = int(state[0] * float64(c.lookSteps))
	index := 0
	for group := range b.groups {
		rewind := math.Exp(c.sinceLook(b, group))
		for range c.group(b.zones, group) {
			z, source := &b.zones[index], 1+2*(index*saved/c.count)
			temperatureC, heldMin := state[source], state[source+1]
			if !(math.Abs(temperatureC) < limit && heldMin >= 0 && heldMin < limit) {
				return fmt.Errorf("it has a zone at %v °C that is held on for %v min", temperatureC, heldMin)
			}
			if heldMin > 0 {
				z.hold = min(c.looks(heldMin), c.minRunLooks)
			}
			z.need = c.target(*z) + (c.need(temperatureC)-c.target(*z))*rewind
			index++
		}
	}
	return nil
}

func (f *thermalFleet) Close() error { return nil }
