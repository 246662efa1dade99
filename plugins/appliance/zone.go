package appliance

import "github.com/regbid/regbid/sdk/draw"

// zone is a room as its thermostat last saw it.
type zone struct {
	need float64
	// hold is 0 for an idle unit. For a running one it counts the looks until
	// it may stop, and rests at 1.
	hold int32
}

func (z zone) running() int32 { return min(z.hold, 1) }

// target is the need that a zone is heading for.
func (c *thermalClass) target(z zone) float64 { return c.drift - c.reach*float64(z.running()) }

// tally sums over zones.
type tally struct {
	running, outside        int
	need, discomfortUSDPerH float64
}

func (t *tally) replace(before, after tally) {
	t.running += after.running - before.running
	t.outside += after.outside - before.outside
	t.need += after.need - before.need
	t.discomfortUSDPerH += after.discomfortUSDPerH - before.discomfortUSDPerH
}

func (c *thermalClass) tally(zones []zone) (sum tally) {
	for _, z := range zones {
		sum.running += int(z.running())
		sum.need += z.need
		position, cell := z.need*valueCells, int(z.need*valueCells)
		if z.need < 0 {
			sum.outside++
			continue
		} else if z.need > 1 {
			sum.outside++
			cell = valueCells
		}
		below := c.discomfortUSDPerH[cell]
		sum.discomfortUSDPerH += below + (position-float64(cell))*(c.discomfortUSDPerH[cell+1]-below)
	}
	return sum
}

// look moves the zones on by one look's time, and lets each thermostat decide.
// Outside the band it ignores the price. Inside, it draws a value whose odds of
// reaching the price are the distribution's own, times x/(1 − x). So in the
// middle of the band the value has the class's distribution, and at x its
// median is φ(x).
func (c *thermalClass) look(zones []zone, share float64, stream *draw.Stream) {
	for i := range zones {
		z := &zones[i]
		running, target := z.running(), c.target(*z)
		z.need = target + (z.need-target)*c.lookKeep
		// Every look takes one number, so that simulations on one seed stay in step.
		uniform := stream.Float64()
		// The weights for switching an idle unit on, and a running one off.
		weights := [2]float64{z.need * share, (1 - z.need) * (1 - share)}
		switches := uniform*(weights[0]+weights[1]) < c.heed[running&1]*weights[running&1]
		if z.need <= 0 || z.need >= 1 {
			switches = (z.need >= 1) == (running == 0)
		}
		if switches && z.hold <= 1 {
			z.hold = (1 - running) * c.minRunLooks
		} else {
			z.hold = max(z.hold-1, running)
		}
	}
}
