package download

import (
	"slices"
	"time"

	"github.com/regbid/regbid/marketdata"
)

// Lists of spans are sorted, and their spans do not overlap.
type span = marketdata.Span

func between(start, end time.Time) span { return span{Start: start, End: end} }
func since(start time.Time) span        { return between(start, time.Date(9999, 1, 1, 0, 0, 0, 0, time.UTC)) }
func until(end time.Time) span          { return span{End: end} }

func earlier(a, b time.Time) time.Time {
	if a.Before(b) {
		return a
	}
	return b
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}

// within returns the parts of the spans that lie in a window.
func within(window span, spans ...span) (parts []span) {
	for _, s := range spans {
		if part := between(later(s.Start, window.Start), earlier(s.End, window.End)); part.End.After(part.Start) {
			parts = append(parts, part)
		}
	}
	return parts
}

// union takes lists in any order.
func union(lists ...[]span) (merged []span) {
	all := slices.Concat(lists...)
	slices.SortFunc(all, func(a, b span) int { return a.Start.Compare(b.Start) })
	for _, s := range all {
		if last := len(merged) - 1; last >= 0 && !s.Start.After(merged[last].End) {
			merged[last].End = later(merged[last].End, s.End)
		} else {
			merged = append(merged, s)
		}
	}
	return merged
}

// without returns the parts of the spans that the holes leave.
func without(spans, holes []span) (rest []span) {
	for _, s := range spans {
		first, _ := slices.BinarySearchFunc(holes, s.Start, func(hole span, t time.Time) int { return hole.End.Compare(t) })
		for _, hole := range holes[first:] {
			if !hole.Start.Before(s.End) {
				break
			}
			rest = append(rest, within(until(hole.Start), s)...)
			s.Start = later(s.Start, hole.End)
		}
		if s.End.After(s.Start) {
			rest = append(rest, s)
		}
	}
	return rest
}

// A cutter divides the lacking times, which are on the ISO's clock, into those of single requests.
type cutter func(lacking []span) []span

func midnight(t time.Time) time.Time {
	return time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, t.Location())
}

// byDays asks for runs of at most so many whole days.
func byDays(most int) cutter {
	return func(lacking []span) (chunks []span) {
		var days []span
		for _, s := range lacking {
			days = append(days, between(midnight(s.Start), midnight(s.End.Add(-1)).AddDate(0, 0, 1)))
		}
		for _, s := range union(days) {
			for ; s.Start.Before(s.End); s.Start = s.Start.AddDate(0, 0, most) {
				chunks = append(chunks, between(s.Start, earlier(s.Start.AddDate(0, 0, most), s.End)))
			}
		}
		return chunks
	}
}

// byUnits asks once for each month, year or the like, from its first lacking time to its last.
// Next returns the start of the unit after a time's.
func byUnits(next func(time.Time) time.Time) cutter {
	return func(lacking []span) (chunks []span) {
		for _, s := range lacking {
			for s.Start.Before(s.End) {
				end := earlier(next(s.Start), s.End)
				if last := len(chunks) - 1; last >= 0 && next(chunks[last].Start).Equal(next(s.Start)) {
					chunks[last].End = end
				} else {
					chunks = append(chunks, between(s.Start, end))
				}
				s.Start = end
			}
		}
		return chunks
	}
}

func nextHour(t time.Time) time.Time { return t.Truncate(time.Hour).Add(time.Hour) }

func nextDay(t time.Time) time.Time { return midnight(t).AddDate(0, 0, 1) }

func nextMonth(t time.Time) time.Time {
	return time.Date(t.Year(), t.Month()+1, 1, 0, 0, 0, 0, t.Location())
}

func nextYear(t time.Time) time.Time { return time.Date(t.Year()+1, 1, 1, 0, 0, 0, 0, t.Location()) }
