package report

import (
	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/host/internal/report/chart"
)

// part is one step from nothing to the net benefit.
type part struct {
	name, meaning string
	usd           float64
}

// moneyParts add up to the net benefit. The last is what the stored figures leave:
// the change from the baseline in the energy bill and in the steady value of the load.
func moneyParts(bid bidding.Result, metered bool) []part {
	tracking := part{"Tracking", "The credit lost to a score below 1", -float64(bid.TrackingCostUSD)}
	if !metered {
		tracking.meaning = "The penalty on the squared error"
	}
	credit, loss := float64(bid.ReserveCreditUSD), float64(bid.UtilityLossUSD)
	return []part{
		{"Credit", "The reserve sold, at its full price", credit},
		tracking,
		{"Utility loss", "What occupants lose as the internal price moves", -loss},
		{"Load shift", "The change in the energy bill and in occupants' utility from a mean load other than the baseline's",
			float64(bid.NetBenefitUSD) - credit - tracking.usd + loss},
	}
}

func (h Hour) money(title string, bid bidding.Result) section {
	gains, costs := chart.Boxes{Name: "Gain", Colour: chart.Sky}, chart.Boxes{Name: "Cost", Colour: chart.Orange}
	var names []string
	bar := func(p part, from float64) chart.Box {
		x := float64(len(names))
		names = append(names, p.name)
		return chart.Box{X0: x - 0.36, X1: x + 0.36, Y0: from, Y1: from + p.usd, Label: dollars(p.usd), Tip: lines(p.name+": "+dollars(p.usd), p.meaning)}
	}
	total := 0.0
	for _, p := range moneyParts(bid, h.Catalogue.Terms.Metered) {
		if box := bar(p, total); p.usd > 0 {
			gains.Boxes = append(gains.Boxes, box)
		} else {
			costs.Boxes = append(costs.Boxes, box)
		}
		total += p.usd
	}
	net := chart.Boxes{Name: "Net benefit", Colour: chart.Blue,
		Boxes: []chart.Box{bar(part{"Net", "Against the best bid with no reserve", float64(bid.NetBenefitUSD)}, 0)}}
	return figure(title, "For "+qualifiedName(bid)+". Load shift is the cost of a mean load other than the baseline's.", &chart.Chart{
		Width: half, Height: 280, X: chart.Categories("", names), Y: chart.Axis{Title: "$ for the hour"}, Marks: []chart.Mark{gains, costs, net},
	})
}

func qualifiedName(bid bidding.Result) string {
	if !bid.Eligible {
		return bidName(bid.EnergyKW, bid.ReserveKW) + ", which is ineligible"
	}
	return bidName(bid.EnergyKW, bid.ReserveKW)
}
