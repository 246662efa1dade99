package report

import (
	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/host/internal/report/chart"
)

// moneySteps are a bid's statement. An early release stored no cash, so its last
// step is what the stored figures leave: the effect of a mean load other than the baseline's.
func moneySteps(bid bidding.Result) []entry {
	a := accountOfBid(bid)
	steps := a.statement()
	if a.CashUSD.Known() {
		return steps
	}
	return append(steps[:2:2], entry{"Less what occupants lose as the internal price moves", "Utility loss", -1, bid.UtilityLossUSD},
		entry{"The effect of a mean load other than the baseline's", "Load shift", 1, a.netUSD - a.creditUSD + a.trackingUSD + bid.UtilityLossUSD},
		steps[len(steps)-1])
}

// money draws a bid's statement as a waterfall, without the steps that come to no cent.
func (h Hour) money(title string, bid bidding.Result) section {
	gains, costs := chart.Boxes{Name: "Gain", Colour: chart.Sky}, chart.Boxes{Name: "Cost", Colour: chart.Orange}
	totals := chart.Boxes{Name: "Total so far", Colour: chart.Blue}
	var names []string
	reachedUSD := 0.0
	for _, step := range moneySteps(bid) {
		bars, fromUSD, usd := &totals, 0.0, float64(step.usd)
		if step.sign != 0 {
			bars, fromUSD, usd = &gains, reachedUSD, step.sign*usd
			if reachedUSD += usd; !shows(usd) {
				continue
			} else if usd < 0 {
				bars = &costs
			}
		}
		x := float64(len(names))
		names = append(names, step.short)
		bars.Boxes = append(bars.Boxes, chart.Box{X0: x - 0.33, X1: x + 0.33, Y0: fromUSD, Y1: fromUSD + usd,
			Label: dollars(usd), Tip: lines(step.short+": "+dollars(usd), step.label)})
	}
	tracking := "Tracking is the credit lost to a score below 1."
	if !h.BidSet.Terms.Metered {
		tracking = "Tracking is the penalty on the squared error."
	} else if h.BidSet.Terms.CapacityLoss == 0 {
		tracking = "These rules do not scale pay by the score."
	}
	return figure(title, "For "+qualifiedName(bid)+", against "+accountOfBid(bid).baseline()+". "+tracking, &chart.Chart{
		Width: wide, Height: 260, X: chart.Categories("", names), Y: chart.Axis{Title: "$ for the hour"}, Marks: []chart.Mark{gains, costs, totals},
	})
}

func qualifiedName(bid bidding.Result) string {
	if !bid.Eligible {
		return nameOf(bid) + ", which is ineligible"
	}
	return nameOf(bid)
}
