package bidding

import (
	"context"
	"slices"
	"sync"

	"github.com/regbid/regbid/host/internal/assess"
	"github.com/regbid/regbid/host/internal/market"
)

// contendersAtOnce are assessed side by side. It is not the number of cores, on which no result may depend.
const contendersAtOnce = 2

// search assesses a screened catalogue's offers in full, as prices make them contenders. It is safe for concurrent use.
type search struct {
	// hoped has each offer as screened, with the benefit of the doubt.
	hoped  []Offer
	assess func([]assess.Bid) ([]assess.Ladder, error)

	mutex sync.Mutex
	full  map[int]*Offer
	err   error
}

// Search returns the catalogue of some of the desk's candidates. Unless they are few, listed, or of
// dispatched classes alone, they are only screened, and the catalogue goes on using the context.
func (d *Desk) Search(ctx context.Context, rules market.Rules, bids []assess.Bid) (*Catalogue, error) {
	if listed := d.Scenario.Bids; listed.EnergyKW != nil || listed.ReserveKW != nil || !d.Building.HasPriced() {
		return d.Catalogue(ctx, rules, bids)
	}
	c, err := d.unassessed(ctx, rules, bids)
	if err != nil {
		return nil, err
	}
	sellers, places := c.sellers()
	assessor, progress := c.Assessor, d.progress("Assessing the best bids")
	screenings, err := assessor.Screen(ctx, sellers, d.progress("Screening bids"))
	if err != nil {
		return nil, err
	}
	if screenings == nil {
		return d.Catalogue(ctx, rules, bids)
	}
	c.search = &search{
		hoped: slices.Clone(c.Offers), full: map[int]*Offer{},
		assess: func(bids []assess.Bid) ([]assess.Ladder, error) { return assessor.Ladders(ctx, bids, progress) },
	}
	for i, place := range places {
		c.Offers[place].Rungs, c.search.hoped[place].Rungs = screenings[i].Likely.Rungs, screenings[i].Hoped.Rungs
	}
	return c, nil
}

// Err returns the first error in assessing a contender. After one, the catalogue's answers do not count.
func (c *Catalogue) Err() error {
	if c.search == nil {
		return nil
	}
	c.search.mutex.Lock()
	defer c.search.mutex.Unlock()
	return c.search.err
}

// Notes names the approximation behind a screened catalogue.
func (c *Catalogue) Notes() []string {
	if c.search == nil {
		return nil
	}
	return []string{"Search: bids are screened by interpolating between rough assessments of a few. " +
		"Each that could be the best is then assessed in full, so a recommended bid's figures are not screened."}
}

// lowest returns the offer with the lowest loss, if that is below a limit. A loss of NaN rules an offer out.
// In a screened catalogue, offers are assessed in full, the most hopeful first, until no other can hope to win.
// Their places are returned too. Which they are depends on the losses alone, and not on what was assessed before.
func (c *Catalogue) lowest(limit float64, loss func(*Offer) float64) (best *Offer, assessed []int) {
	if c.search == nil {
		for i := range c.Offers {
			if x := loss(&c.Offers[i]); x < limit {
				best, limit = &c.Offers[i], x
			}
		}
		return best, nil
	}
	hopes := make([]float64, len(c.Offers))
	for i := range hopes {
		// The likely figures count too, so that no screened offer is ranked above the winner.
		hopes[i] = loss(&c.search.hoped[i])
		if likely := loss(&c.Offers[i]); likely < hopes[i] {
			hopes[i] = likely
		}
	}
	// Where an offer does better than was hoped, so may the others.
	surprise := 0.0
	for {
		before := len(assessed)
		for range contendersAtOnce {
			next, lowestHope := -1, limit+2*surprise
			for i, hope := range hopes {
				if hope < lowestHope && !slices.Contains(assessed, i) {
					next, lowestHope = i, hope
				}
			}
			if next >= 0 {
				assessed = append(assessed, next)
			}
		}
		offers := c.search.inFull(assessed[before:])
		if len(offers) == 0 {
			return best, assessed
		}
		for i, offer := range offers {
			x := loss(offer)
			if x < limit {
				best, limit = offer, x
			}
			if beyond := hopes[assessed[before+i]] - x; beyond > surprise {
				surprise = beyond
			}
		}
	}
}

// inFull returns the offers at some places, or after an error none.
func (s *search) inFull(places []int) (offers []*Offer) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	var missing []int
	var bids []assess.Bid
	for _, place := range places {
		if s.full[place] == nil {
			missing, bids = append(missing, place), append(bids, s.hoped[place].Bid)
		}
	}
	var ladders []assess.Ladder
	if s.err == nil && len(bids) > 0 {
		ladders, s.err = s.assess(bids)
	}
	if s.err != nil {
		return nil
	}
	for i, place := range missing {
		s.full[place] = new(s.hoped[place])
		s.full[place].Rungs = ladders[i].Rungs
	}
	for _, place := range places {
		offers = append(offers, s.full[place])
	}
	return offers
}

// Refined returns the catalogue to rank at some prices. Its best offer is assessed in full, or if none
// gains, the one that would pay first. It assesses nothing more.
func (c *Catalogue) Refined(prices market.Prices) (*Catalogue, error) {
	if c.search == nil {
		return c, nil
	}
	best, assessed := c.best(prices)
	if best == nil {
		_, more := c.cheapest(prices)
		assessed = append(assessed, more...)
	}
	refined := *c
	refined.Offers, refined.search = slices.Clone(c.Offers), nil
	for i, offer := range c.search.inFull(assessed) {
		refined.Offers[assessed[i]] = *offer
	}
	return &refined, c.Err()
}
