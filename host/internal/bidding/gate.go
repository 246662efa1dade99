package bidding

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/regbid/regbid/host/internal/assess"
	"github.com/regbid/regbid/host/internal/building"
)

// A building with dispatched classes meets each hour in another state, and with other room, than it was assessed in.
// Its figures are taken to depend on the part of the room that a bid sells, and are interpolated between assessed bids.

// AtGate returns the bids that a building can make with some outlooks. The catalogue must be a desk's Menu.
func (c *Catalogue) AtGate(outlooks building.Outlooks) *Catalogue {
	if len(outlooks) == 0 {
		return c
	}
	menu := *c
	menu.Offers = nil
	for _, family := range c.families {
		for _, reserveKW := range c.sizes(family.roomKW(outlooks)) {
			if offer, fits := family.offer(outlooks, reserveKW); fits {
				menu.Offers = append(menu.Offers, offer)
			}
		}
	}
	return &menu
}

// OfferAtGate returns the bid of one size, around the nearest energy of the classes that are steered by price.
func (c *Catalogue) OfferAtGate(outlooks building.Outlooks, pricedEnergyKW, reserveKW float64) (offer Offer, fits bool) {
	if len(c.families) == 0 {
		return Offer{}, false
	}
	distance := func(f family) float64 { return math.Abs(f[0].Split.PricedEnergyKW - pricedEnergyKW) }
	return slices.MinFunc(c.families, func(a, b family) int { return cmp.Compare(distance(a), distance(b)) }).offer(outlooks, reserveKW)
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
	for _, f := range families {
		slices.SortStableFunc(f, func(a, b Offer) int { return cmp.Compare(a.ReserveKW, b.ReserveKW) })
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

func (f family) offer(outlooks building.Outlooks, reserveKW float64) (offer Offer, fits bool) {
	roomKW := f.roomKW(outlooks)
	if reserveKW > roomKW*(1+slack) {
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
