package results

import (
	"io"

	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/host"
)

func scoreCSV(w io.Writer, score *host.ResponseScore) error {
	out := encode.NewCSV(w, "start_utc", "end_utc", "score", "coverage", "paid_share", "energy_kw", "reserve_kw", "mean_load_kw",
		"tracking_error_kw", "bias_kw", "rules", "delay_seconds", "lag_seconds")
	for _, x := range score.Intervals {
		out.Add(x.Start, x.End, x.Score, x.Coverage, x.PaidShare, x.EnergyKW, x.ReserveKW, x.MeanLoadKW,
			x.TrackingErrorKW, x.BiasKW, x.Rules, score.DelaySeconds, score.LagSeconds)
	}
	return out.Flush()
}
