package appliance

import (
	"math"

	"github.com/regbid/regbid/sdk"
)

// longestWaitH bounds the work of an outlook. A day is enough for zones to settle.
const longestWaitH = 24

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
		totalKW += p.Step(setpointKW, steered).LoadKW
	}
	return totalKW / max(steps, 1)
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
	wholeUnitsKW := c.powerKW * math.Round(store.restoreKW(later.Reading().StoredKWh)/c.powerKW)
	outlook.RestoreKW = clamp(wholeUnitsKW, outlook.LowKW-baseKW, outlook.HighKW-baseKW)
	if p.isTypical {
		outlook.UsualKW = c.peakKW() * c.usualDuty()
	} else {
		outlook.UsualKW = later.meanLoadKW(1, 0, false)
	}
	return outlook
}
