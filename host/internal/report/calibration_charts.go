package report

import (
	"fmt"

	"github.com/regbid/regbid/host/internal/calibrate"
	"github.com/regbid/regbid/host/internal/report/chart"
)

func signalHistogram(all []compared) section {
	c := &chart.Chart{Width: half, Height: 280, X: chart.Axis{Title: "Signal (share of the reserve)", Include: []float64{-1, 1}}, Y: chart.Axis{Title: "Share of time (%)"}}
	width := 2 / float64(len(all[0].Histogram))
	history := chart.Boxes{Name: all[0].line.Name, Colour: chart.LightGrey}
	var centres []float64
	for bin, share := range all[0].Histogram {
		centres = append(centres, (float64(bin)+0.5)*width-1)
		history.Boxes = append(history.Boxes, chart.Box{X0: centres[bin] - 0.46*width, X1: centres[bin] + 0.46*width, Y1: 100 * share})
	}
	c.Add(history)
	tips := make([]string, len(centres))
	for i, one := range all {
		for bin, share := range one.Histogram[:min(len(one.Histogram), len(centres))] {
			one.line.Points = append(one.line.Points, chart.Point{X: centres[bin], Y: 100 * share})
			tips[bin] += "\n" + one.line.Name + ": " + percent(share, 1)
		}
		if i > 0 {
			c.Add(one.line)
		}
	}
	c.Add(chart.Readout{X: centres, Tip: func(bin int) string {
		return fmt.Sprintf("From %s to %s%s", short(centres[bin]-width/2), short(centres[bin]+width/2), tips[bin])
	}})
	return figure("Where the signal spends its time", "Time near ±1 is the hardest for a building to follow.", c)
}

func misfits(run Run, result calibrate.Result) section {
	means, periods := chart.Boxes{Name: "Mean", Colour: chart.LightGrey}, chart.Dots{Name: "One period left out", Colour: chart.Blue}
	var names []string
	for _, model := range result.Models {
		if model.Misfit == nil {
			continue
		}
		x := float64(len(names))
		names = append(names, model.Name)
		means.Boxes = append(means.Boxes, chart.Box{X0: x - 0.3, X1: x + 0.3, Y1: 100 * *model.Misfit, Tip: lines(model.Name, "Misfit "+percent(*model.Misfit, 1))})
		for i, misfit := range model.Misfits[:min(len(model.Misfits), len(result.LeftOut))] {
			periods.Dots = append(periods.Dots, chart.Dot{X: x + 0.5*((float64(i)+0.5)/float64(len(model.Misfits))-0.5), Y: 100 * misfit,
				Tip: lines(model.Name, run.period(result.LeftOut[i].From, result.LeftOut[i].To), "Misfit "+percent(misfit, 1))})
		}
	}
	return figure("Misfit on periods left out", "Lower is better. Each model was judged on signal that it had not seen.", &chart.Chart{
		Width: half, Height: 280, X: chart.Categories("Model", names), Y: chart.Axis{Title: "Misfit (%)"}, Marks: []chart.Mark{means, periods},
	})
}

func lagChart(title, note, axis string, all []compared, of func(calibrate.Lag) float64) section {
	zero := []float64{0}
	c := &chart.Chart{Width: half, Height: 280, X: chart.Axis{Title: "Time apart (minutes)", Tight: true, Include: zero}, Y: chart.Axis{Title: axis, Include: zero}}
	var minutes []float64
	for _, lag := range all[0].Lags {
		minutes = append(minutes, lag.Seconds/60)
	}
	for _, one := range all {
		for _, lag := range one.Lags {
			one.line.Points = append(one.line.Points, chart.Point{X: lag.Seconds / 60, Y: of(lag)})
		}
		c.Add(one.line)
	}
	c.Add(chart.Readout{X: minutes, Tip: func(i int) string {
		seconds := all[0].Lags[i].Seconds
		tip := []string{short(seconds) + " s apart"}
		for _, one := range all {
			if lag, found := one.Lag(seconds); found {
				tip = append(tip, one.line.Name+": "+number(of(lag), 3))
			}
		}
		return lines(tip...)
	}})
	return figure(title, note, c)
}

func sampleHour(one compared, stepSeconds float64) section {
	line := chart.Line{Colour: one.line.Colour, Thin: true}
	var minutes []float64
	for i, y := range one.SampleHour {
		minutes = append(minutes, float64(i)*stepSeconds/60)
		line.Points = append(line.Points, chart.Point{X: minutes[i], Y: y})
	}
	tip := func(i int) string {
		return lines("After "+number(minutes[i], 1)+" min", "Signal "+number(one.SampleHour[i], 3))
	}
	return figure("A typical hour: "+one.line.Name, "", &chart.Chart{
		Width: wide, Height: 160, X: chart.Axis{Title: "Time (minutes)", Include: []float64{0, 60}, Tight: true},
		Y: chart.Axis{Title: "Share of reserve", Include: []float64{-1, 1}}, Marks: []chart.Mark{line, chart.Readout{X: minutes, Tip: tip}},
	})
}
