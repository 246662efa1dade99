package bidding

import (
	"cmp"
	"math"
	"slices"

	"github.com/regbid/regbid/host/internal/assess"
	"github.com/regbid/regbid/host/internal/building"
	"github.com/regbid/regbid/host/internal/market"
)

// BidSet is a building's assessed bids under one rule set. Ranking them at any prices is arithmetic,
// except that a screened one assesses contenders as they come up: see [BidSet.Err] and [BidSet.Refined].
type BidSet struct {
	Terms market.Terms
	// Steady is that of the classes that are steered by price.
	Steady building.Steady
	Accounts
	Offers []Offer
	// Assessor is nil in a bid set read back from a run.
	Assessor *assess.Assessor

	// search is nil unless the offers are only screened.
	search *search
	// families are the bids that AtGate interpolates between.
	families []family
}

// Offer is a bid with its policies.
type Offer struct {
	assess.Bid
	// Possible says that the building can draw what the bid may ask.
	Possible bool
	// Reason says why the bid is ineligible whatever its score, or is "".
	Reason string        `json:",omitempty"`
	Rungs  []assess.Rung `json:",omitempty"`
	// Split is how the classes share the bid. It has no penalty yet.
	Split building.Terms `json:"-"`

	// roomKW is the most reserve that its energy leaves room for, and pricedRoomKW the part that is steered by price.
	roomKW, pricedRoomKW float64
}

// Choose returns the offer's cheapest rung among those that qualify, with its
// cost. If none qualifies, it returns the one that scores best, and false.
func (c *BidSet) Choose(offer *Offer, prices market.Prices) (chosen *assess.Rung, costUSD float64, qualifies bool) {
	for i := range offer.Rungs {
		rung := &offer.Rungs[i]
		cost, meets := c.Settle(prices, offer.Bid, rung.Penalty, &rung.Figures).TotalUSD(), rung.Meets(c.Terms)
		if chosen == nil || meets && (!qualifies || cost < costUSD) || !meets && !qualifies && rung.Score > chosen.Score {
			chosen, costUSD, qualifies = rung, cost, meets
		}
	}
	return chosen, costUSD + c.DemandUSD(offer.Bid, prices.EnergyUSDPerMWh), qualifies
}

func (c *BidSet) idleUSD(energyUSDPerMWh float64) float64 {
	return c.Idle(energyUSDPerMWh).CostUSD(energyUSDPerMWh)
}

// Best returns the eligible offer and rung with the lowest cost, and its gain over selling no reserve, or nil if none gains.
func (c *BidSet) Best(prices market.Prices) (best *Offer, rung *assess.Rung, gainUSD float64) {
	if best, _ = c.best(prices); best == nil {
		return nil, nil, 0
	}
	rung, costUSD, _ := c.Choose(best, prices)
	return best, rung, c.idleUSD(prices.EnergyUSDPerMWh) - costUSD
}

func (c *BidSet) best(prices market.Prices) (*Offer, []*contender) {
	return c.lowest(c.idleUSD(prices.EnergyUSDPerMWh), func(offer *Offer) float64 {
		if _, costUSD, qualifies := c.Choose(offer, prices); qualifies && offer.Reason == "" {
			return costUSD
		}
		return math.NaN()
	})
}

