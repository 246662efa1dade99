package appliance

import (
	"math"

	"github.com/regbid/regbid/sdk"
)

// lone is a zone that only its thermostat switches.
type lone struct {
	side int
	urge float64
	// lockedH is what is left of its minimum run or rest.
	lockedH float64
}

// leave follows a zone for some hours, in which its distance from a target shrinks to keep, and returns those in which it ran.
func (c *switchedZones) leave(z *lone, hours, keep float64) (runH float64) {
	for {
		target := c.rules[z.side].target
		stayH, lastUrge := math.Inf(1), target+(z.urge-target)*keep
		if z.urge >= 1 && c.urgeAfter(z.side, z.urge, z.lockedH) >= 1 {
			stayH = z.lockedH
		} else if z.urge < 1 && lastUrge > 1 {
			stayH = max(z.lockedH, c.hoursBetween(z.side, z.urge, 1))
		}
		if !(stayH < hours) {
			z.urge, z.lockedH = lastUrge, max(0, z.lockedH-hours)
			return runH + hours*float64(z.side)
		}
		runH, hours = runH+stayH*float64(z.side), hours-stayH
		*z = lone{1 - z.side, 1 - c.urgeAfter(z.side, z.urge, stayH), c.lockH(1 - z.side)}
		keep = c.keepAfter(hours)
	}
}

// Outlook has the load that holds the middle of the band as its base. Its range leaves out the
// zones that will be outside the band as the hour begins, since their thermostats decide for them.
func (p *zonePlant) Outlook(wait sdk.Wait) sdk.Outlook {
	c, count := p.class, float64(p.class.count)
	store := fadingStore{c.kWhPerBand * count / 2, c.timeConstantH}
	baseKW, storedKWh := c.peakKW()*clamp(c.holdingDuty(0.5), 0, 1), p.Reading().StoredKWh

	// While reserve is sold, the zones are taken to move together.
	aloneH, shift := wait.Hours, 0.0
	if wait.Steered {
		extraKW := clamp(baseKW+wait.ExtraKW, 0, c.peakKW()) - c.peakKW()*c.holdingDuty(0.5)
		aloneH, shift = 0, (storedKWh-store.after(storedKWh, wait.Hours, extraKW))/(c.kWhPerBand*count)
	}
	var totalNeed, runH, mustRun, mustRest float64
	waitKeep, hourKeep := c.keepAfter(aloneH), c.keepAfter(1)
	for side := range p.stacks {
		for zones := range p.stacks[side].cohorts {
			need, units := urgeOf(side, p.stacks[side].urge(zones, p.keep)), float64(zones.units)
			z := lone{side, urgeOf(side, need+shift), max(0, c.lockH(side)-float64(p.step-zones.since)*c.stepH)}
			c.leave(&z, aloneH, waitKeep)
			later := urgeOf(z.side, z.urge)
			totalNeed += units * later
			// Steering does not push a zone out of its band.
			mustRun += units * float64(oneIf(later > 1+c.slack && (!wait.Steered || need > 1)))
			mustRest += units * float64(oneIf(later < -c.slack && (!wait.Steered || need < 0)))
			runH += units * c.leave(&z, 1, hourKeep)
		}
	}
	outlook := sdk.Outlook{UsualKW: c.powerKW * runH, LowKW: c.powerKW * mustRun, HighKW: c.powerKW * (count - mustRest)}
	if p.isTypical {
		outlook.UsualKW = c.peakKW() * c.usualDuty()
	}
	outlook.BaseKW = clamp(baseKW, outlook.LowKW, outlook.HighKW)
	reachKW := func(side int) float64 { return store.reachKW() * (1 - c.rules[side].leastUrge) }
	outlook.LowKW = max(outlook.LowKW, outlook.BaseKW-reachKW(running))
	outlook.HighKW = min(outlook.HighKW, outlook.BaseKW+reachKW(idle))
	outlook.RestoreKW = clamp(store.restoreKW(c.kWhPerBand*(count/2-totalNeed)), outlook.LowKW-outlook.BaseKW, outlook.HighKW-outlook.BaseKW)
	return outlook
}
