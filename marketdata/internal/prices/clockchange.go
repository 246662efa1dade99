package prices

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/regbid/regbid/marketdata/internal/clock"
)

// dropped marks a reading that is left out together with its time.
const dropped momentKind = math.MaxUint8

// settleClockChanges gives every reading of one series its Unix time.
func (r *tableReader) settleClockChanges(readings []reading) ([]reading, error) {
	if !slices.ContainsFunc(readings, func(x reading) bool { return x.kind != settled }) {
		return readings, nil
	}
	ordered := putOldestFirst(readings)
	var err error
	if r.when.hourColumn != absent {
		err = r.settleNumberedHours(readings, ordered)
	} else {
		err = r.settleWallTimes(readings, ordered)
	}
	return slices.DeleteFunc(readings, func(x reading) bool { return x.kind == dropped }), err
}

// putOldestFirst reverses rows that run newest first, and reports whether they are in any order.
func putOldestFirst(readings []reading) (ordered bool) {
	rises, falls := 0, 0
	for i := 1; i < len(readings); i++ {
		if a, b := readings[i-1], readings[i]; (a.kind == settled) == (b.kind == settled) && b.at > a.at {
			rises++
		} else if (a.kind == settled) == (b.kind == settled) && b.at < a.at {
			falls++
		}
	}
	if falls > rises {
		slices.Reverse(readings)
	}
	return min(rises, falls) <= 1+max(rises, falls)/8
}

func (r *tableReader) drop(x *reading, reason string) {
	x.kind = dropped
	r.table.SkipLine(int(x.line), reason)
}

const unorderedRepeat = "a time that autumn repeats, and no order of rows to tell which of the two is meant"

func (r *tableReader) noteLoneRepeat(wall int64) {
	r.table.Notef("The hour that the clocks repeat on %s appears once, and was taken as the first of the two.", dayText(wall))
}

func dayText(wall int64) string { return time.Unix(wall, 0).UTC().Format(time.DateOnly) }

// settleWallTimes tells the two passes of autumn's repeated hour apart by the order of the rows.
func (r *tableReader) settleWallTimes(readings []reading, ordered bool) error {
	rowsAt, seen, wentBack := map[int64]int{}, map[int64]bool{}, map[int64]bool{}
	for _, x := range readings {
		if x.kind == wallTime {
			rowsAt[x.at]++
		}
	}
	previous := int64(math.MinInt64)
	for i := range readings {
		x := &readings[i]
		if wall := x.at; x.kind == wallTime {
			first, last, exists := r.candidates(wall)
			// Times that wait to be rounded may be a few seconds apart and yet the same.
			goesBack := first <= previous || r.roundingWaits && !r.when.dispatchEnds && first < previous+minute/2
			second := first != last && (rowsAt[wall] == 2 && seen[wall] || rowsAt[wall] != 2 && goesBack)
			switch {
			case !exists && math.IsNaN(x.value):
				x.kind = dropped
				continue
			case !exists:
				return r.noSuchHour(x.line, wall)
			case first != last && !ordered:
				r.drop(x, unorderedRepeat)
				continue
			case first != last:
				wentBack[wall/clock.Day] = wentBack[wall/clock.Day] || second
			}
			if seen[wall], x.at, x.kind = true, first, settled; second {
				x.at = last
			}
		}
		previous = x.at
	}
	for _, day := range slices.Sorted(maps.Keys(wentBack)) {
		if !wentBack[day] {
			r.noteLoneRepeat(day * clock.Day)
		}
	}
	return nil
}

// candidates returns the instants that a wall time may mean. The end of an
// interval may also be written on the clock that held during it.
func (r *tableReader) candidates(wall int64) (first, last int64, exists bool) {
	first, last, n := clock.Instants(wall, r.when.zone)
	if !r.when.marksEnd {
		return first, last, n > 0
	}
	earlyFirst, earlyLast, early := clock.Instants(wall-1, r.when.zone)
	if n == 0 || early == 2 {
		return earlyFirst + 1, earlyLast + 1, early > 0
	}
	return first, last, true
}

