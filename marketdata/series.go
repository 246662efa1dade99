// Package marketdata turns the price and signal files that US electricity
// markets publish into series of half-open UTC intervals.
package marketdata

import (
	"sort"
	"strings"
	"time"
)

// The markets of a SeriesKey.
const (
	RealTime = "rt"
	DayAhead = "da"
)

// The series of a SeriesKey.
const (
	Energy       = "energy"        // $/MWh
	RegCapacity  = "reg_capacity"  // $/MW for an hour
	RegMileage   = "reg_mileage"   // the performance, service or movement price, $/MW
	RegUp        = "reg_up"        // $/MW for an hour
	RegDown      = "reg_down"      // $/MW for an hour
	MileageRatio = "mileage_ratio" // the fast signal's mileage over the slow one's

	RegMileageUp   = "reg_mileage_up"   // $/MW of movement, where each direction has its price
	RegMileageDown = "reg_mileage_down" // likewise
)

// SeriesNames lists the series that can be stored.
func SeriesNames() []string {
	return []string{Energy, RegCapacity, RegMileage, RegUp, RegDown, MileageRatio, RegMileageUp, RegMileageDown}
}

// SeriesKey names a series of prices. An empty Location means system-wide.
type SeriesKey struct {
	ISO      string
	Market   string
	Series   string
	Location string
}

// String gives the key as it appears in messages, such as "pjm rt energy at DOM".
func (k SeriesKey) String() string {
	name := strings.Join([]string{k.ISO, k.Market, k.Series}, " ")
	if k.Location == "" {
		return name
	}
	return name + " at " + k.Location
}

// Interval is a value that holds over [Start, End), in UTC.
type Interval struct {
	Start, End time.Time
	Value      float64
}

// Series holds the intervals of one key, sorted and not overlapping.
type Series struct {
	Key       SeriesKey
	Intervals []Interval
	Node      string // the ISO's number for the location, where a file gave one
}

// Span is the stretch of time [Start, End).
type Span struct {
	Start, End time.Time
}

// Average returns the time-weighted mean of the intervals over [from, to), and
// how much of that span they cover. The mean is of the covered part alone, and
// is 0 when nothing is covered. The intervals must be sorted and not overlap.
func Average(intervals []Interval, from, to time.Time) (mean float64, covered time.Duration) {
	first := sort.Search(len(intervals), func(i int) bool { return intervals[i].End.After(from) })
	for _, interval := range intervals[first:] {
		start, end := interval.Start, interval.End
		if start.Before(from) {
			start = from
		}
		if end.After(to) {
			end = to
		}
		length := end.Sub(start)
		if length <= 0 {
			break
		}
		// A running mean returns a lone or constant price to the last bit.
		covered += length
		mean += (interval.Value - mean) * (float64(length) / float64(covered))
	}
	return mean, covered
}

// Covered merges sorted intervals into the spans that they cover without a gap.
func Covered(intervals []Interval) []Span {
	var spans []Span
	for _, interval := range intervals {
		spans = extend(spans, Span{interval.Start, interval.End})
	}
	return spans
}

// extend appends a span, or lengthens the last one if it ends where that starts.
func extend(spans []Span, next Span) []Span {
	if last := len(spans) - 1; last >= 0 && spans[last].End.Equal(next.Start) {
		spans[last].End = next.End
		return spans
	}
	return append(spans, next)
}
