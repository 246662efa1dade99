package report

import (
	"fmt"

	"github.com/regbid/regbid/host/internal/assess"
	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/host/internal/report/chart"
)

const penaltyUnit = "$/(kW²·h)"

// penalties draws score against utility loss for each of a bid's penalties, or if it has but one, for each bid.
func (h Hour) penalties(bid bidding.Result) section {
	terms := h.Catalogue.Terms
	c := &chart.Chart{Width: half, Height: 280, X: chart.Axis{Title: "Utility loss ($ for the hour)"}, Y: chart.Axis{Title: "Score"}}
	if terms.MinScore > 0 {
		c.Add(chart.Rule{Name: "Minimum score", At: terms.MinScore, Dash: chart.Dashed})
	}
	meets := chart.Dots{Name: "Qualifies", Colour: chart.Blue}
	fails := chart.Dots{Name: "Falls short", Colour: chart.Grey, Style: chart.Hollow}
	place := func(qualifies bool, dot chart.Dot) {
		if qualifies {
			meets.Dots = append(meets.Dots, dot)
		} else {
			fails.Dots = append(fails.Dots, dot)
		}
	}
	chosen := chart.Dot{X: float64(bid.UtilityLossUSD), Y: float64(bid.Score), Tip: bidTip(bid)}
	title, note := "Score against utility loss", ""
	if rungs := h.rungsOf(bid); len(rungs) > 1 {
		path := chart.Line{Colour: chart.Blue, Thin: true}
		for _, rung := range rungs {
			dot := chart.Dot{X: rung.UtilityLossUSD, Y: rung.Score, Tip: h.rungTip(bid, rung)}
			path.Points = append(path.Points, chart.Point{X: dot.X, Y: dot.Y})
			if place(rung.Meets(terms), dot); rung.Penalty == float64(bid.Penalty) {
				chosen = dot
			}
		}
		c.Add(path)
		note = fmt.Sprintf("Each dot is one penalty on tracking error. A higher one follows harder, at more cost to occupants; %.3g %s is used.",
			bid.Penalty, penaltyUnit)
	} else {
		for _, other := range h.Bids {
			if other.ReserveKW > 0 && other.Score.Known() {
				place(other.Eligible, chart.Dot{X: float64(other.UtilityLossUSD), Y: float64(other.Score), Tip: bidTip(other)})
			}
		}
		meets.Name, meets.Style, fails.Name = "Eligible", chart.Faint, "Ineligible"
		note = fmt.Sprintf("The penalty is fixed at %.4g %s, so each dot is one bid.", bid.Penalty, penaltyUnit)
	}
	c.Add(meets, fails, chart.Dots{Name: "This bid", Colour: chart.Orange, Style: chart.Large, Dots: []chart.Dot{chosen}})
	return figure(title, note, c)
}

func (h Hour) rungsOf(bid bidding.Result) []assess.Rung {
	for _, offer := range h.Catalogue.Offers {
		if offer.EnergyKW == bid.EnergyKW && offer.ReserveKW == bid.ReserveKW {
			return offer.Rungs
		}
	}
	return nil
}

func (h Hour) rungTip(bid bidding.Result, rung assess.Rung) string {
	costs := h.Catalogue.Settle(h.Prices, assess.Bid{EnergyKW: bid.EnergyKW, ReserveKW: bid.ReserveKW}, rung.Penalty, &rung.Figures)
	baselineUSD := float64(bid.ExpectedCostUSD + bid.NetBenefitUSD)
	return lines(fmt.Sprintf("Penalty %.3g %s", rung.Penalty, penaltyUnit), "Score "+number(rung.Score, 3),
		"Utility loss "+dollars(rung.UtilityLossUSD), "Tracking error "+number(rung.TrackingErrorKW, 1)+" kW",
		"Net benefit "+dollars(baselineUSD-costs.TotalUSD()))
}
