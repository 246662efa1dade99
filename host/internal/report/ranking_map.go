package report

import (
	"cmp"
	"slices"

	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/host/internal/report/chart"
)

// benefitMap draws net benefit over energy and reserve.
func (h Hour) benefitMap() section {
	const title = "Net benefit of each bid"
	bids := slices.DeleteFunc(slices.Clone(h.Bids), func(b bidding.Result) bool { return b.Baseline })
	if len(bids) == 0 {
		return section{Title: title, Note: "There is no bid to compare with the baseline."}
	}
	slices.SortFunc(bids, func(a, b bidding.Result) int {
		return cmp.Or(cmp.Compare(a.ReserveKW, b.ReserveKW), cmp.Compare(a.EnergyKW, b.EnergyKW))
	})
	energies, x := levels("Energy bought (kW)", bids, func(b bidding.Result) float64 { return b.EnergyKW })
	reserves, y := levels("Reserve sold (kW)", bids, func(b bidding.Result) float64 { return b.ReserveKW })
	scale := benefitScale(bids)
	eligible := chart.Boxes{Style: chart.Cells}
	ineligible := chart.Boxes{Name: "Ineligible", Style: chart.Crossed, Colour: chart.Pale}
	best := chart.Boxes{Name: "Best bid", Style: chart.Outlined, Colour: chart.Orange}
	column := func(bid bidding.Result) int { return slices.Index(energies, bid.EnergyKW) }
	for i, bid := range bids {
		box := chart.Cell(column(bid), slices.Index(reserves, bid.ReserveKW))
		// A search tries other energies for each reserve, so a cell reaches halfway to the next in its row.
		if i > 0 && bids[i-1].ReserveKW == bid.ReserveKW {
			box.X0 = float64(column(bids[i-1])+column(bid)) / 2
		}
		if i+1 < len(bids) && bids[i+1].ReserveKW == bid.ReserveKW {
			box.X1 = float64(column(bid)+column(bids[i+1])) / 2
		}
		if first := h.Bids[0]; bid.EnergyKW == first.EnergyKW && bid.ReserveKW == first.ReserveKW {
			best.Boxes = append(best.Boxes, box)
		}
		if box.Tip = bidTip(bid); !bid.Eligible {
			ineligible.Boxes = append(ineligible.Boxes, box)
			continue
		}
		box.Colour, box.Label = scale.Colour(float64(bid.NetBenefitUSD)), compact(bid.NetBenefitUSD)
		eligible.Boxes = append(eligible.Boxes, box)
	}
	c := &chart.Chart{Width: wide, Height: 46 + min(max(40*float64(len(reserves)), 110), 420), X: x, Y: y, Marks: []chart.Mark{eligible, ineligible, best}}
	if len(eligible.Boxes) > 0 {
		c.Scale = scale
	}
	return figure(title, "In dollars for the hour, against the baseline: the best bid with no reserve. Blank places were not tried.", c)
}

// levels returns the distinct values among some bids, and an axis with a band for each.
func levels(title string, bids []bidding.Result, of func(bidding.Result) float64) ([]float64, chart.Axis) {
	var values []float64
	for _, bid := range bids {
		values = append(values, of(bid))
	}
	slices.Sort(values)
	values = slices.Compact(values)
	return values, chart.Categories(title, shortAll(values))
}

func shortAll(values []float64) (labels []string) {
	for _, value := range values {
		labels = append(labels, short(value))
	}
	return labels
}

// benefitScale does not let a few hopeless bids wash out the differences among good ones.
func benefitScale(bids []bidding.Result) *chart.Scale {
	var low, high float64
	for _, bid := range bids {
		if bid.Eligible {
			low, high = min(low, float64(bid.NetBenefitUSD)), max(high, float64(bid.NetBenefitUSD))
		}
	}
	if high >= 0.01 {
		low = max(low, -high)
	}
	return chart.NewScale("Net benefit ($)", low, high)
}

func bidTip(bid bidding.Result) string {
	tip := []string{bidName(bid.EnergyKW, bid.ReserveKW)}
	if !bid.Eligible {
		tip = append(tip, "Ineligible: "+bid.Reason)
	}
	if bid.NetBenefitUSD.Known() {
		tip = append(tip, "Net benefit "+dollars(bid.NetBenefitUSD))
		if bid.ReserveKW > 0 {
			tip = append(tip, "Offer price "+number(centUp(bid.BreakevenUSDPerMW), 2)+" $/MW",
				"Score "+number(bid.Score, 3), "Utility loss "+dollars(bid.UtilityLossUSD))
		}
	}
	return lines(tip...)
}
