package market

import (
	"slices"
	"testing"
	"time"

	"github.com/regbid/regbid/host/internal/scenario"
)

func TestERCOTsTestComparesFiveMinuteMeans(t *testing.T) {
	m, err := scenario.MarketOf("ercot")
	if err != nil || m.ISO != "ercot" || m.MinScore != 0.85 {
		t.Fatalf("got %+v, %v", m, err)
	}
	// The set point is 1,000 + 200 × 0.5 = 1,100 kW, so 5 % is 55 kW. Around zero it is 100 kW, and a tenth of R counts.
	for _, c := range []struct {
		energyKW, errorKW, rippleKW, want float64
		toleranceKW                       *float64
	}{
		{1000, 54, 0, 1, nil}, {1000, -56, 0, 0, nil}, {1000, 0, 300, 1, nil},
		{0, 19, 0, 1, nil}, {0, 21, 0, 0, nil}, {0, 21, 0, 1, new(30.0)}, {0, 6, 0, 0, new(0.0)},
	} {
		m.ToleranceKW = c.toleranceKW
		scorer := Scorer{Terms: RulesAt(m, time.Time{}).Terms, EnergyKW: c.energyKW, ReserveKW: 200, StepSeconds: 10}
		loadKW := c.energyKW + 100 + c.errorKW
		got := scorer.Measure(slices.Repeat([]float64{0.5}, 360), slices.Repeat([]float64{loadKW + c.rippleKW, loadKW - c.rippleKW}, 181))
		if got.Intervals != 12 || got.Short != int(12*(1-c.want)) || !(got.CapacityPaid > 0.999999) || got.Forfeited != 0 {
			t.Errorf("%+v gives %+v", c, got)
		}
	}
}
