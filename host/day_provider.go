package host

import (
	"strings"
	"time"

	"github.com/regbid/regbid/host/internal/bidding"
)

// ProviderOffer is one product for one hour, as a provider enters it in the ISO's market.
type ProviderOffer struct {
	Start time.Time `json:"start_utc"`
	End   time.Time `json:"end_utc"`
	// Product is "regulation", or "up" or "down" where each has a price of its own.
	Product string  `json:"product"`
	MW      float64 `json:"mw"`
	// CapabilityUSDPerMW is for the hour, and MileageUSDPerMW for each MW of movement, or for each unit of PJM's mileage ratio.
	CapabilityUSDPerMW float64 `json:"capability_price"`
	MileageUSDPerMW    float64 `json:"mileage_price"`
}

const pjmOfferNote = "The provider's capability and mileage prices are the break-even price times the expected score, " +
	"because PJM is recalled to divide an offer by the score. That is unconfirmed: ask your provider."

func (h *pricedHour) dividesByScore() bool { return strings.HasPrefix(h.rules.Name, "pjm") }

// providerOffers splits a bid's break-even price as the hour's prices are split. An hour with nothing to offer has 0 MW.
func (h *pricedHour) providerOffers(bid Bid, offerUSDPerMW float64) []ProviderOffer {
	whole := ProviderOffer{Start: h.start, End: h.start.Add(time.Hour), Product: "regulation", MW: bid.ReserveKW / 1000}
	if bid.ReserveKW == 0 || !Figure(offerUSDPerMW).Known() {
		offerUSDPerMW = 0
	}
	if h.dividesByScore() {
		// The break-even price allows for the score, and PJM divides an offer by the score again.
		offerUSDPerMW *= float64(bid.Score)
	}
	prices := h.quote.WithReserveAt(max(offerUSDPerMW, 0))
	if whole.CapabilityUSDPerMW = bidding.OfferUSDPerMW(prices.CapacityUSDPerMW); prices.MileageUSDPerMW > 0 {
		whole.MileageUSDPerMW = bidding.OfferUSDPerMW(prices.MileageUSDPerMW / h.quote.Mileage)
	}
	if !prices.Apart {
		return []ProviderOffer{whole}
	}
	side := func(product string, sideKW, usdPerMW float64) ProviderOffer {
		offer := ProviderOffer{Start: whole.Start, End: whole.End, Product: product, MW: sideKW / 1000}
		if sideKW > 0 {
			// Mileage is earned on the mean of the two sides, so a MW of either earns half of it.
			offer.CapabilityUSDPerMW, offer.MileageUSDPerMW = bidding.OfferUSDPerMW(usdPerMW), bidding.OfferUSDPerMW(whole.MileageUSDPerMW/2)
		}
		return offer
	}
	upUSDPerMW, downUSDPerMW := prices.Sides()
	return []ProviderOffer{side("up", bid.ReserveUpKW, upUSDPerMW), side("down", bid.ReserveDownKW, downUSDPerMW)}
}
