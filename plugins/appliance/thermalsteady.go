package appliance

import (
	"context"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/draw"
)

// The steady state is found by watching sampleZones zones for sampleLooks
// looks, after as many again to settle, and noting them every sampleStride.
const sampleZones, sampleLooks, sampleStride = 128, 512, 8

// steadyZones returns a sample of zones at a constant price. It depends on the price alone.
func (c *thermalClass) steadyZones(share float64) []zone {
	// Begin near the resting place, or as near as the weather and the unit allow.
	need := min(max(c.restingNeed(share), c.drift-c.reach), c.drift)
	zones, stream := make([]zone, sampleZones), draw.New()
	for i := range zones {
		zones[i].need = need
		if float64(i)+0.5 < c.holdingDuty(need)*sampleZones {
			zones[i].hold = 1
		}
	}
	sample := make([]zone, 0, sampleZones*sampleLooks/sampleStride)
	for look := -sampleLooks; look < sampleLooks; look++ {
		c.look(zones, share, stream)
		// Zones take turns, so that a cycle in step with the stride is seen in every phase.
		for i := look % sampleStride; look >= 0 && i < sampleZones; i += sampleStride {
			sample = append(sample, zones[i])
		}
	}
	return sample
}

// restingNeed returns the need at which a zone that barely moves would run as
// much as its heat balance asks. Such zones are the slowest to settle.
func (c *thermalClass) restingNeed(share float64) float64 {
	low, high := 0.0, 1.0
	for range 30 {
		need := (low + high) / 2
		favour := need * share / (need*share + (1-need)*(1-share))
		// The mean run and the mean rest, each times favour·(1 − favour).
		run := favour * (float64(c.minRunLooks-1)*(1-favour) + 1/c.heed[1])
		if rest := (1 - favour) / c.heed[0]; run > (run+rest)*c.holdingDuty(need) {
			high = need
		} else {
			low = need
		}
	}
	return low
}

// Plan matches the steady load, and how fast the load answers the price. The
// price stops units as well as starting them, so planned runs are shorter than real ones.
func (c *thermalClass) Plan(_ context.Context, priceUSDPerMWh float64) (sdk.Plan, error) {
	share, _ := c.utility.At(priceUSDPerMWh)
	zones := c.steadyZones(share)
	// At the ends of the price range nothing is left to steer, but a plan must still be finite.
	share = min(max(share, 0.02), 0.98)
	duty := max(c.holdingDuty(c.tally(zones).need/float64(len(zones))), 1e-3)

	// The net starts of one zone at one look, for each unit by which the share rises.
	response := 0.0
	for _, z := range zones {
		if z.hold <= 1 && z.need > 0 && z.need < 1 {
			total := z.need*share + (1-z.need)*(1-share)
			response += c.heed[z.hold] * z.need * (1 - z.need) / (total * total) / float64(len(zones))
		}
	}
	// Nor may a class that cannot be steered have a plan that never moves, and
	// no run is shorter than a step.
	response = min(max(response, duty*c.heed[1]/4), 0.99*duty/share*float64(c.lookSteps))
	return sdk.Plan{
		PowerKW:         c.powerKW,
		MaxStartsPerMin: float64(c.count) * response / c.lookMin,
		MeanRunMin:      duty / (share * response) * c.lookMin,
		PeakKW:          c.powerKW * float64(c.count),
		Units:           c.count,
	}, nil
}
