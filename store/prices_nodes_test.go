package store

import (
	"slices"
	"strings"
	"testing"

	"github.com/regbid/regbid/marketdata"
)

// nodeHours gives node a price from hour first on, under the name DOM.
func nodeHours(node string, first int, values ...float64) marketdata.Series {
	series := hourlySeries(domEnergy, append(make([]float64, first), values...)...)
	series.Node, series.Intervals = node, series.Intervals[first:]
	return series
}

func TestNodesOfOneNameInSeparateFiles(t *testing.T) {
	for name, c := range map[string]struct {
		files []marketdata.Series
		want  map[string][]float64
		note  string // of the last file
	}{
		"at once": {[]marketdata.Series{nodeHours("1", 0, 10), nodeHours("2", 0, 20)},
			map[string][]float64{"DOM": {10}, "1": {10}, "dom (1)": {10}, "2": {20}}, "DOM is node 1"},
		"each goes on": {[]marketdata.Series{nodeHours("1", 0, 10), nodeHours("2", 0, 20), nodeHours("2", 1, 21), nodeHours("1", 0, 9, 11)},
			map[string][]float64{"1": {9, 11}, "2": {20, 21}}, ""},
		"a third, later": {[]marketdata.Series{nodeHours("1", 0, 10), nodeHours("2", 0, 20), nodeHours("3", 1, 31)},
			map[string][]float64{"1": {10}, "3": {31}}, "DOM (3)"},
		"renumbered": {[]marketdata.Series{nodeHours("1", 0, 10), nodeHours("2", 1, 11)},
			map[string][]float64{"DOM": {10, 11}}, "new number"},
		"stored without a number": {[]marketdata.Series{nodeHours("", 0, 10, 11), nodeHours("1", 1, 12, 13)},
			map[string][]float64{"DOM": {10, 12, 13}}, "without a number"},
		"numbered later": {[]marketdata.Series{nodeHours("", 0, 10), nodeHours("1", 1, 11), nodeHours("2", 0, 20)},
			map[string][]float64{"DOM": {10, 11}, "2": {20}}, "DOM (2)"},
	} {
		s := openTemp(t)
		var notes string
		for _, file := range c.files {
			notes = strings.Join(importPrices(t, s, name, file).Notes, " ")
		}
		if !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
			t.Errorf("%s: the notes are %q", name, notes)
		}
		for location, want := range c.want {
			key := domEnergy
			key.Location = location
			if got := storedValues(t, s, checked(s.ResolveSeries(t.Context(), key))(t).Key); !slices.Equal(got, want) {
				t.Errorf("%s: %s has %v, not %v", name, location, got, want)
			}
		}
	}
}

func TestNodesTakenAsOneAreRefusedOnceTheyOverlap(t *testing.T) {
	s := openTemp(t)
	importPrices(t, s, "a", nodeHours("1", 0, 10))
	second := importPrices(t, s, "b", nodeHours("2", 1, 21))
	both := ImportRequest{Prices: []marketdata.Series{nodeHours("1", 1, 11)}}
	if _, err := s.Import(t.Context(), both); err == nil || !strings.Contains(err.Error(), `"DOM (2)"`) {
		t.Fatalf("the error is %v", err)
	}
	checked(s.RemoveImports(t.Context(), second.ID))(t)
	checked(s.Import(t.Context(), both))(t)
	if got := storedValues(t, s, domEnergy); !slices.Equal(got, []float64{10, 11}) {
		t.Errorf("DOM has %v", got)
	}
}
