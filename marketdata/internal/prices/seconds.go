package prices

import (
	"slices"
	"time"

	"github.com/regbid/regbid/marketdata/internal/clock"
)

// A grid says which stray seconds of a series' times are rounded off.
type grid struct {
	step, reach int64
	// taken holds the times of a series that may rightly be off the grid. None moves onto another.
	taken []int64
}

// roundOffSeconds moves times that are a few seconds off the minute onto it.
// Left there, they would break the even spacing from which rows get their length.
func (r *tableReader) roundOffSeconds(readings []reading) {
	if r.options.Step%time.Minute != 0 || !slices.ContainsFunc(readings, func(x reading) bool {
		return x.at%minute != 0 || x.length%minute != 0
	}) {
		return
	}
	g := r.gridOf(readings)
	for i := range readings {
		x := &readings[i]
		start, end := g.round(x.at), g.round(x.at+int64(x.length))
		if r.when.endColumn == absent || x.length == 0 {
			end = start + int64(x.length)
		}
		if r.leavesRepeatedHour(x, start) {
			r.roundingWaits = true
			continue
		}
		if x.length > 0 && end <= start {
			continue
		}
		oldEnd := x.at + int64(x.length)
		r.roundedSeconds = max(r.roundedSeconds, start-x.at, x.at-start, end-oldEnd, oldEnd-end)
		x.at, x.length = start, int32(end-start)
	}
}

func (r *tableReader) gridOf(readings []reading) grid {
	var times []int64
	for _, x := range readings {
		times = append(times, x.at, x.at+int64(x.length))
	}
	slices.Sort(times)
	times = slices.Compact(times)
	near := 0
	for i := range times {
		if spacing := spacingAfter(times, i); spacing < minute/2 {
			near++
		}
	}
	switch {
	case r.when.dispatchEnds || r.iso == "nyiso" && r.when.endColumn != absent:
		return grid{step: 5 * minute, reach: 2, taken: times}
	case near > 2 && 4*near > 3*len(times): // The rows themselves are seconds apart.
		return grid{step: minute}
	case r.options.Step != 0 || r.when.endColumn != absent:
		return grid{step: minute, reach: 5} // Lengths are known, so a time further off is meant.
	}
	return grid{step: minute, reach: minute/2 - 1}
}

func (g grid) round(at int64) int64 {
	nearest := (at + g.step/2) / g.step * g.step
	from, _ := slices.BinarySearch(g.taken, nearest-g.reach)
	to, _ := slices.BinarySearch(g.taken, nearest+g.reach+1)
	if max(at-nearest, nearest-at) > g.reach || to-from > 1 {
		return at
	}
	return nearest
}

// leavesRepeatedHour reports whether rounding has to wait until it is known which 1:59:59 of autumn is meant.
func (r *tableReader) leavesRepeatedHour(x *reading, rounded int64) bool {
	if x.kind != wallTime || rounded/hour == x.at/hour {
		return false
	}
	_, _, n := clock.Instants(x.at, r.when.zone)
	return n == 2
}
