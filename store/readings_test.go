package store

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/regbid/regbid/marketdata"
)

func quarterHours(first, length, count int, value float64) (intervals []marketdata.Interval) {
	for i := range count {
		start := time.Unix(1_700_000_100+900*int64(first+i*length), 0).UTC()
		intervals = append(intervals, marketdata.Interval{Start: start, End: start.Add(time.Duration(length) * 15 * time.Minute), Value: value})
	}
	return intervals
}

// The oracle is the rule itself: a reading is in force unless one of a later import overlaps it.
func TestReadingsAfterAnyImportsAndRemovals(t *testing.T) {
	s, random := openTemp(t), rand.New(rand.NewPCG(3, 4))
	var ids []int64
	var kept [][]marketdata.Interval
	for step := range 80 {
		if i := random.IntN(8); i < len(ids) {
			if _, err := s.RemoveImports(t.Context(), ids[i]); err != nil {
				t.Fatal(err)
			}
			ids, kept = slices.Delete(ids, i, i+1), slices.Delete(kept, i, i+1)
		} else {
			intervals := quarterHours(random.IntN(40), 1+3*random.IntN(2), 2+random.IntN(30), float64(step))
			intervals = slices.Delete(intervals, len(intervals)/2, len(intervals)/2+1)
			for _, kind := range []string{marketdata.Weather, marketdata.Meter} {
				result, err := s.Import(t.Context(), ImportRequest{Readings: &marketdata.Readings{Kind: kind, Name: "hq", Intervals: intervals}})
				if err != nil {
					t.Fatal(err)
				}
				if kind == marketdata.Meter {
					ids, kept = append(ids, result.ID), append(kept, intervals)
				}
			}
		}
		var want []marketdata.Interval
		for i, intervals := range kept {
			for _, x := range intervals {
				if !slices.ContainsFunc(slices.Concat(kept[i+1:]...), func(y marketdata.Interval) bool { return y.Start.Before(x.End) && y.End.After(x.Start) }) {
					want = append(want, x)
				}
			}
		}
		slices.SortFunc(want, func(a, b marketdata.Interval) int { return a.Start.Compare(b.Start) })
		got, err := s.Readings(t.Context(), marketdata.Meter, "HQ")
		if _, missing := errors.AsType[*ReadingsNotFoundError](err); missing != (len(want) == 0) || !slices.Equal(got.Intervals, want) {
			t.Fatalf("step %d: got %v (%v), want %v", step, got.Intervals, err, want)
		}
	}
}

func TestReadingsKeepTheirZoneButNotTheirFileName(t *testing.T) {
	s := openTemp(t)
	r := marketdata.Readings{Kind: marketdata.Weather, Name: "roof", Intervals: quarterHours(0, 1, 3, 5)}
	store := func() (ImportResult, error) {
		return s.Import(t.Context(), ImportRequest{File: "account_1234567890.csv", Readings: &r})
	}
	east, _ := marketdata.Zone("pjm")
	for i, c := range []struct {
		zone *time.Location
		id   int64
	}{{nil, 1}, {nil, 0}, {east, 2}, {east, 0}, {nil, 0}} {
		r.Zone = c.zone
		if result, err := store(); err != nil || result.ID != c.id {
			t.Fatalf("import %d gives %+v (%v), want the number %d", i, result, err, c.id)
		}
	}
	r.Intervals[2].Value = math.NaN()
	if _, err := store(); err == nil {
		t.Error("NaN was stored")
	}
	r.Intervals, r.Zone, r.Typical = r.Intervals[:1], east, true
	if _, err := store(); err == nil {
		t.Error("a typical year was mixed with actual weather")
	}
	got, err := s.Readings(t.Context(), marketdata.Weather, "roof")
	if err != nil || got.Zone.String() != "America/New_York" || len(got.Intervals) != 3 || strings.Contains(got.Sources[0].File, "1234") {
		t.Errorf("got %+v (%v)", got, err)
	}
	if _, err := s.Readings(t.Context(), marketdata.Weather, "rof"); err == nil || !strings.Contains(err.Error(), "stored: roof") {
		t.Errorf("got the error %v", err)
	}
}
