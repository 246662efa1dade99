package report

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/regbid/regbid/host/internal/report/chart"
)

// hourlyChart returns a chart of the day that shows each hour's bid on hover, once it has its other marks.
func (d Day) hourlyChart(quantity string, marks ...chart.Mark) *chart.Chart {
	var middles []float64
	for _, hour := range d.Hours {
		middles = append(middles, float64(hour.Start.Unix())+1800)
	}
	readout := chart.Readout{X: middles, Tip: func(i int) string {
		hour := d.Hours[i]
		offer, reserve := number(hour.entered().USDPerMW, 2)+" $/MW", "reserve at "+number(hour.ReserveUSDPerMW(), 2)+" $/MW"
		if d.apart() && hour.Apart {
			offer, reserve = hour.entered().describeOffers(hour.Prices, hour.entered().USDPerMW), describeSidePrices(hour.Prices)
		}
		return lines(d.hour(hour.Start), bidTip(hour.Result, offer), fmt.Sprintf("Energy at %s $/MWh, %s", number(hour.EnergyUSDPerMWh, 2), reserve))
	}}
	return &chart.Chart{
		Width: wide, Height: 260, Marks: append(marks, readout), Y: chart.Axis{Title: quantity, Include: []float64{0}},
		X: chart.Time("Local time", d.Hours[0].Start.In(d.Zone), d.Hours[len(d.Hours)-1].Start.Add(time.Hour).In(d.Zone)),
	}
}

// steps holds a value through each hour, and breaks where an hour is missing.
func (d Day) steps(line chart.Line, of func(DayHour) float64) chart.Line {
	for i, hour := range d.Hours {
		if i > 0 && hour.Start.Sub(d.Hours[i-1].Start) > time.Hour {
			line.Points = append(line.Points, chart.Point{Y: math.NaN()})
		}
		start := float64(hour.Start.Unix())
		line.Points = append(line.Points, chart.Point{X: start, Y: of(hour)}, chart.Point{X: start + 3600, Y: of(hour)})
	}
	return line
}

func (d Day) bidChart() section {
	band := chart.Boxes{Name: "Reserve, up and down", Colour: chart.Sky}
	standby := chart.Boxes{Name: "Standby offer", Colour: chart.LightGrey}
	for _, hour := range d.Hours {
		start, offer, bars := float64(hour.Start.Unix()), hour.entered(), &band
		if hour.Standby != nil {
			bars = &standby
		}
		if offer.meanKW() > 0 {
			bars.Boxes = append(bars.Boxes, chart.Box{X0: start + 90, X1: start + 3510, Y0: offer.EnergyKW - offer.UpKW, Y1: offer.EnergyKW + offer.DownKW})
		}
	}
	energy := d.steps(chart.Line{Name: "Energy bought", Colour: chart.Ink}, func(h DayHour) float64 { return h.EnergyKW })
	return figure("The day's bids", sentences("The signal may ask for any load within an hour's bar.",
		either(d.apart(), "Up is the part below the energy bought, and down the part above it.", "")), d.hourlyChart("Power (kW)", band, standby, energy))
}

func (d Day) priceChart() section {
	line := func(i int, name string, of func(DayHour) float64) chart.Line {
		colour, dash := seriesStyle(i)
		return d.steps(chart.Line{Name: name, Colour: colour, Dash: dash}, of)
	}
	marks := []chart.Mark{
		line(0, "Reserve price ($/MW)", func(h DayHour) float64 { return h.ReserveUSDPerMW() }),
		line(1, "Offer price ($/MW)", func(h DayHour) float64 { return h.entered().USDPerMW }),
		line(2, "Energy price ($/MWh)", func(h DayHour) float64 { return h.EnergyUSDPerMWh }),
	}
	if d.apart() {
		side := func(i int, name string, of func(upUSDPerMW, downUSDPerMW float64) float64) []chart.Mark {
			price := line(i, name+" price ($/MW)", func(h DayHour) float64 { return of(h.Sides()) + h.MileageUSDPerMW/2 })
			offer := line(i, name+" offer ($/MW)", func(h DayHour) float64 { return of(h.entered().offers(h.Prices, h.entered().USDPerMW)) })
			price.Dash, offer.Dash = chart.Solid, chart.Dashed
			return []chart.Mark{price, offer}
		}
		marks = slices.Concat(side(0, "Up", func(up, _ float64) float64 { return up }), side(1, "Down", func(_, down float64) float64 { return down }), marks[2:])
	}
	if slices.ContainsFunc(d.Hours, DayHour.hasTariff) {
		marks = append(marks, line(3, "Retail price ($/MWh)", func(h DayHour) float64 { return float64(orUnknown(h.RetailUSDPerMWh)) }))
	}
	return figure("Prices and offers", "Reserve gains when its price is above the offer price.", d.hourlyChart("Price ($/MW or $/MWh)", marks...))
}
