package sdk

import "testing"

func TestPolicyInterpolatesAndHoldsItsEdges(t *testing.T) {
	policy := Policy{FirstKW: 100, StepKW: 10, SignalStates: 2, PricesUSDPerMWh: []float64{0, 1, 0, 5, 0, 9}}
	for loadKW, want := range map[float64]float64{0: 1, 100: 1, 105: 3, 110: 5, 117.5: 8, 120: 9, 1e300: 9} {
		if got := policy.PriceUSDPerMWh(loadKW, 1); got != want {
			t.Errorf("at %v kW the price is %v, want %v", loadKW, got, want)
		}
	}
}
