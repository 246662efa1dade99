package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/regbid/regbid/host"
)

// shownBids is how many of the best bids the table shows. The best of each size of reserve is shown too.
const shownBids = 8

func printRankingTable(w io.Writer, ranking *host.Ranking, all bool) {
	printRecommendation(w, ranking.Bids)
	fmt.Fprintln(w)
	printHourLine(w, ranking)
	fmt.Fprintln(w)

	bids := newTable(numberColumn("Rank"), numberColumn("Energy\nkW"), numberColumn("Reserve\nkW"),
		numberColumn("Net benefit\n$"), numberColumn("5th pctl.\n$"), numberColumn("Offer price\n$/MW"), numberColumn("Score"),
		numberColumn("Unpaid\n%"), numberColumn("Error\nkW"), numberColumn("Utility loss\n$"))
	sizesShown, hidden := map[float64]bool{}, 0
	for i, bid := range ranking.Bids {
		if !bid.Eligible && !all {
			continue
		}
		if !all && i >= shownBids && sizesShown[bid.ReserveKW] && !bid.Baseline {
			hidden++
			continue
		}
		sizesShown[bid.ReserveKW] = true
		bids.addStyled(rowStyle(i, bid), bidCells(i, bid)...)
	}
	bids.print(w)
	if hidden > 0 {
		fmt.Fprintln(w, styled(w, styleFaint, "--all shows "+counted(hidden, "more eligible bid")+"."))
	}
	printIneligible(w, ranking.Bids)
	printAssumptions(w, ranking.Audit, ranking.Run)
}

func printRecommendation(w io.Writer, bids []host.Bid) {
	best := bids[0]
	if best.ReserveKW > 0 {
		fmt.Fprintln(w, styled(w, styleGood, fmt.Sprintf("Buy %s kW of energy and sell %s kW of reserve, offered at %s $/MW.",
			kilowatts(best.EnergyKW), kilowatts(best.ReserveKW), offerPrice(best))))
		printParagraph(w, "That gains %s in the hour over selling no reserve.", dollars(best.NetBenefitUSD))
		return
	}
	fmt.Fprintln(w, styled(w, styleGood, fmt.Sprintf("Buy %s kW of energy and sell no reserve.", kilowatts(best.EnergyKW))))
	sellers := slices.DeleteFunc(slices.Clone(bids), func(b host.Bid) bool {
		return !b.Eligible || b.ReserveKW == 0 || !b.BreakevenUSDPerMW.Known()
	})
	if len(sellers) == 0 {
		printParagraph(w, "No bid that sells reserve is eligible.")
		return
	}
	first := slices.MinFunc(sellers, func(a, b host.Bid) int { return cmp.Compare(a.BreakevenUSDPerMW, b.BreakevenUSDPerMW) })
	printParagraph(w, "Reserve starts to pay at %s $/MW, with %s kW of energy and %s kW of reserve.",
		offerPrice(first), kilowatts(first.EnergyKW), kilowatts(first.ReserveKW))
}

func rowStyle(place int, bid host.Bid) style {
	switch {
	case place == 0:
		return styleGood
	case !bid.Eligible:
		return styleFaint
	}
	return stylePlain
}

func bidCells(place int, bid host.Bid) []string {
	rank := absent
	if bid.Eligible {
		rank = strconv.Itoa(place + 1)
	}
	cells := []string{rank, kilowatts(bid.EnergyKW), kilowatts(bid.ReserveKW), fixed(bid.NetBenefitUSD, 2)}
	if bid.Baseline {
		cells[3] = "baseline"
	}
	if bid.ReserveKW == 0 {
		return cells
	}
	return append(cells, fixed(bid.NetBenefitP5USD, 2), offerPrice(bid), fixed(bid.Score, 3),
		fixed(100*bid.ForfeitChance, 1), fixed(bid.TrackingErrorKW, 1), fixed(bid.UtilityLossUSD, 2))
}

// printIneligible gives each reason once, with its bids by size of reserve.
func printIneligible(w io.Writer, bids []host.Bid) {
	var reasons []string
	byReason := map[string][]host.Bid{}
	for _, bid := range bids {
		if !bid.Eligible {
			if byReason[bid.Reason] == nil {
				reasons = append(reasons, bid.Reason)
			}
			byReason[bid.Reason] = append(byReason[bid.Reason], bid)
		}
	}
	if len(reasons) > 0 {
		fmt.Fprintln(w, "\n"+styled(w, styleBold, "Ineligible"))
	}
	for _, reason := range reasons {
		group := byReason[reason]
		slices.SortFunc(group, func(a, b host.Bid) int {
			return cmp.Or(cmp.Compare(a.ReserveKW, b.ReserveKW), cmp.Compare(a.EnergyKW, b.EnergyKW))
		})
		var sizes []string
		for len(group) > 0 {
			end := slices.IndexFunc(group, func(b host.Bid) bool { return b.ReserveKW != group[0].ReserveKW })
			if end < 0 {
				end = len(group)
			}
			sizes, group = append(sizes, describeSize(group[:end])), group[end:]
		}
		printHanging(w, "- ", strings.ToUpper(reason[:1])+reason[1:]+": "+strings.Join(sizes, "; ")+".")
	}
}

// describeSize names bids that share their reserve.
func describeSize(bids []host.Bid) string {
	var energies []string
	for _, bid := range bids {
		energies = append(energies, kilowatts(bid.EnergyKW))
	}
	text := fmt.Sprintf("%s kW of reserve with %s kW of energy", kilowatts(bids[0].ReserveKW), strings.Join(energies, " or "))
	if len(energies) > 3 {
		text = fmt.Sprintf("%s kW of reserve with %d amounts of energy from %s to %s kW",
			kilowatts(bids[0].ReserveKW), len(energies), energies[0], energies[len(energies)-1])
	}
	if best := slices.MaxFunc(bids, func(a, b host.Bid) int { return cmp.Compare(a.Score, b.Score) }); best.Score.Known() {
		text += " (score up to " + fixed(best.Score, 3) + ")"
	}
	return text
}
