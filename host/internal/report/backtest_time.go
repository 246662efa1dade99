package report

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/regbid/regbid/host/internal/backtest"
	"github.com/regbid/regbid/host/internal/report/chart"
	"github.com/regbid/regbid/store"
)

// moneyMeasure is what a chart of money over time shows.
type moneyMeasure struct {
	name   string
	ofHour func(store.LedgerHour) float64
	ofSums func(account) float64
}

var (
	netBenefit = moneyMeasure{"Net benefit", func(h store.LedgerHour) float64 { return h.NetBenefitUSD }, func(a account) float64 { return float64(a.netUSD) }}
	ownersCash = moneyMeasure{"Cash", func(h store.LedgerHour) float64 { return h.CashUSD }, func(a account) float64 { return float64(a.CashUSD) }}
)

// leadMeasure is cash, unless an early release stored the run without it.
func leadMeasure(s Strategy) moneyMeasure {
	if s.Statement == nil {
		return netBenefit
	}
	return ownersCash
}

// hourly leaves out the demand charge, which belongs to a month but is booked in whichever hour moves the peak.
func (m moneyMeasure) hourly(hour store.LedgerHour) float64 {
	if hour.LedgerCash == nil {
		return m.ofHour(hour)
	}
	return m.ofHour(hour) + hour.DemandChangeUSD
}

// demandCaveat goes with figures of hours and days.
func (h History) demandCaveat(subject string) string {
	if !slices.ContainsFunc(h.Strategies, func(s Strategy) bool { return shows(s.account().DemandChangeUSD) }) {
		return ""
	}
	return subject + " leaves out the demand charge, which belongs to the month."
}

// markRules draws a line at the first hour under each later rule set.
func (h History) markRules(c *chart.Chart, place func(time.Time) float64) *chart.Chart {
	ledger := h.Strategies[0].Ledger
	for i := 1; i < len(ledger); i++ {
		if hour := ledger[i]; hour.Rules != ledger[i-1].Rules {
			start := hour.Start.In(h.Zone)
			c.Add(chart.Rule{Name: "Rules " + hour.Rules + " from " + start.Format("2 Jan 2006"), At: place(start), Upright: true, Dash: chart.LongDash})
		}
	}
	return c
}

func (h History) cumulative(m moneyMeasure) section {
	const mostPoints = 900 // About one a pixel.
	ledger := h.Strategies[0].Ledger
	every := (len(ledger) + mostPoints - 1) / mostPoints
	c := &chart.Chart{Width: wide, Height: 320, X: chart.Time("Local time", h.From.In(h.Zone), h.To.In(h.Zone)), Y: chart.Axis{Title: m.name + " so far ($)"}}
	var curves []chart.Line
	for _, s := range h.Strategies {
		line := chart.Line{Name: s.Name, Points: []chart.Point{{X: float64(ledger[0].Start.Unix())}}}
		line.Colour, line.Dash = s.style()
		total := 0.0
		for i, hour := range s.Ledger {
			if total += m.ofHour(hour); (i+1)%every == 0 || i == len(ledger)-1 {
				line.Points = append(line.Points, chart.Point{X: float64(hour.Start.Add(time.Hour).Unix()), Y: total})
			}
		}
		curves = append(curves, line)
		c.Add(line)
	}
	h.markRules(c, func(t time.Time) float64 { return float64(t.Unix()) })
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
	return figure("Cumulative "+strings.ToLower(m.name), "Against "+h.Strategies[0].account().baseline()+", at the actual prices.", c)
}

func (m moneyMeasure) inMonth(s Strategy, name string) float64 {
	for _, month := range s.Months {
		if month.Month == name {
			return m.ofSums(accountOfSums(month.Sums))
		}
	}
	return math.NaN()
}

func (h History) months(m moneyMeasure) section {
	months := h.Strategies[0].Months
	var names []string
	for _, month := range months {
		names = append(names, monthName(month.Month))
	}
	c := &chart.Chart{Width: wide, Height: 260, X: chart.Categories("Month", names), Y: chart.Axis{Title: m.name + " ($)"}}
	count := float64(len(h.Strategies))
	width := min(0.8/count, 0.1*float64(len(months)))
	for k, s := range h.Strategies {
		bars := chart.Boxes{Name: s.Name}
		bars.Colour, _ = s.style()
		for i, month := range months {
			left, usd := float64(i)+(float64(k)-count/2)*width, m.inMonth(s, month.Month)
			bar := chart.Box{X0: left + 0.05*width, X1: left + 0.95*width, Y1: usd,
				Tip: lines(names[i]+", "+counted(month.Hours, "hour"), s.Name+": "+dollars(usd))}
			if len(months) <= 3 {
				bar.Label = compact(usd)
			}
			bars.Boxes = append(bars.Boxes, bar)
		}
		c.Add(bars)
	}
	h.markRules(c, func(t time.Time) float64 {
		i := slices.IndexFunc(months, func(month backtest.Month) bool { return month.Month == t.Format("2006-01") })
		return float64(i) - 0.5 + float64(t.Day()-1)/31
	})
	return figure(m.name+" by month", "Bars are in the order of the legend. A month counts only its hours within the backtest.", c)
}
