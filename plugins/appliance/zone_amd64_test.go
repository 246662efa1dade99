//go:build !purego

package appliance

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/regbid/regbid/sdk/draw"
)

func TestVectorLooksAreThePlainOnes(t *testing.T) {
	if !useAVX2 {
		t.Skip("this processor has no AVX2")
	}
	defer func() { useAVX2 = true }()
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range uint64(300) {
		c := &thermalClass{lookKeep: 1 - 0.1*random.Float64(), minRunLooks: 1 + random.Int32N(4), heed: [2]float64{random.Float64(), random.Float64()}}
		c.drift, c.reach = 4*random.Float64()-1, 5*random.Float64()
		for i := range c.discomfortUSDPerH {
			c.discomfortUSDPerH[i] = random.Float64()
		}
		start, share := make([]zone, random.IntN(200)), min(max(1.2*random.Float64()-0.1, 0), 1)
		for i := range start {
			start[i] = zone{1.4*random.Float64() - 0.2, random.Int32N(4)}
		}
		look := func(vector bool) ([]zone, int, tally, uint64) {
			useAVX2 = vector
			zones, stream := slices.Clone(start), draw.New(trial)
			switched := c.look(zones, share, stream)
			return zones, switched, c.tally(zones), stream.Uint64()
		}
		zones, switched, got, next := look(true)
		wantZones, wantSwitched, want, wantNext := look(false)
		// Plain Go may fuse a product and a sum.
		same := func(a, b zone) bool { return a.hold == b.hold && math.Abs(a.need-b.need) <= 1e-15 }
		if !slices.EqualFunc(zones, wantZones, same) || switched != wantSwitched || next != wantNext ||
			got.running != want.running || got.outside != want.outside ||
			!(math.Abs(got.need-want.need)+math.Abs(got.discomfortUSDPerH-want.discomfortUSDPerH) <= 1e-9) {
			t.Fatalf("trial %d: %d switches and %+v, want %d and %+v", trial, switched, got, wantSwitched, want)
		}
	}
}
