package store

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/regbid/regbid/marketdata"
)

var (
	dataStart = time.Date(2024, 7, 22, 0, 0, 0, 0, time.UTC)
	domEnergy = marketdata.SeriesKey{ISO: "pjm", Market: "rt", Series: "energy", Location: "DOM"}
)

func hourlySeries(key marketdata.SeriesKey, values ...float64) marketdata.Series {
	series := marketdata.Series{Key: key}
	for i, value := range values {
		start := dataStart.Add(time.Duration(i) * time.Hour)
		series.Intervals = append(series.Intervals, marketdata.Interval{Start: start, End: start.Add(time.Hour), Value: value})
	}
	return series
}

type fataler interface{ Fatal(...any) }

func checked[T any](value T, err error) func(fataler) T {
	return func(t fataler) T {
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func importPrices(t *testing.T, s *Store, file string, series ...marketdata.Series) ImportResult {
	return checked(s.Import(t.Context(), ImportRequest{File: file, Prices: series}))(t)
}

func storedValues(t *testing.T, s *Store, key marketdata.SeriesKey) (values []float64) {
	for _, interval := range checked(s.Intervals(t.Context(), key, time.Time{}, time.Time{}))(t) {
		values = append(values, interval.Value)
	}
	return values
}

func TestImportCountsWhatItChanges(t *testing.T) {
	s := openTemp(t)
	importPrices(t, s, "first", hourlySeries(domEnergy, 1, 2))
	if again := importPrices(t, s, "first", hourlySeries(domEnergy, 1, 2)); again.ID != 0 || again.Prices[0] != (Changes{Unchanged: 2}) {
		t.Errorf("importing twice gave %+v", again)
	}
	corrected, want := hourlySeries(domEnergy, 1, 5, 3), Changes{Added: 1, Replaced: 1, Unchanged: 1}
	dry := checked(s.Import(t.Context(), ImportRequest{Prices: []marketdata.Series{corrected}, DryRun: true}))(t)
	if got := storedValues(t, s, domEnergy); dry.Prices[0] != want || !slices.Equal(got, []float64{1, 2}) {
		t.Errorf("a dry run gave %+v and left %v", dry, got)
	}
	if result := importPrices(t, s, "second", corrected); result.ID != 2 || result.Prices[0] != want {
		t.Errorf("a correction gave %+v", result)
	}
	if info := checked(s.ResolveSeries(t.Context(), domEnergy))(t); len(info.Sources) != 1 || info.Sources[0].File != "second" {
		t.Errorf("the sources are %+v", info.Sources)
	}
}

func TestAFailedImportStoresNothing(t *testing.T) {
	s := openTemp(t)
	other := marketdata.SeriesKey{ISO: "pjm", Market: "rt", Series: "reg_capacity"}
	_, err := s.Import(t.Context(), ImportRequest{Prices: []marketdata.Series{hourlySeries(domEnergy, 1), hourlySeries(other, math.NaN())}})
	if err == nil || storedValues(t, s, domEnergy) != nil || len(checked(s.ListImports(t.Context()))(t)) > 0 {
		t.Errorf("got %v, and %v is stored", err, storedValues(t, s, domEnergy))
	}
}

func TestAFullDiskLeavesTheStoreAsItWas(t *testing.T) {
	s := openTemp(t)
	s.db.SetMaxOpenConns(1) // The limit on pages belongs to a connection.
	importPrices(t, s, "small", hourlySeries(domEnergy, 1, 2))
	checked(s.db.Exec("PRAGMA max_page_count = 1"))(t) // SQLite raises it to the present size.
	_, err := s.Import(t.Context(), ImportRequest{Prices: []marketdata.Series{hourlySeries(domEnergy, make([]float64, 5000)...)}})
	if got := storedValues(t, s, domEnergy); err == nil || !strings.Contains(err.Error(), "disk is full") || !slices.Equal(got, []float64{1, 2}) {
		t.Errorf("got %v, and %d prices are stored", err, len(got))
	}
}

func TestGeneratedDataIsMarkedAndGivesWayToRealData(t *testing.T) {
	s := openTemp(t)
	generated := ImportRequest{File: "made up", Generated: true, Prices: []marketdata.Series{hourlySeries(domEnergy, 1, 2)}}
	checked(s.Import(t.Context(), generated))(t)
	if !checked(s.ResolveSeries(t.Context(), domEnergy))(t).Generated {
		t.Error("generated prices are not marked")
	}
	importPrices(t, s, "real.csv", hourlySeries(domEnergy, 1, 2))
	if checked(s.ResolveSeries(t.Context(), domEnergy))(t).Generated {
		t.Error("real prices are marked as generated")
	}
	if _, err := s.Import(t.Context(), generated); err == nil || !strings.Contains(err.Error(), "real.csv") {
		t.Errorf("generated prices over real ones gave %v", err)
	}
}

func TestResolveSeries(t *testing.T) {
	s := openTemp(t)
	at := func(location string) marketdata.SeriesKey {
		key := domEnergy
		key.Location = location
		return key
	}
	resolves := func(location, want string) {
		t.Helper()
		info, err := s.ResolveSeries(t.Context(), at(location))
		got := "found " + info.Key.Location
		if notFound, ok := errors.AsType[*SeriesNotFoundError](err); ok {
			got = notFound.Error()
		}
		if !strings.Contains(got, want) {
			t.Errorf("%q gave %q (%v), want %q", location, got, err, want)
		}
	}
	resolves("", "regbid import")
	importPrices(t, s, "a", hourlySeries(at("DOM"), 1))
	resolves("", "found DOM")
	resolves("dom", "found DOM")
	importPrices(t, s, "b", hourlySeries(at("WESTERN HUB"), 1), hourlySeries(at("x'); DROP TABLE prices; --"), 1))
	resolves("", "name one of")
	resolves("WESTREN", `did you mean "WESTERN HUB"`)
	importPrices(t, s, "c", hourlySeries(at("PJM-RTO"), 1))
	resolves("", "found PJM-RTO")
}

func TestANodeThatSharesItsNameIsFoundByItsNumber(t *testing.T) {
	s := openTemp(t)
	key := func(series, location string) marketdata.SeriesKey {
		return marketdata.SeriesKey{ISO: "pjm", Market: "rt", Series: series, Location: location}
	}
	importPrices(t, s, "a", hourlySeries(key("energy", "MILL (777)"), 1), hourlySeries(key("energy", "MILL (778)"), 2),
		hourlySeries(key("energy", "FORD (9)"), 3), hourlySeries(key("reg_mileage", ""), 4), hourlySeries(key("reg_capacity", ""), 5))
	for asked, want := range map[marketdata.SeriesKey]marketdata.SeriesKey{
		key("energy", "778"): key("energy", "MILL (778)"), key("energy", "ford"): key("energy", "FORD (9)"),
		key("energy", "MILL"): {}, key("energy", "77"): {},
		key("reg_mileage", "FORD"): key("reg_mileage", ""), key("reg_capacity", "FORD"): {},
	} {
		if info, err := s.ResolveSeries(t.Context(), asked); info.Key != want {
			t.Errorf("%s gave %s (%v)", asked, info.Key, err)
		}
	}
}

func drawIntervals(t *rapid.T) (intervals []marketdata.Interval) {
	end := dataStart
	for range rapid.IntRange(1, 6).Draw(t, "intervals") {
		start := end.Add(time.Duration(rapid.IntRange(0, 2).Draw(t, "gap")) * time.Minute)
		end = start.Add(time.Duration(rapid.IntRange(1, 3).Draw(t, "length")) * time.Minute)
		intervals = append(intervals, marketdata.Interval{Start: start, End: end, Value: float64(rapid.IntRange(0, 2).Draw(t, "value"))})
	}
	return intervals
}

func overlap(a, b marketdata.Interval) bool { return a.Start.Before(b.End) && b.Start.Before(a.End) }

// TestImportsStackAndUnstack holds the store to a list in memory, over imports of any lengths and their removal.
func TestImportsStackAndUnstack(t *testing.T) {
	s, ctx, round := openTemp(t), t.Context(), 0
	rapid.Check(t, func(t *rapid.T) {
		round++
		key := marketdata.SeriesKey{ISO: "pjm", Market: "rt", Series: "energy", Location: fmt.Sprint(round)}
		states, ids := [][]marketdata.Interval{nil}, []int64{}
		compare := func() {
			window := drawIntervals(t)[0]
			want := slices.DeleteFunc(slices.Clone(states[len(states)-1]), func(x marketdata.Interval) bool { return !overlap(x, window) })
			if got := checked(s.Intervals(ctx, key, window.Start, window.End))(t); !slices.Equal(got, want) {
				t.Fatalf("got %v, want %v", got, want)
			}
			if got := checked(s.Intervals(ctx, key, time.Time{}, time.Time{}))(t); !slices.Equal(got, states[len(states)-1]) {
				t.Fatalf("got %v, want %v", got, states[len(states)-1])
			}
		}
		for range 3 {
			added := drawIntervals(t)
			result := checked(s.Import(ctx, ImportRequest{Prices: []marketdata.Series{{Key: key, Intervals: added}}}))(t)
			if result.ID != 0 {
				state := slices.DeleteFunc(slices.Clone(states[len(states)-1]), func(old marketdata.Interval) bool {
					return slices.ContainsFunc(added, func(x marketdata.Interval) bool { return overlap(x, old) })
				})
				state = append(state, added...)
				slices.SortFunc(state, func(a, b marketdata.Interval) int { return a.Start.Compare(b.Start) })
				states, ids = append(states, state), append(ids, result.ID)
			}
			compare()
		}
		for _, id := range slices.Backward(ids) {
			checked(s.RemoveImports(ctx, id))(t)
			states = states[:len(states)-1]
			compare()
		}
		if left := checked(s.ListSeries(ctx))(t); len(left) > 0 {
			t.Fatalf("%v is left", left)
		}
	})
}

func TestRemovingAnEarlierImportKeepsWhatALaterOneHeldToo(t *testing.T) {
	s := openTemp(t)
	first := importPrices(t, s, "first", hourlySeries(domEnergy, 1, 2, 3))
	importPrices(t, s, "second", hourlySeries(domEnergy, 1, 5))
	checked(s.RemoveImports(t.Context(), first.ID))(t)
	if got := storedValues(t, s, domEnergy); !slices.Equal(got, []float64{1, 5}) {
		t.Errorf("got %v", got)
	}
}
