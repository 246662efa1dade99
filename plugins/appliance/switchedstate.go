package appliance

import (
	"context"
	"math"
	"slices"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/draw"
)

// firstCohorts is the most cohorts that a fleet begins in. Steering splits them as it needs.
const firstCohorts = 500

// A saved state is a head (the heat balance's originC, bandC, drift and reach, then keep, totalNeed
// and the hours left alone), and then for each cohort its kind, key, units and hours since it switched.
const savedHead, savedCohort = 7, 4

// The kinds of saved cohort are idle, running and this.
const savedCoasting = 2

func (c *switchedZones) Start(_ context.Context, origin sdk.Origin) (sdk.Plant, error) {
	if len(origin.State) == 0 {
		p := c.emptyPlant(min(c.count, firstCohorts))
		p.spread(origin)
		p.begin()
		p.isTypical = true
		return p, nil
	}
	savedCount := savedUnits(origin.State)
	if err := checkSaved("directly controlled thermostatic", origin.State, savedCount > 0); err != nil {
		return nil, err
	}
	p := c.emptyPlant(len(origin.State) / savedCohort)
	p.restore(origin.State, savedCount)
	p.begin()
	return p, nil
}

func (c *switchedZones) emptyPlant(cohorts int) *zonePlant {
	p := &zonePlant{class: c, keep: 1}
	for side := range p.stacks {
		p.stacks[side].stackRules = c.rules[side]
		p.stacks[side].free.items = make([]cohort, 0, cohorts+8)
		p.stacks[side].locked.items = make([]cohort, 0, min(cohorts, 2*int(c.rules[side].lockSteps))+8)
	}
	return p
}

// begin readies a plant whose zones have all been placed.
func (p *zonePlant) begin() {
	p.stacks[idle].sortLocked()
	p.stacks[running].sortLocked()
	p.prepare()
}

// place adds zones that switched some hours ago.
func (p *zonePlant) place(side int, key float64, units int, ageH float64, coasting bool) {
	if units == 0 {
		return
	}
	zones := cohort{key: key, units: int32(units), since: -int32(min(ageH, maxLockMin/60+1)/p.class.stepH + 1e-6), coasting: coasting}
	zones.firstUrge = p.stacks[side].urge(&zones, p.keep)
	p.totalNeed += float64(units) * urgeOf(side, zones.firstUrge)
	p.stacks[side].add(zones)
}

// cycle is what a zone does in the long run: it enters each side at an urge, and stays for some hours.
type cycle struct{ firstUrge, hours [2]float64 }

// thermostatCycle is that of a zone left alone. There is none if the zone comes to rest on one side.
func (c *switchedZones) thermostatCycle() (found cycle, exists bool) {
	if c.rules[idle].target <= 1 || c.rules[running].target <= 1 {
		return found, false
	}
	// A lock may carry a zone past an edge, which moves the start of the other side.
	for range 1000 {
		before := found
		for side := range found.hours {
			found.hours[side] = max(c.lockH(side), c.hoursBetween(side, found.firstUrge[side], 1))
			found.firstUrge[1-side] = 1 - c.urgeAfter(side, found.firstUrge[side], found.hours[side])
		}
		if math.Abs(found.firstUrge[idle]-before.firstUrge[idle]) < 1e-9 {
			break
		}
	}
	return found, true
}

// usualDuty is the share of time that a unit runs in the long run, if left alone.
func (c *switchedZones) usualDuty() float64 {
	if usual, exists := c.thermostatCycle(); exists {
		return usual.hours[running] / (usual.hours[idle] + usual.hours[running])
	}
	return float64(oneIf(c.drift > 1))
}

