package backtest

import (
	"time"

	"github.com/regbid/regbid/host/internal/assess"
	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/host/internal/forecast"
	"github.com/regbid/regbid/host/internal/market"
)

// The strategies.
const (
	Ranked    = "ranked"
	Offered   = "offered"
	Fixed     = "fixed"
	Hindsight = "hindsight"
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
	// rung is nil where no reserve is offered, and status then says why.
	rung   *assess.Rung
	status string
	// offerUSDPerMW is nil for a bid at any price.
	offerUSDPerMW *float64
}

// bidder is all that a strategy is given: prices up to its gates, and bids
// that were assessed on the signal before them. It has no way to the store.
type bidder struct {
	hour      time.Time
	offerView forecast.View
	bidView   forecast.View
	// menu has no Assessor.
	menu           bidding.Catalogue
	mileagePerHour float64
	closed         bool
	// expected is the forecast at the bid's gate, or nil.
	expected *market.Prices
}

func (b *bidder) forecastFrom(view forecast.View) *market.Prices {
	quote, err := view.Forecast(b.hour, b.mileagePerHour)
	if err != nil {
		return nil
	}
	return new(quote.Prices) // A copy, as the ledger would keep the whole quote alive.
}

// abstain buys what the building would draw at the prices, or nothing if there are none.
func (b *bidder) abstain(status string, prices *market.Prices) bid {
	none := bid{status: status}
	if b.closed {
		none.status = statusClosed
	}
	if prices != nil {
		none.EnergyKW = b.menu.Steady.Baseline(prices.EnergyUSDPerMWh).LoadKW
	}
	return none
}

// best is the ranked strategy at the expected prices, and hindsight at the actual ones.
func (b *bidder) best(prices *market.Prices) bid {
	if prices == nil {
		return b.abstain(statusNoForecast, nil)
	}
	offer, rung, _ := b.menu.Best(*prices)
	if offer == nil {
		return b.abstain(statusDeclined, prices)
	}
	return bid{Bid: offer.Bid, rung: rung}
}

// offered fixes its price at the offer's gate: the break-even price of the best
// bid then, or if none pays, of the one that would pay first. At the bid's gate
// it picks the quantity, knowing that it sells only at that price or above.
func (b *bidder) offered() bid {
	early := b.expected
	if b.offerView.Gate.Before(b.bidView.Gate) {
		early = b.forecastFrom(b.offerView)
	}
	if early == nil || b.expected == nil {
		return b.abstain(statusNoForecast, b.expected)
	}
	offer, _, _ := b.menu.Best(*early)
	if offer == nil {
		offer = b.menu.Cheapest(*early)
	}
	if offer == nil {
		return b.abstain(statusDeclined, b.expected)
	}
	price := bidding.OfferUSDPerMW(b.menu.BreakevenUSDPerMW(offer, *early))
	entered := b.best(new(atLeast(*b.expected, price)))
	if entered.rung != nil {
		entered.offerUSDPerMW = &price
	}
	return entered
}

// atLeast raises the reserve price to a floor, keeping its split between capacity and mileage.
func atLeast(prices market.Prices, floorUSDPerMW float64) market.Prices {
	reserve := prices.ReserveUSDPerMW()
	if reserve >= floorUSDPerMW {
		return prices
	}
	mileageShare := 0.0
	if prices.CapacityUSDPerMW >= 0 && prices.MileageUSDPerMW > 0 {
		mileageShare = prices.MileageUSDPerMW / reserve
	}
	prices.CapacityUSDPerMW, prices.MileageUSDPerMW = (1-mileageShare)*floorUSDPerMW, mileageShare*floorUSDPerMW
	return prices
}

// fixed enters the one offer of its menu. The user's own bid is entered even if it cannot reach the minimum score.
func (b *bidder) fixed(menu *bidding.Catalogue, isUsers bool) bid {
	offer := &menu.Offers[0]
	if offer.Reason != "" {
		return b.abstain(statusIneligible, b.expected)
	}
	// With no forecast, a credit alone makes Choose take the rung that is paid most.
	prices := market.Prices{CapacityUSDPerMW: market.MaxPrice}
	if b.expected != nil {
		prices = *b.expected
	}
	rung, _, qualifies := menu.Choose(offer, prices)
	if !qualifies && !isUsers {
		return b.abstain(statusIneligible, b.expected)
	}
	return bid{Bid: offer.Bid, rung: rung}
}
