package main

import (
	"fmt"
	"io"
	"math"

	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/cmd/regbid/internal/results"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/host"
)

// comparedSignal is the history or a model: a column of the table, and a row of CSV.
type comparedSignal struct {
	name string
	host.SignalStatistics
	misfit *float64
}

func comparedSignals(c *host.Calibration) []comparedSignal {
	signals := []comparedSignal{{"history", c.History.Statistics, nil}}
	for _, model := range c.Models {
		if model.Signal != nil {
			signals = append(signals, comparedSignal{model.Name, model.Statistics, model.Misfit})
		}
	}
	return signals
}

// signalFigure is a row of the table, and a column of CSV. Its value is nil where it is not known.
type signalFigure struct {
	title, field string
	format       func(float64) string
	value        *float64
}

func (s comparedSignal) figures() []signalFigure {
	percent := func(x float64) string { return words.Fixed(100*x, 1) + " %" }
	decimals := func(n int) func(float64) string { return func(x float64) string { return words.Fixed(x, n) } }
	var autocorrelation, change [4]*float64
	for i, seconds := range []float64{s.Lags[0].Seconds, 60, 300, 900} {
		if lag, ok := s.Lag(seconds); ok {
			autocorrelation[i], change[i] = &lag.Autocorrelation, &lag.RMSChange
		}
	}
	return []signalFigure{
		{"Time in [-1, -0.5)", "share_quarter_1", percent, &s.QuarterShares[0]},
		{"Time in [-0.5, 0)", "share_quarter_2", percent, &s.QuarterShares[1]},
		{"Time in [0, 0.5)", "share_quarter_3", percent, &s.QuarterShares[2]},
		{"Time in [0.5, 1]", "share_quarter_4", percent, &s.QuarterShares[3]},
		{"Time at a limit", "share_at_limit", percent, &s.ShareAtLimit},
		{"Time heading down", "share_down", percent, &s.ShareDown},
		{"Time heading up", "share_up", percent, &s.ShareUp},
		{"Mean", "mean", decimals(3), &s.Mean},
		{"Variance", "variance", decimals(3), &s.Variance},
		{"Mileage an hour", "mileage_per_hour", decimals(1), &s.MileagePerHour},
		{"RMS change, one step", "rms_change_step", decimals(4), change[0]},
		{"RMS change, 1 min", "rms_change_1_min", decimals(3), change[1]},
		{"RMS change, 5 min", "rms_change_5_min", decimals(3), change[2]},
		{"Autocorrelation, 1 min", "autocorrelation_1_min", decimals(2), autocorrelation[1]},
		{"Autocorrelation, 5 min", "autocorrelation_5_min", decimals(2), autocorrelation[2]},
		{"Autocorrelation, 15 min", "autocorrelation_15_min", decimals(2), autocorrelation[3]},
		{"RMS hourly mean (0 is neutral)", "hourly_mean_rms", decimals(3), s.HourlyMeanRMS},
		{"Misfit on what was left out", "misfit", percent, s.misfit},
	}
}

func printCalibrationTable(w io.Writer, c *host.Calibration) {
	zone := results.Zone(c.Audit)
	printParagraph(w, "%s%s: %.10g hours from %s to %s", c.Signals[0].Name, words.GeneratedMark(c.Generated), math.Round(100*c.History.Hours)/100,
		words.Local(c.Period.From, zone), words.Local(c.Period.To, zone))
	fmt.Fprintln(w)

	signals := comparedSignals(c)
	columns, rows := []column{textColumn("")}, [][]string{}
	for _, figure := range signals[0].figures() {
		rows = append(rows, []string{figure.title})
	}
	for _, signal := range signals {
		columns = append(columns, numberColumn(signal.name))
		for i, figure := range signal.figures() {
			cell := words.Absent
			if figure.value != nil {
				cell = figure.format(*figure.value)
			}
			rows[i] = append(rows[i], cell)
		}
	}
	t := newTable(columns...)
	for _, row := range rows {
		t.add(row...)
	}
	t.print(w)

	fmt.Fprintln(w)
	if c.Recommended != "" {
		printParagraph(w, "Use %s: %s. Bids use it when [signal] has plugin = %q and history = %q.",
			c.Recommended, c.Reason, c.Recommended, c.Signals[0].Name)
	} else if len(c.Models) == 1 {
		printParagraph(w, "Add --all to compare every signal model and be told which to use.")
	} else {
		printParagraph(w, "Only one model could be fitted, so there is no choice to make.")
	}
	printAssumptions(w, c.Audit, c.Run)
}

func printCalibrationCSV(w io.Writer, c *host.Calibration) error {
	signals, header := comparedSignals(c), []string{"source"}
	for _, figure := range signals[0].figures() {
		header = append(header, figure.field)
	}
	out := encode.NewCSV(w, append(header, "recommended", "signal", "generated", "run")...)
	for i, signal := range signals {
		row := []any{signal.name}
		for _, figure := range signal.figures() {
			row = append(row, figure.value)
		}
		out.Add(append(row, i > 0 && signal.name == c.Recommended, c.Signals[0].Name, c.Generated, c.Run)...)
	}
	return out.Flush()
}
