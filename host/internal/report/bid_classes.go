package report

import (
	"fmt"
	"math"

	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/host/internal/report/chart"
)

// classTraces draws the sample's hours class by class. A lone class's load is the building's, which has its own chart.
func classTraces(sampleHours *bidding.SampleHours) (sections []section) {
	if len(sampleHours.Classes) > 1 {
		sections = append(sections, classTrace(sampleHours, "Each class's load", "The same minutes. The loads add up to the building's.",
			"Power", "kW", func(class bidding.SampleClass) []float32 { return class.LoadKW }))
	}
	return append(sections, classTrace(sampleHours, "Stored energy",
		"What each class has in store, as charge, heat or energy drawn ahead of the usual. The next hour's energy restores it.",
		"Stored energy", "kWh", func(class bidding.SampleClass) []float32 { return class.StoredKWh }))
}

func classTrace(sampleHours *bidding.SampleHours, title, note, quantity, unit string, of func(bidding.SampleClass) []float32) section {
	const mostPoints = 1800 // About two a pixel.
	steps := len(sampleHours.LoadKW)
	every := max(1, (steps+mostPoints-1)/mostPoints)
	var minutes []float64
	for step := 0; step < steps; step += every {
		minutes = append(minutes, float64(step)*sampleHours.StepSeconds/60)
	}
	c := &chart.Chart{Width: wide, Height: 260, Y: chart.Axis{Title: quantity + " (" + unit + ")"},
		X: chart.Axis{Title: "Time (minutes)", Tight: true, Include: []float64{float64(steps) * sampleHours.StepSeconds / 60}}}
	var curves []chart.Line
	for i, class := range sampleHours.Classes {
		if values := of(class); len(values) >= steps {
			line := chart.Line{Name: class.Name, Thin: unit == "kW"}
			line.Colour, line.Dash = seriesStyle(i)
			for k, minute := range minutes {
				line.Points = append(line.Points, chart.Point{X: minute, Y: float64(values[k*every])})
			}
			curves = append(curves, line)
			c.Add(line)
		}
	}
	if len(curves) == 0 {
		return section{}
	}
	c.Add(chart.Readout{X: minutes, Tip: func(i int) string {
		tip := []string{elapsed(minutes[i])}
		for _, line := range curves {
			tip = append(tip, line.Name+": "+number(line.Points[i].Y, 1)+" "+unit)
		}
		return lines(tip...)
	}})
	return figure(title, note, c)
}

func elapsed(minutes float64) string {
	seconds := int(math.Round(60 * minutes))
	return fmt.Sprintf("After %d min %d s", seconds/60, seconds%60)
}
