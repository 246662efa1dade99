package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/regbid/regbid/host/internal/report/chart"
)

// choice is the best bid at some prices.
type choice struct {
	energyKW float64
	Sides
	netBenefitUSD float64
}

// bestAt ranks again at other prices, with the hour's own split between capacity and mileage.
func (h Hour) bestAt(energyUSDPerMWh, reserveUSDPerMW float64) choice {
	prices, idle := h.Prices.WithReserveAt(reserveUSDPerMW), h.BidSet.Idle(energyUSDPerMWh)
	prices.EnergyUSDPerMWh = energyUSDPerMWh
	followingUSD := h.BidSet.Baseline(energyUSDPerMWh).CostUSD(energyUSDPerMWh) - idle.CostUSD(energyUSDPerMWh)
	if offer, _, sellingUSD := h.BidSet.Best(prices); offer != nil {
		upKW, downKW := offer.Sides()
		return choice{offer.EnergyKW, Sides{upKW, downKW}, followingUSD + sellingUSD}
	}
	return choice{math.Round(idle.LoadKW*10) / 10, Sides{}, followingUSD}
}

// energyName is that of the price that bids are ranked at.
func (h Hour) energyName() string {
	if h.hasTariff() {
		return "retail energy"
	}
	return "energy"
}

func (h Hour) reservePriceName() string {
	return either(h.apart(), "Up plus down price ($/MW)", "Reserve price ($/MW)")
}

func (h Hour) splitNote() string {
	return either(h.apart(), "Each price is split between up and down as this hour's is.", "")
}

func (c choice) tip(prices string) string {
	return lines(prices, bidName(c.energyKW, c.Sides), "Net benefit "+dollars(c.netBenefitUSD))
}

// reservePrices returns round prices from zero to well past both the hour's and the first at which reserve pays.
func (h Hour) reservePrices(steps float64) []float64 {
	high := max(2*h.Prices.ReserveUSDPerMW(), 10)
	if first, found := h.firstToPay(); found {
		high = max(high, 3*float64(first.BreakevenUSDPerMW))
	}
	return roundRange(min(0, h.Prices.ReserveUSDPerMW()), high, steps)
}

// roundRange covers low to high with multiples of a round step, in at most about so many steps.
func roundRange(low, high, steps float64) (values []float64) {
	step := chart.RoundStep((high - low) / steps)
	for k := math.Floor(low/step + 1e-9); k <= math.Ceil(high/step-1e-9); k++ {
		values = append(values, k*step)
	}
	return values
}

func (h Hour) supplyCurve() section {
	round := h.reservePrices(12)
	prices := roundRange(round[0], round[len(round)-1], 290)
	apart := h.apart()
	curve := chart.Line{Name: either(apart, "Up", "Best reserve"), Colour: chart.Blue, Steps: true}
	down := chart.Line{Name: "Down", Colour: chart.Vermilion, Dash: chart.Dashed, Steps: true}
	choices := make([]choice, len(prices))
	for i, price := range prices {
		choices[i] = h.bestAt(h.Prices.EnergyUSDPerMWh, price)
		curve.Points = append(curve.Points, chart.Point{X: price, Y: choices[i].UpKW})
		down.Points = append(down.Points, chart.Point{X: price, Y: choices[i].DownKW})
	}
	atPrice := func(price float64) string { return "Reserve at " + number(price, 2) + " $/MW" }
	best, price := h.Bids[0], h.Prices.ReserveUSDPerMW()
	chosen := choice{best.EnergyKW, sidesOf(best), float64(best.NetBenefitUSD)}
	tip := chosen.tip(atPrice(price))
	now := slices.Compact([]chart.Dot{{X: price, Y: chosen.UpKW, Tip: tip}, {X: price, Y: chosen.DownKW, Tip: tip}})
	return figure("Best reserve at each reserve price",
		sentences(fmt.Sprintf("The same bids ranked again, with %s held at %s $/MWh.", h.energyName(), number(h.Prices.EnergyUSDPerMWh, 2)), h.splitNote(), h.rerankingNote()),
		&chart.Chart{
			Width: wide, Height: 250,
			X: chart.Axis{Title: h.reservePriceName()}, Y: chart.Axis{Title: "Reserve sold (kW)", Include: []float64{0}},
			Marks: append(either(apart, []chart.Mark{curve, down}, []chart.Mark{curve}),
				chart.Readout{X: prices, Tip: func(i int) string { return choices[i].tip(atPrice(prices[i])) }},
				chart.Dots{Name: "This hour", Colour: chart.Orange, Style: chart.Large, Dots: now},
			),
		})
}

func (h Hour) priceMap() section {
	energy, largestKW := h.Prices.EnergyUSDPerMWh, 0.0
	energies, reserves := roundRange(min(0, energy), max(2*math.Abs(energy), 100), 11), h.reservePrices(12)
	for _, bid := range h.Bids {
		if bid.Eligible {
			largestKW = max(largestKW, bid.ReserveKW)
		}
	}
	apart := h.apart()
	scale := chart.NewScale(either(apart, "Mean reserve (kW)", "Reserve (kW)"), 0, largestKW)
	selling, idle := chart.Boxes{Style: chart.Cells}, chart.Boxes{Name: "No reserve", Style: chart.Cells, Colour: chart.Pale}
	for column, energyPrice := range energies {
		for row, reservePrice := range reserves {
			best, box := h.bestAt(energyPrice, reservePrice), chart.Cell(column, row)
			box.Label = fmt.Sprintf("%s / %s", roughly(either(apart, best.UpKW, best.energyKW)), roughly(best.DownKW))
			box.Tip = best.tip(fmt.Sprintf("%s at %s $/MWh, reserve at %s $/MW", capitalised(h.energyName()), short(energyPrice), short(reservePrice)))
			if best.meanKW() == 0 {
				idle.Boxes = append(idle.Boxes, box)
				continue
			}
			box.Colour = scale.Colour(best.meanKW())
			selling.Boxes = append(selling.Boxes, box)
		}
	}
	here := chart.Boxes{Name: "Nearest this hour", Style: chart.Outlined, Colour: chart.Orange,
		Boxes: []chart.Box{chart.Cell(nearest(energies, energy), nearest(reserves, h.Prices.ReserveUSDPerMW()))}}
	return figure("Best bid at other prices", sentences("Each cell gives "+either(apart, "up / down", "energy / reserve")+" in kW.", h.splitNote(), h.rerankingNote()), &chart.Chart{
		Width: wide, Height: 46 + 26*float64(len(reserves)), Scale: scale, Marks: []chart.Mark{selling, idle, here},
		X: chart.Categories(capitalised(h.energyName())+" price ($/MWh)", shortAll(energies)), Y: chart.Categories(h.reservePriceName(), shortAll(reserves)),
	})
}

// roughly writes a power in at most five characters, for a label.
func roughly(powerKW float64) string {
	if powerKW >= 10_000 {
		return fmt.Sprintf("%.3gk", math.Round(powerKW/100)/10)
	}
	if powerKW >= 100 {
		return fmt.Sprintf("%.0f", powerKW)
	}
	return short(math.Round(powerKW*10) / 10)
}

func nearest(values []float64, target float64) int {
	distances := make([]float64, len(values))
	for i, value := range values {
		distances[i] = math.Abs(value - target)
	}
	return slices.Index(distances, slices.Min(distances))
}
