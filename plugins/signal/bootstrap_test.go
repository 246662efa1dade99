package signal

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/regbid/regbid/sdk"
)

func TestBootstrapDrawsWholeClockHoursEvenly(t *testing.T) {
	const hours, skipped, warmUp, paths = 30, 600, 75, 1500
	record := wave(skipped + hours*stepsPerHour + 100)
	record.Start = time.Date(2020, 7, 16, 4, 20, 0, 0, time.UTC)
	model := must(build(t, "bootstrap", nil, record))
	if notes := strings.Join(must(model.Chain(t.Context())).Notes, "\n"); !strings.Contains(notes, "46.67 min") {
		t.Errorf("the notes are %q", notes)
	}
	// The first five minutes of the first hour are bridged to the last.
	recorded := slices.Collect(slices.Chunk(record.Values[skipped:], stepsPerHour))
	draws := make([]float64, hours)
	for _, path := range must(model.Sample(t.Context(), sdk.SampleRequest{Paths: paths, Steps: warmUp + 2*stepsPerHour})) {
		for drawn := range slices.Chunk(path[warmUp:], stepsPerHour) {
			hour := slices.IndexFunc(recorded[:hours], func(hour []float64) bool { return slices.Equal(hour[75:], drawn[75:]) })
			if hour < 0 || hour > 0 && !slices.Equal(recorded[hour], drawn) {
				t.Fatal("a drawn hour is not a recorded one")
			}
			draws[hour]++
		}
	}
	if slices.Min(draws) < 60 || slices.Max(draws) > 140 {
		t.Errorf("the hours were drawn %v times, want about 100 each", draws)
	}
}

func TestBootstrapJoinsAddNoJump(t *testing.T) {
	record := wave(12 * stepsPerHour).Values
	largestStep := func(path []float64) (largest float64) {
		for i, y := range path[1:] {
			largest = max(largest, math.Abs(y-path[i]))
		}
		return largest
	}
	var history []sdk.Segment
	for hour := 0; hour < 12; hour += 2 {
		history = append(history, sdk.Segment{Values: record[hour*stepsPerHour:][:stepsPerHour]})
	}
	before := slices.Clone(record)
	path := must(must(build(t, "bootstrap", nil, history...)).Sample(t.Context(), sdk.SampleRequest{Paths: 1, Steps: 50_000}))[0]
	if got, limit := largestStep(path), largestStep(record)+2.0/75; !(got <= limit) {
		t.Errorf("the path jumps by %.3f, past %.3f", got, limit)
	}
	if !slices.Equal(before, record) {
		t.Error("the history was changed")
	}
	_, err := build(t, "bootstrap", nil, wave(1700))
	wantError(t, err, "2 whole clock hours")
}
