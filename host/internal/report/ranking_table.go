package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/regbid/regbid/host/internal/assess"
	"github.com/regbid/regbid/host/internal/bidding"
)

// bidTable has a row for each bid, and says what its numbered statuses mean.
func (h Hour) bidTable() (t *table, statuses string) {
	apart, risk, below := h.apart(), numberColumn("5th pctl.", "net, $"), shortColumn(h.Rules)
	risk.pageOnly, below.pageOnly = apart, apart
	t = &table{Sortable: true, Columns: slices.Concat(
		[]column{numberColumn("Rank", ""), numberColumn("Energy", "kW")}, reserveColumns(apart, "kW"), cashColumns(), []column{risk}, offerColumns(apart),
		[]column{
			numberColumn("Score", ""), below,
			numberColumn("Unpaid", "%").unlessZero(), numberColumn("Error", "kW").onPageOnly(), textColumn("Status").onPageOnly(),
		})}
	var reasons []string
	for i, bid := range h.Bids {
		rank, class, status, money := float64(i+1), classIf(i == 0, chosenRow), "eligible", accountOfBid(bid).cashCells()
		if bid.Baseline {
			status, money[2].Text = "baseline", "baseline"
		}
		if !bid.Eligible {
			if !slices.Contains(reasons, bid.Reason) {
				reasons = append(reasons, bid.Reason)
				statuses = sentences(statuses, fmt.Sprintf("Ineligible (%d): %s.", len(reasons), bid.Reason))
			}
			rank, class, status = math.NaN(), faintRow, fmt.Sprintf("ineligible\u00a0(%d)", 1+slices.Index(reasons, bid.Reason))
		}
		rankCell := numberCell(rank, 0)
		if bid.Method == assess.Screened {
			rankCell.Text = screenedMark + rankCell.Text
		}
		ofReserve := func(x bidding.Figure, decimals int) cell {
			if bid.ReserveKW == 0 {
				return cell{}
			}
			return numberCell(x, decimals)
		}
		power := func(kW float64) cell { return keyedCell(short(kW), kW) }
		offers := sidesOf(bid).offerCells(apart, h.Prices, centUp(bid.BreakevenUSDPerMW))
		if bid.ReserveKW == 0 {
			clear(offers)
		}
		t.add(class, slices.Concat(
			[]cell{rankCell, power(bid.EnergyKW)}, sidesOf(bid).cells(apart, power), money, []cell{ofReserve(bid.NetBenefitP5USD, 2)}, offers,
			[]cell{
				ofReserve(bid.Score, 3),
				ofReserve(100*h.shortChance(bid), 1), ofReserve(100*bid.ForfeitChance, 1), ofReserve(bid.TrackingErrorKW, 1), textCell(status),
			})...)
	}
	return t, statuses
}

const screenedMark = "~"

func (h Hour) screenedNote() string {
	if !slices.ContainsFunc(h.Bids, func(bid bidding.Result) bool { return bid.Method == assess.Screened }) {
		return ""
	}
	return screenedMark + " marks a screened bid, whose figures are interpolated; `regbid evaluate` assesses it in full."
}

// rerankingNote is for a chart that ranks again at other prices.
func (h Hour) rerankingNote() string {
	if h.screenedNote() == "" {
		return ""
	}
	return "Most figures are screened; `regbid rank` at those prices assesses its best bid in full."
}

func (h Hour) everyBid() section {
	t, statuses := h.bidTable()
	return section{Title: "Every bid", Table: t.trimmed(), Note: sentences(
		"Bids are ranked by net benefit.", either(h.apart(), sidesNote, "The offer is the reserve price at which selling breaks even."),
		either(h.Rules == ercotRules, ercotScore, "An interval may score below the market's minimum, or so low that it is unpaid; the chances are given."),
		h.screenedNote(), statuses)}
}

// bestBids leaves out, unless all are asked for, the ineligible and those far down that are not the best of their size.
func (h Hour) bestBids(all bool) section {
	const best = 8
	t, _ := h.bidTable()
	rows, sizesShown, hidden := t.Rows, map[Sides]bool{}, 0
	t.Rows = nil
	apart := h.apart()
	for i, bid := range h.Bids {
		size := sidesOf(bid)
		if apart && size.meanKW() > 0 {
			// Sizes are too many to show each, so one bid stands for its kind.
			size = Sides{UpKW: float64(1 + size.leanIndex())}
		}
		switch {
		case all || bid.Eligible && (i < best || !sizesShown[size] || bid.Baseline):
			t.Rows, sizesShown[size] = append(t.Rows, rows[i]), true
		case bid.Eligible:
			hidden++
		}
	}
	shown := section{Title: "Bids, by net benefit", Table: t.trimmed(), Note: sentences(either(apart, sidesNote, ""), h.screenedNote())}
	if hidden > 0 {
		shown.Note = sentences(shown.Note, "--all shows "+counted(hidden, "more eligible bid")+".")
	}
	return shown
}
