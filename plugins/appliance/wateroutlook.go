package appliance

import (
	"time"

	"github.com/regbid/regbid/sdk"
)

func hoursAfter(t time.Time, hours float64) time.Time {
	return t.Add(time.Duration(hours * float64(time.Hour)).Round(time.Millisecond))
}

// lateDrawKW is the rate of the draws that the elements are still making up for.
func (c *heaterClass) lateDrawKW(t time.Time) float64 {
	hours := min(c.draws.typicalKWh()/c.powerKW, 24)
	return c.draws.expectedKW(hoursAfter(t, -hours), hours)
}

// usualHeatKWh is the mean heat of tanks left alone under steady draws. A tank is a queue with its element as the
// server, so the mean gap from full is half of the deadband plus Pollaczek and Khinchine's ρ·E[S²]/(2·E[S]·(1 − ρ)).
func (c *heaterClass) usualHeatKWh(drawKW float64) float64 {
	busy := min(drawKW/(c.powerKW-c.lossKW), 0.9)
	return max((c.fullKWh+c.cutInKWh)/2-busy*c.draws.typicalKWh()/(2*(1-busy)), mixedShare*c.fullKWh)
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
		// The thermostats make up a shortfall at full power, and leave a surplus to be drawn.
		outKW := c.draws.expectedKW(now, wait.Hours) + c.lossKW
		thenKWh += clamp(c.usualHeatKWh(c.lateDrawKW(from))-nowKWh, -outKW*wait.Hours, (c.powerKW-outKW)*wait.Hours)
	}

	// The thermostats must make up whatever is drawn from below the level at which they give up control. Tanks
	// are taken to lie lower by what a spell of shedding takes from them.
	forcedShare, shiftKWh := 0.0, thenKWh-nowKWh-c.floorKWh-recoveryShare*c.fullKWh-baseKW*sustainedHours
	for i := range f.tanks {
		forcedShare += c.draws.shareBeyond(float64(f.heatAt(&f.tanks[i], f.step))*f.quantumKWh + shiftKWh)
	}
	lowKW := max(drawKW*forcedShare/float64(c.tanks), baseKW-(thenKWh-c.floorKWh)/sustainedHours)
	lowKW = min(lowKW, baseKW)
	highKW := clamp(baseKW+(c.fullKWh-c.runKWh-thenKWh)/sustainedHours, baseKW, c.powerKW)
	usualKW := clamp(baseKW+c.usualHeatKWh(c.lateDrawKW(from.Add(time.Hour)))-thenKWh, 0, c.powerKW)
	return sdk.Outlook{
		UsualKW: count * usualKW, BaseKW: count * baseKW, LowKW: count * lowKW, HighKW: count * highKW,
		RestoreKW: count * clamp(restoreShare*(c.middleKWh-thenKWh), lowKW-baseKW, highKW-baseKW),
	}
}
