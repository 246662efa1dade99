package bidding

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/regbid/regbid/host/internal/market"
)

// PeakView is what a bidder knows of the month's peak. Loads are the whole site's highest quarter-hour means.
type PeakView struct {
	USDPerKW float64
	// LoadKW is the hour's without a bid, and ErrorKW its standard error.
	LoadKW, ErrorKW float64
	// RoughnessKW is that of the classes left alone. A bid's site is the meter less those, and so that much rougher.
	RoughnessKW float64
	// OffsetKW is how far the bid set's baseline lies above the one that LoadKW holds.
	OffsetKW float64
	// LaterKW is the highest load of the hours that must make up what a sale puts off, or 0 if it puts off little.
	LaterKW float64
	// PeakKW is the month's so far, or what it is sure to reach anyway.
	PeakKW float64
	// Hours are those left in the month, and RecentKW some like them, highest first.
	Hours    float64
	RecentKW []float64
	// Swings are equally likely values of the signal's highest quarter-hour mean in an hour.
	Swings []float64
}

// PeakRisk prices the chance that a bid sets a new peak. The zero value costs nothing.
type PeakRisk struct {
	USDPerKW float64
	// FreeKW is how far the load may rise before it passes the peak. PlannedKW is a further rise
	// that pays over the month's remaining Hours, which share its cost.
	FreeKW, PlannedKW, Hours float64
	ErrorKW, RoughnessKW     float64
	// OffsetKW is the view's. LaterUSD is the cost of the peak that any sale leaves to later hours.
	OffsetKW, LaterUSD float64
	Swings             []float64
}

// CostUSD returns the expected rise in the demand charge, for a bid of extraKW above the baseline's load.
func (r *PeakRisk) CostUSD(extraKW, downKW float64) float64 {
	if r.USDPerKW == 0 {
		return 0
	}
	extraKW += r.OffsetKW
	limitKW, excessKW := r.FreeKW+r.PlannedKW, 0.0
	for _, swing := range r.Swings {
		excessKW += meanAboveZero(extraKW+downKW*swing-limitKW, r.bidErrorKW()) / float64(len(r.Swings))
	}
	sharedKW := min(max(extraKW+downKW-max(r.FreeKW, 0), 0), r.PlannedKW) / r.Hours
	// One hour's lower load saves nothing, as other hours then set the peak.
	return r.USDPerKW * (max(excessKW-meanAboveZero(-limitKW, r.ErrorKW), 0) + sharedKW)
}

func (r *PeakRisk) bidErrorKW() float64 { return math.Hypot(r.ErrorKW, r.RoughnessKW) }

// meanAboveZero returns E[max(m + σZ, 0)] = m·Φ(m/σ) + σ·φ(m/σ).
func meanAboveZero(meanKW, errorKW float64) float64 {
	if math.Abs(meanKW) >= 6*errorKW {
		return max(meanKW, 0)
	}
	z := meanKW / errorKW
	return meanKW*distuv.UnitNormal.CDF(z) + errorKW*distuv.UnitNormal.Prob(z)
}

// Weighing returns the bid set with the demand charge counted. A higher peak is planned where the best bid,
// at ordinary prices, would earn its cost back in the hours that the month has left at such a load or more.
func (c *BidSet) Weighing(view PeakView, ordinary market.Prices) *BidSet {
	weighed := *c
	weighed.Peak = PeakRisk{}
	if view.USDPerKW == 0 {
		return &weighed
	}
	risk := PeakRisk{
		USDPerKW: view.USDPerKW, FreeKW: view.PeakKW - view.LoadKW, Hours: max(view.Hours, 1),
		ErrorKW: view.ErrorKW, RoughnessKW: view.RoughnessKW, OffsetKW: view.OffsetKW, Swings: view.Swings,
	}
	if offer, _, gainUSD := weighed.Best(ordinary); offer != nil {
		_, downKW := offer.Sides()
		riseKW := offer.EnergyKW + downKW - c.Baseline(ordinary.EnergyUSDPerMWh).LoadKW + view.OffsetKW
		if part := view.USDPerKW * riseKW / gainUSD / risk.Hours; riseKW > 0 && part < 1 {
			levelKW := view.RecentKW[int(part*float64(len(view.RecentKW)))]
			risk.PlannedKW = max(levelKW+riseKW-view.PeakKW, 0)
		}
	}
	if view.LaterKW > 0 {
		risk.LaterUSD = view.USDPerKW * meanAboveZero(view.LaterKW-view.PeakKW-risk.PlannedKW, view.ErrorKW)
	}
	weighed.Peak = risk
	return &weighed
}

// CeilingKW returns the most that the dispatched classes can draw with little chance of a peak that was not planned.
func (c *BidSet) CeilingKW() float64 {
	const standardErrors = 2.5
	return c.AloneKW - c.Peak.OffsetKW + c.Peak.FreeKW + c.Peak.PlannedKW - standardErrors*c.Peak.bidErrorKW()
}
