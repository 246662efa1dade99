package report

import (
	"cmp"
	"slices"

	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/host/internal/report/chart"
)

// benefitChart draws net benefit over energy and reserve, or over reserve alone where that settles the energy.
func (h Hour) benefitChart() section {
	const title = "Net benefit of each bid"
	bids := slices.DeleteFunc(slices.Clone(h.Bids), func(b bidding.Result) bool { return b.Baseline })
	if len(bids) == 0 {
		return section{Title: title, Note: "There is no bid to compare with the baseline."}
	}
	slices.SortFunc(bids, func(a, b bidding.Result) int {
		return cmp.Or(cmp.Compare(a.ReserveKW, b.ReserveKW), cmp.Compare(a.EnergyKW, b.EnergyKW))
	})
	if h.apart() {
		return h.benefitByLean(bids)
	}
	reserves, y := levels("Reserve sold (kW)", bids, func(b bidding.Result) float64 { return b.ReserveKW })
	if _, hasFigures := h.bestSeller(); hasFigures && len(reserves) == len(bids) {
		return h.benefitBars(bids)
	}
	cells, x := placeBids(bids, reserves)
	scale := benefitScale(bids)
	eligible := chart.Boxes{Style: chart.Cells}
	ineligible := chart.Boxes{Name: "Ineligible", Style: chart.Crossed, Colour: chart.Pale}
	best := chart.Boxes{Name: "Best bid", Style: chart.Outlined, Colour: chart.Orange}
	for i, bid := range bids {
		box := cells[i]
		if first := h.Bids[0]; bid.EnergyKW == first.EnergyKW && bid.ReserveKW == first.ReserveKW {
			best.Boxes = append(best.Boxes, box)
		}
		if box.Tip = h.tip(bid); !bid.Eligible {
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
	return figure(title, "In dollars for the hour, against "+accountOfBid(h.Bids[0]).baseline()+". Blank places were not tried.", c)
}

// placeBids returns a cell for each bid, and the axis of energy. The bids are in order of reserve, then of energy.
// Listed energies may be spaced anyhow, and get a column each. A search tries other energies
// for each reserve, so its axis is to scale, and a cell reaches halfway to the next in its row.
func placeBids(bids []bidding.Result, reserves []float64) (cells []chart.Box, x chart.Axis) {
	energies, x := levels("Energy bought (kW)", bids, func(b bidding.Result) float64 { return b.EnergyKW })
	var gapsKW []float64
	for i, bid := range bids {
		cells = append(cells, chart.Cell(slices.Index(energies, bid.EnergyKW), slices.Index(reserves, bid.ReserveKW)))
		if i > 0 && bids[i-1].ReserveKW == bid.ReserveKW {
			gapsKW = append(gapsKW, bid.EnergyKW-bids[i-1].EnergyKW)
		}
	}
	if len(bids) >= len(energies)*len(reserves) || len(gapsKW) == 0 {
		return cells, x
	}
	slices.Sort(gapsKW)
	usualKW := gapsKW[len(gapsKW)/2]
	for i, bid := range bids {
		cells[i].X0, cells[i].X1 = bid.EnergyKW-usualKW/2, bid.EnergyKW+usualKW/2
		if i > 0 && bids[i-1].ReserveKW == bid.ReserveKW {
			cells[i].X0 = (bids[i-1].EnergyKW + bid.EnergyKW) / 2
			cells[i-1].X1 = cells[i].X0
		}
	}
	return cells, chart.Axis{Title: x.Title, Tight: true}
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

func (h Hour) tip(bid bidding.Result) string { return bidTip(bid, h.offerOf(bid)) }

func bidTip(bid bidding.Result, offer string) string {
	tip := []string{nameOf(bid)}
	if !bid.Eligible {
		tip = append(tip, "Ineligible: "+bid.Reason)
	}
	if a := accountOfBid(bid); a.netUSD.Known() {
		if a.CashUSD.Known() {
			tip = append(tip, "Cash "+dollars(a.CashUSD), "Occupants' cost "+dollars(a.OccupantCostUSD))
		}
		if tip = append(tip, "Net benefit "+dollars(a.netUSD)); bid.ReserveKW > 0 {
			tip = append(tip, "Offer price "+offer, "Score "+number(bid.Score, 3))
		}
	}
	return lines(tip...)
}
