package signal

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/store"
)

// maxSteps holds a history to 512 MB. It is a year at the finest step.
const maxSteps = 64_000_000

// Recorded returns a stored signal as the building sees it, one value a step.
func Recorded(ctx context.Context, db *store.Store, history scenario.History, stepSeconds float64) ([]sdk.Segment, error) {
	published, err := db.SignalSegments(ctx, history.Name, history.From, history.To)
	if err != nil {
		return nil, err
	}
	step := time.Duration(math.Round(stepSeconds * float64(time.Second)))
	if err := checkSteps(history.Name, published, step); err != nil {
		return nil, err
	}
	var segments []sdk.Segment
	for _, segment := range published {
		if seen := asLoadSees(segment, step); len(seen.Values) > 0 {
			segments = append(segments, seen)
		}
	}
	return segments, nil
}

// checkSteps refuses a history that is small as it is stored, but not once each value is held for many steps.
func checkSteps(name string, published []marketdata.Segment, step time.Duration) error {
	steps := 0.0
	for _, segment := range published {
		steps += float64(len(segment.Values)) * float64(segment.Step) / float64(step)
	}
	if steps > maxSteps {
		return fmt.Errorf("the signal %s makes %.1f million steps of %v, past the limit of %d million; "+
			"narrow it with history_from and history_to, or raise step_seconds", name, steps/1e6, step, maxSteps/1_000_000)
	}
	return nil
}

// asLoadSees takes the value in force at each whole step of the clock, held to
// ±1. This is the one place where the sign changes: an ISO's positive signal
// asks for more injection, and so for less load.
func asLoadSees(published marketdata.Segment, step time.Duration) sdk.Segment {
	hour := published.Start.Truncate(time.Hour)
	start := hour.Add((published.Start.Sub(hour) + step - 1) / step * step)
	seen := sdk.Segment{Start: start}
	length := published.End().Sub(published.Start)
	seen.Values = make([]float64, 0, length/step+1)
	for offset := start.Sub(published.Start); offset < length; offset += step {
		seen.Values = append(seen.Values, -min(max(published.Values[offset/published.Step], -1), 1))
	}
	return seen
}
