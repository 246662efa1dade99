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

// Menu assesses the desk's bids, and makes them ready for [Catalogue.AtGate]. Its offers are those of
// the hour's typical state. A closed desk has none.
func (d *Desk) Menu(ctx context.Context, rules market.Rules) (*Catalogue, error) {
	typical, err := d.Assessor(rules).Typical(ctx)
	if err != nil {
		return nil, err
	}
	bids, err := d.Candidates(ctx, rules)
	if err != nil {
		return nil, err
	}
	switch {
	case d.Scenario.Closed:
		bids = nil
	case !d.Building.HasDispatched():
		return d.Search(ctx, rules, bids)
	default:
		if bids, err = d.supports(ctx, rules, typical); err != nil {
			return nil, err
		}
	}
	c, err := d.Catalogue(ctx, rules, bids)
	if err != nil {
		return nil, err
	}
	c.families, c.sizes = familiesOf(c.Offers), func(roomKW float64) []float64 { return d.dispatchSizes(rules, roomKW) }
	return c.AtGate(typical), nil
}

// supports returns the bids to interpolate between. One takes all the room, whatever its size, so that nothing is extrapolated.
func (d *Desk) supports(ctx context.Context, rules market.Rules, typical building.Outlooks) (bids []assess.Bid, _ error) {
	meter, weather := d.Building.Follows()
	for _, energyKW := range d.dispatchEnergies(typical) {
		roomKW, err := d.sellableKW(ctx, rules, energyKW)
		if err != nil {
			return nil, err
		}
		if roomKW = math.Floor(roomKW); roomKW < max(rules.MinReserveKW/3, 1) {
			continue
		}
		sizes := slices.DeleteFunc(d.dispatchSizes(rules, roomKW), func(kW float64) bool { return kW >= roomKW })
		if sizes = append(sizes, roomKW); len(sizes) > changingSupports && (meter || weather || d.Building.CycleHours > 0) {
			sizes = floats.Span(make([]float64, changingSupports), sizes[0], roomKW)
		}
		for _, kW := range sizes {
			bids = append(bids, assess.Bid{EnergyKW: energyKW, ReserveKW: kW})
		}
	}
	return bids, nil
}

// AtGate returns the bids that a building can make with some outlooks. The catalogue must be a desk's Menu.
func (c *Catalogue) AtGate(outlooks building.Outlooks) *Catalogue {
	if len(outlooks) == 0 {
		return c
	}
	menu := *c
	menu.Offers = nil
	for _, family := range c.families {
		for _, reserveKW := range c.sizes(family.roomKW(outlooks) * family.heldPart()) {
			if offer, fits := family.offer(outlooks, reserveKW); fits {
				menu.Offers = append(menu.Offers, offer)
			}
		}
	}
	return &menu
}

// AnySize returns the assessed bids as if the market took every size. They price an offer for an hour that
// is not expected to have room for one, but may turn out to.
func (c *Catalogue) AnySize() *Catalogue {
	menu := *c
	menu.Offers = slices.Concat(c.families...)
	for i := range menu.Offers {
		menu.Offers[i].Reason = ""
	}
	return &menu
}

// Largest returns the eligible offer with the most reserve up to a size, around the nearest energy
// of the classes that are steered by price, or nil if there is none.
func (c *Catalogue) Largest(prices market.Prices, pricedEnergyKW, reserveKW float64) (largest *Offer) {
	distance := func(o *Offer) float64 { return math.Abs(o.Split.PricedEnergyKW - pricedEnergyKW) }
	for i := range c.Offers {
		offer := &c.Offers[i]
		if _, _, qualifies := c.Choose(offer, prices); qualifies && offer.ReserveKW <= reserveKW &&
			(largest == nil || cmp.Or(cmp.Compare(distance(offer), distance(largest)), cmp.Compare(largest.ReserveKW, offer.ReserveKW)) < 0) {
			largest = offer
		}
	}
	return largest
}

// family is the assessed bids of one energy, by rising reserve.
type family []Offer

func familiesOf(offers []Offer) (families []family) {
	for _, offer := range offers {
		if len(offer.Rungs) == 0 {
			continue
		}
		i := slices.IndexFunc(families, func(f family) bool { return f[0].EnergyKW == offer.EnergyKW })
		if i < 0 {
			i, families = len(families), append(families, nil)
		}
		families[i] = append(families[i], offer)
	}
	return families
}

func (f family) roomKW(outlooks building.Outlooks) float64 {
	terms, offKW := f[0].Split, 0.0
	if terms.Held {
		offKW = terms.EnergyKW - terms.PricedEnergyKW - outlooks.Total().BaseKW
	}
	return f[0].pricedRoomKW + outlooks.RoomKW(offKW)
}

func (f family) heldPart() float64 { return f[0].heldKW / f[0].roomKW }

func (f family) offer(outlooks building.Outlooks, reserveKW float64) (offer Offer, fits bool) {
	roomKW := f.roomKW(outlooks)
	if reserveKW > roomKW*f.heldPart()*(1+slack) {
		return Offer{}, false
	}
	assessedKW := reserveKW * f[0].roomKW / roomKW
	above := sort.Search(len(f)-1, func(i int) bool { return f[i].ReserveKW >= assessedKW*(1-slack) })
	low, high, part := &f[max(above-1, 0)], &f[above], 1.0
	if low.ReserveKW < high.ReserveKW {
		part = min((assessedKW-low.ReserveKW)/(high.ReserveKW-low.ReserveKW), 1)
	}
	nearest := high
	if part < 0.5 {
		nearest = low
	}
	offer = Offer{Possible: true, Split: nearest.Split, Rungs: make([]assess.Rung, len(high.Rungs))}
	offer.Split.ReserveKW = reserveKW
	offer.Bid = assess.Bid{EnergyKW: outlooks.EnergyKW(offer.Split), ReserveKW: reserveKW}
	scale := reserveKW / (low.ReserveKW + part*(high.ReserveKW-low.ReserveKW))
	for i := range offer.Rungs {
		rung := &offer.Rungs[i]
		rung.Penalty, rung.Solver, rung.Method = nearest.Rungs[i].Penalty, nearest.Rungs[i].Solver, assess.Simulated
		rung.Figures = low.Rungs[i].Towards(high.Rungs[i].Figures, part)
		rung.WearUSD, rung.TrackingErrorKW, rung.SquaredErrorKW2 = scale*rung.WearUSD, scale*rung.TrackingErrorKW, scale*scale*rung.SquaredErrorKW2
	}
	return offer, true
}
