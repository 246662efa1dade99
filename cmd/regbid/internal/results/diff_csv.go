package results

import (
	"io"

	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/host"
)

func diffCSV(w io.Writer, diff *host.RunDiff) error {
	out := encode.NewCSV(w, "part", "name", "first", "second", "change")
	for _, d := range diff.Inputs {
		out.Add("input", d.Name, d.First, d.Second, d.Change)
	}
	for _, d := range diff.Results {
		out.Add("result", d.Name, d.First, d.Second, d.Change)
	}
	return out.Flush()
}
