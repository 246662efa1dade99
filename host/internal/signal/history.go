package signal

import (
	"context"
	"math"
	"time"

	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/store"
)

// Recorded returns a stored signal as the building sees it, one value a step.
func Recorded(ctx context.Context, db *store.Store, history scenario.History, stepSeconds float64) ([]sdk.Segment, error) {
	published, err := db.SignalSegments(ctx, history.Name, history.From, history.To)
	if err != nil {
		return nil, err
	}
	step := time.Duration(math.Round(stepSeconds * float64(time.Second)))
	var segments []sdk.Segment
	for _, segment := range published {
		if seen := asLoadSees(segment, step); len(seen.Values) > 0 {
			segments = append(segments, seen)
		}
	}
	return segments, nil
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
