package store

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/regbid/regbid/marketdata"
)

const sampleStep = 4 * time.Minute

func signalRequest(name string, firstSample int, values ...float64) ImportRequest {
	segment := marketdata.Segment{Start: sampleTime(firstSample), Step: sampleStep, Values: values}
	return ImportRequest{Signals: []marketdata.Signal{{Name: name, Segments: []marketdata.Segment{segment}}}}
}

// sampleTime is off the hour, so that samples straddle the blocks' hours.
func sampleTime(n int) time.Time { return dataStart.Add(time.Minute + time.Duration(n)*sampleStep) }

// TestSignalsAgreeWithAMap imports overlapping stretches, removes one, and reads any span.
func TestSignalsAgreeWithAMap(t *testing.T) {
	s, ctx, round := openTemp(t), t.Context(), 0
	rapid.Check(t, func(t *rapid.T) {
		round++
		name := fmt.Sprint("test/", round)
		layers := map[int64]map[int]float64{}
		for range 3 {
			first := rapid.IntRange(0, 40).Draw(t, "first")
			values := rapid.SliceOfN(rapid.Float64Range(-1, 1), 1, 40).Draw(t, "values")
			if id := checked(s.Import(ctx, signalRequest(name, first, values...)))(t).ID; id != 0 {
				layers[id] = map[int]float64{}
				for i, value := range values {
					layers[id][first+i] = value
				}
			}
		}
		if len(layers) > 1 {
			removed := rapid.SampledFrom(slices.Sorted(maps.Keys(layers))).Draw(t, "removed")
			checked(s.RemoveImports(ctx, removed))(t)
			delete(layers, removed)
		}
		want := map[int]float64{}
		for _, id := range slices.Sorted(maps.Keys(layers)) {
			maps.Copy(want, layers[id])
		}
		from, to := rapid.IntRange(0, 50).Draw(t, "from"), rapid.IntRange(0, 80).Draw(t, "to")
		maps.DeleteFunc(want, func(n int, _ float64) bool { return n < from || n >= to })

		got := map[int]float64{}
		segments := checked(s.SignalSegments(ctx, name, sampleTime(from).Add(-time.Second), sampleTime(to)))(t)
		for i, segment := range segments {
			if i > 0 && !segment.Start.After(segments[i-1].End()) {
				t.Fatalf("no gap before %v", segment.Start)
			}
			for j, value := range segment.Values {
				got[int(segment.Start.Sub(sampleTime(0))/sampleStep)+j] = value
			}
		}
		info := checked(s.SignalInfo(ctx, name, sampleTime(from), sampleTime(to)))(t)
		if !maps.Equal(got, want) || info.Samples != len(want) || len(info.Covered) != len(segments) {
			t.Fatalf("got %v and %+v, want %v", got, info, want)
		}
		if len(segments) > 0 {
			// The same samples, stored in one go and alone, have the same digest.
			checked(s.Import(ctx, ImportRequest{Signals: []marketdata.Signal{{Name: name + "/copy", Segments: segments}}}))(t)
			if alone := checked(s.SignalInfo(ctx, name+"/copy", time.Time{}, time.Time{}))(t); alone.Digest != info.Digest {
				t.Fatal("the digest depends on more than the samples")
			}
		}
	})
}

func TestTheDigestFollowsEverySampleAndItsTime(t *testing.T) {
	s := openTemp(t)
	digests := map[string]bool{}
	requests := []ImportRequest{signalRequest("a", 0, 0.1, 0.2), signalRequest("b", 0, 0.1, 0.3), signalRequest("c", 1, 0.1, 0.2),
		signalRequest("d", 0, 0.1), signalRequest("a", 1, 0.25)}
	for _, request := range requests {
		checked(s.Import(t.Context(), request))(t)
		digests[checked(s.SignalInfo(t.Context(), request.Signals[0].Name, time.Time{}, time.Time{}))(t).Digest] = true
	}
	if len(digests) != len(requests) {
		t.Errorf("%d signals have %d digests", len(requests), len(digests))
	}
}

func TestSignalImportsAreCountedAndChecked(t *testing.T) {
	s := openTemp(t)
	checked(s.Import(t.Context(), signalRequest("pjm/regd", 0, 0.1, 0.2)))(t)
	result := checked(s.Import(t.Context(), signalRequest("PJM/RegD", 0, 0.1, 0.5, 0.3)))(t)
	if result.Signals[0] != (Changes{Added: 1, Replaced: 1, Unchanged: 1}) {
		t.Errorf("got %+v", result)
	}
	faster := signalRequest("pjm/regd", 9, 0.1)
	faster.Signals[0].Segments[0].Step = time.Second
	if _, err := s.Import(t.Context(), faster); err == nil || !strings.Contains(err.Error(), "another name") {
		t.Errorf("another step gave %v", err)
	}
	_, err := s.SignalSegments(t.Context(), "pjm/reg", time.Time{}, time.Time{})
	if notFound, ok := errors.AsType[*SignalNotFoundError](err); !ok || len(notFound.Stored) != 1 {
		t.Errorf("an unknown name gave %v", err)
	}
}
