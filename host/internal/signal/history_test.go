package signal

import (
	"slices"
	"strings"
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

func TestAHistoryOfTooManyStepsIsRefused(t *testing.T) {
	coarse := []marketdata.Segment{{Step: 5 * time.Minute, Values: make([]float64, 1_000_000)}}
	if err := checkSteps("pjm/slow", coarse, time.Second/2); err == nil || !strings.Contains(err.Error(), "600.0 million steps") {
		t.Errorf("at half a second: %v", err)
	}
	if err := checkSteps("pjm/slow", coarse, time.Minute); err != nil {
		t.Errorf("at a minute: %v", err)
	}
}
