package bidding

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/regbid/regbid/host/internal/assess"
	"github.com/regbid/regbid/host/internal/building"
	"github.com/regbid/regbid/host/internal/market"
)

// A building with dispatched classes meets each hour in another state, and with other room, than it was assessed in.
// Its figures are taken to depend on the part of the room that a bid sells, and are interpolated between assessed bids.

// changingSupports is how many sizes are assessed for a building that changes by the hour, and so is assessed many times.
const changingSupports = 4

// Menu assesses the study's bids, and makes them ready for [BidSet.AtGate]. Its offers are those of
// the hour's typical state. A closed study has none.
func (d *Study) Menu(ctx context.Context, rules market.Rules) (*BidSet, error) {
	typical, err := d.Assessor(rules).Typical(ctx)
	if err != nil {
		return nil, err
	}
	bids, err := d.Candidates(ctx, rules)
	if err != nil {
		return nil, err
	}
	if d.Scenario.Closed {
		return d.BidSet(ctx, rules, nil)
	}
	if !d.Building.HasDispatched() {
		return d.Search(ctx, rules, bids)
	}
	menu, err := d.BidSet(ctx, rules, nil)
	if err != nil {
		return nil, err
	}
	for _, l := range d.leanings(rules) {
		lines, err := d.lines(ctx, l)
		if err != nil {
			return nil, err
		}
		for _, line := range lines {
			supports, err := d.BidSet(ctx, rules, d.supports(l, line))
			if err != nil {
				return nil, err
			}
			if offers := slices.DeleteFunc(supports.Offers, func(o Offer) bool { return len(o.Rungs) == 0 }); len(offers) > 0 {
				menu.families = append(menu.families, family{offers, line.sellableKW, func(roomKW float64) []float64 { return d.dispatchSizes(l, roomKW) }})
			}
		}
	}
	return menu.AtGate(typical), nil
}

// supports returns the bids to interpolate between. One takes all the room, whatever its size, so that nothing is extrapolated.
func (d *Study) supports(l leaning, line line) (bids []assess.Bid) {
	meter, weather := d.Building.Follows()
	roomKW := math.Floor(line.sellableKW)
	if roomKW < max(l.rules.MinReserveKW/3, 1) {
		return nil
	}
	sizes := slices.DeleteFunc(d.dispatchSizes(l, roomKW), func(kW float64) bool { return kW >= roomKW })
	if sizes = append(sizes, roomKW); len(sizes) > changingSupports && (meter || weather || d.Building.CycleHours > 0) {
		sizes = floats.Span(make([]float64, changingSupports), sizes[0], roomKW)
	}
	for _, kW := range sizes {
		bids = append(bids, line.bid(kW))
	}
	return bids
}

// AtGate returns the bids that a building can make with some outlooks. The bid set must be a study's Menu.
func (c *BidSet) AtGate(outlooks building.Outlooks) *BidSet {
	if len(outlooks) == 0 {
		return c
	}
	menu := *c
	menu.Offers = nil
	for _, family := range c.families {
		for _, reserveKW := range family.sizes(family.sellableKW * family.growth(outlooks)) {
			if offer, fits := family.offer(outlooks, reserveKW); fits {
				menu.Offers = append(menu.Offers, offer)
			}
		}
	}
	return &menu
}

// AnySize returns the assessed bids as if the market took every size. They price an offer for an hour that
// is not expected to have room for one, but may turn out to.
func (c *BidSet) AnySize() *BidSet {
	menu := *c
	menu.Offers = nil
	for _, family := range c.families {
		menu.Offers = append(menu.Offers, family.supports...)
	}
	for i := range menu.Offers {
		menu.Offers[i].Reason = ""
	}
	return &menu
}

// Largest returns the eligible offer with the most reserve up to a bid's, and its lean, around the nearest energy
// of the classes that are steered by price, or nil if there is none.
func (c *BidSet) Largest(prices market.Prices, pricedEnergyKW float64, most assess.Bid) (largest *Offer) {
	distance := func(o *Offer) float64 { return math.Abs(o.Split.PricedEnergyKW - pricedEnergyKW) }
	for i := range c.Offers {
		offer := &c.Offers[i]
		if _, _, qualifies := c.Choose(offer, prices); qualifies && offer.ReserveKW <= most.ReserveKW && offer.Lean == most.Lean &&
			(largest == nil || cmp.Or(cmp.Compare(distance(offer), distance(largest)), cmp.Compare(largest.ReserveKW, offer.ReserveKW)) < 0) {
			largest = offer
		}
	}
	return largest
}

// family is the assessed bids of one line.
type family struct {
	// supports have rising reserve.
	supports   []Offer
	sellableKW float64
	// sizes returns those that the market takes within some room.
	sizes func(roomKW float64) []float64
}

// growth returns the room that some outlooks leave, over the typical room.
func (f family) growth(outlooks building.Outlooks) float64 {
	whole := &f.supports[len(f.supports)-1]
	return (whole.pricedRoomKW + outlooks.RoomKW(whole.Split.Shape, whole.Split.OffKW(outlooks))) / whole.roomKW
}

func (f family) offer(outlooks building.Outlooks, reserveKW float64) (offer Offer, fits bool) {
	growth, supports := f.growth(outlooks), f.supports
	if reserveKW > f.sellableKW*growth*(1+slack) {
		return Offer{}, false
	}
	assessedKW := reserveKW / growth
	above := sort.Search(len(supports)-1, func(i int) bool { return supports[i].ReserveKW >= assessedKW*(1-slack) })
	low, high, part := &supports[max(above-1, 0)], &supports[above], 1.0
	if low.ReserveKW < high.ReserveKW {
		part = min((assessedKW-low.ReserveKW)/(high.ReserveKW-low.ReserveKW), 1)
	}
	nearest := high
	if part < 0.5 {
		nearest = low
	}
	offer = Offer{Possible: true, Split: nearest.Split, Rungs: make([]assess.Rung, len(high.Rungs))}
	offer.Split.ReserveKW = reserveKW
	offer.Bid = assess.Bid{EnergyKW: outlooks.EnergyKW(offer.Split), ReserveKW: reserveKW, Lean: nearest.Lean}
	scale := reserveKW / (low.ReserveKW + part*(high.ReserveKW-low.ReserveKW))
	for i := range offer.Rungs {
		rung := &offer.Rungs[i]
		rung.Penalty, rung.Solver, rung.Method = nearest.Rungs[i].Penalty, nearest.Rungs[i].Solver, assess.Simulated
		rung.Figures = low.Rungs[i].Towards(high.Rungs[i].Figures, part)
		rung.WearUSD, rung.TrackingErrorKW, rung.SquaredErrorKW2 = scale*rung.WearUSD, scale*rung.TrackingErrorKW, scale*scale*rung.SquaredErrorKW2
	}
	return offer, true
}
