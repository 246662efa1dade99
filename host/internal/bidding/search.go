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

// The stages by which an offer comes to be known: see [assess.Request].
const (
	screened = iota
	footAssessed
	inFull
)

// contender is what is known of an offer at one stage.
type contender struct {
	stage int
	// In hoped, the screened rungs have the benefit of the doubt.
	likely, hoped Offer
	foot          int
	// next is the following stage, once it is known. The search's mutex guards it.
	next *contender
}

// search assesses a screened bid set's offers as prices make them contenders. It is safe for concurrent use.
type search struct {
	// screened has an entry for each offer.
	screened []*contender
	assess   func([]assess.Request) ([]assess.Ladder, error)

	mutex sync.Mutex
	err   error
}

// Search returns the bid set of some of the study's candidates. Unless they are few, listed, or of
// dispatched classes alone, they are only screened, and the bid set goes on using the context.
func (d *Study) Search(ctx context.Context, rules market.Rules, bids []assess.Bid) (*BidSet, error) {
	if listed := d.Scenario.Bids; listed.EnergyKW != nil || listed.ReserveKW != nil || !d.Building.HasPriced() {
		return d.BidSet(ctx, rules, bids)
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
		return d.BidSet(ctx, rules, bids)
	}
	c.search = &search{assess: func(requests []assess.Request) ([]assess.Ladder, error) {
		return assessor.Assess(ctx, requests, progress)
	}}
	for _, offer := range c.Offers {
		c.search.screened = append(c.search.screened, &contender{likely: offer, hoped: offer})
	}
	for i, place := range places {
		known := c.search.screened[place]
		known.likely.Rungs, known.hoped.Rungs, known.foot = screenings[i].Likely.Rungs, screenings[i].Hoped.Rungs, screenings[i].Foot
		c.Offers[place] = known.likely
	}
	return c, nil
}

// Err returns the first error in assessing a contender. After one, the bid set's answers do not count.
func (c *BidSet) Err() error {
	if c.search == nil {
		return nil
	}
	c.search.mutex.Lock()
	defer c.search.mutex.Unlock()
	return c.search.err
}

// Notes names the approximation behind a screened bid set.
func (c *BidSet) Notes() []string {
	if c.search == nil {
		return nil
	}
	return []string{"Search: bids are screened by interpolating between rough assessments of a few. " +
		"Each that could be the best is then assessed, so a recommended bid's figures are not screened."}
}

// lowest returns the offer with the lowest loss, if that is below a limit. A loss of NaN rules an offer out.
// In a screened bid set the most hopeful offer is taken a stage further, until none can hope to beat one that is
// assessed in full. What is then known of each depends on the losses alone, and not on what was assessed before.
func (c *BidSet) lowest(limit float64, loss func(*Offer) float64) (best *Offer, known []*contender) {
	if c.search == nil {
		for i := range c.Offers {
			if x := loss(&c.Offers[i]); x < limit {
				best, limit = &c.Offers[i], x
			}
		}
		return best, nil
	}
	hopeOf := func(of *contender) float64 {
		// The likely figures count too, so that no screened offer is ranked above the winner.
		hope := loss(&of.hoped)
		if likely := loss(&of.likely); likely < hope {
			return likely
		}
		return hope
	}
	known = slices.Clone(c.search.screened)
	hopes := make([]float64, len(known))
	for i, of := range known {
		hopes[i] = hopeOf(of)
	}
	// Where an offer does better than was hoped, so may the others.
	surprise := 0.0
	for {
		places := mostHopeful(known, hopes, limit+2*surprise)
		if len(places) == 0 || !c.search.advance(known, places) {
			return best, known
		}
		for _, place := range places {
			hope := hopeOf(known[place])
			if beyond := hopes[place] - hope; beyond > surprise {
				surprise = beyond
			}
			if hopes[place] = hope; known[place].stage == inFull && hope < limit {
				best, limit = &known[place].likely, hope
			}
		}
	}
}

// mostHopeful returns the places of the next contenders. One whose foot is assessed keeps all cores busy, and goes alone.
func mostHopeful(known []*contender, hopes []float64, limit float64) (places []int) {
	for range contendersAtOnce {
		next, lowest := -1, limit
		for i, hope := range hopes {
			if stage := known[i].stage; hope < lowest && (stage == screened || stage == footAssessed && places == nil) && !slices.Contains(places, i) {
				next, lowest = i, hope
			}
		}
		if next < 0 {
			break
		}
		if places = append(places, next); known[next].stage == footAssessed {
			break
		}
	}
	return places
}

// advance takes some contenders a stage further, and reports whether it could.
func (s *search) advance(known []*contender, places []int) bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	var missing []*contender
	var requests []assess.Request
	for _, place := range places {
		if of := known[place]; of.next == nil {
			missing, requests = append(missing, of), append(requests, assess.Request{Bid: of.likely.Bid, Foot: of.foot, Whole: of.stage == footAssessed})
		}
	}
	var ladders []assess.Ladder
	if s.err == nil && len(requests) > 0 {
		ladders, s.err = s.assess(requests)
	}
	if s.err != nil {
		return false
	}
	for i, of := range missing {
		next, skipped := *of, ladders[i].Skipped
		if next.stage = footAssessed; skipped == 0 {
			next.stage = inFull
		}
		next.likely.Rungs, next.hoped.Rungs = slices.Concat(of.likely.Rungs[:skipped], ladders[i].Rungs), slices.Concat(of.hoped.Rungs[:skipped], ladders[i].Rungs)
		of.next = &next
	}
	for _, place := range places {
		known[place] = known[place].next
	}
	return true
}

// Refined returns the bid set to rank at some prices. Its best offer is assessed in full, or if none
// gains, the one that would pay first. It assesses nothing more.
func (c *BidSet) Refined(prices market.Prices) (*BidSet, error) {
	if c.search == nil {
		return c, nil
	}
	best, known := c.best(prices)
	if best == nil {
		_, more := c.cheapest(prices)
		for i, of := range more {
			if of.stage > known[i].stage {
				known[i] = of
			}
		}
	}
	refined := *c
	refined.Offers, refined.search = nil, nil
	for _, of := range known {
		refined.Offers = append(refined.Offers, of.likely)
	}
	return &refined, c.Err()
}
