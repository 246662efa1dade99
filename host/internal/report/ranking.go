package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/regbid/regbid/host/internal/bidding"
)

// Ranking returns the page of a ranking.
func Ranking(h Hour) *Page {
	page := h.opening("Ranking", h.recommendation())
	page.add(h.benefitChart())
	if seller, found := h.bestSeller(); found {
		title, statement := "Where the best bid's money goes", "The best bid's statement"
		if h.Bids[0].ReserveKW == 0 {
			title, statement = "Where the money would go with reserve", "That bid's statement"
		}
		page.add(h.money(title, seller), bidStatement(statement, seller), h.scoreChart(seller), bidClasses(seller))
	}
	if slices.ContainsFunc(h.Bids, isEligibleSeller) {
		page.add(h.supplyCurve(), h.priceMap())
	}
	page.add(h.everyBid())
	return page
}

// RankingBrief returns a ranking in plain text, with all its bids or the best.
func RankingBrief(h Hour, all bool) Brief {
	sections := []section{h.bestBids(all)}
	if best := h.Bids[0]; best.ReserveKW > 0 {
		sections = append(sections, bidStatement("The best bid's statement", best))
	}
	if seller, found := h.bestSeller(); found && seller.Eligible {
		sections = append(sections, bidClasses(seller))
	}
	brief := h.opening("Ranking", h.recommendation()).brief(sections...)
	brief.Lists = ineligibleBids(h.Bids)
	return brief
}

func isEligibleSeller(bid bidding.Result) bool { return bid.Eligible && bid.ReserveKW > 0 }

// bestSeller returns the first bid that sells reserve and has figures, eligible if any is.
func (h Hour) bestSeller() (bidding.Result, bool) {
	for _, bid := range h.Bids {
		if bid.ReserveKW > 0 && bid.NetBenefitUSD.Known() {
			return bid, true
		}
	}
	return bidding.Result{}, false
}

// firstToPay returns the eligible bid with the lowest break-even price.
func (h Hour) firstToPay() (bidding.Result, bool) {
	sellers := slices.DeleteFunc(slices.Clone(h.Bids), func(b bidding.Result) bool {
		return !isEligibleSeller(b) || !b.BreakevenUSDPerMW.Known()
	})
	if len(sellers) == 0 {
		return bidding.Result{}, false
	}
	return slices.MinFunc(sellers, func(a, b bidding.Result) int { return cmp.Compare(a.BreakevenUSDPerMW, b.BreakevenUSDPerMW) }), true
}

func (h Hour) recommendation() answer {
	best := h.Bids[0]
	a, buy := accountOfBid(best), "Buy "+short(best.EnergyKW)+" kW of energy"
	if short(best.EnergyKW) == "0" {
		buy = "Buy no energy"
	} else if best.EnergyKW < 0 {
		buy = "Export " + short(-best.EnergyKW) + " kW of energy"
	}
	gain := sentences(a.outcome("brings", "costs")+" in the hour.", a.afterCash())
	if best.ReserveKW == 0 {
		lead := h.whyNoReserve()
		if a.follows() {
			lead = sentences("Following the energy price "+gain, lead)
		}
		return answer{buy + " and sell no reserve.", lead, true}
	}
	offered := ""
	if best.BreakevenUSDPerMW.Known() {
		offered = ", offered at " + h.offerOf(best)
	}
	return answer{fmt.Sprintf("%s and sell %s%s.", buy, sidesOf(best).name(short), offered),
		sentences("That "+gain, a.split(), h.describeRisk(best)), true}
}

func (h Hour) whyNoReserve() string {
	if first, found := h.firstToPay(); found {
		return fmt.Sprintf("Reserve starts to pay at %s, with %s.", h.offerOf(first), nameOf(first))
	}
	switch i := slices.IndexFunc(h.Bids, func(b bidding.Result) bool { return b.ReserveKW > 0 }); {
	case i < 0:
		return "The scenario lists no bid that sells reserve, or the building has no room for one."
	case h.Bids[i].Eligible:
		return "No bid would be paid for its reserve, at any price."
	default:
		return fmt.Sprintf("No bid that sells reserve is eligible. With %s, %s.", nameOf(h.Bids[i]), h.Bids[i].Reason)
	}
}
