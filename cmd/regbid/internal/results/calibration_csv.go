package results

import (
	"io"

	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/host"
)

func calibrationCSV(w io.Writer, c *host.Calibration) error {
	out := encode.NewCSV(w, "source", "share_quarter_1", "share_quarter_2", "share_quarter_3", "share_quarter_4", "share_at_limit",
		"share_down", "share_up", "mean", "variance", "mileage_per_hour", "rms_change_step", "rms_change_1_min", "rms_change_5_min",
		"autocorrelation_1_min", "autocorrelation_5_min", "autocorrelation_15_min", "hourly_mean_rms", "misfit",
		"recommended", "signal", "generated", "run")
	add := func(name string, s host.SignalStatistics, misfit *float64, recommended bool) {
		var autocorrelation, change [4]*float64
		for i, seconds := range []float64{s.Lags[0].Seconds, 60, 300, 900} {
			if lag, ok := s.Lag(seconds); ok {
				autocorrelation[i], change[i] = &lag.Autocorrelation, &lag.RMSChange
			}
		}
		out.Add(name, s.QuarterShares[0], s.QuarterShares[1], s.QuarterShares[2], s.QuarterShares[3], s.ShareAtLimit,
			s.ShareDown, s.ShareUp, s.Mean, s.Variance, s.MileagePerHour, change[0], change[1], change[2],
			autocorrelation[1], autocorrelation[2], autocorrelation[3], s.HourlyMeanRMS, misfit,
			recommended, c.Signals[0].Name, c.Generated, c.Run)
	}
	add("history", c.History.Statistics, nil, false)
	for _, model := range c.Models {
		if model.Signal != nil {
			add(model.Name, model.Statistics, model.Misfit, model.Name == c.Recommended)
		}
	}
	return out.Flush()
}
