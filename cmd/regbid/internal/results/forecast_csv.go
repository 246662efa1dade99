package results

import (
	"io"

	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/host"
)

func forecastCSV(w io.Writer, f *host.LoadForecast) error {
	out := encode.NewCSV(w, "start_utc", "predicted_kw", "actual_kw", "std_err_kw", "temperature_c", "fault", "holiday")
	for _, h := range f.Hours {
		out.Add(h.Start, h.PredictedKW, h.ActualKW, h.StdErrKW, h.TemperatureC, h.Fault, h.Holiday)
	}
	return out.Flush()
}
