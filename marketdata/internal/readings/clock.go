package readings

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/regbid/regbid/marketdata/internal/clock"
)

// row is a reading as a table gives it.
type row struct {
	at, end moment // end is zero where the table has none
	seconds int64  // its length, where the table gives that
	value   float64
	unit    unit
	line    int32
}

// moment is a time on the writer's clock.
type moment struct {
	wall      int64
	offset    int32
	hasOffset bool
}

func momentOf(stamp clock.Stamp) moment {
	return moment{stamp.Wall(), int32(stamp.Offset), stamp.HasOffset}
}

// wallClock maps the times of a table to instants.
type wallClock struct {
	local clock.Local
	// before2007 follows the US rule of that time, as controllers that were never updated do.
	before2007 bool
}

// instants returns the Unix times that m may mean, in order. The end of an
// interval may also be written on the clock that held during it.
func (c *wallClock) instants(m moment, isEnd bool, buffer *[4]int64) []int64 {
	all := buffer[:0]
	if m.hasOffset {
		return append(all, m.wall-int64(m.offset))
	}
	for early := range int64(1 + count(isEnd)) {
		if first, last, n := c.showing(m.wall - early); n > 0 {
			all = append(all, first+early, last+early)
		}
	}
	slices.Sort(all)
	return slices.Compact(all)
}

func (c *wallClock) showing(wall int64) (first, last int64, n int) {
	if !c.before2007 {
		return c.local.Instants(wall)
	}
	standard := wall - standardOffset(c.local.Zone, wall)
	forward, back := changesBefore2007(wall)
	switch {
	case wall < forward || wall >= back:
		return standard, standard, 1
	case wall < forward+hour:
		return 0, 0, 0
	case wall >= back-hour:
		return standard - hour, standard, 2
	}
	return standard - hour, standard - hour, 1
}

// changesBefore2007 returns 02:00 on the first Sunday of April and on the last of October, in wall's year.
func changesBefore2007(wall int64) (forward, back int64) {
	sundayFrom := func(month time.Month, day int) int64 {
		t := time.Date(time.Unix(wall, 0).UTC().Year(), month, day, 2, 0, 0, 0, time.UTC)
		return t.AddDate(0, 0, (7-int(t.Weekday()))%7).Unix()
	}
	return sundayFrom(time.April, 1), sundayFrom(time.October, 25)
}

// standardOffset returns the seconds that a zone is ahead of UTC without daylight saving, around a time.
func standardOffset(zone *time.Location, unix int64) int64 {
	const third = 122 * clock.Day
	return min(clock.Offset(unix-third, zone), clock.Offset(unix, zone), clock.Offset(unix+third, zone))
}

// inSkippedHour returns the first row that has a reading at a time that the clock never shows.
// Files with 24 rows every day fill that hour with blanks or zeros.
func (c *wallClock) inSkippedHour(rows []row, marksEnd bool) int {
	var buffer [4]int64
	return slices.IndexFunc(rows, func(r row) bool {
		return r.value != 0 && !math.IsNaN(r.value) && len(c.instants(r.at, marksEnd, &buffer)) == 0
	})
}

// clockOf returns the clock on which all the rows can lie.
func (r *tableReader) clockOf(rows []row, zone *time.Location) (*wallClock, error) {
	c := &wallClock{local: clock.Local{Zone: zone}}
	i := c.inSkippedHour(rows, r.marksEnd)
	if i < 0 {
		return c, nil
	}
	wall := rows[i].at.wall
	forward, _ := changesBefore2007(wall)
	has := func(from, to int64) bool {
		return slices.ContainsFunc(rows, func(r row) bool { return r.at.wall >= from && r.at.wall <= to })
	}
	c.before2007 = true
	if standardOffset(zone, wall) <= -4*hour && has(forward-hour, forward) && has(forward+hour, forward+2*hour) && c.inSkippedHour(rows, r.marksEnd) < 0 {
		r.Notef("The file's clock skips an hour on %s, not on %s, so it was read by the US rule from before 2007.", dayText(forward), dayText(wall))
		return c, nil
	}
	return nil, fmt.Errorf("%s: it has a reading in the hour that the clocks of %s skip on %s: if the file keeps standard time all year, "+
		"give --zone %s; if that hour is only filled in, delete its rows", r.Place(int(rows[i].line)), zone, dayText(wall),
		fixedZone(standardOffset(zone, wall)))
}

func dayText(wall int64) string { return time.Unix(wall, 0).UTC().Format(time.DateOnly) }

// fixedZone has a name that clock.ParseZone reads.
func fixedZone(offset int64) *time.Location {
	return time.FixedZone("UTC"+time.Unix(0, 0).In(time.FixedZone("", int(offset))).Format("-07:00"), int(offset))
}

// usZones returns the zones that a US file's offsets most likely stand for.
func usZones() []*time.Location {
	zones := []*time.Location{clock.Eastern(), clock.Central(), clock.Pacific()}
	if mountain, err := clock.ParseZone("America/Denver"); err == nil {
		zones = append(zones, mountain)
	}
	return zones
}

