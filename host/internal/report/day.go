package report

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/host/internal/report/chart"
)

// Day is a stored day of bids.
type Day struct {
	Run
	Rules         string
	NetBenefitUSD float64
	// Hours has at least one, in order of time.
	Hours []DayHour
}

// DayHour is an hour's best bid.
type DayHour struct {
	Start                            time.Time
	EnergyUSDPerMWh, ReserveUSDPerMW float64
	PriceSource                      string
	Closed                           bool
	bidding.Result
	// OfferUSDPerMW is NaN for a bid with no reserve.
	OfferUSDPerMW float64
	// StandbyKW, if not zero, is the reserve that would pay from StandbyUSDPerMW.
	StandbyKW, StandbyUSDPerMW float64
}

// DayPlan returns the page of a day's bids.
func DayPlan(d Day) *Page {
	date := d.Hours[0].Start.In(d.Zone).Format("Monday 2 January 2006")
	var selling int
	var largestKW, energyKWh float64
	var sources []string
	for _, hour := range d.Hours {
		if hour.ReserveKW > 0 {
			selling++
		}
		largestKW, energyKWh, sources = max(largestKW, hour.ReserveKW), energyKWh+hour.EnergyKW, append(sources, hour.PriceSource)
	}
	basis := strings.Join(slices.Compact(sources), ", then ") + " prices"
	page := &Page{
		Kind: "A day's bids", Run: d.Run, Context: []string{basis, "rules " + d.Rules},
		Headline: fmt.Sprintf("Sell reserve in %d of %s on %s.", selling, counted(len(d.Hours), "hour"), date),
		Lead:     fmt.Sprintf("At %s, that is expected to gain %s over selling no reserve.", basis, dollars(d.NetBenefitUSD)),
		Tiles: []tile{
			{"Net benefit", dollars(d.NetBenefitUSD), "in the day"},
			{"Hours with reserve", fmt.Sprint(selling), fmt.Sprintf("of %d", len(d.Hours))},
			{"Largest reserve", short(largestKW), "kW"},
			{"Energy bought", number(energyKWh/1000, 2), "MWh"},
		},
	}
	if selling == 0 {
		page.Headline, page.Lead = "Sell no reserve on "+date+".", "At "+basis+", no eligible bid would gain by it in any hour."
	}
	page.add(d.bidChart(), d.priceChart(), d.hourTable())
	return page
}

// hourlyChart returns a chart of the day that shows each hour's bid on hover, once it has its other marks.
func (d Day) hourlyChart(quantity string, marks ...chart.Mark) *chart.Chart {
	var middles []float64
	for _, hour := range d.Hours {
		middles = append(middles, float64(hour.Start.Unix())+1800)
	}
	readout := chart.Readout{X: middles, Tip: func(i int) string {
		hour := d.Hours[i]
		return lines(d.hour(hour.Start), bidTip(hour.Result),
			fmt.Sprintf("Energy at %s $/MWh, reserve at %s $/MW", number(hour.EnergyUSDPerMWh, 2), number(hour.ReserveUSDPerMW, 2)))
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
	for _, hour := range d.Hours {
		if start := float64(hour.Start.Unix()); hour.ReserveKW > 0 {
			band.Boxes = append(band.Boxes, chart.Box{X0: start + 90, X1: start + 3510, Y0: hour.EnergyKW - hour.ReserveKW, Y1: hour.EnergyKW + hour.ReserveKW})
		}
	}
	energy := d.steps(chart.Line{Name: "Energy bought", Colour: chart.Ink}, func(h DayHour) float64 { return h.EnergyKW })
	return figure("The day's bids", "The signal may ask for any load within an hour's bar.", d.hourlyChart("Power (kW)", band, energy))
}

func (d Day) priceChart() section {
	line := func(i int, name string, of func(DayHour) float64) chart.Line {
		colour, dash := seriesStyle(i)
		return d.steps(chart.Line{Name: name, Colour: colour, Dash: dash}, of)
	}
	return figure("Prices and offers", "Reserve gains when its price is above the offer price.", d.hourlyChart("Price ($/MW or $/MWh)",
		line(0, "Reserve price ($/MW)", func(h DayHour) float64 { return h.ReserveUSDPerMW }),
		line(1, "Offer price ($/MW)", func(h DayHour) float64 { return h.OfferUSDPerMW }),
		line(2, "Energy price ($/MWh)", func(h DayHour) float64 { return h.EnergyUSDPerMWh })))
}

func (d Day) hourTable() section {
	t := &table{Sortable: true, Columns: []column{
		textColumn("From"), numberColumn("Hour", "ending"), numberColumn("Energy", "MW"), numberColumn("Reserve", "MW"), numberColumn("Offer price", "$/MW"),
		numberColumn("Net benefit", "$"), numberColumn("Energy price", "$/MWh"), numberColumn("Reserve price", "$/MW"), textColumn("Note"),
	}}
	for i, hour := range d.Hours {
		var notes []string
		if hour.PriceSource != d.Hours[0].PriceSource {
			notes = append(notes, hour.PriceSource)
		}
		if hour.Closed {
			notes = append(notes, "closed")
		} else if hour.StandbyKW > 0 {
			notes = append(notes, fmt.Sprintf("%.6g MW pays from %s $/MW", hour.StandbyKW/1000, number(hour.StandbyUSDPerMW, 2)))
		}
		local := hour.Start.In(d.Zone)
		t.add(classIf(hour.ReserveKW == 0, faintRow), keyedCell(local.Format("15:04\u00a0MST"), float64(i)), countCell(local.Hour()+1),
			numberCell(hour.EnergyKW/1000, 3), numberCell(hour.ReserveKW/1000, 3), numberCell(hour.OfferUSDPerMW, 2), numberCell(hour.NetBenefitUSD, 2),
			numberCell(hour.EnergyUSDPerMWh, 2), numberCell(hour.ReserveUSDPerMW, 2), textCell(strings.Join(notes, "; ")))
	}
	return section{Title: "Bids to enter", Note: "The offer price is the break-even price, rounded up to a cent.", Table: t}
}
