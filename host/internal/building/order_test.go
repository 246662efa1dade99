package building

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/regbid/regbid/host/internal/signal"
	"github.com/regbid/regbid/sdk"
)

func randomChain(random *rand.Rand) (*Building, Outlooks) {
	b, outlooks := &Building{Steady: SteadyOf([]Point{{}})}, Outlooks{}
	for i := range 1 + random.IntN(4) {
		baseKW := 500 * random.Float64()
		outlooks = append(outlooks, sdk.Outlook{
			BaseKW: baseKW, RestoreKW: 80 * random.NormFloat64(), LowKW: baseKW - 20 - 300*random.Float64(), HighKW: baseKW + 20 + 300*random.Float64(),
		})
		b.Chain, b.Classes = append(b.Chain, i), append(b.Classes, Class{Equipment: sdk.Equipment{MoveUSDPerMWh: float64(20 * random.IntN(3))}})
	}
	return b, outlooks
}

// With classes that reach any set point in their range, the chain meets every target of a bid that there is room for.
func TestAChainDeliversAllThatItHasRoomFor(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		b, outlooks := randomChain(random)
		for i := range outlooks {
			outlooks[i].RestoreKW = 0
		}
		lean := signal.Lean(random.IntN(5)-2) / 2
		shape := Shape{lean, 0.5 * float64(lean)}
		terms := Terms{Shape: shape, ReserveKW: random.Float64() * outlooks.RoomKW(shape, 0), Penalty: 1e6}
		order := b.Order(outlooks, terms, nil)
		askedKW := terms.ReserveKW * lean.Asked([]float64{min(max(2*random.NormFloat64(), -1), 1)})[0]
		undoneKW, loadKW := askedKW+shape.ShiftKW(terms.ReserveKW), 0.0
		for i, link := range order.Links {
			kW := min(max(link.SetpointKW(undoneKW), outlooks[i].LowKW), outlooks[i].HighKW)
			undoneKW, loadKW = undoneKW-(kW-link.BaseKW), loadKW+kW
		}
		// The energy and its shift are each rounded to a whole kW.
		if !scalar.EqualWithinAbs(loadKW, order.EnergyKW+askedKW, 1) {
			t.Fatalf("%+v under %+v draws %v kW for a target of %v kW", outlooks, order, loadKW, order.EnergyKW+askedKW)
		}
	}
}

func TestBasePointsAddUpAndRestoreWithinTheirRoom(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 2000 {
		b, outlooks := randomChain(random)
		terms := Terms{ReserveKW: random.Float64() * outlooks.RoomKW(Shape{}, 0), Penalty: math.Exp(-10 * random.Float64())}
		order, baseKW := b.Order(outlooks, terms, nil), 0.0
		for i, link := range order.Links {
			class := outlooks[i]
			baseKW += link.BaseKW
			if part := link.ExtraKW / class.RestoreKW; !(math.Abs(link.ExtraKW) <= 0.5) && !(part > 0 && part < 1+0.5/math.Abs(class.RestoreKW)) ||
				!(link.BaseKW >= class.LowKW-0.5 && link.BaseKW <= class.HighKW+0.5) {
				t.Fatalf("%+v is given %+v", class, link)
			}
		}
		if !scalar.EqualWithinAbs(baseKW, order.EnergyKW, 1e-9) {
			t.Fatalf("the base points add up to %v kW, and %v kW is bought", baseKW, order.EnergyKW)
		}
	}
}

func TestQuarterMeansShareAStraddlingStep(t *testing.T) {
	// Six steps make quarters of a step and a half.
	if got := QuarterMeans([]float64{3, 6, 0, 9, 3, 0}); got != [4]float64{4, 2, 7, 1} {
		t.Errorf("got %v", got)
	}
}
