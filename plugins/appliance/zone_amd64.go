//go:build !purego

package appliance

import "golang.org/x/sys/cpu"

var useAVX2 = cpu.X86.HasAVX2

// lookInFours does as much of [lookRule.apply] as vector instructions can, and returns how many zones that was.
func lookInFours(rule *lookRule, zones []zone, bits []uint64) (done, switched int) {
	if done = len(zones) &^ 3; !useAVX2 || done == 0 {
		return 0, 0
	}
	_ = bits[done/2-1]
	return done, lookAVX2(&zones[0], done, &bits[0], rule)
}

// tallyInFours does the same for [thermalClass.tally].
func (c *thermalClass) tallyInFours(zones []zone) (done int, sums tally) {
	if done = len(zones) &^ 3; !useAVX2 || done == 0 {
		return 0, sums
	}
	tallyAVX2(&zones[0], done, &c.discomfortUSDPerH[0], valueCells, &sums)
	return done, sums
}

//go:noescape
func lookAVX2(zones *zone, count int, bits *uint64, rule *lookRule) (switched int)

//go:noescape
func tallyAVX2(zones *zone, count int, table *float64, cells float64, sums *tally)
