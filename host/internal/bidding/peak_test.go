package bidding

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"
)

func TestTheRiskOfAPeakMatchesItsSimulation(t *testing.T) {
	const draws = 400_000
	random := rand.New(rand.NewPCG(1, 2))
	for _, risk := range []PeakRisk{
		{USDPerKW: 14, FreeKW: 120, Hours: 1, ErrorKW: 40, Swings: []float64{0.1, 0.4, 0.9}},
		{USDPerKW: 14, FreeKW: -30, Hours: 1, ErrorKW: 40, Swings: []float64{0.1, 0.4, 0.9}},
		{USDPerKW: 5, FreeKW: 100, Hours: 1, Swings: []float64{0.2, 0.8}},
	} {
		simulatedUSD := 0.0
		for i := range draws {
			aboveKW := risk.ErrorKW*random.NormFloat64() - risk.FreeKW
			simulatedUSD += risk.USDPerKW * (max(aboveKW+10+200*risk.Swings[i%len(risk.Swings)], 0) - max(aboveKW, 0)) / draws
		}
		if got := risk.CostUSD(10, 200); !scalar.EqualWithinRel(got, simulatedUSD, 0.01) {
			t.Errorf("%+v costs $%v, and $%v in simulation", risk, got, simulatedUSD)
		}
	}
}

func TestAPlannedPeakIsSharedByTheHoursLeft(t *testing.T) {
	risk := PeakRisk{USDPerKW: 14, PlannedKW: 200, Hours: 700, Swings: []float64{0.5, 1}}
	if got := risk.CostUSD(0, 200); !scalar.EqualWithinAbs(got, 14*200/700.0, 1e-12) {
		t.Errorf("got $%v", got)
	}
}

// A bid set that was assessed for another hour may have a baseline far above the one in the site's load.
func TestAnOffsetBaselineHidesNoPeak(t *testing.T) {
	risk := PeakRisk{USDPerKW: 3, FreeKW: 800, OffsetKW: 4000, Hours: 1, Swings: []float64{1}}
	if got := risk.CostUSD(1300-4000, 500); !scalar.EqualWithinAbs(got, 3*(1300+500-800), 1e-9) {
		t.Errorf("got $%v", got)
	}
}
