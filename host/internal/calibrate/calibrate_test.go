package calibrate

import (
	"context"
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/regbid/regbid/sdk"
)

var (
	eastern  = time.FixedZone("EDT", -4*3600)
	midnight = time.Date(2020, 7, 16, 0, 0, 0, 0, eastern)
)

// echo is a model that repeats the start of its history, scaled.
type echo struct {
	sdk.SignalModel
	values []float64
	gain   float64
	exact  bool
}

func (e echo) Chain(context.Context) (sdk.Chain, error) {
	return sdk.Chain{Values: []float64{0}, Moves: [][]sdk.Move{{{Probability: 1}}}, Exact: e.exact}, nil
}

func (e echo) Sample(_ context.Context, request sdk.SampleRequest) ([][]float64, error) {
	path := make([]float64, request.Steps)
	for i := range path {
		path[i] = e.gain * e.values[i%min(len(e.values), 900)]
	}
	return slices.Repeat([][]float64{path}, request.Paths), nil
}

func echoing(name string, gain float64, exact bool) Candidate {
	return Candidate{Name: name, Fit: func(_ context.Context, history []sdk.Segment) (sdk.SignalModel, error) {
		return echo{values: history[0].Values, gain: gain, exact: exact}, nil
	}}
}

func compare(t *testing.T, history []sdk.Segment, candidates ...Candidate) (Result, error) {
	return Compare(t.Context(), Request{History: history, StepSeconds: step, Zone: eastern, Candidates: candidates})
}

// The second day is twice as large, so an honest comparison finds gaps of 2/3,
// and 6/5 in the variance, where one with the fitted day would find none.
func TestModelsAreJudgedOnDaysLeftOut(t *testing.T) {
	result, err := compare(t, []sdk.Segment{
		sine(midnight, 24*time.Hour, 0, 0.4, 900), sine(midnight.AddDate(0, 0, 6), 24*time.Hour, 0, 0.8, 900),
	}, echoing("echo", 1, false))
	if err != nil {
		t.Fatal(err)
	}
	if got, want := *result.Models[0].Misfit, (4*2.0/3+6.0/5)/5; got < want-0.005 || got > want+0.005 {
		t.Errorf("the misfit is %.4f, want %.4f", got, want)
	}
	if len(result.LeftOut) != 2 || !result.LeftOut[0].From.Equal(midnight) || result.Recommended != "" {
		t.Errorf("left out %v and recommended %q", result.LeftOut, result.Recommended)
	}
}

func TestTheRuleChooses(t *testing.T) {
	history := []sdk.Segment{sine(midnight, 4*time.Hour, 0, 0.8, 900)}
	broken := Candidate{Name: "broken", Fit: func(context.Context, []sdk.Segment) (sdk.SignalModel, error) { return nil, errors.New("no luck") }}
	for want, gain := range map[string]float64{"exact": 0.995, "sampled": 0.9} {
		result, err := compare(t, history, broken, echoing("wild", 2, true), echoing("exact", gain, true), echoing("sampled", 1, false))
		if err != nil || result.Recommended != want {
			t.Fatalf("recommended %q with the error %v, want %q", result.Recommended, err, want)
		}
		if result.Models[0].Error != "no luck" || !strings.Contains(result.Models[1].Error, "values in [-1, 1]") {
			t.Errorf("the errors are %q and %q", result.Models[0].Error, result.Models[1].Error)
		}
		if !result.InHalves || len(result.LeftOut) != 2 {
			t.Errorf("a single day was split into %v", result.LeftOut)
		}
		if _, err := json.Marshal(result); err != nil {
			t.Error(err)
		}
	}
	if _, err := compare(t, history, broken); err == nil || err.Error() != "no luck" {
		t.Errorf("a lone broken model gave %v", err)
	}
	if _, err := compare(t, []sdk.Segment{sine(midnight, time.Hour, 0, 1, 900)}, broken); !strings.Contains(err.Error(), "needs 2 h") {
		t.Errorf("an hour of history gave %v", err)
	}
}

func TestFoldsSplitAnyHistory(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		record, at := recording{stepSeconds: 60}, midnight
		for range rapid.IntRange(1, 6).Draw(t, "segments") {
			at = at.Add(time.Duration(rapid.IntRange(1, 200_000).Draw(t, "gap")) * time.Second)
			minutes := rapid.IntRange(120, 4000).Draw(t, "minutes")
			record.segments = append(record.segments, sdk.Segment{Start: at, Values: make([]float64, minutes)})
			at = at.Add(time.Duration(minutes) * time.Minute)
		}
		folds, _, err := record.folds(eastern)
		if err != nil || len(folds) == 0 || len(folds) > maxFolds {
			t.Fatalf("%d folds, and the error %v", len(folds), err)
		}
		total, heldOut := points(record.segments), 0
		for _, f := range folds {
			heldOut += points(f.heldOut)
			if points(f.fit)+points(f.heldOut) != total || 5*points(f.fit) < total-1 {
				t.Fatalf("%d values were split into %d and %d", total, points(f.fit), points(f.heldOut))
			}
			for _, segment := range f.fit {
				if segment.Start.Before(f.period.To) && !record.timeAt(segment, len(segment.Values)-1).Before(f.period.From) {
					t.Fatalf("a fit from %v reaches into %v", segment.Start, f.period)
				}
			}
		}
		if heldOut > total {
			t.Fatalf("%d of %d values were left out", heldOut, total)
		}
	})
}
