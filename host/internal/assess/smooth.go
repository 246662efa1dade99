package assess

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/regbid/regbid/host/internal/building"
)

// smooth is a rung's figures in a form that interpolates well: free of the bid's size, and
// those that follow powers of it as logarithms.
type smooth [smoothCount]float64

const (
	logPenalty = iota
	logScoreLost
	logCapacityLost
	logMileageLost
	logError
	logSquaredError
	// logGap is how far utility lies below the tangent to steady utility at the bid's energy.
	logGap
	logLoss
	logWear
	logPriceVariance
	loadDrift
	loadShifted
	priceDrift
	logForfeited
	chanceShort
	// shareOutside is NaN for a building with no comfort band.
	shareOutside
	smoothCount
)

// adverse are the figures that count against a bid.
var adverse = []int{logScoreLost, logCapacityLost, logMileageLost, logSquaredError, logGap, logWear, logForfeited}

// Figures below these are interpolated as they are, and may be zero or negative.
const (
	smallShare    = 0.02
	smallUSDPerKW = 1e-4
)

// scale is what a bid's figures are measured against.
type scale struct {
	Bid
	// steady is the state of the classes that are steered by price, and aloneKW the usual load of the others.
	steady                   building.Point
	aloneKW, shadowUSDPerMWh float64
}

func (a *Assessor) scaleOf(sale *sale) scale {
	s := scale{Bid: Bid{sale.EnergyKW, sale.ReserveKW, sale.Lean}, steady: a.Building.Steady.AtLoad(sale.PricedEnergyKW), aloneKW: a.typical.Total().UsualKW}
	if a.Terms.Metered && !a.Building.HasDispatched() {
		s.shadowUSDPerMWh = s.steady.PriceUSDPerMWh
	}
	return s
}

func (s scale) smoothOf(r Rung) smooth {
	share := func(x float64) float64 { return math.Asinh(x / smallShare) }
	money := func(usd float64) float64 { return math.Asinh(usd / s.ReserveKW / smallUSDPerKW) }
	outside := math.NaN()
	if r.OutsideComfort != nil {
		outside = *r.OutsideComfort
	}
	return smooth{
		logPenalty: math.Log(r.Penalty), logScoreLost: share(1 - r.Score), logCapacityLost: share(1 - r.CapacityPaid), logMileageLost: share(1 - r.MileagePaid),
		logError: share(r.TrackingErrorKW / s.ReserveKW), logSquaredError: share(math.Sqrt(max(r.SquaredErrorKW2, 0)) / s.ReserveKW),
		logGap: money(s.steady.TangentUSD(r.MeanLoadKW-s.aloneKW) - r.UtilityUSD), logLoss: money(r.UtilityLossUSD), logWear: money(r.WearUSD),
		logPriceVariance: math.Asinh(r.PriceVariance), priceDrift: r.MeanPriceUSDPerMWh - s.steady.PriceUSDPerMWh,
		loadDrift: (r.MeanLoadKW - s.EnergyKW) / s.ReserveKW, loadShifted: r.ShiftedKW / s.ReserveKW,
		logForfeited: share(r.ForfeitChance), chanceShort: r.ShortChance, shareOutside: outside,
	}
}

// rungOf undoes smoothOf, for figures less their doubt.
func (s scale) rungOf(x, doubt smooth) Rung {
	floats.Sub(x[:], doubt[:])
	chance := func(p float64) float64 { return min(max(p, 0), 1) }
	share := func(i int) float64 { return max(smallShare*math.Sinh(x[i]), 0) }
	money := func(i int) float64 { return s.ReserveKW * smallUSDPerKW * math.Sinh(x[i]) }
	r := Rung{Penalty: rounded(math.Exp(x[logPenalty])), Method: Screened, Figures: Figures{
		Score: chance(1 - share(logScoreLost)), CapacityPaid: chance(1 - share(logCapacityLost)), MileagePaid: chance(1 - share(logMileageLost)),
		TrackingErrorKW: s.ReserveKW * share(logError), SquaredErrorKW2: math.Pow(s.ReserveKW*share(logSquaredError), 2),
		UtilityLossUSD: money(logLoss), WearUSD: money(logWear),
		PriceVariance: max(math.Sinh(x[logPriceVariance]), 0), MeanPriceUSDPerMWh: max(s.steady.PriceUSDPerMWh+x[priceDrift], 0),
		MeanLoadKW: s.EnergyKW + s.ReserveKW*x[loadDrift], ShiftedKW: s.ReserveKW * x[loadShifted],
		// A rare event is counted too seldom to interpolate well, so its chance has an outright allowance too.
		ForfeitChance: chance(share(logForfeited) - min(doubt[logForfeited], leastDoubt)), ShortChance: chance(x[chanceShort]),
	}}
	r.UtilityUSD = s.steady.TangentUSD(r.MeanLoadKW-s.aloneKW) - money(logGap)
	r.ObjectiveUSD = r.objectiveUSD(s.shadowUSDPerMWh)
	if !math.IsNaN(x[shareOutside]) {
		r.OutsideComfort = new(chance(x[shareOutside]))
	}
	return r
}
