package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/regbid/regbid/host/internal/calibrate"
	"github.com/regbid/regbid/host/internal/report/chart"
)

// compared is the history, or a model that could be fitted.
type compared struct {
	*calibrate.Signal
	// line has the name and style, and no points.
	line chart.Line
}

// Calibration returns the page of a comparison of signal models. The scenario's own is the first of at least one.
func Calibration(run Run, result calibrate.Result) *Page {
	page := &Page{Kind: "Calibration", Run: run, Context: []string{
		run.period(result.Period.From, result.Period.To), fmt.Sprintf("%s hours of signal at steps of %g s", short(result.History.Hours), result.StepSeconds),
	}}
	page.Headline, page.Lead = recommendModel(run, result)
	all := []compared{{&result.History, chart.Line{Name: "History", Colour: chart.Ink}}}
	for _, model := range result.Models {
		if model.Signal != nil && model.Misfit != nil {
			line := chart.Line{Name: model.Name}
			line.Colour, _ = seriesStyle(len(all) - 1)
			_, line.Dash = seriesStyle(len(all))
			all = append(all, compared{model.Signal, line})
		}
	}
	page.add(statisticsTable(result), signalHistogram(all), misfits(run, result),
		lagChart("How long the signal remembers", "Its correlation with itself some time later.", "Autocorrelation", all,
			func(lag calibrate.Lag) float64 { return lag.Autocorrelation }),
		lagChart("How far the signal moves", "The root mean square of its change over that time.", "Change (share of the reserve)", all,
			func(lag calibrate.Lag) float64 { return lag.RMSChange }))
	for _, one := range all {
		page.add(sampleHour(one, result.StepSeconds))
	}
	return page
}

func recommendModel(run Run, result calibrate.Result) (headline, lead string) {
	signal := "the history"
	if len(run.Signals) > 0 {
		signal = run.Signals[0].Name
	}
	own := result.Models[0]
	if result.Recommended != "" {
		if lead = capitalised(result.Reason) + "."; own.Name == result.Recommended {
			return fmt.Sprintf("Keep the %s model for %s.", own.Name, signal), lead
		}
		return fmt.Sprintf("Use the %s model for %s.", result.Recommended, signal), lead + " The scenario now has " + own.Name + "."
	}
	i := slices.IndexFunc(result.Models, func(m calibrate.Model) bool { return m.Misfit != nil })
	if i < 0 {
		return "No model could be fitted to " + signal + ".", ""
	}
	model := result.Models[i]
	return fmt.Sprintf("The %s model differs from %s by %s in what drives a bid's cost.", model.Name, signal, percent(*model.Misfit, 1)),
		"That is its misfit on periods that were left out of its fit. No other model was compared with it."
}

func statisticsTable(result calibrate.Result) section {
	t := &table{Columns: []column{
		textColumn("Signal"), numberColumn("Misfit", "%"), numberColumn("Mean", ""), numberColumn("Variance", ""), numberColumn("Mileage", "per hour"),
		numberColumn("At a limit", "% of time"), numberColumn("Change in a step", "RMS"), numberColumn("In 1 min", "RMS"),
		numberColumn("In 5 min", "RMS"), numberColumn("Hourly mean", "RMS"),
	}}
	add := func(class, name string, misfit cell, s calibrate.Statistics) {
		change := func(seconds float64) cell {
			if lag, found := s.Lag(seconds); found {
				return numberCell(lag.RMSChange, 3)
			}
			return numberCell(math.NaN(), 0)
		}
		t.add(class, textCell(name), misfit, numberCell(s.Mean, 3), numberCell(s.Variance, 3), numberCell(s.MileagePerHour, 1),
			numberCell(100*s.ShareAtLimit, 1), change(result.StepSeconds), change(60), change(300), numberCell(orNaN(s.HourlyMeanRMS), 3))
	}
	add("", "History", cell{}, result.History.Statistics)
	for _, model := range result.Models {
		if model.Signal != nil {
			add(classIf(model.Name == result.Recommended, chosenRow), model.Name, numberCell(100*orNaN(model.Misfit), 1), model.Statistics)
		}
	}
	return section{Title: "Model against history", Table: t,
		Note: "The signal is a share of the reserve, from −1 to 1. Mileage is the summed size of its moves, and RMS the root mean square."}
}

func orNaN(x *float64) float64 {
	if x == nil {
		return math.NaN()
	}
	return *x
}
