package appliance

import (
	"time"

	"github.com/regbid/regbid/sdk"
)

func hoursAfter(t time.Time, hours float64) time.Time {
	return t.Add(time.Duration(hours * float64(time.Hour)).Round(time.Millisecond))
}

func (f *heaterFleet) Outlook(wait sdk.Wait) sdk.Outlook {
	c := f.class
	count, now := float64(c.count), hoursAfter(f.start, float64(f.step)*f.stepH)
	from := hoursAfter(now, wait.Hours)
	drawKW := c.draws.expectedKW(from, 1)
	baseKW := min(drawKW+c.lossKW, c.powerKW)

	// All is for one tank. thenKWh is the heat expected as the hour begins.
	nowKWh := f.Reading().StoredKWh / count
	thenKWh := nowKWh
	if wait.Steered {
		thenKWh = clamp(nowKWh+wait.ExtraKW/count*wait.Hours, min(nowKWh, c.floorKWh), c.fullKWh)
	} else {
		thenKWh, _ = c.leaveAlone(nowKWh, now, wait.Hours)
	}

	// The thermostats must make up whatever is drawn from below the level at which they give up control. Tanks
	// are taken to lie lower by what a spell of shedding takes from them.
	forcedShare, shiftKWh := 0.0, thenKWh-nowKWh-c.floorKWh-recoveryShare*c.fullKWh-baseKW*sustainedHours
	// Only tanks with room for a minimum run can be started.
	startable, fullestKWh := 0.0, c.fullKWh-max(c.runKWh, c.powerKW*holdHours)-(thenKWh-nowKWh)
	for i := range f.tanks {
		heatKWh := float64(f.heatAt(&f.tanks[i], f.step)) * f.quantumKWh
		forcedShare, startable = forcedShare+c.draws.shareBeyond(heatKWh+shiftKWh), startable+float64(oneIf(heatKWh <= fullestKWh))
	}
	lowKW := max(drawKW*forcedShare/float64(c.tanks), baseKW-(thenKWh-c.floorKWh)/sustainedHours)
	lowKW = min(lowKW, baseKW)
	highKW := max(baseKW, min(baseKW+(c.fullKWh-c.runKWh-thenKWh)/sustainedHours, c.powerKW*startable/float64(c.tanks)))
	_, usualKW := c.leaveAlone(thenKWh, from, 1)
	return sdk.Outlook{
		UsualKW: count * usualKW, BaseKW: count * baseKW, LowKW: count * lowKW, HighKW: count * highKW,
		RestoreKW: count * clamp(restoreShare*(c.middleKWh-thenKWh), lowKW-baseKW, highKW-baseKW),
	}
}
