package report

import (
	"slices"

	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/host/internal/report/chart"
)

var leanNames = []string{"Equal", "Up only", "Down only", "More up", "More down"}

// leanIndex is a place in leanNames.
func (s Sides) leanIndex() int {
	return slices.Index([]bool{!s.differ(), s.DownKW == 0, s.UpKW == 0, s.UpKW > s.DownKW, true}, true)
}

// benefitByLean has a line for each way of sharing the reserve, as bids that share it differently
// may have one place on a map. The bids are in order of reserve.
func (h Hour) benefitByLean(bids []bidding.Result) section {
	c := &chart.Chart{Width: wide, Height: 340,
		X: chart.Axis{Title: h.meanReserve(), Include: []float64{0}}, Y: chart.Axis{Title: "Net benefit ($ for the hour)", Include: []float64{0}}}
	dotOf := func(bid bidding.Result) chart.Dot {
		return chart.Dot{X: bid.ReserveKW, Y: float64(bid.NetBenefitUSD), Tip: h.tip(bid)}
	}
	for i, name := range leanNames {
		colour, dash := seriesStyle(i)
		line, dots := chart.Line{Name: name, Colour: colour, Dash: dash}, chart.Dots{Colour: colour}
		for _, bid := range bids {
			if !isEligibleSeller(bid) || sidesOf(bid).leanIndex() != i {
				continue
			}
			if dot, last := dotOf(bid), len(dots.Dots)-1; last < 0 || dots.Dots[last].X != dot.X {
				dots.Dots = append(dots.Dots, dot)
			} else if dot.Y > dots.Dots[last].Y {
				dots.Dots[last] = dot
			}
		}
		for _, dot := range dots.Dots {
			line.Points = append(line.Points, chart.Point{X: dot.X, Y: dot.Y})
		}
		if len(line.Points) > 0 {
			c.Add(line, dots)
		}
	}
	c.Add(chart.Dots{Name: "Best bid", Colour: chart.Ink, Style: chart.Large, Dots: []chart.Dot{dotOf(h.Bids[0])}})
	return figure("Net benefit of each size, up and down",
		"Against "+accountOfBid(h.Bids[0]).baseline()+". Each dot is the best eligible bid of its size and kind; the table below has them all.", c)
}
