package appliance

import (
	"math"
	"time"
)

// A tank that is left alone is a queue with its element as the server. Its mean gap from full is half of the deadband
// plus a backlog W. Under steady draws S that keep elements busy for the share ρ, Pollaczek and Khinchine give
// W = ρ·E[S²]/(2·E[S]·(1 − ρ)). Draws are not steady, and at their peak may pass the element's power, so
// that is read backwards, for the ρ that goes with the present backlog: dW/dt = draws − ρ(W)·power.

// backlogSliceH is the step in which a backlog is followed.
const backlogSliceH = 5.0 / 60

func (c *heaterClass) stepKWh() float64 { return c.powerKW * c.stepSeconds / 3600 }

// clearKWh is the mean heat of tanks with no backlog. They stop half a step short of full, on average.
func (c *heaterClass) clearKWh() float64 { return (c.fullKWh - c.stepKWh()/2 + c.cutInKWh) / 2 }

// steadyHeatKWh is the mean heat under steady draws.
func (c *heaterClass) steadyHeatKWh(drawKW float64) float64 {
	busy := min(drawKW/(c.powerKW-c.lossKW), 0.9)
	return max(c.clearKWh()-busy*c.draws.typicalKWh()/(2*(1-busy))-busy*c.stepKWh(), mixedShare*c.fullKWh)
}

// busyShare is ρ at a mean heat. Thermostats see a draw one step late, which adds ρ·stepKWh to the backlog.
func (c *heaterClass) busyShare(heatKWh float64) float64 {
	backlogKWh := max(0, c.clearKWh()-heatKWh)
	sumKWh := backlogKWh + c.draws.typicalKWh()/2 + c.stepKWh()
	return 2 * backlogKWh / (sumKWh + math.Sqrt(sumKWh*sumKWh-4*backlogKWh*c.stepKWh()))
}

// leaveAlone returns a tank's mean heat after some hours, and the energy that it draws in them.
func (c *heaterClass) leaveAlone(heatKWh float64, from time.Time, hours float64) (endKWh, drawnKWh float64) {
	hours = min(hours, longestWaitH)
	slices := wholeSteps(hours, backlogSliceH)
	sliceH, netKW := hours/float64(slices), c.powerKW-c.lossKW
	for slice := range slices {
		outKWh := sliceH * c.draws.hourKW(hoursAfter(from, (float64(slice)+0.5)*sliceH).Hour())
		inKWh := min(sliceH*netKW*c.busyShare(heatKWh-outKWh/2), max(0, c.clearKWh()-heatKWh+outKWh))
		heatKWh, drawnKWh = max(heatKWh+inKWh-outKWh, mixedShare*c.fullKWh), drawnKWh+inKWh+sliceH*c.lossKW
	}
	return heatKWh, drawnKWh
}

// usualHeatKWh is the mean heat of tanks that have long been left alone.
func (c *heaterClass) usualHeatKWh(t time.Time) float64 {
	heatKWh, _ := c.leaveAlone(c.steadyHeatKWh(c.draws.meanKW), t.Add(-longestWaitH*time.Hour), longestWaitH)
	return heatKWh
}
