package calibrate

import (
	"fmt"
	"slices"
	"time"

	"github.com/regbid/regbid/sdk"
)

const (
	maxFolds = 5
	minHours = 2
	// maxHeldOutShare keeps a fit from resting on a scrap of a neighbouring day.
	maxHeldOutShare = 0.8
)

// Period is a half-open stretch of time.
type Period struct {
	From time.Time `json:"from_utc"`
	To   time.Time `json:"to_utc"`
}

// fold is one turn of cross-validation: a period left out, and the rest of the history.
type fold struct {
	period       Period
	fit, heldOut []sdk.Segment
	// truth describes heldOut.
	truth Statistics
}

// recording is a history with its step.
type recording struct {
	segments    []sdk.Segment
	stepSeconds float64
}

func points(segments []sdk.Segment) (total int) {
	for _, segment := range segments {
		total += len(segment.Values)
	}
	return total
}

func (r recording) hours(segments []sdk.Segment) float64 {
	return float64(points(segments)) * r.stepSeconds / secondsPerHour
}

func (r recording) timeAt(segment sdk.Segment, index int) time.Time {
	return segment.Start.Add(time.Duration(float64(index) * r.stepSeconds * float64(time.Second)))
}

func (r recording) span() Period {
	last := r.segments[len(r.segments)-1]
	return Period{r.segments[0].Start.UTC(), r.timeAt(last, len(last.Values)).UTC()}
}

// folds leaves out each local day in turn, or each of maxFolds runs of days.
// A history that is mostly one day is cut in halves instead.
func (r recording) folds(zone *time.Location) (folds []fold, inHalves bool, err error) {
	total := r.hours(r.segments)
	if total < minHours {
		return nil, false, fmt.Errorf("the history has %.3g h of signal, but calibrate needs %d h, to fit one part and judge on another; "+
			"import more, or widen history_from and history_to", total, minHours)
	}
	days := r.days(zone)
	count := min(len(days), maxFolds)
	for i := range count {
		f := r.leaveOut(Period{days[i*len(days)/count].From, days[(i+1)*len(days)/count-1].To})
		if hours := r.hours(f.heldOut); hours > maxHeldOutShare*total {
			folds = nil
			break
		} else if hours >= 1 {
			folds = append(folds, f)
		}
	}
	if len(folds) > 0 {
		return folds, false, nil
	}
	span, middle := r.span(), r.middle()
	return []fold{r.leaveOut(Period{span.From, middle}), r.leaveOut(Period{middle, span.To})}, true, nil
}

// days lists the local days that have any signal.
func (r recording) days(zone *time.Location) (days []Period) {
	for _, segment := range r.segments {
		year, month, day := segment.Start.In(zone).Date()
		for last := r.timeAt(segment, len(segment.Values)-1); ; day++ {
			from, to := time.Date(year, month, day, 0, 0, 0, 0, zone), time.Date(year, month, day+1, 0, 0, 0, 0, zone)
			if from.After(last) {
				break
			}
			days = append(days, Period{from.UTC(), to.UTC()})
		}
	}
	return slices.Compact(days)
}

// middle returns the time that has half of the values before it.
func (r recording) middle() time.Time {
	left, i := points(r.segments)/2, 0
	for ; left >= len(r.segments[i].Values); i++ {
		left -= len(r.segments[i].Values)
	}
	return r.timeAt(r.segments[i], left).UTC()
}

func (r recording) leaveOut(period Period) fold {
	f := fold{period: period}
	for _, segment := range r.segments {
		place := func(t time.Time) int { return min(max(indexAt(segment, t, r.stepSeconds), 0), len(segment.Values)) }
		take := func(into *[]sdk.Segment, from, to int) {
			if to > from {
				*into = append(*into, sdk.Segment{Start: r.timeAt(segment, from), Values: segment.Values[from:to]})
			}
		}
		from, to := place(period.From), place(period.To)
		take(&f.fit, 0, from)
		take(&f.heldOut, from, to)
		take(&f.fit, to, len(segment.Values))
	}
	return f
}
