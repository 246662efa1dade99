package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/host"
)

func printRankingTable(w io.Writer, ranking *host.Ranking, all bool) {
	printBrief(w, ranking.Brief(all), hourLine(ranking))
	printIneligible(w, ranking.Bids)
	printAssumptions(w, ranking.Audit, ranking.Run)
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
		energies = append(energies, words.Kilowatts(bid.EnergyKW))
	}
	text := fmt.Sprintf("%s kW of reserve with %s kW of energy", words.Kilowatts(bids[0].ReserveKW), strings.Join(energies, " or "))
	if len(energies) > 3 {
		text = fmt.Sprintf("%s kW of reserve with %d amounts of energy from %s to %s kW",
			words.Kilowatts(bids[0].ReserveKW), len(energies), energies[0], energies[len(energies)-1])
	}
	if best := slices.MaxFunc(bids, func(a, b host.Bid) int { return cmp.Compare(a.Score, b.Score) }); best.Score.Known() {
		screened := ""
		if best.Method == "screened" {
			screened = "screened "
		}
		text += " (" + screened + "score up to " + words.Fixed(best.Score, 3) + ")"
	}
	return text
}
