package appliance

import "math"

// A rough simulation of over minSampled zones follows a sample of sampledZones.
const sampledZones, minSampled = 480, 1500

// sample returns a class whose zones each stand for several of this one's.
func (c *thermalClass) sample() *thermalClass {
	if c.count <= minSampled {
		return c
	}
	sample := *c
	sample.count, sample.standsFor = sampledZones, float64(c.count)/sampledZones
	sample.powerKW *= sample.standsFor
	sample.tabulateDiscomfort()
	return &sample
}

// lookAsSample is look for zones that each stand for k. Left to chance they would have k times the class's variance.
// So their chances of switching are added up, a zone switches whenever a whole one is owed, and the noise of
// the real zones is added to what is owed. The load counts what is still owed as done.
func (c *thermalClass) lookAsSample(b *thermalBuilding, zones []zone, share float64) (switched int) {
	rule := c.ruleAt(share)
	var variance [2]float64
	for i, z := range zones {
		running := z.running()
		z.need = rule.pull[running] + z.need*rule.keep
		if z.hold > 1 {
			zones[i] = zone{z.need, z.hold - 1}
			continue
		}
		chance := float64(oneIf(z.need >= 1) ^ running)
		isInside := z.need > 0 && z.need < 1
		if isInside {
			chance = (rule.base[running] + rule.slope[running]*z.need) / (rule.rest + rule.lean*z.need)
		}
		b.owed[running] += chance
		variance[running] += chance * (1 - chance)
		if chance > 0 && (b.owed[running] >= 0.5 || !isInside) {
			b.owed[running]--
			z.hold, switched = (1-running)*c.minRunLooks, switched+1
		}
		zones[i] = z
	}
	for i := range b.owed {
		b.owed[i] += math.Sqrt(12*variance[i]/c.standsFor) * (b.stream.Float64() - 0.5)
	}
	return switched
}
