package appliance

import (
	"math"
	"slices"

	"github.com/regbid/regbid/sdk"
)

const (
	// longestWaitH bounds the work of an outlook. A day is enough for zones to settle.
	longestWaitH = 24
	// longestPushH is how long a fleet is given to get to an end of its range.
	longestPushH = 0.5
	// briefShare of a range is offered past what the fleet holds at each end. A signal is seldom
	// there for long, and a bid outside the range is refused where one inside is judged by its score.
	briefShare = 0.06
)

// rehearsal returns a copy of the plant that takes longer steps: a minute, or a thirtieth of a run across the band.
func (p *zonePlant) rehearsal() *zonePlant {
	coarse := *p.class
	coarse.setStep(max(coarse.stepH, min(1.0/60, coarse.timeConstantH/coarse.reach/30)))
	state := p.Save()
	copied := coarse.emptyPlant(len(state) / savedCohort)
	copied.restore(state, coarse.count)
	copied.begin()
	return copied
}

// meanLoadKW steps the plant for some hours.
func (p *zonePlant) meanLoadKW(hours, setpointKW float64, steered bool) float64 {
	steps, totalKW := math.Round(hours/p.class.stepH), 0.0
	for range int(steps) {
		totalKW += p.Reading().LoadKW
		p.Step(setpointKW, steered)
	}
	return totalKW / max(steps, 1)
}

func (p *zonePlant) clone() *zonePlant {
	copied := *p
	for side := range copied.stacks {
		s := &copied.stacks[side]
		s.free, s.locked = queue{items: slices.Clone(s.free.all())}, queue{items: slices.Clone(s.locked.all())}
	}
	return &copied
}

// heldKW pushes one copy of the plant down and another up, and returns the furthest mean loads that they
// hold for holdHours. It stops once they are as far out as is enough.
// Copies that have not parted within sustainedHours cannot be steered.
func (p *zonePlant) heldKW(enoughLowKW, enoughHighKW float64) (lowKW, highKW float64, isSteerable bool) {
	c, down, up := p.class, p.clone(), p.clone()
	width := max(1, math.Round(holdHours/c.stepH))
	lowKW, highKW = c.peakKW(), 0
	// These sum the loads up to each step.
	downKW, upKW := []float64{0}, []float64{0}
	for step := range wholeSteps(longestPushH, c.stepH) {
		downKW = append(downKW, downKW[step]+down.Step(0, true).LoadKW)
		upKW = append(upKW, upKW[step]+up.Step(c.peakKW(), true).LoadKW)
		if first := step + 1 - int64(width); first >= 0 {
			lowKW, highKW = min(lowKW, (downKW[step+1]-downKW[first])/width), max(highKW, (upKW[step+1]-upKW[first])/width)
		}
		isSteerable = isSteerable || upKW[step+1] > downKW[step+1] && step < wholeSteps(sustainedHours, c.stepH)
		if isSteerable && lowKW <= enoughLowKW && highKW >= enoughHighKW {
			break
		}
	}
	return lowKW, highKW, isSteerable
}

// narrow cuts an outlook's range to what minimum runs and rests let the plant hold, and reports whether any is left.
func (p *zonePlant) narrow(o *sdk.Outlook) bool {
	if o.LowKW == o.HighKW {
		return true
	}
	briefKW := briefShare * (o.HighKW - o.LowKW)
	lowKW, highKW, isSteerable := p.heldKW(min(o.LowKW+briefKW, o.BaseKW), max(o.HighKW-briefKW, o.BaseKW))
	if lowKW > o.LowKW+briefKW || highKW < o.HighKW-briefKW {
		briefKW = briefShare * max(0, min(highKW, o.HighKW)-max(lowKW, o.LowKW))
		o.LowKW, o.HighKW = clamp(o.LowKW, lowKW-briefKW, highKW), clamp(o.HighKW, lowKW, highKW+briefKW)
	}
	o.BaseKW = clamp(o.BaseKW, o.LowKW, o.HighKW)
	return isSteerable && o.LowKW < o.HighKW
}

// outsideKW is the power of the zones that are out of comfort, on the side that needs their units and on the other.
func (p *zonePlant) outsideKW() (needyKW, satedKW float64) {
	for side := range p.stacks {
		for zones := range p.stacks[side].cohorts {
			if need := urgeOf(side, p.stacks[side].urge(zones, p.keep)); need > 1+p.class.slack {
				needyKW += float64(zones.units)
			} else if need < -p.class.slack {
				satedKW += float64(zones.units)
			}
		}
	}
	return needyKW * p.class.powerKW, satedKW * p.class.powerKW
}

// Outlook has the load that holds the middle of the band as its base. Its range leaves out the
// zones that will be outside the band as the hour begins, since their thermostats decide for them.
func (p *zonePlant) Outlook(wait sdk.Wait) sdk.Outlook {
	c, later := p.class, p.rehearsal()
	baseKW := c.peakKW() * clamp(c.holdingDuty(0.5), 0, 1)
	later.meanLoadKW(min(wait.Hours, longestWaitH), baseKW+wait.ExtraKW, wait.Steered)

	store := fadingStore{c.kWhPerBand * float64(c.count) / 2, c.timeConstantH}
	// A zone that may be switched in only part of the band has only that part of the store.
	reachKW := func(side int) float64 { return store.reachKW() * (1 - c.rules[side].leastUrge) }
	needyKW, satedKW := later.outsideKW()
	freeKW := max(needyKW, c.peakKW()-satedKW)
	baseKW = clamp(baseKW, needyKW, freeKW)
	outlook := sdk.Outlook{BaseKW: baseKW, LowKW: max(needyKW, baseKW-reachKW(running)), HighKW: min(freeKW, baseKW+reachKW(idle))}
	hasRoom := later.narrow(&outlook)
	wholeUnitsKW := c.powerKW * math.Round(store.restoreKW(later.Reading().StoredKWh)/c.powerKW)
	outlook.RestoreKW = clamp(wholeUnitsKW, outlook.LowKW-outlook.BaseKW, outlook.HighKW-outlook.BaseKW)
	// The long-run duty leaves out that thermostats act only at whole steps, which tells once those are no finer than a rehearsal's.
	if p.isTypical && c.stepH < later.class.stepH {
		outlook.UsualKW = c.peakKW() * c.usualDuty()
	} else {
		outlook.UsualKW = later.meanLoadKW(1, 0, false)
	}
	if usualKW := outlook.UsualKW; !hasRoom {
		return sdk.Outlook{UsualKW: usualKW, BaseKW: usualKW, LowKW: usualKW, HighKW: usualKW}
	}
	return outlook
}
