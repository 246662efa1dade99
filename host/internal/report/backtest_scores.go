package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/regbid/regbid/host/internal/report/chart"
	"github.com/regbid/regbid/store"
)

func (s Strategy) hoursSold() []store.LedgerHour {
	return slices.DeleteFunc(slices.Clone(s.Ledger), func(hour store.LedgerHour) bool { return !isSold(hour) })
}

func scores(s Strategy) section {
	const bins = 100
	var counts [bins]int
	sold := s.hoursSold()
	for _, hour := range sold {
		counts[min(max(int(hour.Score*bins+1e-9), 0), bins-1)]++
	}
	bars := chart.Boxes{Name: "Hours sold", Colour: chart.Blue}
	for bin, count := range counts {
		if low, high := float64(bin)/bins, float64(bin+1)/bins; count > 0 {
			share := float64(count) / float64(len(sold))
			bars.Boxes = append(bars.Boxes, chart.Box{X0: low + 0.05/bins, X1: high - 0.05/bins, Y1: 100 * share,
				Tip: lines(fmt.Sprintf("Score from %.2f to %.2f", low, high), counted(count, "hour")+", "+percent(share, 1))})
		}
	}
	return figure("Distribution of scores: "+s.Name,
		fmt.Sprintf("Reserve was sold in %s. The mean score was %s, where the model predicted %s.",
			counted(len(sold), "hour"), number(s.Realised.Score, 3), number(s.Predicted.Score, 3)),
		&chart.Chart{
			Width: wide, Height: 240, X: chart.Axis{Title: "Score for the hour", Include: []float64{0.5, 1}}, Y: chart.Axis{Title: "Share of hours (%)"},
			Marks: []chart.Mark{bars, chart.Rule{Name: "Predicted mean", At: float64(s.Predicted.Score), Upright: true, Dash: chart.Dashed}},
		})
}

// measure is something that an assessment predicts for an hour.
type measure struct {
	name, unit          string
	decimals            int
	predicted, realised func(store.LedgerHour) float64
}

func (h History) predictions(s Strategy) (sections []section) {
	type hour = store.LedgerHour
	measures := []measure{
		{"Score", "", 3, func(h hour) float64 { return h.PredictedScore }, func(h hour) float64 { return h.Score }},
		{"Payment", " ($ an hour)", 2, func(h hour) float64 { return h.PredictedPaymentUSD }, func(h hour) float64 { return h.PaymentUSD }},
		{"Net benefit", " ($ an hour)", 2, func(h hour) float64 { return h.PredictedNetBenefitUSD }, netBenefit.hourly},
		{"Tracking error", " (kW)", 1, func(h hour) float64 { return h.PredictedTrackingErrorKW }, func(h hour) float64 { return h.TrackingErrorKW }},
	}
	if s.Statement == nil {
		measures[1] = measure{"Utility loss", " ($ an hour)", 2, func(h hour) float64 { return h.PredictedUtilityLossUSD }, func(h hour) float64 { return h.UtilityLossUSD }}
	}
	for _, m := range measures {
		sections = append(sections, h.prediction(s.hoursSold(), m))
	}
	return sections
}

// grouped returns the hours one by one if they are few, and otherwise by day or by several days.
func (h History) grouped(hours []store.LedgerHour) (groups [][]store.LedgerHour, meaning string) {
	if len(hours) <= mostColumns {
		return slices.Collect(slices.Chunk(hours, 1)), "One hour"
	}
	day := func(hour store.LedgerHour) int { return dayNumber(hour.Start.In(h.Zone)) }
	first := day(hours[0])
	days, start := (day(hours[len(hours)-1])-first)/mostColumns+1, 0
	for i := range hours {
		if i+1 == len(hours) || (day(hours[i+1])-first)/days != (day(hours[i])-first)/days {
			groups, start = append(groups, hours[start:i+1]), i+1
		}
	}
	if days == 1 {
		return groups, "A day's mean"
	}
	return groups, "Mean of " + counted(days, "day")
}

func (h History) prediction(sold []store.LedgerHour, m measure) section {
	groups, meaning := h.grouped(sold)
	dots := chart.Dots{Name: meaning, Colour: chart.Blue, Style: chart.Faint}
	low, high := math.Inf(1), math.Inf(-1)
	for _, hours := range groups {
		x, y, when := mean(hours, m.predicted), mean(hours, m.realised), h.hour(hours[0].Start)
		if len(hours) > 1 {
			when = counted(len(hours), "hour") + " from " + when
		}
		dots.Dots = append(dots.Dots, chart.Dot{X: x, Y: y, Tip: lines(when, "Predicted "+number(x, m.decimals), "Realised "+number(y, m.decimals))})
		low, high = min(low, x, y), max(high, x, y)
	}
	equal := chart.Line{Name: "As predicted", Colour: chart.Ink, Dash: chart.Dashed, Thin: true, Points: []chart.Point{{X: low, Y: low}, {X: high, Y: high}}}
	return figure(m.name+": predicted and realised",
		fmt.Sprintf("Means over the hours sold%s: %s predicted, %s realised.", m.unit, number(mean(sold, m.predicted), m.decimals), number(mean(sold, m.realised), m.decimals)),
		&chart.Chart{Width: half, Height: 270, X: chart.Axis{Title: "Predicted" + m.unit}, Y: chart.Axis{Title: "Realised" + m.unit}, Marks: []chart.Mark{dots, equal}})
}
