package backtest

import (
	"github.com/regbid/regbid/host/internal/assess"
	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/host/internal/building"
	"github.com/regbid/regbid/host/internal/market"
)

// The strategies.
const (
	Ranked    = "ranked"
	Offered   = "offered"
	Fixed     = "fixed"
	Hindsight = "hindsight"
	// otherClearing is Offered, cleared in the way that the scenario does not choose. It keeps no ledger.
	otherClearing = "offered, cleared otherwise"
)

// The statuses of an hour.
const (
	statusSold       = "sold"
	statusDeclined   = "declined"
	statusNotCleared = "not_cleared"
	statusClosed     = "closed"
	statusNoForecast = "no_forecast"
	statusIneligible = "ineligible"
)

// bid is what a strategy enters for an hour.
type bid struct {
	assess.Bid
	// rung is nil where no reserve is offered. status says why none is sold, if that is so.
	rung   *assess.Rung
	status string
	split  building.Terms
	// holds are set where nothing is sold, and the building has yet to come back from a sale.
	holds []building.Hold
	// offerUSDPerMW is nil for a bid at any price.
	offerUSDPerMW *float64
	// floorUSDPerMW is what the bid's own amounts earn at that price, split between up and down as expected.
	floorUSDPerMW float64
	// menu is what it was chosen from.
	menu *bidding.BidSet
}

// bidder is all that a strategy is given: prices and readings up to its gates, and bids
// that were assessed on the signal before them. It has no way to the stored prices and readings.
type bidder struct {
	// menu is a copy of source with no Assessor. Only the planner reads source.
	menu   bidding.BidSet
	source *bidding.BidSet
	// expected is the forecast at the bid's gate, or nil. ordinary is the mean of the latest weeks' prices.
	expected *market.Prices
	ordinary market.Prices
	peak     bidding.PeakView
	// blind says that the site has no forecast, and sizedAhead that reserve is sold the day before, with no state known.
	closed, blind, sizedAhead bool
	// offerUSDPerMW is the price of `offered`. If it is nil, noOffer says why.
	offerUSDPerMW *float64
	noOffer       string
	// fixed is nil until that strategy has its bid.
	fixed *fixedBid
}

type fixedBid struct {
	assess.Bid
	pricedEnergyKW float64
	isUsers        bool
	// offer is nil where the energy goes with the state.
	offer *bidding.Offer
}

// turn is a bidder with what one building knows of itself at the gate.
type turn struct {
	*bidder
	outlooks building.Outlooks
	menu     *bidding.BidSet
}

// turn takes the outlooks of a building, and those of its twin that never sells if a metered peak is weighed.
func (b *bidder) turn(outlooks, twin building.Outlooks, ownPeakKW float64) turn {
	menu, peak := &b.menu, b.peak
	if !b.sizedAhead {
		menu = menu.AtGate(outlooks)
	}
	if peak.PeakKW = max(peak.PeakKW, ownPeakKW); twin != nil {
		// The meter holds the twin's load, while the menu measures a bid's energy from a typical one.
		peak.OffsetKW = menu.AloneKW - twin.Total().UsualKW
	}
	return turn{b, outlooks, menu.Weighing(peak, b.ordinary)}
}

// bid returns a strategy's. Only hindsight reads the actual prices.
func (t turn) bid(strategy string, actual *market.Prices) bid {
	switch strategy {
	case Ranked:
		return t.best(t.expected)
	case Offered, otherClearing:
		return t.offered()
	case Hindsight:
		return t.best(actual)
	}
	return t.fixedBid()
}

// abstain buys what the building would draw at the prices, or nothing if there are none.
func (t turn) abstain(status string, prices *market.Prices) bid {
	none := bid{status: status, menu: t.menu}
	if t.closed {
		none.status = statusClosed
	}
	if prices != nil {
		none.EnergyKW = t.menu.Steady.Cheapest(prices.EnergyUSDPerMWh).LoadKW + t.outlooks.Total().UsualKW
	}
	return none
}

