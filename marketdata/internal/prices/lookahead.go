package prices

import (
	"slices"
	"time"

	"github.com/regbid/regbid/marketdata/internal/clock"
)

const (
	quarterHour = 15 * minute
	looksAhead  = "a price that looks ahead (NYISO's quarter-hour forecast after its last dispatch)"
)

// dropLookAhead leaves out the forecasts that close NYISO's real-time file of a day that is not over.
// It takes and returns all the table's times.
func (r *tableReader) dropLookAhead(times []int64) []int64 {
	if !r.when.dispatchEnds || !r.when.marksEnd {
		return times
	}
	ahead := map[int64]bool{}
	dayOf := func(end int64) int64 { return (end - 1 + clock.Offset(end-1, r.when.zone)) / clock.Day }
	for from, to := 0, 1; to <= len(times); to++ {
		if to < len(times) && dayOf(times[to]) == dayOf(times[from]) {
			continue
		}
		for _, at := range r.lookAhead(times[:to], from, to == len(times)) {
			ahead[at] = true
		}
		from = to
	}
	var lines []int32
	for _, where := range r.places {
		for i := range where.tracks {
			where.tracks[i] = slices.DeleteFunc(where.tracks[i], func(x reading) bool {
				if ahead[x.at] {
					lines = append(lines, x.line)
				}
				return ahead[x.at]
			})
		}
	}
	slices.Sort(lines)
	for _, line := range lines {
		r.table.SkipLine(int(line), looksAhead)
	}
	return slices.DeleteFunc(times, func(at int64) bool { return ahead[at] })
}

// lookAhead returns the closing times of a day, times[from:], that are on the quarter hour
// and follow the row before by more than a dispatch's five minutes.
func (r *tableReader) lookAhead(times []int64, from int, isLastDay bool) []int64 {
	first := len(times)
	for first > max(from, 1) && times[first-1]%quarterHour == 0 && times[first-1]-times[first-2] > 5*minute {
		if first--; times[first]-times[first-1] != quarterHour {
			break
		}
	}
	switch count := len(times) - first; {
	case count == 0, count == 1 && times[first]-times[first-1] > quarterHour, count < 3 && !isLastDay:
		return nil // Rows are missing.
	case first == 1 && times[0]%quarterHour == 0:
		r.table.Notef("Its rows are a quarter of an hour apart, as NYISO's forecasts are, and each was taken to hold for 5 minutes: " +
			"download the day again once it is over.")
		return nil
	case times[first-1]%quarterHour == 0:
		r.table.Notef("The row of %s was kept, but may be the first that looks ahead: download the day again once it is over.",
			time.Unix(times[first-1], 0).In(r.when.zone).Format("2006-01-02 15:04 MST"))
	}
	return times[first:]
}
