package appliance

import (
	"math"

	"github.com/regbid/regbid/sdk"
)

// zonePlant is one building's zones.
type zonePlant struct {
	class  *switchedZones
	stacks [2]stack
	step   int32
	keep   float64
	// totalNeed sums over the zones.
	totalNeed float64
	// aloneSteps have passed since it was last steered or scattered.
	aloneSteps int
	// isTypical is set until a plant that began with no saved state is stepped.
	isTypical bool

	// These sum over the steps that have passed. outsideH lacks each zone's time since it last switched.
	starts            int
	usedKWh, outsideH float64
}

// prepare readies the stacks for the next step.
func (p *zonePlant) prepare() {
	keep := p.keep * p.class.stepKeep
	p.stacks[idle].prepare(p.step+1, keep)
	p.stacks[running].prepare(p.step+1, keep)
}

func (p *zonePlant) Reading() sdk.Reading {
	c, off, on := p.class, &p.stacks[idle], &p.stacks[running]
	return sdk.Reading{
		LoadKW:    c.powerKW * float64(on.units),
		LowKW:     c.powerKW * float64(on.units+off.dueUnits-on.willingUnits),
		HighKW:    c.powerKW * float64(on.units+off.willingUnits-on.dueUnits),
		StoredKWh: c.kWhPerBand * (float64(c.count)/2 - p.totalNeed),
	}
}

func (p *zonePlant) Step(setpointKW float64, steered bool) sdk.Reading {
	p.pass()
	off, on := &p.stacks[idle], &p.stacks[running]
	starts, stops := off.dueUnits, on.dueUnits
	if steered {
		wanted := int(clamp(setpointKW/p.class.powerKW, 0, float64(p.class.count)) + 0.5)
		if short := wanted - (on.units + starts - stops); short > 0 {
			starts = min(starts+short, off.willingUnits)
		} else {
			stops = min(stops-short, on.willingUnits)
		}
	}
	p.starts += starts
	p.switchUnits(idle, starts)
	p.switchUnits(running, stops)
	if p.aloneSteps++; steered {
		p.aloneSteps = 0
	} else if float64(p.aloneSteps)*p.class.stepH >= scatterHours {
		p.scatter(idle)
		p.scatter(running)
		p.aloneSteps = 0
	}
	p.prepare()
	return p.Reading()
}

// pass lets a step go by. What is used is the heat that leaks in, ∫Σ(drift − x)·dt/τ.
func (p *zonePlant) pass() {
	c := p.class
	pull := c.reach * float64(p.stacks[running].units)
	change := (float64(c.count)*c.drift - pull - p.totalNeed) * (1 - c.stepKeep)
	p.usedKWh += c.kWhPerBand * (pull*c.stepH/c.timeConstantH + change)
	p.totalNeed += change
	p.step, p.keep, p.isTypical = p.step+1, p.keep*c.stepKeep, false
	// Keys grow as keep shrinks, so both are reset once in about 14 time constants.
	if p.keep < 1e-6 {
		for side := range p.stacks {
			for zones := range p.stacks[side].cohorts {
				zones.key *= p.keep
			}
		}
		p.keep = 1
	}
}

// switchUnits moves the most urgent zones of one side to the other.
func (p *zonePlant) switchUnits(side, units int) {
	c, from, to := p.class, &p.stacks[side], &p.stacks[1-side]
	for units > 0 {
		zones := from.take(units)
		units -= int(zones.units)
		urge := from.urge(&zones, p.keep)
		if math.Abs(urge-0.5) > 0.5+c.slack || math.Abs(zones.firstUrge-0.5) > 0.5+c.slack {
			p.outsideH += p.zoneHoursOutside(side, &zones)
		}
		to.lock(cohort{
			key: (1 - urge - to.target) / p.keep, firstUrge: 1 - urge, units: zones.units, since: p.step,
			coasting: side == running && urge <= 1+c.slack,
		}, c.mergeGap)
	}
}

// zoneHoursOutside returns a cohort's time out of comfort since it last switched, or since the start.
func (p *zonePlant) zoneHoursOutside(side int, zones *cohort) float64 {
	c := p.class
	first, last := zones.firstUrge, p.stacks[side].urge(zones, p.keep)
	hours := float64(p.step-max(zones.since, 0)) * c.stepH
	// An urge moves one way, so it crosses an edge at most once.
	beyond := func(edge, sign float64) float64 {
		wasOut, isOut := sign*(first-edge) > 0, sign*(last-edge) > 0
		if wasOut == isOut {
			return hours * float64(oneIf(isOut))
		}
		crossingH := c.hoursBetween(side, first, edge)
		if !(crossingH >= 0 && crossingH <= hours) {
			crossingH = hours
		}
		if wasOut {
			return crossingH
		}
		return hours - crossingH
	}
	outsideH := beyond(1+c.slack, 1)
	if side == running || !zones.coasting && c.drift > -c.slack {
		outsideH += beyond(-c.slack, -1)
	}
	return outsideH * float64(zones.units)
}

func (p *zonePlant) Totals() sdk.Totals {
	outsideH := p.outsideH
	for side := range p.stacks {
		for zones := range p.stacks[side].cohorts {
			outsideH += p.zoneHoursOutside(side, zones)
		}
	}
	return sdk.Totals{
		UsedKWh: p.usedKWh, Starts: float64(p.starts), WearUSD: float64(p.starts) * p.class.wearUSDPerStart,
		OutsideComfortH: outsideH / float64(p.class.count),
	}
}