func (t turn) enter(offer *bidding.Offer, rung *assess.Rung) bid {
	split := offer.Split
	split.Penalty = rung.Penalty
	return bid{Bid: assess.Bid{EnergyKW: t.outlooks.EnergyKW(split), ReserveKW: offer.ReserveKW, Lean: offer.Lean}, rung: rung, split: split, menu: t.menu}
}

// best is the ranked strategy at the expected prices, and hindsight at the actual ones.
func (t turn) best(prices *market.Prices) bid {
	if prices == nil || t.blind {
		return t.abstain(statusNoForecast, nil)
	}
	offer, rung, _ := t.menu.Best(*prices)
	if offer == nil {
		return t.abstain(statusDeclined, prices)
	}
	return t.enter(offer, rung)
}

// offerPrice returns the break-even price of the best bid, or if none pays, of the one that would pay first.
func offerPrice(menu *bidding.BidSet, prices *market.Prices) (usdPerMW *float64, whyNone string) {
	if prices == nil {
		return nil, statusNoForecast
	}
	if len(menu.Offers) == 0 {
		menu = menu.AnySize()
	}
	offer, _, _ := menu.Best(*prices)
	if offer == nil {
		offer = menu.Cheapest(*prices)
	}
	if offer == nil {
		return nil, statusDeclined
	}
	return new(bidding.OfferUSDPerMW(menu.BreakevenUSDPerMW(offer, *prices))), ""
}

// offered has its price from the offer's gate. It picks the quantity knowing that it sells only at that price or above.
func (t turn) offered() bid {
	if t.expected == nil {
		return t.abstain(statusNoForecast, nil)
	}
	if t.offerUSDPerMW == nil {
		return t.abstain(t.noOffer, t.expected)
	}
	prices := *t.expected
	if prices.ReserveUSDPerMW() < *t.offerUSDPerMW {
		prices = prices.WithReserveAt(*t.offerUSDPerMW)
	}
	entered := t.best(&prices)
	if entered.rung != nil {
		entered.offerUSDPerMW, entered.floorUSDPerMW = t.offerUSDPerMW, *t.offerUSDPerMW
		if entered.Lean != 0 {
			entered.floorUSDPerMW = prices.WithReserveAt(*t.offerUSDPerMW).For(entered.Lean).ReserveUSDPerMW()
		}
	}
	return entered
}

// fixedBid enters one size of reserve. The user's own bid is entered as it stands, even if it cannot reach the minimum score.
func (t turn) fixedBid() bid {
	switch fixed := t.fixed; {
	case fixed == nil || t.blind && !fixed.isUsers:
		return t.abstain(statusNoForecast, t.expected)
	case t.closed || fixed.ReserveKW == 0:
		return t.abstain(statusDeclined, t.expected)
	}
	// With no forecast, a credit alone makes Choose take the rung that is paid most.
	prices := market.Prices{CapacityUSDPerMW: market.MaxPrice}
	if t.expected != nil {
		prices = *t.expected
	}
	offer := t.fixed.offer
	if offer == nil {
		offer = t.menu.Largest(prices, t.fixed.pricedEnergyKW, t.fixed.Bid)
	}
	if offer == nil {
		return t.abstain(statusDeclined, t.expected)
	}
	if offer.Reason != "" {
		return t.abstain(statusIneligible, t.expected)
	}
	rung, _, qualifies := t.menu.Choose(offer, prices)
	if !qualifies && !t.fixed.isUsers {
		return t.abstain(statusIneligible, t.expected)
	}
	return t.enter(offer, rung)
}

// clear sells a bid's reserve unless a price stays below its offer price.
func (b *bid) clear(prices *market.Prices) {
	if b.rung == nil {
		return
	}
	if b.status = statusSold; b.offerUSDPerMW != nil && !(prices.For(b.Lean).ReserveUSDPerMW() >= b.floorUSDPerMW) {
		b.status = statusNotCleared
	}
}
