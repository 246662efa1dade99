package prices

import (
	"errors"
	"slices"
)

// marketSteps are the lengths in which markets settle, longest first.
var marketSteps = [...]int64{hour, 30 * minute, 15 * minute, 5 * minute}

// fillLengths gives each of a series' readings, which are sorted, its start and
// length. A series with too few rows to show its step takes that of the table.
func (r *tableReader) fillLengths(readings []reading, tableTimes []int64) error {
	if slices.ContainsFunc(readings, func(x reading) bool { return x.length == 0 }) {
		times := timesOf(readings)
		if !markRuns(times, make([]int64, len(times))) {
			times = tableTimes
		}
		lengths, err := r.lengthsAt(times)
		if err != nil {
			return err
		}
		for i := range readings {
			if x := &readings[i]; x.length == 0 {
				n, _ := slices.BinarySearch(times, x.at)
				x.length = int32(lengths[n])
			}
		}
	}
	for i := range readings {
		if r.when.marksEnd {
			readings[i].at -= int64(readings[i].length)
		}
	}
	return nil
}

func timesOf(sorted []reading) []int64 {
	times := make([]int64, len(sorted))
	for i, x := range sorted {
		times[i] = x.at
	}
	return slices.Compact(times)
}

func (r *tableReader) lengthsAt(times []int64) ([]int64, error) {
	if r.when.dispatchEnds && r.when.marksEnd {
		return dispatchLengths(times), nil
	}
	if r.when.marksEnd {
		// Seen backwards, an end is a start.
		times = slices.Clone(times)
		slices.Reverse(times)
		for i := range times {
			times[i] = -times[i]
		}
	}
	lengths, err := r.lengthsFromStarts(times)
	if r.when.marksEnd {
		slices.Reverse(lengths)
	}
	return lengths, err
}

// dispatchLengths reads the ends of five-minute dispatch intervals, which an
// extra dispatch can shorten or, up to ten minutes, stretch.
func dispatchLengths(ends []int64) []int64 {
	const usual = 5 * minute
	lengths := make([]int64, len(ends))
	for i, end := range ends {
		lengths[i] = (end-1)%usual + 1
		if i > 0 {
			offGrid := end%usual != 0 || ends[i-1]%usual != 0
			if since := end - ends[i-1]; since <= usual || offGrid && since <= 2*usual {
				lengths[i] = since
			}
		}
	}
	return lengths
}

// lengthsFromStarts lets a row last until the next only within a run of evenly
// spaced rows. Any other row lasts as long as those of the nearest run, so that
// a missing row stays a gap, also in a table that changes its step.
func (r *tableReader) lengthsFromStarts(starts []int64) ([]int64, error) {
	lengths := make([]int64, len(starts))
	if step := int64(r.options.Step.Seconds()); step > 0 {
		for i := range lengths {
			lengths[i] = min(step, spacingAfter(starts, i))
		}
		return lengths, nil
	}
	if !markRuns(starts, lengths) {
		step, err := r.sparseStep(starts)
		for i := range lengths {
			lengths[i] = step
		}
		return lengths, err
	}
	nextRun := make([]int64, len(starts)+1)
	for i := len(starts) - 1; i >= 0; i-- {
		if nextRun[i] = lengths[i]; lengths[i] == 0 {
			nextRun[i] = nextRun[i+1]
		}
	}
	var step, origin int64 // of the last run
	for i, start := range starts {
		switch room := spacingAfter(starts, i); {
		case lengths[i] != 0:
			step, origin = lengths[i], start
		case step != 0 && step <= room && (start-origin)%step == 0:
			lengths[i] = step
		case nextRun[i] != 0:
			lengths[i] = min(nextRun[i], room)
		default: // The table ends in a few rows of a finer step.
			if finer := gcd(gcd(step, start-origin), room%step); finer%(5*minute) == 0 {
				step = finer
			} else {
				r.table.Notef("Some rows are off the grid of those before, and were taken to last as long as those; --step says otherwise.")
			}
			lengths[i], origin = min(step, room), start
		}
	}
	return lengths, nil
}

// spacingAfter returns the time to the next start, or a whole number of days after the last.
func spacingAfter(starts []int64, i int) int64 {
	if i+1 < len(starts) {
		return starts[i+1] - starts[i]
	}
	return 366 * 24 * hour
}

// markRuns sets the lengths within runs of three or more equal spacings, and reports whether there are any.
func markRuns(starts, lengths []int64) (found bool) {
	closest := int64(hour)
	for i := range starts {
		closest = min(closest, spacingAfter(starts, i))
	}
	for from, to := 0, 0; from < len(starts)-1; from = to {
		spacing := spacingAfter(starts, from)
		for to < len(starts)-1 && spacingAfter(starts, to) == spacing {
			to++
		}
		if to-from >= 3 && (spacing == closest || slices.Contains(marketSteps[:], spacing)) {
			for i := from; i < to; i++ {
				lengths[i], found = spacing, true
			}
		}
	}
	return found
}

// sparseStep returns the longest market step on whose grid all of a few rows lie.
func (r *tableReader) sparseStep(starts []int64) (int64, error) {
	grid := int64(hour)
	for _, start := range starts {
		grid = gcd(grid, start)
	}
	if step := r.when.realTimeStep; step != 0 && r.market == realTime && grid%step == 0 && (len(starts) == 1 || grid < hour) {
		return step, nil
	}
	for _, step := range marketSteps {
		if grid%step != 0 {
			continue
		}
		for i := range starts {
			if spacingAfter(starts, i) == step {
				return step, nil
			}
		}
		if !r.loose {
			r.table.Notef("Too few rows follow one another to show their length: it was taken as %d minutes; --step says otherwise.",
				step/minute)
			return step, nil
		}
	}
	return 0, errors.New("its rows are too few or too unevenly spaced to show how long each price holds: add --step, such as --step 1h")
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}