// zoneOfOffsets returns a zone that agrees with all the rows' offsets. UTC says nothing of a site, and gives nil.
func zoneOfOffsets(rows []row) *time.Location {
	if len(rows) == 0 || rows[0].at.offset == 0 {
		return nil
	}
	for _, zone := range append(usZones(), fixedZone(int64(rows[0].at.offset))) {
		if !slices.ContainsFunc(rows, func(r row) bool { return clock.Offset(r.at.wall-int64(r.at.offset), zone) != int64(r.at.offset) }) {
			return zone
		}
	}
	return nil
}

// putOldestFirst reverses rows that run newest first, and reports whether they are in any order.
func putOldestFirst(rows []row) (ordered bool) {
	rises, falls := 0, 0
	for i := 1; i < len(rows); i++ {
		rises, falls = rises+count(rows[i].at.wall > rows[i-1].at.wall), falls+count(rows[i].at.wall < rows[i-1].at.wall)
	}
	if falls > rises {
		slices.Reverse(rows)
	}
	return min(rises, falls) <= 1+max(rises, falls)/8
}

// moveClosingMidnights reads an end of 00:00 that follows the last hour of the same date as 24:00.
func moveClosingMidnights(rows []row) {
	for i := 1; i < len(rows); i++ {
		if back := rows[i-1].at.wall - rows[i].at.wall; rows[i].at.wall%clock.Day == 0 && back >= 23*hour && back < clock.Day {
			rows[i].at.wall += clock.Day
		}
	}
}

// settle turns the times of one channel's rows into UTC. It tells the two passes
// of autumn's repeated hour apart by the order of the rows.
func (r *tableReader) settle(rows []row, zone *time.Location) ([]row, error) {
	ordered := putOldestFirst(rows)
	if r.marksEnd && ordered {
		moveClosingMidnights(rows)
	}
	if r.hourColumn != absent {
		countHoursOfChangeDays(rows, zone)
	}
	c, err := r.clockOf(rows, zone)
	if err != nil {
		return nil, err
	}
	var buffer [4]int64
	rowsAt, seen, secondPasses := map[int64]int{}, map[int64]bool{}, map[int64]bool{}
	for _, x := range rows {
		if len(c.instants(x.at, r.marksEnd, &buffer)) > 1 {
			rowsAt[x.at.wall]++
		}
	}
	var repeatDays []int64
	kept, previous := rows[:0], int64(math.MinInt64)
	for _, x := range rows {
		wall, instants := x.at.wall, c.instants(x.at, r.marksEnd, &buffer)
		switch {
		case len(instants) == 0:
			if x.value == 0 {
				r.SkipLine(int(x.line), "a zero for the hour that spring skips")
			}
			continue
		case len(instants) > 1 && !ordered:
			r.SkipLine(int(x.line), "a time that autumn repeats, and no order of rows to tell which of the two is meant")
			continue
		case len(instants) > 1:
			second := rowsAt[wall] == 2 && seen[wall] || rowsAt[wall] != 2 && instants[0] <= previous
			day := wall - wall%clock.Day
			seen[wall], secondPasses[day], repeatDays = true, secondPasses[day] || second, append(repeatDays, day)
			instants = instants[count(second):]
		}
		previous = instants[0]
		if x.end != (moment{}) {
			x.seconds = r.lengthOf(x, previous, c)
		}
		x.at = moment{wall: previous, hasOffset: true}
		kept = append(kept, x)
	}
	for _, day := range repeatDays {
		if !secondPasses[day] {
			r.Notef("The hour that the clocks repeat on %s appears once. It was taken as the first of the two, and the second is a gap.", dayText(day))
		}
	}
	return kept, nil
}

// lengthOf returns the seconds from start to the first instant after it that the row's end may mean, or −1.
func (r *tableReader) lengthOf(x row, start int64, c *wallClock) int64 {
	// An end written as 00:59 or 00:59:59 is the last minute or second within the interval.
	if short := x.end.wall - x.at.wall; (x.end.wall+60)%300 == 0 && (short+60)%300 == 0 {
		x.end.wall += 60
	} else if (x.end.wall+1)%60 == 0 && (short+1)%60 == 0 {
		x.end.wall++
	}
	var buffer [4]int64
	for range 1 + count(r.end.date == absent) { // A time of day alone may lie past midnight.
		for _, end := range c.instants(x.end, true, &buffer) {
			if end > start {
				return end - start
			}
		}
		x.end.wall += clock.Day
	}
	return -1
}

// countHoursOfChangeDays places numbered hours by their order, on a day of 23 or 25 that has just so many.
// Files number such a day in several ways.
func countHoursOfChangeDays(rows []row, zone *time.Location) {
	for len(rows) > 0 {
		day, n := rows[0].at.wall/clock.Day, 0
		for n < len(rows) && (rows[n].at.wall/clock.Day == day || rows[n].seconds == hour25) {
			rows[n].seconds = hour
			n++
		}
		midnight, _, _ := clock.Instants(day*clock.Day, zone)
		if next, _, _ := clock.Instants((day+1)*clock.Day, zone); next-midnight != clock.Day && next-midnight == int64(n)*hour {
			for i := range n {
				rows[i].at = moment{wall: midnight + int64(i)*hour, hasOffset: true}
			}
		}
		rows = rows[n:]
	}
}

// hour25 stands for the length of a row that is numbered 25, until its day is known.
const hour25 = -25