// BreakevenUSDPerMW returns the reserve price at which the offer gains nothing
// over selling no reserve, with the penalty that is best at that price, and the given prices'
// split between up, down and mileage. It is NaN if no credit would be paid.
func (c *BidSet) BreakevenUSDPerMW(offer *Offer, prices market.Prices) float64 {
	free := market.Prices{EnergyUSDPerMWh: prices.EnergyUSDPerMWh}
	unit := prices.WithReserveAt(1)
	chosen, _, qualifies := c.Choose(offer, prices)
	idleUSD, lowest := c.idleUSD(prices.EnergyUSDPerMWh)-c.DemandUSD(offer.Bid, prices.EnergyUSDPerMWh), math.NaN()
	for i := range offer.Rungs {
		rung := &offer.Rungs[i]
		if rung != chosen && !(qualifies && rung.Meets(c.Terms)) {
			continue
		}
		earned := c.Settle(unit, offer.Bid, rung.Penalty, &rung.Figures)
		unpaid := c.Settle(free, offer.Bid, rung.Penalty, &rung.Figures)
		// The payment must make up the other costs, after the provider's share of it.
		neededUSD, perPriceUSD := unpaid.TotalUSD()+unpaid.PaymentUSD()-idleUSD, earned.PaymentUSD()-unpaid.PaymentUSD()
		if neededUSD > 0 {
			neededUSD /= 1 - c.ProviderShare
		}
		if price := (neededUSD - unpaid.PaymentUSD()) / perPriceUSD; perPriceUSD > 1e-12 && !math.IsInf(price, 0) && !(price >= lowest) {
			lowest = price
		}
	}
	return lowest
}

// Rank returns every offer, the baseline and the best bid with no reserve: the eligible first, by rising cost.
func (c *BidSet) Rank(prices market.Prices) []Result {
	baseline := c.steadyResult(c.Baseline(prices.EnergyUSDPerMWh), prices)
	baseline.Baseline = true
	results := []Result{baseline}
	isListed := func(energyKW float64) bool {
		return slices.ContainsFunc(results, func(r Result) bool {
			return r.ReserveKW == 0 && math.Abs(energyKW-r.EnergyKW) <= slack*math.Abs(r.EnergyKW)
		})
	}
	if idle := c.Idle(prices.EnergyUSDPerMWh); !isListed(idle.LoadKW) {
		results = append(results, c.steadyResult(idle, prices))
	}
	for i := range c.Offers {
		if offer := &c.Offers[i]; offer.ReserveKW > 0 || !isListed(offer.EnergyKW) {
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

// Snapshot is a bid set as a run keeps it, for reports to rank again at other prices.
type Snapshot struct {
	Terms  market.Terms
	Steady []building.Point
	Offers []Offer
	Accounts
}

// Snapshot returns the bid set without its simulated hours.
func (c *BidSet) Snapshot() Snapshot {
	snapshot := Snapshot{c.Terms, c.Steady.Points(), slices.Clone(c.Offers), c.Accounts}
	for i := range snapshot.Offers {
		rungs := slices.Clone(snapshot.Offers[i].Rungs)
		for k := range rungs {
			rungs[k].Hours, rungs[k].Solver, rungs[k].Errors = assess.Hours{}, assess.SolverReport{}, assess.Errors{}
			rungs[k].Classes, rungs[k].ClassesAlone = nil, nil
		}
		snapshot.Offers[i].Rungs = rungs
	}
	return snapshot
}

// BidSet returns the snapshot as a bid set.
func (s Snapshot) BidSet() *BidSet {
	return &BidSet{Terms: s.Terms, Steady: building.SteadyOf(s.Steady), Accounts: s.Accounts, Offers: s.Offers}
}

// Cheapest returns the eligible offer that starts to pay at the lowest reserve price, or nil if there is none.
func (c *BidSet) Cheapest(prices market.Prices) *Offer {
	offer, _ := c.cheapest(prices)
	return offer
}

func (c *BidSet) cheapest(prices market.Prices) (*Offer, []*contender) {
	return c.lowest(math.Inf(1), func(offer *Offer) float64 {
		if _, _, qualifies := c.Choose(offer, prices); qualifies && offer.Reason == "" {
			return c.BreakevenUSDPerMW(offer, prices)
		}
		return math.NaN()
	})
}

// OfferUSDPerMW rounds a break-even price up to a cent, so that clearing at it loses nothing.
func OfferUSDPerMW(breakevenUSDPerMW float64) float64 {
	return math.Ceil(breakevenUSDPerMW*100-1e-9)/100 + 0
}
