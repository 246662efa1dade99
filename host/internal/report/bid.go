package report

import (
	"fmt"

	"github.com/regbid/regbid/host/internal/bidding"
)

// Bid returns the page of an evaluation.
func Bid(h Hour) *Page {
	bid := h.Bids[0]
	page := &Page{Kind: "One bid", Run: h.Run, Context: h.context(), Tiles: h.tiles(bid)}
	page.Headline, page.Lead = verdict(bid)
	if !bid.NetBenefitUSD.Known() {
		return page
	}
	if h.Exhibit != nil {
		page.add(trace(bid, h.Exhibit), policy(bid, h.Exhibit))
	}
	if bid.ReserveKW > 0 {
		money := h.money("Where the money goes", bid)
		if len(h.rungsOf(bid)) > 1 {
			page.add(money, h.penalties(bid))
		} else {
			money.Chart.Width, money.Half = wide, false
			page.add(money)
		}
	}
	page.add(costTable(bid))
	if bid.ReserveKW > 0 {
		page.add(followingTable(bid))
	}
	return page
}

func verdict(bid bidding.Result) (headline, lead string) {
	name := bidName(bid.EnergyKW, bid.ReserveKW)
	const loses = -0.005 // Less rounds to no cents.
	switch {
	case !bid.NetBenefitUSD.Known():
		return "Do not bid " + name + ": the building cannot deliver it.", capitalised(bid.Reason) + ". So the bid has no policy and no figures."
	case !bid.Eligible:
		return "Do not bid " + name + ": it is ineligible.", capitalised(bid.Reason) + ". The figures below are what it would come to if it were allowed."
	case bid.ReserveKW == 0:
		lead = "With no reserve the internal price is constant, and there is no signal to follow."
		if bid.NetBenefitUSD > loses {
			return "A bid of " + name + " costs no more than the best bid with no reserve.", lead
		}
	case bid.NetBenefitUSD > loses:
		return fmt.Sprintf("A bid of %s is expected to gain %s in the hour.", name, dollars(bid.NetBenefitUSD)),
			"That is over the best bid with no reserve." + describeBreakeven(bid) + describeRisk(bid)
	default:
		lead = "That is against the best bid with no reserve." + describeBreakeven(bid)
	}
	return fmt.Sprintf("Do not bid %s at these prices: it would lose %s in the hour.", name, dollars(-bid.NetBenefitUSD)), lead
}

func describeBreakeven(bid bidding.Result) string {
	if !bid.BreakevenUSDPerMW.Known() {
		return ""
	}
	return fmt.Sprintf(" It breaks even at a reserve price of %s $/MW.", number(centUp(bid.BreakevenUSDPerMW), 2))
}

func costTable(bid bidding.Result) section {
	t := &table{Columns: []column{textColumn("Part"), numberColumn("$ for the hour", "")}}
	add := func(class, name string, usd bidding.Figure) { t.add(class, textCell(name), numberCell(usd, 2)) }
	add("", "Energy", bid.EnergyCostUSD)
	add("", "Reserve credit", -bid.ReserveCreditUSD)
	add("", "Tracking cost", bid.TrackingCostUSD)
	add("", "Occupants' utility", -bid.UtilityUSD)
	add(chosenRow, "Expected cost", bid.ExpectedCostUSD)
	add("", "Cost of the baseline", bid.ExpectedCostUSD+bid.NetBenefitUSD)
	add(chosenRow, "Net benefit", bid.NetBenefitUSD)
	note := "Income and utility count as negative costs."
	if e := bid.StandardErrors; e != nil && e.NetBenefitUSD > 0 {
		size := "$" + number(e.NetBenefitUSD, 3)
		if e.NetBenefitUSD < 0.001 {
			size = "under $0.001"
		}
		note += " The net benefit has a standard error of " + size + "."
	}
	return section{Title: "The hour's cost", Note: note, Table: t, Half: true}
}

func followingTable(bid bidding.Result) section {
	t := &table{Columns: []column{textColumn("Figure"), numberColumn("Value", ""), textColumn("Unit")}}
	add := func(name, value, unit string) { t.add("", textCell(name), textCell(value), textCell(unit)) }
	add("Score", number(bid.Score, 3), "")
	add("Mean absolute tracking error", number(bid.TrackingErrorKW, 2), "kW")
	add("As a share of the reserve", number(100*float64(bid.TrackingErrorKW)/bid.ReserveKW, 1), "%")
	add("Mean load", number(bid.MeanLoadKW, 2), "kW")
	add("Mean internal price", number(bid.MeanPriceUSDPerMWh, 2), "$/MWh")
	add("Utility loss", number(bid.UtilityLossUSD, 2), "$")
	add("Penalty", fmt.Sprintf("%.4g", bid.Penalty), penaltyUnit)
	if bid.OutsideComfort != nil {
		add("Time outside the comfort band", number(100**bid.OutsideComfort, 2), "%")
	}
	return section{Title: "How the building follows", Note: "Means over the long run.", Table: t, Half: true}
}
