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
	done, sums := c.tallyInFours(zones)
	running, outside, need, discomfort := sums.running, sums.outside, sums.need, sums.discomfortUSDPerH
	for _, z := range zones[done:] {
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
func (c *thermalClass) look(zones []zone, share float64, stream *draw.Stream) (switched int) {
	rule := c.ruleAt(share)
	// Every look takes 32 bits, so that simulations on one seed stay in step.
	var buffer [32]uint64
	for len(zones) > 0 {
		some := zones[:min(len(zones), 2*len(buffer))]
		bits := buffer[:(len(some)+1)/2]
		for i := range bits {
			bits[i] = stream.Uint64()
		}
		switched, zones = switched+rule.apply(some, bits), zones[len(some):]
	}
	return switched
}

// lookRule is a look at one price. Each pair is for an idle unit and a running one.
type lookRule struct {
	// The need x moves to pull + keep·x.
	pull [2]float64
	keep float64
	// A unit switches with probability (base + slope·x)/(rest + lean·x).
	base, slope [2]float64
	rest, lean  float64
	minRunLooks int64
}

func (c *thermalClass) ruleAt(share float64) lookRule {
	rest := 1 - share
	return lookRule{
		pull: [2]float64{c.drift * (1 - c.lookKeep), (c.drift - c.reach) * (1 - c.lookKeep)}, keep: c.lookKeep,
		base: [2]float64{0, c.heed[1] * rest}, slope: [2]float64{c.heed[0] * share, -c.heed[1] * rest}, rest: rest, lean: 2*share - 1,
		minRunLooks: int64(c.minRunLooks),
	}
}

// apply is most of a simulation's time, so it has no branch that depends on chance.
func (r *lookRule) apply(zones []zone, bits []uint64) int {
	done, switched := lookInFours(r, zones, bits)
	minRunLooks := int32(r.minRunLooks)
	for i := done; i < len(zones); i++ {
		z, uniform := zones[i], float64(uint32(bits[i/2]>>(i%2*32)))/(1<<32)
		running := z.running()
		need := r.pull[running] + z.need*r.keep
		switches := oneIf(uniform*(r.rest+r.lean*need) < r.base[running]+r.slope[running]*need)
		if need <= 0 || need >= 1 {
			switches = oneIf(need >= 1) ^ running
		}
		switches &= oneIf(z.hold <= 1)
		switched += int(switches)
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
