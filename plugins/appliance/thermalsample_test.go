package appliance

import (
	"math"
	"testing"

	"github.com/regbid/regbid/sdk"
)

func TestASampleOfZonesFollowsAsTheWholeClassDoes(t *testing.T) {
	const buildings, steps, meanKW = 8, 2700, 4000
	class := must(build(thermostatic(), with(offices, keys{"count": 2000})))
	// The price rises with the load's excess over a slow wave, whose size leaves either noise or lag as the main error.
	for _, reserveKW := range []float64{100, 2000} {
		var errorKW, loadKW [2]float64
		for i, rough := range []bool{false, true} {
			fleet := must(class.Start(background, sdk.StartRequest{Seeds: []uint64{1, 2, 3, 4, 5, 6, 7, 8}, PriceUSDPerMWh: 50, Rough: rough}))
			prices := make([]float64, buildings)
			for step := range steps {
				targetKW := meanKW + reserveKW*math.Sin(float64(step)/40)
				for k, kW := range fleet.LoadKW() {
					prices[k] = min(max(50+0.1*(kW-targetKW), 0), 100)
					errorKW[i], loadKW[i] = errorKW[i]+math.Abs(kW-targetKW)/buildings/steps, loadKW[i]+kW/buildings/steps
				}
				must(fleet.Step(background, prices))
			}
		}
		near(t, "the sample's mean load", loadKW[1], loadKW[0], 0.002)
		// At the usual minimum score of 0.75, that moves the score by under 2 %.
		near(t, "the sample's tracking error", errorKW[1], errorKW[0], 0.05)
	}
}
