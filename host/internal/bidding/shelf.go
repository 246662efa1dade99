package bidding

import (
	"context"
	"math"

	"github.com/regbid/regbid/host/internal/building"
	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/host/internal/scenario"
)

// Shelf keeps a desk for each building of a scenario's schedule, and a
// catalogue for each of those and each rule set. It is for one goroutine.
type Shelf struct {
	// Unscheduled is the desk of the building as its [[appliance]] tables describe it.
	Unscheduled *Desk
	desks       map[scenario.Slot]*Desk
	catalogues  map[shelfKey]*Catalogue
}

type shelfKey struct {
	desk  *Desk
	rules string
}

// OpenShelf assesses nothing until a catalogue is asked for.
func OpenShelf(ctx context.Context, services Services, sc *scenario.Scenario) (*Shelf, error) {
	desk, err := Open(ctx, services, sc)
	return &Shelf{desk, map[scenario.Slot]*Desk{{}: desk}, map[shelfKey]*Catalogue{}}, err
}

// Desk returns a slot's. All share one fitted signal.
func (s *Shelf) Desk(ctx context.Context, slot scenario.Slot) (*Desk, error) {
	if desk := s.desks[slot]; desk != nil {
		return desk, nil
	}
	desk := *s.Unscheduled
	desk.Scenario = desk.Scenario.In(slot)
	var err error
	if desk.Building, err = building.Open(ctx, desk.Store, desk.Plugins, desk.Scenario); err != nil {
		return nil, err
	}
	s.desks[slot] = &desk
	return &desk, nil
}

// Catalogue returns all the candidates of one of the shelf's desks. A closed desk has none.
func (s *Shelf) Catalogue(ctx context.Context, desk *Desk, rules market.Rules) (*Catalogue, error) {
	key := shelfKey{desk, rules.Name}
	if catalogue := s.catalogues[key]; catalogue != nil {
		return catalogue, nil
	}
	bids, err := desk.Candidates(rules)
	if err != nil {
		return nil, err
	}
	if desk.Scenario.Closed {
		bids = nil
	}
	s.catalogues[key], err = desk.Catalogue(ctx, rules, bids)
	return s.catalogues[key], err
}

// Cheapest returns the eligible offer that starts to pay at the lowest reserve price, or nil if there is none.
func (c *Catalogue) Cheapest(prices market.Prices) (cheapest *Offer) {
	lowest := math.Inf(1)
	for i := range c.Offers {
		offer := &c.Offers[i]
		if _, _, qualifies := c.Choose(offer, prices); !qualifies || offer.Reason != "" {
			continue
		}
		if price := c.BreakevenUSDPerMW(offer, prices); price < lowest {
			cheapest, lowest = offer, price
		}
	}
	return cheapest
}

// OfferUSDPerMW rounds a break-even price up to a cent, so that clearing at it loses nothing.
func OfferUSDPerMW(breakevenUSDPerMW float64) float64 {
	return math.Ceil(breakevenUSDPerMW*100-1e-9)/100 + 0
}
