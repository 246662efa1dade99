package appliance

import (
	"context"
	"fmt"
	"math"

	"github.com/regbid/regbid/sdk"
)

const (
	// comfortSlackC is how far outside its band a zone may be before that counts.
	comfortSlackC = 0.1
	// mergeGapC is how close zones that switch in one step must be to go on as one cohort.
	mergeGapC = 0.02
	// moveHoursPerStart is about how long a unit runs off the base point for each start that a fast signal causes.
	moveHoursPerStart = 2.0 / 60
)

// These index a fleet's two stacks.
const idle, running = 0, 1

// switchedZones is zones whose units are switched directly, by a priority stack.
type switchedZones struct {
	heatBalance
	rules                [2]stackRules
	stepH, timeConstantH float64
	// stepKeep is exp(−Δt/τ).
	stepKeep float64
	// kWhPerBand is the electric energy that moves one zone across the band.
	kWhPerBand float64
	// slack and mergeGap are comfortSlackC and mergeGapC, as parts of the band.
	slack, mergeGap float64
	wearUSDPerStart float64
	hasMeanRun      bool
}

func newSwitchedZones(_ context.Context, config sdk.Config) (sdk.Dispatched, error) {
	settings := config.Settings
	c := &switchedZones{
		stepH: config.StepSeconds / 3600, timeConstantH: settings.Number("time_constant_h"),
		wearUSDPerStart: settings.Number("wear_usd_per_start"), hasMeanRun: settings.Has("mean_run_min"),
	}
	if err := c.read(settings); err != nil {
		return nil, err
	}
	c.stepKeep = c.keepAfter(c.stepH)
	c.kWhPerBand = c.powerKW * c.timeConstantH / c.reach
	c.slack, c.mergeGap = comfortSlackC/math.Abs(c.bandC), min(mergeGapC/math.Abs(c.bandC), 0.02)
	for side, name := range [2]string{idle: "min_off_min", running: "min_run_min"} {
		c.rules[side].target = c.targetUrge(side)
		c.rules[side].lockSteps = int32(max(1, math.Ceil(settings.Number(name)*60/config.StepSeconds-1e-9)))
	}
	for side, other := range [2]stackRules{c.rules[running], c.rules[idle]} {
		// A zone is not switched early if the lock that follows would carry it out of comfort. The thermostat always may.
		greatestEntry := other.target + (1+c.slack-other.target)/c.keepAfter(c.lockH(1-side))
		c.rules[side].leastUrge = clamp(1-greatestEntry, 0, math.Nextafter(1, 0))
	}
	return c, nil
}

// urgeOf turns a need into the urge of a zone on one side, and back.
func urgeOf(side int, need float64) float64 {
	if side == running {
		return 1 - need
	}
	return need
}

func (h *heatBalance) targetUrge(side int) float64 {
	return urgeOf(side, h.drift-h.reach*float64(side))
}

func (c *switchedZones) keepAfter(hours float64) float64 { return math.Exp(-hours / c.timeConstantH) }

func (c *switchedZones) lockH(side int) float64 { return float64(c.rules[side].lockSteps) * c.stepH }

// urgeAfter follows a zone that does not switch.
func (c *switchedZones) urgeAfter(side int, urge, hours float64) float64 {
	target := c.rules[side].target
	return target + (urge-target)*c.keepAfter(hours)
}

// hoursBetween is the time that a zone takes from one urge to another, which must be on its way.
func (c *switchedZones) hoursBetween(side int, from, to float64) float64 {
	target := c.rules[side].target
	return c.timeConstantH * math.Log((from-target)/(to-target))
}

func (c *switchedZones) peakKW() float64 { return float64(c.count) * c.powerKW }

func (c *switchedZones) Equipment() sdk.Equipment {
	notes := []string{
		fmt.Sprintf("The zones are alike, and those that switch in one step within %g °C of each other go on at their mean temperature.", mergeGapC),
		fmt.Sprintf("Occupants lose nothing inside the band. Time counts as outside it from %g °C past an edge, "+
			"unless the weather alone took an idle zone past the edge that its unit drives it to.", comfortSlackC),
	}
	if c.hasMeanRun {
		notes = append(notes, "Under direct control mean_run_min is not used: the band and the signal set the length of a run.")
	}
	return sdk.Equipment{
		PeakKW: c.peakKW(), ResponseSeconds: c.stepH * 3600, Units: c.count, Stores: true, HasComfort: true, Notes: notes,
		MoveUSDPerMWh: 1000 * c.wearUSDPerStart / (c.powerKW * moveHoursPerStart),
	}
}

// zonePlant is one building's zones.
type zonePlant struct {
	class  *switchedZones
	stacks [2]stack
	step   int32
	keep   float64
	// totalNeed sums over the zones.
	totalNeed float64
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