// spread places the zones evenly in time around their cycle, from a random phase.
// Those held at the base point cross the band at an even pace, so their mean is its middle.
func (p *zonePlant) spread(origin sdk.Origin) {
	c := p.class
	around, exists := c.thermostatCycle()
	duty := c.holdingDuty(0.5)
	isHeld := origin.Steered && duty > 0 && duty < 1 && max(c.rules[idle].leastUrge, c.rules[running].leastUrge) < 0.5
	if isHeld {
		around.hours = [2]float64{c.timeConstantH / (c.reach * duty), c.timeConstantH / (c.reach * (1 - duty))}
	} else if !exists {
		side := int(oneIf(c.drift > 1 || origin.Steered && duty >= 1))
		p.place(side, 0, c.count, math.Inf(1), side == idle)
		return
	}
	cohorts, phase := min(c.count, firstCohorts), draw.New(origin.Seed, uint64(origin.Time.Unix())).Float64()
	for i := cohorts - 1; i >= 0; i-- {
		side, ageH := idle, (float64(i)+phase)/float64(cohorts)*(around.hours[idle]+around.hours[running])
		if ageH >= around.hours[idle] {
			side, ageH = running, ageH-around.hours[idle]
		}
		urge := ageH / around.hours[side]
		if !isHeld {
			urge = c.urgeAfter(side, around.firstUrge[side], ageH)
		}
		p.place(side, urge-c.rules[side].target, (i+1)*c.count/cohorts-i*c.count/cohorts, ageH, side == idle && urge >= -c.slack)
	}
}

// Save keeps keys, not temperatures, so that a plant goes on under the same settings to the last bit.
func (p *zonePlant) Save() []float64 {
	c := p.class
	state := make([]float64, 0, savedHead+savedCohort*(p.stacks[idle].size()+p.stacks[running].size()))
	state = append(state, c.originC, c.bandC, c.drift, c.reach, p.keep, p.totalNeed, float64(p.aloneSteps)*c.stepH)
	longest := int32(math.Ceil(maxLockMin / 60 / c.stepH))
	for side := range p.stacks {
		for zones := range p.stacks[side].cohorts {
			kind := side + savedCoasting*int(oneIf(zones.coasting))
			state = append(state, float64(kind), zones.key, float64(zones.units), float64(min(p.step-zones.since, longest))*c.stepH)
		}
	}
	return state
}

// savedUnits returns how many zones a state has, or 0 if it is malformed.
func savedUnits(state []float64) (units int) {
	if len(state) < savedHead || (len(state)-savedHead)%savedCohort != 0 || !(state[4] > 0 && state[4] <= 1) {
		return 0
	}
	for saved := state[savedHead:]; len(saved) > 0; saved = saved[savedCohort:] {
		if kind := saved[0]; kind != idle && kind != running && kind != savedCoasting || !(saved[2] >= 1 && saved[2] <= sdk.MaxAppliances && saved[3] >= 0) {
			return 0
		}
		units += int(saved[2])
	}
	return units
}

// restore keeps each zone's temperature and its time since it switched. If the count has changed, each cohort changes in proportion.
func (p *zonePlant) restore(state []float64, savedCount int) {
	c := p.class
	was, keep := heatBalance{originC: state[0], bandC: state[1], drift: state[2], reach: state[3]}, state[4]
	isSame := savedCount == c.count && slices.Equal(state[:4], []float64{c.originC, c.bandC, c.drift, c.reach})
	if isSame {
		p.keep = keep
	}
	p.aloneSteps = int(math.Round(clamp(state[6], 0, scatterHours) / c.stepH))
	seen, placed := 0, 0
	for saved := state[savedHead:]; len(saved) > 0; saved = saved[savedCohort:] {
		side, key, units, coasting := int(saved[0])%savedCoasting, saved[1], int(saved[2]), saved[0] == savedCoasting
		if !isSame {
			wasNeed := urgeOf(side, was.targetUrge(side)+key*keep)
			key = urgeOf(side, c.need(was.originC+wasNeed*was.bandC)) - c.rules[side].target
			// Once a zone is back in its band, or the weather holds it outside, its unit is no longer the cause.
			coasting = coasting || side == idle && (wasNeed >= 0 || was.drift <= 0)
		}
		if savedCount != c.count {
			seen += units
			units = int(math.Round(float64(seen)*float64(c.count)/float64(savedCount))) - placed
			placed += units
		}
		p.place(side, key, units, saved[3], coasting)
	}
	if isSame {
		p.totalNeed = state[5]
	}
}
