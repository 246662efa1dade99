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

// providerOffers splits a bid's break-even price as the hour's prices are split. An hour with nothing to offer has 0 MW.
func (h *pricedHour) providerOffers(bid Bid, offerUSDPerMW float64) []ProviderOffer {
	whole := ProviderOffer{Start: h.start, End: h.start.Add(time.Hour), Product: "regulation", MW: bid.ReserveKW / 1000}
	if bid.ReserveKW == 0 || !Figure(offerUSDPerMW).Known() {
		offerUSDPerMW = 0
	}
	if strings.HasPrefix(h.rules.Name, "pjm") {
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
	up, down := whole, whole
	upUSDPerMW, downUSDPerMW := prices.Sides()
	up.Product, up.MW, up.CapabilityUSDPerMW = "up", bid.ReserveUpKW/1000, bidding.OfferUSDPerMW(upUSDPerMW)
	down.Product, down.MW, down.CapabilityUSDPerMW = "down", bid.ReserveDownKW/1000, bidding.OfferUSDPerMW(downUSDPerMW)
	return []ProviderOffer{up, down}
}
