package report

import (
	"fmt"

	"github.com/regbid/regbid/host/internal/assess"
	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/host/internal/report/chart"
)

const penaltyUnit = "$/(kW²·h)"

// scoreChart draws the score of each way in which a bid may be followed, or if it has but one, of each bid.
func (h Hour) scoreChart(bid bidding.Result) section {
	c := &chart.Chart{Width: half, Height: 280, Y: chart.Axis{Title: "Score"}}
	if terms := h.BidSet.Terms; terms.MinScore > 0 {
		c.Add(chart.Rule{Name: "Minimum score", At: terms.MinScore, Dash: chart.Dashed})
		if terms.ScoreMargin > 0 {
			c.Add(chart.Rule{Name: "With the margin", At: terms.AimScore(), Dash: chart.Dotted})
		}
	}
	if len(h.assessed(bid).Rungs) > 1 {
		return h.scoresOfRungs(c, bid)
	}
	return h.scoresOfBids(c, bid)
}

func (h Hour) scoresOfRungs(c *chart.Chart, bid bidding.Result) section {
	meets, fails := chart.Dots{Name: "Qualifies", Colour: chart.Blue}, chart.Dots{Name: "Falls short", Colour: chart.Grey, Style: chart.Hollow}
	path, chosen, wears := chart.Line{Colour: chart.Blue, Thin: true}, chart.Dot{}, false
	for _, rung := range h.assessed(bid).Rungs {
		dot := chart.Dot{X: rung.UtilityLossUSD + rung.WearUSD, Y: rung.Score, Tip: h.rungTip(bid, rung)}
		path.Points, wears = append(path.Points, chart.Point{X: dot.X, Y: dot.Y}), wears || shows(rung.WearUSD)
		if rung.Meets(h.BidSet.Terms) {
			meets.Dots = append(meets.Dots, dot)
		} else {
			fails.Dots = append(fails.Dots, dot)
		}
		if rung.Penalty == float64(bid.Penalty) {
			chosen = dot
		}
	}
	c.Add(path, meets, fails, thisBid(chosen))
	cost, note := "wear and discomfort", "Each dot is one deadband. With a narrower one the classes follow harder, at more cost."
	if isPriced(bid) {
		cost, note = "utility loss", fmt.Sprintf("Each dot is one penalty on tracking error. A higher one follows harder, at more cost; %.3g %s is used.",
			bid.Penalty, penaltyUnit)
		if wears {
			cost += " and wear"
		}
	}
	c.X.Title = capitalised(cost) + " ($ for the hour)"
	return figure("Score against "+cost, note, c)
}

func (h Hour) scoresOfBids(c *chart.Chart, bid bidding.Result) section {
	title, note, across := "Score against reserve", "Each dot is one bid.", func(b bidding.Result) float64 { return b.ReserveKW }
	c.X = chart.Axis{Title: h.meanReserve(), Include: []float64{0}}
	if isPriced(bid) {
		title, note = "Score against utility loss", fmt.Sprintf("The penalty is fixed at %.4g %s, so each dot is one bid.", bid.Penalty, penaltyUnit)
		c.X, across = chart.Axis{Title: "Utility loss ($ for the hour)"}, func(b bidding.Result) float64 { return float64(b.UtilityLossUSD) }
	}
	dotOf := func(b bidding.Result) chart.Dot { return chart.Dot{X: across(b), Y: float64(b.Score), Tip: h.tip(b)} }
	meets := chart.Dots{Name: "Eligible", Colour: chart.Blue, Style: chart.Faint}
	fails := chart.Dots{Name: "Ineligible", Colour: chart.Grey, Style: chart.Hollow}
	for _, other := range h.Bids {
		if isEligibleSeller(other) {
			meets.Dots = append(meets.Dots, dotOf(other))
		} else if other.ReserveKW > 0 && other.Score.Known() {
			fails.Dots = append(fails.Dots, dotOf(other))
		}
	}
	c.Add(meets, fails, thisBid(dotOf(bid)))
	return figure(title, note, c)
}

func thisBid(dot chart.Dot) chart.Dots {
	return chart.Dots{Name: "This bid", Colour: chart.Orange, Style: chart.Large, Dots: []chart.Dot{dot}}
}

// assessed returns the bid set's offer of a bid, or one with no rungs.
func (h Hour) assessed(bid bidding.Result) bidding.Offer {
	for _, offer := range h.BidSet.Offers {
		if bid.Is(offer.Bid) {
			return offer
		}
	}
	return bidding.Offer{}
}

func (h Hour) rungTip(bid bidding.Result, rung assess.Rung) string {
	costs := h.BidSet.Settle(h.Prices, h.assessed(bid).Bid, rung.Penalty, &rung.Figures)
	if bid.Statement != nil {
		costs.DemandUSD = float64(bid.DemandChangeUSD)
	}
	tip := []string{"Score " + number(rung.Score, 3), "Tracking error " + number(rung.TrackingErrorKW, 1) + " kW"}
	if isPriced(bid) {
		tip = append(tip, fmt.Sprintf("Penalty %.3g %s", rung.Penalty, penaltyUnit), "Utility loss "+dollars(rung.UtilityLossUSD))
	} else if shows(rung.UtilityLossUSD) {
		tip = append(tip, "Discomfort "+dollars(rung.UtilityLossUSD))
	}
	if shows(rung.WearUSD) {
		tip = append(tip, "Wear "+dollars(rung.WearUSD))
	}
	return lines(append(tip, "Net benefit "+dollars(float64(accountOfBid(bid).baselineCostUSD)-costs.TotalUSD()))...)
}
