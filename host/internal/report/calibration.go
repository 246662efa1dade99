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

func calibrationOpening(run Run, result calibrate.Result) *Page {
	page := &Page{Kind: "Calibration", Run: run, Context: []string{
		run.period(result.Period.From, result.Period.To), fmt.Sprintf("%s hours of signal at steps of %g s", short(result.History.Hours), result.StepSeconds),
	}}
	page.Headline, page.Lead = recommendModel(run, result)
	return page
}

// CalibrationBrief returns a comparison of signal models in plain text.
func CalibrationBrief(run Run, result calibrate.Result) Brief {
	return calibrationOpening(run, result).brief(statisticsTable(result))
}

// Calibration returns the page of a comparison of signal models. The scenario's own is the first of at least one.
func Calibration(run Run, result calibrate.Result) *Page {
	page := calibrationOpening(run, result)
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
		lead = fmt.Sprintf("%s. Bids use it when [signal] has plugin = %q and history = %q.", capitalised(result.Reason), result.Recommended, signal)
		if own.Name == result.Recommended {
			return fmt.Sprintf("Keep the %s model for %s.", own.Name, signal), lead
		}
		return fmt.Sprintf("Use the %s model for %s.", result.Recommended, signal), lead + " The scenario now has " + own.Name + "."
	}
	i := slices.IndexFunc(result.Models, func(m calibrate.Model) bool { return m.Misfit != nil })
	if i < 0 {
		return "No model could be fitted to " + signal + ".", ""
	}
	model, alone := result.Models[i], "Only one model could be fitted, so there is no choice to make."
	if len(result.Models) == 1 {
		alone = "Add --all to compare every signal model and be told which to use."
	}
	return fmt.Sprintf("The %s model differs from %s by %s in what drives a bid's cost.", model.Name, signal, percent(*model.Misfit, 1)),
		"That is its misfit on periods that were left out of its fit. " + alone
}

// statisticsTable has a column for the history, and one for each model that could be fitted.
func statisticsTable(result calibrate.Result) section {
	t := &table{Columns: []column{textColumn("")}}
	add := func(name string, s calibrate.Statistics, misfit *float64) {
		t.Columns = append(t.Columns, numberColumn(name, ""))
		for i, figure := range signalFigures(s, misfit) {
			if i == len(t.Rows) {
				t.add("", textCell(figure[0]))
			}
			t.Rows[i].Cells = append(t.Rows[i].Cells, textCell(figure[1]))
		}
	}
	add("history", result.History.Statistics, nil)
	for _, model := range result.Models {
		if model.Signal != nil {
			add(model.Name, model.Statistics, model.Misfit)
		}
	}
	t.Rows[len(t.Rows)-1].Class = chosenRow
	return section{Title: "Model against history", Table: t,
		Note: "The signal is a share of the reserve, from −1 to 1. Mileage is the summed size of its moves, and RMS the root mean square."}
}

// signalFigures gives the name and the value of each figure, with the misfit last.
func signalFigures(s calibrate.Statistics, misfit *float64) [][2]string {
	lag := func(seconds float64) calibrate.Lag {
		if lag, found := s.Lag(seconds); found {
			return lag
		}
		return calibrate.Lag{Autocorrelation: math.NaN(), RMSChange: math.NaN()}
	}
	return [][2]string{
		{"Time in [−1, −0.5)", percent(s.QuarterShares[0], 1)},
		{"Time in [−0.5, 0)", percent(s.QuarterShares[1], 1)},
		{"Time in [0, 0.5)", percent(s.QuarterShares[2], 1)},
		{"Time in [0.5, 1]", percent(s.QuarterShares[3], 1)},
		{"Time at a limit", percent(s.ShareAtLimit, 1)},
		{"Time heading down", percent(s.ShareDown, 1)},
		{"Time heading up", percent(s.ShareUp, 1)},
		{"Mean", number(s.Mean, 3)},
		{"Variance", number(s.Variance, 3)},
		{"Mileage an hour", number(s.MileagePerHour, 1)},
		{"RMS change, one step", number(s.Lags[0].RMSChange, 4)},
		{"RMS change, 1 min", number(lag(60).RMSChange, 3)},
		{"RMS change, 5 min", number(lag(300).RMSChange, 3)},
		{"Autocorrelation, 1 min", number(lag(60).Autocorrelation, 2)},
		{"Autocorrelation, 5 min", number(lag(300).Autocorrelation, 2)},
		{"Autocorrelation, 15 min", number(lag(900).Autocorrelation, 2)},
		{"RMS hourly mean (0 is neutral)", number(orNaN(s.HourlyMeanRMS), 3)},
		{"Misfit on what was left out", percent(orNaN(misfit), 1)},
	}
}

func orNaN(x *float64) float64 {
	if x == nil {
		return math.NaN()
	}
	return *x
}
