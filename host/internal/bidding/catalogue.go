package bidding

import (
	"cmp"
	"math"
	"slices"

	"github.com/regbid/regbid/host/internal/assess"
	"github.com/regbid/regbid/host/internal/building"
	"github.com/regbid/regbid/host/internal/market"
)

// Catalogue is a building's assessed bids under one rule set. Ranking them at any prices is arithmetic.
type Catalogue struct {
	Terms  market.Terms
	Steady building.Steady
	Offers []Offer
	// Assessor is nil in a catalogue read back from a run.
	Assessor *assess.Assessor
}

// Offer is a bid with its policies.
type Offer struct {
	assess.Bid
	// Possible says that the building can draw what the bid may ask.
	Possible bool
	// Reason says why the bid is ineligible whatever its score, or is "".
	Reason string        `json:",omitempty"`
	Rungs  []assess.Rung `json:",omitempty"`
}

// Costs are the parts of an hour's cost, in $.
type Costs struct {
	EnergyUSD, ReserveCreditUSD, TrackingUSD, UtilityUSD float64
}

// TotalUSD returns the cost of the hour.
func (c Costs) TotalUSD() float64 {
	return c.EnergyUSD - c.ReserveCreditUSD + c.TrackingUSD - c.UtilityUSD
}

// Settle returns the cost of an hour with the given figures, expected or realised.
func Settle(terms market.Terms, prices market.Prices, bid assess.Bid, penalty float64, f assess.Figures) Costs {
	reserveMW := bid.ReserveKW / 1000
	costs := Costs{ReserveCreditUSD: reserveMW * prices.ReserveUSDPerMW(), UtilityUSD: f.UtilityUSD}
	if terms.Metered {
		costs.EnergyUSD = f.MeanLoadKW * prices.EnergyUSDPerMWh / 1000
		costs.TrackingUSD = reserveMW * (prices.CapacityUSDPerMW*(1-f.CapacityPaid) + prices.MileageUSDPerMW*(1-f.MileagePaid))
	} else {
		costs.EnergyUSD = bid.EnergyKW * prices.EnergyUSDPerMWh / 1000
		costs.TrackingUSD = penalty * f.SquaredErrorKW2
	}
	return costs
}

// BaselineUSD returns the cost of the best bid with no reserve.
func (c *Catalogue) BaselineUSD(energyUSDPerMWh float64) float64 {
	return c.Steady.Baseline(energyUSDPerMWh).CostUSD(energyUSDPerMWh)
}

// Choose returns the offer's cheapest rung among those that qualify, with its
// cost. If none qualifies, it returns the one that scores best, and false.
func (c *Catalogue) Choose(offer *Offer, prices market.Prices) (chosen *assess.Rung, costUSD float64, qualifies bool) {
	for i := range offer.Rungs {
		rung := &offer.Rungs[i]
		cost, meets := Settle(c.Terms, prices, offer.Bid, rung.Penalty, rung.Figures).TotalUSD(), rung.Meets(c.Terms)
		if chosen == nil || meets && (!qualifies || cost < costUSD) || !meets && !qualifies && rung.Score > chosen.Score {
			chosen, costUSD, qualifies = rung, cost, meets
		}
	}
	return chosen, costUSD, qualifies
}

// Best returns the eligible offer and rung with the lowest cost, or nil if selling no reserve costs least.
func (c *Catalogue) Best(prices market.Prices) (best *Offer, rung *assess.Rung, netBenefitUSD float64) {
	baselineUSD := c.BaselineUSD(prices.EnergyUSDPerMWh)
	for i := range c.Offers {
		offer := &c.Offers[i]
		if chosen, costUSD, qualifies := c.Choose(offer, prices); qualifies && offer.Reason == "" && baselineUSD-costUSD > netBenefitUSD {
			best, rung, netBenefitUSD = offer, chosen, baselineUSD-costUSD
		}
	}
	return best, rung, netBenefitUSD
}

// BreakevenUSDPerMW returns the reserve price at which the offer's net benefit
// is zero, with the penalty that is best at that price, and the given prices'
// split between capacity and mileage. It is NaN if no credit would be paid.
func (c *Catalogue) BreakevenUSDPerMW(offer *Offer, prices market.Prices) float64 {
	free := market.Prices{EnergyUSDPerMWh: prices.EnergyUSDPerMWh}
	unit := market.Prices{EnergyUSDPerMWh: prices.EnergyUSDPerMWh, CapacityUSDPerMW: 1}
	if prices.CapacityUSDPerMW >= 0 && prices.MileageUSDPerMW > 0 {
		unit.MileageUSDPerMW = prices.MileageUSDPerMW / prices.ReserveUSDPerMW()
		unit.CapacityUSDPerMW -= unit.MileageUSDPerMW
	}
	chosen, _, qualifies := c.Choose(offer, prices)
	baselineUSD, lowest := c.BaselineUSD(prices.EnergyUSDPerMWh), math.NaN()
	for i := range offer.Rungs {
		rung := &offer.Rungs[i]
		if rung != chosen && !(qualifies && rung.Meets(c.Terms)) {
			continue
		}
		earned := Settle(c.Terms, unit, offer.Bid, rung.Penalty, rung.Figures)
		unpaid := Settle(c.Terms, free, offer.Bid, rung.Penalty, rung.Figures)
		perPriceUSD := earned.ReserveCreditUSD - (earned.TrackingUSD - unpaid.TrackingUSD)
		if price := (unpaid.TotalUSD() - baselineUSD) / perPriceUSD; perPriceUSD > 1e-12 && !(price >= lowest) {
			lowest = price
		}
	}
	return lowest
}

// Rank returns every offer and the baseline: the eligible first, by rising cost.
func (c *Catalogue) Rank(prices market.Prices) []Result {
	baseline := c.steadyResult(c.Steady.Baseline(prices.EnergyUSDPerMWh), prices)
	baseline.Baseline = true
	results := []Result{baseline}
	for i := range c.Offers {
		if offer := &c.Offers[i]; offer.ReserveKW > 0 || math.Abs(offer.EnergyKW-baseline.EnergyKW) > slack*baseline.EnergyKW {
			results = append(results, c.Result(offer, prices))
		}
	}
	tier := func(r Result) int {
		switch {
		case r.Eligible:
			return 0
		case r.ExpectedCostUSD.Known():
			return 1
		}
		return 2
	}
	slices.SortStableFunc(results, func(a, b Result) int {
		return cmp.Or(cmp.Compare(tier(a), tier(b)), cmp.Compare(a.ExpectedCostUSD, b.ExpectedCostUSD))
	})
	return results
}

// Snapshot is a catalogue as a run keeps it, for reports to rank again at other prices.
type Snapshot struct {
	Terms  market.Terms
	Steady []building.Point
	Offers []Offer
}

// Snapshot returns the catalogue without its simulated hours.
func (c *Catalogue) Snapshot() Snapshot {
	snapshot := Snapshot{c.Terms, c.Steady.Points(), slices.Clone(c.Offers)}
	for i := range snapshot.Offers {
		rungs := slices.Clone(snapshot.Offers[i].Rungs)
		for k := range rungs {
			rungs[k].Hours, rungs[k].Solver, rungs[k].Errors = assess.Hours{}, assess.SolverReport{}, assess.Errors{}
		}
		snapshot.Offers[i].Rungs = rungs
	}
	return snapshot
}

// Catalogue returns the snapshot as a catalogue.
func (s Snapshot) Catalogue() *Catalogue {
	return &Catalogue{Terms: s.Terms, Steady: building.SteadyOf(s.Steady), Offers: s.Offers}
}
