package report

import (
	"math"
	"time"

	"github.com/regbid/regbid/host/internal/report/chart"
)

func (h History) cumulative() section {
	const mostPoints = 900 // About one a pixel.
	ledger := h.Strategies[0].Ledger
	every := (len(ledger) + mostPoints - 1) / mostPoints
	c := &chart.Chart{Width: wide, Height: 320, X: chart.Time("Local time", h.From.In(h.Zone), h.To.In(h.Zone)), Y: chart.Axis{Title: "Net benefit so far ($)"}}
	var curves []chart.Line
	for _, s := range h.Strategies {
		line := chart.Line{Name: s.Name, Points: []chart.Point{{X: float64(ledger[0].Start.Unix())}}}
		line.Colour, line.Dash = s.style()
		total := 0.0
		for i, hour := range s.Ledger {
			if total += hour.NetBenefitUSD; (i+1)%every == 0 || i == len(ledger)-1 {
				line.Points = append(line.Points, chart.Point{X: float64(hour.Start.Add(time.Hour).Unix()), Y: total})
			}
		}
		curves = append(curves, line)
		c.Add(line)
	}
	var times []float64
	for _, p := range curves[0].Points {
		times = append(times, p.X)
	}
	c.Add(chart.Readout{X: times, Tip: func(i int) string {
		tip := []string{"Up to " + h.hour(time.Unix(int64(times[i]), 0))}
		for _, line := range curves {
			tip = append(tip, line.Name+": "+dollars(line.Points[i].Y))
		}
		return lines(tip...)
	}})
	return figure("Cumulative net benefit", "Against selling no reserve, at the actual prices.", c)
}

func (s Strategy) netBenefitIn(month string) float64 {
	for _, m := range s.Months {
		if m.Month == month {
			return m.NetBenefitUSD
		}
	}
	return math.NaN()
}

func (h History) months() section {
	months := h.Strategies[0].Months
	var names []string
	for _, month := range months {
		names = append(names, monthName(month.Month))
	}
	c := &chart.Chart{Width: wide, Height: 260, X: chart.Categories("Month", names), Y: chart.Axis{Title: "Net benefit ($)"}}
	count := float64(len(h.Strategies))
	width := min(0.8/count, 0.1*float64(len(months)))
	for k, s := range h.Strategies {
		bars := chart.Boxes{Name: s.Name}
		bars.Colour, _ = s.style()
		for i, month := range months {
			left, usd := float64(i)+(float64(k)-count/2)*width, s.netBenefitIn(month.Month)
			bar := chart.Box{X0: left + 0.05*width, X1: left + 0.95*width, Y1: usd,
				Tip: lines(names[i]+", "+counted(month.Hours, "hour"), s.Name+": "+dollars(usd))}
			if len(months) <= 3 {
				bar.Label = compact(usd)
			}
			bars.Boxes = append(bars.Boxes, bar)
		}
		c.Add(bars)
	}
	return figure("Net benefit by month", "Bars are in the order of the legend. A month counts only its hours within the backtest.", c)
}
