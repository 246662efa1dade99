package web

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/regbid/regbid/cmd/regbid/internal/coverage"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
)

// A timeline is this many units wide, and nothing on it is thinner than thinnest, so that an hour's gap in years still shows.
const timelineWidth, thinnest = 1000, 3

// timeline draws what is covered, with all series on one axis.
type timeline struct {
	Ticks []tick
	Rows  []timelineRow
	// Hidden counts the locations that are left out.
	Hidden int
}

type tick struct {
	Percent float64
	Label   string
}

type timelineRow struct {
	Name, Description string
	// From and To are dates around the series, to zoom to.
	From, To string
	Bar      []mark // none if it is out of view
	Gaps     []mark
	// GapList has the first few in words.
	GapList  []string
	GapCount int
}

type mark struct {
	X, Width float64
	Title    string
	// IsWidened says that it covers more than it stands for.
	IsWidened bool
}

// newTimeline shows [from, to), or for a zero time as far as the series reach.
func newTimeline(all []coverage.Coverage, from, to time.Time) (t timeline) {
	if len(all) == 0 {
		return t
	}
	if from.IsZero() {
		from = slices.MinFunc(all, func(a, b coverage.Coverage) int { return a.From.Compare(b.From) }).From
	}
	if to.IsZero() {
		to = slices.MaxFunc(all, func(a, b coverage.Coverage) int { return a.To.Compare(b.To) }).To
	}
	axis, locations := timeAxis{from, to}, map[string]int{}
	t.Ticks = axis.ticks()
	for _, c := range all {
		if locations[c.What()]++; locations[c.What()] > mostLocations {
			t.Hidden++
			continue
		}
		t.Rows = append(t.Rows, axis.row(c))
	}
	return t
}

type timeAxis struct{ from, to time.Time }

func (a timeAxis) at(t time.Time) float64 {
	share := float64(t.Unix()-a.from.Unix()) / float64(max(a.to.Unix()-a.from.Unix(), 1))
	return math.Round(10*timelineWidth*min(max(share, 0), 1)) / 10
}

func (a timeAxis) mark(from, to time.Time, title string) (_ mark, shows bool) {
	width := max(a.at(to)-a.at(from), thinnest)
	return mark{min(a.at(from), timelineWidth-width), width, title, a.at(to)-a.at(from) < thinnest}, to.After(a.from) && from.Before(a.to)
}

func (a timeAxis) row(c coverage.Coverage) timelineRow {
	const listed = 50
	period := func(from, to time.Time) string {
		return words.Local(from, c.LocalZone()) + " to " + words.Local(to, c.LocalZone())
	}
	row := timelineRow{
		Name:        strings.TrimSpace(c.What()+" "+c.Where()) + words.GeneratedMark(c.Generated),
		Description: fmt.Sprintf("%s, with %s", period(c.From, c.To), words.Counted(len(c.Gaps), "gap")),
		From:        c.From.UTC().Format(time.DateOnly), To: c.To.UTC().AddDate(0, 0, 1).Format(time.DateOnly), GapCount: len(c.Gaps),
	}
	if bar, shows := a.mark(c.From, c.To, row.Description); shows {
		row.Bar = []mark{bar}
	}
	var joined int
	var joinedFrom time.Time
	for i, gap := range c.Gaps {
		text := fmt.Sprintf("%s (%s)", period(gap.From, gap.To), words.Span(gap.To.Sub(gap.From)))
		if i < listed {
			row.GapList = append(row.GapList, text)
		}
		m, shows := a.mark(gap.From, gap.To, "Gap: "+text)
		switch last := len(row.Gaps) - 1; {
		case !shows:
		case last >= 0 && m.X < row.Gaps[last].X+thinnest: // They would lie on top of each other.
			joined++
			row.Gaps[last].IsWidened = true
			row.Gaps[last].Width, row.Gaps[last].Title = m.X+m.Width-row.Gaps[last].X, fmt.Sprintf("%d gaps from %s", joined, period(joinedFrom, gap.To))
		default:
			row.Gaps, joined, joinedFrom = append(row.Gaps, m), 1, gap.From
		}
	}
	return row
}

// ticks marks days, months or years in UTC, whichever gives no more than seven.
func (a timeAxis) ticks() (ticks []tick) {
	const most = 7
	year, month, day := a.from.UTC().Date()
	for _, step := range []struct{ months, days int }{{0, 1}, {0, 2}, {0, 7}, {0, 14}, {1, 0}, {3, 0}, {6, 0}, {12, 0}, {24, 0}, {60, 0}, {240, 0}} {
		at, layout := time.Date(year, month, day, 0, 0, 0, 0, time.UTC), "2 Jan 2006"
		if step.months > 0 {
			at, layout = time.Date(year, month-(month-1)%time.Month(min(step.months, 12)), 1, 0, 0, 0, 0, time.UTC), "Jan 2006"
		}
		if step.months >= 12 {
			layout = "2006"
		}
		for ticks = nil; at.Before(a.to) && len(ticks) <= most; at = at.AddDate(0, step.months, step.days) {
			if percent := 100 * a.at(at) / timelineWidth; !at.Before(a.from) && percent < 90 { // A label needs room to its right.
				ticks = append(ticks, tick{percent, at.Format(layout)})
			}
		}
		if len(ticks) <= most {
			break
		}
	}
	return ticks
}
