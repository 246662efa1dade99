package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/regbid/regbid/host/internal/assess"
	"github.com/regbid/regbid/host/internal/bidding"
)

// ineligibleBids gives each reason once, with its bids by size of reserve.
func ineligibleBids(bids []bidding.Result) []BriefList {
	var reasons []string
	byReason := map[string][]bidding.Result{}
	for _, bid := range bids {
		if !bid.Eligible {
			if byReason[bid.Reason] == nil {
				reasons = append(reasons, bid.Reason)
			}
			byReason[bid.Reason] = append(byReason[bid.Reason], bid)
		}
	}
	if len(reasons) == 0 {
		return nil
	}
	list := BriefList{Title: "Ineligible"}
	for _, reason := range reasons {
		group := byReason[reason]
		slices.SortFunc(group, func(a, b bidding.Result) int {
			return cmp.Or(cmp.Compare(a.ReserveKW, b.ReserveKW), cmp.Compare(sidesOf(a).UpKW, sidesOf(b).UpKW), cmp.Compare(a.EnergyKW, b.EnergyKW))
		})
		var sizes []string
		for len(group) > 0 {
			end := slices.IndexFunc(group, func(b bidding.Result) bool { return sidesOf(b) != sidesOf(group[0]) })
			if end < 0 {
				end = len(group)
			}
			sizes, group = append(sizes, describeSize(group[:end])), group[end:]
		}
		list.Items = append(list.Items, capitalised(reason)+": "+strings.Join(sizes, "; ")+".")
	}
	return []BriefList{list}
}

// describeSize names bids that share their reserve.
func describeSize(bids []bidding.Result) string {
	var energies []string
	for _, bid := range bids {
		energies = append(energies, plainKW(bid.EnergyKW))
	}
	text := fmt.Sprintf("%s with %s kW of energy", sidesOf(bids[0]).name(plainKW), strings.Join(energies, " or "))
	if len(energies) > 3 {
		text = fmt.Sprintf("%s with %d amounts of energy from %s to %s kW",
			sidesOf(bids[0]).name(plainKW), len(energies), energies[0], energies[len(energies)-1])
	}
	if best := slices.MaxFunc(bids, func(a, b bidding.Result) int { return cmp.Compare(a.Score, b.Score) }); best.Score.Known() {
		screened := ""
		if best.Method == assess.Screened {
			screened = "screened "
		}
		text += " (" + screened + "score up to " + number(best.Score, 3) + ")"
	}
	return text
}

func plainKW(powerKW float64) string { return plainNumber.Replace(short(powerKW)) }
