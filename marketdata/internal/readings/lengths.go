package readings

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/regbid/regbid/marketdata/internal/clock"
)

// intervals gives settled rows their lengths, and their values in kW or °C.
func (r *tableReader) intervals(rows []row, zone *time.Location) ([]Interval, error) {
	rows, err := r.oneForEachTime(rows)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(rows, func(x row) bool { return x.seconds == 0 }) {
		if err := r.inferLengths(rows, zone); err != nil {
			return nil, err
		}
	}
	intervals := make([]Interval, 0, len(rows))
	for _, x := range rows {
		if math.IsNaN(x.value) {
			r.SkipLine(int(x.line), "no value")
			continue
		}
		value, err := x.unit.convert(x.value, x.seconds)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", r.Place(int(x.line)), err)
		}
		start := x.at.wall - x.seconds*int64(count(r.marksEnd))
		intervals = append(intervals, Interval{Start: start, End: start + x.seconds, Value: value, line: x.line})
	}
	return intervals, nil
}

// oneForEachTime sorts rows and drops copies. Rows without a value stay, as they show the spacing.
func (r *tableReader) oneForEachTime(rows []row) ([]row, error) {
	slices.SortStableFunc(rows, func(a, b row) int { return cmp.Compare(a.at.wall, b.at.wall) })
	kept := rows[:0]
	for _, x := range rows {
		last := len(kept) - 1
		switch {
		case last < 0 || kept[last].at != x.at:
			kept = append(kept, x)
		case math.IsNaN(x.value):
			r.SkipLine(int(x.line), "no value")
		case math.IsNaN(kept[last].value):
			r.SkipLine(int(kept[last].line), "no value")
			kept[last] = x
		case x.value != kept[last].value || x.unit != kept[last].unit || x.seconds != kept[last].seconds:
			return nil, conflict(r.Place(int(kept[last].line)), r.Place(int(x.line)), x.at.wall)
		default:
			r.SkipLine(int(x.line), repeatedRow)
		}
	}
	return kept, nil
}

// inferLengths takes a row's length from the spacing of evenly spaced neighbours,
// so that the step may change within a file and a missing row stays a gap.
func (r *tableReader) inferLengths(rows []row, zone *time.Location) error {
	if r.marksEnd {
		slices.Reverse(rows)
		defer slices.Reverse(rows)
	}
	spaces := make([]int64, len(rows)-1)
	for i := range spaces {
		spaces[i] = max(rows[i+1].at.wall-rows[i].at.wall, rows[i].at.wall-rows[i+1].at.wall)
	}
	given := int64(r.options.Step / time.Second)
	if given == 0 && len(spaces) == 0 {
		return errors.New("one row does not show how long it lasts: add --step, such as --step 15m")
	}
	steps := slices.Repeat([]int64{given}, len(rows))
	if given == 0 {
		steps = stepsOf(spaces)
	}
	for i := range rows {
		x, step := &rows[i], steps[i]
		if step == clock.Day && !r.marksEnd {
			step = time.Unix(x.at.wall, 0).In(zone).AddDate(0, 0, 1).Unix() - x.at.wall
		}
		// Loggers stamp a few seconds early or late.
		if i < len(spaces) && (given == 0 || r.options.Weather) && spaces[i] < step+step/20 {
			step = spaces[i]
		}
		x.seconds = cmp.Or(x.seconds, step)
	}
	slices.Sort(steps)
	if steps = slices.Compact(steps); len(steps) > 1 && !r.options.Weather {
		var names []string
		for _, step := range steps[:min(len(steps), 5)] {
			names = append(names, fmt.Sprintf("%.4g min", float64(step)/60))
		}
		r.Notef("The rows' spacing changes (%s), and their lengths were taken to change with it; --step sets one length.", strings.Join(names, ", "))
	}
	return nil
}

// stepsOf returns the step in force at each of the rows that the spaces lie between.
func stepsOf(spaces []int64) []int64 {
	// A few wide spaces amid others are rows that are missing.
	const shortRun, longRun = 3, 24
	usual := median(spaces)
	if minutes := (usual + 30) / 60; minutes > 0 && max(usual-60*minutes, 60*minutes-usual) <= usual/50 {
		usual = 60 * minutes
	}
	steps, step := make([]int64, len(spaces)+1), usual
	for from, to := 0, 0; from < len(spaces); from = to {
		for to < len(spaces) && spaces[to] == spaces[from] {
			to++
		}
		space, atEdge := spaces[from], from == 0 || to == len(spaces)
		if space == usual || to-from >= longRun || to-from >= shortRun && hour%space == 0 && (space < usual || atEdge) {
			step = space
		}
		for i := from; i <= to; i++ {
			steps[i] = step
		}
	}
	return steps
}

// median returns the lower of two middle values.
func median(values []int64) int64 { return slices.Sorted(slices.Values(values))[(len(values)-1)/2] }
