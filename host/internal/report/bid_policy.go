package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/host/internal/report/chart"
)

// seriesStyle returns a colour and a dash that tell the i-th line from its neighbours.
func seriesStyle(i int) (chart.Colour, chart.Dash) {
	colours := []chart.Colour{chart.Blue, chart.Vermilion, chart.Green, chart.Purple, chart.Orange, chart.Sky}
	dashes := []chart.Dash{chart.Solid, chart.Dashed, chart.Dotted, chart.DashDot, chart.LongDash}
	return colours[i%len(colours)], dashes[i%len(dashes)]
}

func trace(bid bidding.Result, sampleHours *bidding.SampleHours) section {
	target := chart.Line{Name: "Target", Colour: chart.Ink}
	load := chart.Line{Name: "Load", Colour: chart.Sky, Thin: true}
	var minutes []float64
	totalErrorKW := 0.0
	for i := range min(len(sampleHours.TargetKW), len(sampleHours.LoadKW)) {
		minute := float64(i) * sampleHours.StepSeconds / 60
		minutes = append(minutes, minute)
		target.Points = append(target.Points, chart.Point{X: minute, Y: float64(sampleHours.TargetKW[i])})
		load.Points = append(load.Points, chart.Point{X: minute, Y: float64(sampleHours.LoadKW[i])})
		totalErrorKW += math.Abs(load.Points[i].Y - target.Points[i].Y)
	}
	tip := func(i int) string {
		loadKW, targetKW := load.Points[i].Y, target.Points[i].Y
		return lines(elapsed(minutes[i]), "Target "+number(targetKW, 1)+" kW",
			"Load "+number(loadKW, 1)+" kW", "Error "+number(loadKW-targetKW, 1)+" kW")
	}
	length := float64(len(minutes)) * sampleHours.StepSeconds / 60
	return figure("Load against target",
		fmt.Sprintf("%s simulated minutes. The target is each hour's energy plus %s times the signal; here the load misses it by %s kW on average.",
			short(length), either(sidesOf(bid).differ(), "the called side's reserve", "the reserve"), number(totalErrorKW/float64(len(minutes)), 1)),
		&chart.Chart{
			Width: wide, Height: 300, X: chart.Axis{Title: "Time (minutes)", Tight: true, Include: []float64{length}}, Y: chart.Axis{Title: "Power (kW)"},
			Marks: []chart.Mark{load, target, chart.Rule{Name: "The bid's energy", At: bid.EnergyKW, Dash: chart.Dotted}, chart.Readout{X: minutes, Tip: tip}},
		})
}

func policy(bid bidding.Result, sampleHours *bidding.SampleHours) section {
	c := &chart.Chart{Width: wide, Height: 300,
		X: chart.Axis{Title: "Tracking error: load less target (kW)", Tight: true}, Y: chart.Axis{Title: "Internal price ($/MWh)", Include: []float64{0}}}
	// Errors further out are too rare to matter, and would squeeze the part where the price moves.
	reachKW := 5 * float64(bid.TrackingErrorKW)
	var curves []chart.Line
	var errorsKW []float64
	for i, curve := range sampleHours.Curves {
		line := chart.Line{Name: curveName(bid, curve, len(sampleHours.Classes) > 1), Points: pointsWithin(curve, reachKW)}
		line.Colour, line.Dash = seriesStyle(i)
		for _, p := range line.Points {
			errorsKW = append(errorsKW, p.X)
		}
		curves = append(curves, line)
		c.Add(line)
	}
	slices.Sort(errorsKW)
	errorsKW = slices.Compact(errorsKW)
	c.Add(chart.Readout{X: errorsKW, Tip: func(i int) string {
		tip := []string{"Error " + number(errorsKW[i], 1) + " kW"}
		for _, line := range curves {
			if price, found := interpolate(line.Points, errorsKW[i]); found {
				tip = append(tip, line.Name+": "+number(price, 2)+" $/MWh")
			}
		}
		return lines(tip...)
	}})
	return figure("Price policy", "The price that the building broadcasts to its appliances. A higher price holds back more starts, and so lowers the load.", c)
}

// curveName gives no target where the bid may be shared with classes that take no price.
func curveName(bid bidding.Result, curve bidding.PolicyCurve, shared bool) string {
	name := "Signal " + short(curve.Signal) + map[int]string{1: ", rising", -1: ", falling"}[curve.Direction]
	if shared {
		return name
	}
	return fmt.Sprintf("%s (target %s kW)", name, short(bid.EnergyKW+either(curve.Signal < 0, sidesOf(bid).UpKW, sidesOf(bid).DownKW)*curve.Signal))
}

// pointsWithin returns the points of a curve that lie within reach of no error, and the next on each side.
func pointsWithin(curve bidding.PolicyCurve, reachKW float64) (points []chart.Point) {
	errorsKW := curve.ErrorKW[:min(len(curve.ErrorKW), len(curve.PriceUSDPerMWh))]
	for i, errorKW := range errorsKW {
		before, after := errorsKW[max(i-1, 0)], errorsKW[min(i+1, len(errorsKW)-1)]
		if float64(after) >= -reachKW && float64(before) <= reachKW {
			points = append(points, chart.Point{X: float64(errorKW), Y: float64(curve.PriceUSDPerMWh[i])})
		}
	}
	return points
}

// interpolate returns the Y at x of a line whose X rises.
func interpolate(points []chart.Point, x float64) (y float64, found bool) {
	i := slices.IndexFunc(points, func(p chart.Point) bool { return p.X >= x })
	if i < 0 || i == 0 && points[0].X > x {
		return 0, false
	}
	if points[i].X == x {
		return points[i].Y, true
	}
	a, b := points[i-1], points[i]
	return a.Y + (x-a.X)/(b.X-a.X)*(b.Y-a.Y), true
}
