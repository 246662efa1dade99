package signal

import (
	"slices"
	"testing"
	"time"

	"github.com/regbid/regbid/marketdata"
)

func TestTheLoadSeesTheNegatedValueInForce(t *testing.T) {
	noon := time.Date(2020, 7, 22, 12, 0, 0, 0, time.UTC)
	values := []float64{0.1, 0.2, 1.02, -0.4, -1.01}
	for name, c := range map[string]struct {
		offset, step, wantOffset time.Duration
		want                     []float64
	}{
		"every second value":     {0, 4 * time.Second, 0, []float64{-0.1, -1, 1}},
		"a start off the clock":  {2 * time.Second, 4 * time.Second, 4 * time.Second, []float64{-0.2, 0.4}},
		"a step between samples": {0, 3 * time.Second, 0, []float64{-0.1, -0.2, 0.4, 1}},
		"a finer step":           {0, time.Second, 0, []float64{-0.1, -0.1, -0.2, -0.2, -1, -1, 0.4, 0.4, 1, 1}},
	} {
		seen := asLoadSees(marketdata.Segment{Start: noon.Add(c.offset), Step: 2 * time.Second, Values: values}, c.step)
		if !seen.Start.Equal(noon.Add(c.wantOffset)) || !slices.Equal(seen.Values, c.want) {
			t.Errorf("%s: got %v", name, seen)
		}
	}
}
