package results

import (
	"io"

	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/host"
)

func scoreCSV(w io.Writer, score *host.ResponseScore) error {
	var apart bySide
	for _, x := range score.Intervals {
		apart = apart || x.ReserveUpKW != x.ReserveDownKW
	}
	out := encode.NewCSV(w, append([]string{"start_utc", "end_utc", "score", "coverage", "paid_share", "energy_kw", "reserve_kw", "mean_load_kw",
		"tracking_error_kw", "bias_kw", "rules", "delay_seconds", "lag_seconds"}, apart.columns("reserve_up_kw", "reserve_down_kw")...)...)
	for _, x := range score.Intervals {
		out.Add(append([]any{x.Start, x.End, x.Score, x.Coverage, x.PaidShare, x.EnergyKW, x.ReserveKW, x.MeanLoadKW,
			x.TrackingErrorKW, x.BiasKW, x.Rules, score.DelaySeconds, score.LagSeconds}, apart.cells(x.ReserveUpKW, x.ReserveDownKW)...)...)
	}
	return out.Flush()
}
