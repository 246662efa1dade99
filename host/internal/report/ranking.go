package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/host/internal/market"
)

// Hour is a stored ranking or evaluation.
type Hour struct {
	Run
	// Start is zero if the prices were given.
	Start              time.Time
	Prices             market.Prices
	PriceSource, Rules string
	// Bids has at least one, and the best first.
	Bids      []bidding.Result
	Catalogue *bidding.Catalogue
	// Exhibit is there for an evaluated bid that sells reserve.
	Exhibit *bidding.Exhibit
}

// Ranking returns the page of a ranking.
func Ranking(h Hour) *Page {
	page := &Page{Kind: "Ranking", Run: h.Run, Context: h.context(), Tiles: h.tiles(h.Bids[0])}
	page.Headline, page.Lead = h.recommendation()
	page.add(h.benefitMap())
	if seller, found := h.bestSeller(); found {
		title := "Where the best bid's money goes"
		if h.Bids[0].ReserveKW == 0 {
			title = "Where the money would go with reserve"
		}
		page.add(h.money(title, seller), h.penalties(seller))
	}
	if slices.ContainsFunc(h.Bids, isEligibleSeller) {
		page.add(h.supplyCurve(), h.priceMap())
	}
	page.add(h.bidTable())
	return page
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

func (h Hour) recommendation() (headline, lead string) {
	best := h.Bids[0]
	if best.ReserveKW > 0 {
		offered := ""
		if best.BreakevenUSDPerMW.Known() {
			offered = fmt.Sprintf(", offered at %s\u00a0$/MW", number(centUp(best.BreakevenUSDPerMW), 2))
		}
		return fmt.Sprintf("Buy %s kW of energy and sell %s kW of reserve%s.", short(best.EnergyKW), short(best.ReserveKW), offered),
			fmt.Sprintf("That is expected to gain %s in the hour over selling no reserve.%s", dollars(best.NetBenefitUSD), describeRisk(best))
	}
	headline = fmt.Sprintf("Buy %s kW of energy and sell no reserve.", short(best.EnergyKW))
	if first, found := h.firstToPay(); found {
		return headline, fmt.Sprintf("Reserve starts to pay at %s $/MW, with %s.",
			number(centUp(first.BreakevenUSDPerMW), 2), bidName(first.EnergyKW, first.ReserveKW))
	}
	switch i := slices.IndexFunc(h.Bids, func(b bidding.Result) bool { return b.ReserveKW > 0 }); {
	case i < 0:
		return headline, "The scenario lists no bid that sells reserve."
	case h.Bids[i].Eligible:
		return headline, "No bid would be paid for its reserve, at any price."
	default:
		return headline, fmt.Sprintf("No bid that sells reserve is eligible. With %s, %s.",
			bidName(h.Bids[i].EnergyKW, h.Bids[i].ReserveKW), h.Bids[i].Reason)
	}
}

func describeRisk(bid bidding.Result) string {
	switch {
	case bid.ReserveKW == 0 || !bid.NetBenefitP5USD.Known():
		return ""
	case bid.NetBenefitP5USD < 0:
		return fmt.Sprintf(" One hour in twenty would lose more than %s.", dollars(-bid.NetBenefitP5USD))
	}
	return fmt.Sprintf(" One hour in twenty would gain less than %s.", dollars(bid.NetBenefitP5USD))
}

func (h Hour) context() []string {
	var context []string
	if !h.Start.IsZero() {
		context = append(context, h.hour(h.Start))
	}
	source := strings.Replace(h.PriceSource, "example", "made-up", 1)
	return append(context,
		fmt.Sprintf("%s prices: energy %s $/MWh, reserve %s $/MW", source, number(h.Prices.EnergyUSDPerMWh, 2), number(h.Prices.ReserveUSDPerMW(), 2)),
		"rules "+h.Rules)
}

func (h Hour) tiles(bid bidding.Result) []tile {
	if !bid.NetBenefitUSD.Known() {
		return nil
	}
	if bid.ReserveKW == 0 {
		return []tile{
			{"Energy", short(bid.EnergyKW), "kW"},
			{"Energy cost", dollars(bid.EnergyCostUSD), ""},
			{"Occupants' utility", dollars(bid.UtilityUSD), ""},
			{"Constant internal price", number(bid.MeanPriceUSDPerMWh, 2), "$/MWh"},
		}
	}
	needed := ""
	if minimum := h.Catalogue.Terms.MinScore; minimum > 0 {
		needed = fmt.Sprintf("(minimum %g)", minimum)
	}
	tiles := []tile{
		{"Net benefit", dollars(bid.NetBenefitUSD), "in the hour"},
		{"Offer price (break-even)", number(centUp(bid.BreakevenUSDPerMW), 2), "$/MW"},
		{"Score", number(bid.Score, 3), needed},
		{"Tracking error", number(bid.TrackingErrorKW, 1), "kW"},
	}
	if h.Catalogue.Terms.Forfeits(0) {
		tiles = append(tiles, tile{"Unpaid intervals", number(100*bid.ForfeitChance, 1), "%"})
	}
	return tiles
}

func (h Hour) bidTable() section {
	t := &table{Sortable: true, Columns: []column{
		numberColumn("Rank", ""), numberColumn("Energy", "kW"), numberColumn("Reserve", "kW"), numberColumn("Net benefit", "$"),
		numberColumn("5th pctl.", "$"), numberColumn("Offer price", "$/MW"), numberColumn("Score", ""), numberColumn("Unpaid", "%"),
		numberColumn("Error", "kW"), numberColumn("Utility loss", "$"), textColumn("Status"),
	}}
	note := "The offer price is the reserve price at which a bid breaks even. Unpaid is the chance that an interval scores too low to be paid."
	var reasons []string
	for i, bid := range h.Bids {
		rank, class, status := float64(i+1), classIf(i == 0, chosenRow), "eligible"
		if bid.Baseline {
			status = "baseline"
		}
		if !bid.Eligible {
			if !slices.Contains(reasons, bid.Reason) {
				reasons = append(reasons, bid.Reason)
				note += fmt.Sprintf(" Ineligible (%d): %s.", len(reasons), bid.Reason)
			}
			rank, class, status = math.NaN(), faintRow, fmt.Sprintf("ineligible\u00a0(%d)", 1+slices.Index(reasons, bid.Reason))
		}
		ofReserve := func(x bidding.Figure, decimals int) cell {
			if bid.ReserveKW == 0 {
				return cell{}
			}
			return numberCell(x, decimals)
		}
		t.add(class, numberCell(rank, 0), keyedCell(short(bid.EnergyKW), bid.EnergyKW), keyedCell(short(bid.ReserveKW), bid.ReserveKW),
			numberCell(bid.NetBenefitUSD, 2), ofReserve(bid.NetBenefitP5USD, 2), ofReserve(bidding.Figure(centUp(bid.BreakevenUSDPerMW)), 2),
			ofReserve(bid.Score, 3), ofReserve(100*bid.ForfeitChance, 1), ofReserve(bid.TrackingErrorKW, 1), ofReserve(bid.UtilityLossUSD, 2),
			textCell(status))
	}
	return section{Title: "Every bid", Note: note, Table: t}
}
