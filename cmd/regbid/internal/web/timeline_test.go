package web

import (
	"slices"
	"testing"
	"time"

	"github.com/regbid/regbid/cmd/regbid/internal/coverage"
)

func TestATimelinePlacesGapsAndKeepsShortOnesVisible(t *testing.T) {
	at := func(hours int) time.Time { return time.Date(2024, 1, 1, hours, 0, 0, 0, time.UTC) }
	gap := func(from, to int) coverage.Gap { return coverage.Gap{From: at(from), To: at(to)} }
	all := []coverage.Coverage{
		{Signal: "a", From: at(0), To: at(10_000), Gaps: []coverage.Gap{gap(1000, 3000), gap(5000, 5001), gap(5010, 5011)}},
		{Signal: "b", From: at(9999), To: at(10_000)},
	}
	spans := func(marks []mark) (all [][2]float64) {
		for _, m := range marks {
			all = append(all, [2]float64{m.X, m.Width})
		}
		return all
	}
	whole, zoomed := newTimeline(all, time.Time{}, time.Time{}), newTimeline(all, at(2000), at(4000))
	for _, c := range []struct{ got, want [][2]float64 }{
		{spans(whole.Rows[0].Gaps), [][2]float64{{100, 200}, {500, 1 + thinnest}}},
		{spans(whole.Rows[1].Bar), [][2]float64{{timelineWidth - thinnest, thinnest}}},
		{spans(zoomed.Rows[0].Gaps), [][2]float64{{0, 500}}},
		{spans(zoomed.Rows[1].Bar), nil},
	} {
		if !slices.Equal(c.got, c.want) {
			t.Errorf("got %v, want %v", c.got, c.want)
		}
	}
	if july := whole.Ticks[2]; july.Label != "Jul 2024" || int(july.Percent*100+0.5) != 182*24 {
		t.Errorf("the ticks are %v", whole.Ticks)
	}
}
