package main

import (
	"fmt"
	"math"
	"testing"

	"github.com/regbid/regbid/host"
)

// BenchmarkSearchLoss compares the example's search with an exhaustive one:
// energy in steps of 10 kW, then penalties a tenth apart for the three best bids.
func BenchmarkSearchLoss(b *testing.B) {
	a, example := newAnalyst(b), host.ExampleScenario()
	exhaustive := listedLike(a.rankAt("[bids]\nsearch_step_kw = 10\n"+campusText, 30, 45)) + campusText
	for b.Loop() {
		for _, price := range [][2]float64{{30, 45}, {20, 15}, {45, 25}, {60, 45}, {100, 20}, {110, 100}, {35, 300}} {
			found := a.rankAt(example, price[0], price[1])[0].NetBenefitUSD
			best := found
			for _, bid := range a.rankAt(exhaustive, price[0], price[1])[:3] {
				best = max(best, bid.NetBenefitUSD)
				for k := -7.0; k <= 7 && bid.ReserveKW > 0; k++ {
					tried := a.evaluate(example, bid.EnergyKW, bid.ReserveKW, "--energy-price", price[0], "--reserve-price", price[1],
						"--penalty", float64(bid.Penalty)*math.Pow(1.1, k))
					if tried.Eligible {
						best = max(best, tried.NetBenefitUSD)
					}
				}
			}
			b.ReportMetric(float64(100*(best-found)/best), fmt.Sprintf("%%-lost-at-%g/%g", price[0], price[1]))
		}
	}
}