func (r *tableReader) noSuchHour(line int32, wall int64) error {
	return fmt.Errorf("%s: it has a price for the hour that the clocks of %s skip on %s: "+
		"if the file keeps standard time or UTC, say so with --zone", r.table.Place(int(line)), r.when.zone, dayText(wall))
}

// changeDay holds one series' rows on a day of 23 or 25 hours.
type changeDay struct {
	wall     int64
	readings []*reading
	priced   [26]bool // by hour ending
	flagged  bool     // some row is marked as the repeated hour
}

func (x *reading) hourEnding() int64 {
	if x.kind == hour25 {
		return 25
	}
	return x.at%clock.Day/hour + 1
}

func (r *tableReader) settleNumberedHours(readings []reading, ordered bool) error {
	days := map[int64]*changeDay{}
	for i := range readings {
		if x := &readings[i]; x.kind != settled {
			wall := x.at - x.at%clock.Day
			if days[wall] == nil {
				days[wall] = &changeDay{wall: wall}
			}
			day := days[wall]
			day.readings = append(day.readings, x)
			day.priced[x.hourEnding()] = day.priced[x.hourEnding()] || !math.IsNaN(x.value)
			day.flagged = day.flagged || x.kind == secondHour
		}
	}
	for _, wall := range slices.Sorted(maps.Keys(days)) {
		midnight, _, _ := clock.Instants(wall, r.when.zone)
		if next, _, _ := clock.Instants(wall+clock.Day, r.when.zone); next-midnight > clock.Day {
			r.settleLongDay(days[wall], midnight, ordered)
		} else if err := r.settleShortDay(days[wall], midnight); err != nil {
			return err
		}
	}
	return nil
}

// place puts a reading into the day's nth hour, from 1.
func (x *reading) place(midnight, n int64) {
	x.at, x.kind = midnight+(n-1)*hour+x.at%hour, settled
}

// settleShortDay reads hours that leave out 2, leave out 3, count to 23, or have a made-up 2.
func (r *tableReader) settleShortDay(day *changeDay, midnight int64) error {
	twoAndThree := day.priced[2] && day.priced[3]
	for _, x := range day.readings {
		switch ending := x.hourEnding(); {
		case math.IsNaN(x.value):
			x.kind = dropped
		case twoAndThree && r.when.paddedDays && ending == 2:
			r.drop(x, "a placeholder for the hour that spring skips")
		case twoAndThree && !r.when.paddedDays && day.priced[24]:
			return r.noSuchHour(day.readings[min(2, len(day.readings)-1)].line, day.wall)
		case ending <= 2 || twoAndThree && !r.when.paddedDays:
			x.place(midnight, ending)
		default:
			x.place(midnight, ending-1)
		}
	}
	return nil
}

// settleLongDay reads hours that count to 25, or have hour 2 twice, marked or not.
func (r *tableReader) settleLongDay(day *changeDay, midnight int64, ordered bool) {
	countsTo25 := slices.ContainsFunc(day.readings, func(x *reading) bool { return x.kind == hour25 })
	rowsAt, seen := map[int64]int{}, map[int64]bool{}
	for _, x := range day.readings {
		rowsAt[x.at]++
	}
	for _, x := range day.readings {
		switch ending, at := x.hourEnding(), x.at; {
		case countsTo25 || ending == 1:
			x.place(midnight, ending)
		case x.kind == secondHour:
			x.place(midnight, 3)
		case ending > 2:
			x.place(midnight, ending+1)
		case day.flagged || rowsAt[at] == 1 && r.when.repeatedColumn != absent:
			x.place(midnight, 2)
		case rowsAt[at] == 1 && r.when.paddedDays:
			r.drop(x, "the sum or mean of the two hours that autumn repeats, which is no price")
		case rowsAt[at] == 1:
			r.noteLoneRepeat(day.wall)
			x.place(midnight, 2)
		case !ordered:
			r.drop(x, unorderedRepeat)
		case seen[at]:
			x.place(midnight, 3)
		default:
			seen[at] = true
			x.place(midnight, 2)
		}
	}
}
