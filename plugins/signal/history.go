package signal

import (
	"fmt"
	"math"
	"time"

	"github.com/regbid/regbid/sdk"
)

const (
	// A fit needs both this long a history and this many steps in it.
	minHistorySeconds = 1800
	minHistorySteps   = 100
	secondsPerHour    = 3600
)

// checkHistory refuses a history that no model can be fitted to, and otherwise
// returns what the user should know about it.
func checkHistory(config sdk.Config, g grid) (notes []string, err error) {
	if len(config.History) == 0 {
		return nil, fmt.Errorf(`this model is fitted to a recorded signal, and has none; ` +
			`import one and name it under [signal], as in history = "pjm/regd", or use the plugin "regd" or "tdmc"`)
	}
	points, steps, moved := 0, 0, false
	for _, segment := range config.History {
		points += len(segment.Values)
		steps += max(len(segment.Values)-1, 0)
		for i, y := range segment.Values {
			if !(math.Abs(y) <= 1) {
				return nil, fmt.Errorf("value %d of the history from %s is %v, but must lie in [-1, 1]",
					i+1, formatTime(segment.Start), y)
			}
			moved = moved || g.round(y) != g.round(segment.Values[0])
		}
	}
	seconds := float64(points) * config.StepSeconds
	switch {
	case seconds < minHistorySeconds || steps < minHistorySteps:
		return nil, fmt.Errorf("the history has %d steps without a gap, in %.3g min, but a fit needs %d steps and %d min; "+
			"import more of the signal, or widen history_from and history_to",
			steps, seconds/60, minHistorySteps, minHistorySeconds/60)
	case !moved:
		return nil, fmt.Errorf("the history is flat: it never moves by as much as one level (1/%d), so there is nothing to fit; "+
			"check that the signal is scaled to [-1, 1], or choose other days", g.levels)
	case seconds < 23*secondsPerHour:
		notes = append(notes, fmt.Sprintf("the signal model was fitted to only %.3g h of history; "+
			"a day or more gives steadier figures", seconds/secondsPerHour))
	}
	return append(notes, standstill(config)...), nil
}

// standstill notes the first hour or more in which the signal does not move at
// all, which is how a lost feed often looks.
func standstill(config sdk.Config) []string {
	for _, segment := range config.History {
		since := 0
		for i, y := range segment.Values {
			if y != segment.Values[since] {
				since = i
			}
			if float64(i-since)*config.StepSeconds >= secondsPerHour {
				start := segment.Start.Add(time.Duration(float64(since) * config.StepSeconds * float64(time.Second)))
				return []string{fmt.Sprintf("the history stands still for an hour or more from %s, and was fitted as it is; "+
					"if the recording failed there, leave it out with history_from and history_to", formatTime(start))}
			}
		}
	}
	return nil
}

func formatTime(t time.Time) string { return t.UTC().Format(time.RFC3339) }

func moments(history []sdk.Segment) (mean, variance float64) {
	var points, sum, squares float64
	for _, segment := range history {
		for _, y := range segment.Values {
			points, sum, squares = points+1, sum+y, squares+y*y
		}
	}
	mean = sum / points
	return mean, squares/points - mean*mean
}

func meanSquareChange(history []sdk.Segment, lag int) (square float64, pairs int) {
	for _, segment := range history {
		for i := lag; i < len(segment.Values); i++ {
			change := segment.Values[i] - segment.Values[i-lag]
			square += change * change
			pairs++
		}
	}
	return square / float64(max(pairs, 1)), pairs
}
