package appliance

import "github.com/regbid/regbid/sdk/draw"

// zone is a room as its thermostat last saw it.
type zone struct {
	need float64
	// hold is 0 for an idle unit. For a running one it counts the looks until
	// it may stop, and rests at 1.
	hold int32
}

func (z zone) running() int32 { return oneIf(z.hold > 0) }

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

func (c *thermalClass) tally(zones []zone) tally {
	var running, outside int
	var need, discomfort float64
	for _, z := range zones {
		running, need = running+int(z.running()), need+z.need
		position := z.need * valueCells
		cell := int(position)
		if z.need < 0 {
			position, cell, outside = 0, 0, outside+1
		} else if z.need > 1 {
			cell, outside = valueCells, outside+1
		}
		below := c.discomfortUSDPerH[cell]
		discomfort += below + (position-float64(cell))*(c.discomfortUSDPerH[cell+1]-below)
	}
	return tally{running, outside, need, discomfort}
}

// look moves the zones on by one look's time, and lets each thermostat decide.
// Outside the band it ignores the price. Inside, it draws a value whose odds of
// reaching the price are the distribution's own, times x/(1 − x). So in the
// middle of the band the value has the class's distribution, and at x its
// median is φ(x). It returns how many units switched, on or off.
func (c *thermalClass) look(zones []zone, share float64, stream *draw.Stream) (switched int32) {
	// This loop is most of a simulation's time, so it has no branch that depends on chance.
	pull := [2]float64{c.drift * (1 - c.lookKeep), (c.drift - c.reach) * (1 - c.lookKeep)}
	// A unit switches with probability (base + slope·x)/total, and total = rest + lean·x.
	rest, lean := 1-share, 2*share-1
	base, slope := [2]float64{0, c.heed[1] * rest}, [2]float64{c.heed[0] * share, -c.heed[1] * rest}
	keep, minRunLooks := c.lookKeep, c.minRunLooks
	var bits uint64
	for i, z := range zones {
		// Every look takes 32 bits, so that simulations on one seed stay in step.
		if bits >>= 32; i%2 == 0 {
			bits = stream.Uint64()
		}
		running := z.running()
		need := pull[running] + z.need*keep
		switches := oneIf(float64(uint32(bits))/(1<<32)*(rest+lean*need) < base[running]+slope[running]*need)
		if need <= 0 || need >= 1 {
			switches = oneIf(need >= 1) ^ running
		}
		switches &= oneIf(z.hold <= 1)
		switched += switches
		// A locked unit counts down, a start locks it, and a stop takes it from 1 to 0.
		zones[i] = zone{need, z.hold - oneIf(z.hold > 1) + switches*(minRunLooks-running*(minRunLooks+1))}
	}
	return switched
}

func oneIf(condition bool) int32 {
	if condition {
		return 1
	}
	return 0
}
