package report

import (
	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/host/internal/report/chart"
)

// benefitBars draws bids that differ only in their reserve, in its order.
func (h Hour) benefitBars(bids []bidding.Result) section {
	best := h.Bids[0]
	cash, net := chart.Boxes{Name: "Cash", Colour: chart.Sky}, chart.Boxes{Name: "Net benefit", Colour: chart.Blue}
	ineligible := chart.Boxes{Name: "Ineligible", Colour: chart.LightGrey}
	chosen := chart.Boxes{Name: "Best bid", Style: chart.Outlined, Colour: chart.Orange}
	differ := false
	for _, bid := range bids {
		differ = differ || shows(accountOfBid(bid).OccupantCostUSD)
	}
	title, width := "Net benefit of each bid", min(0.7, 0.12*float64(len(bids)))
	if differ {
		title, ineligible.Name = "Cash and net benefit of each bid", "Ineligible: cash, then net benefit"
	} else if best.Statement != nil {
		title, net.Name = "Cash from each bid", "Cash, which here equals net benefit"
	}
	var sizes []string
	undeliverable := ""
	for i, bid := range bids {
		sizes = append(sizes, short(bid.ReserveKW))
		if !bid.NetBenefitUSD.Known() {
			undeliverable = " A size with no bar is one that the building cannot deliver."
			continue
		}
		bar := func(bars *chart.Boxes, left, right float64, usd bidding.Figure) chart.Box {
			if !bid.Eligible {
				bars = &ineligible
			}
			box := chart.Box{X0: float64(i) + left*width, X1: float64(i) + right*width, Y1: float64(usd), Label: compact(usd), Tip: h.tip(bid)}
			bars.Boxes = append(bars.Boxes, box)
			return box
		}
		left := -0.5
		if differ {
			bar(&cash, -0.5, -0.02, bid.CashUSD)
			left = 0.02
		}
		if box := bar(&net, left, 0.5, bid.NetBenefitUSD); bid.ReserveKW == best.ReserveKW && bid.EnergyKW == best.EnergyKW {
			chosen.Boxes = append(chosen.Boxes, box)
		}
	}
	return figure(title, "Against "+accountOfBid(best).baseline()+"."+undeliverable, &chart.Chart{
		Width: wide, Height: 260, X: chart.Categories("Reserve sold (kW)", sizes), Y: chart.Axis{Title: "$ for the hour"},
		Marks: []chart.Mark{cash, net, ineligible, chosen},
	})
}
