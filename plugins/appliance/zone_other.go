//go:build !amd64 || purego

package appliance

func lookInFours(*lookRule, []zone, []uint64) (done, switched int) { return 0, 0 }

func (c *thermalClass) tallyInFours([]zone) (done int, sums tally) { return 0, sums }
