package signals

import (
	"math"
	"slices"
)

// strayMS is how far a logger's stamps are commonly off.
const strayMS = 2000

// commonest returns the most common spacing, and of several the shortest.
func commonest(spacings []int64) (usual int64) {
	counts := map[int64]int{}
	for _, spacing := range spacings {
		counts[spacing]++
		if counts[spacing] > counts[usual] || counts[spacing] == counts[usual] && spacing != 0 && (usual == 0 || abs(spacing) < abs(usual)) {
			usual = spacing
		}
	}
	return usual
}

// usualStep returns the step of times that are so far apart. Where they jitter, it is their mean spacing, rounded.
func usualStep(spacings []int64, given int64) (step int64, jitters bool) {
	step = commonest(spacings)
	if step == 0 {
		return 0, false
	}
	onGrid := !slices.ContainsFunc(spacings, func(spacing int64) bool { return spacing%step != 0 })
	others := slices.DeleteFunc(slices.Clone(spacings), func(spacing int64) bool { return spacing == step })
	if 4*len(others) <= len(spacings) || onGrid && (given == 0 || given == abs(step)) {
		return step, !onGrid
	}
	// Gaps and clock changes stay out of the mean.
	middle := slices.Sorted(slices.Values(spacings))[len(spacings)/2]
	var sum, n float64
	for _, spacing := range spacings {
		if off := abs(spacing - middle); 2*off <= abs(middle) || off <= 2*strayMS && off < abs(middle) {
			sum, n = sum+float64(spacing), n+1
		}
	}
	for _, unit := range []float64{60_000, 5000, 1000, 100} {
		// Errors in the times cancel in the sum, but for those at its ends.
		if rounded := math.Round(sum/n/unit) * unit; rounded != 0 && math.Abs(sum/n-rounded) <= math.Min(0.15*math.Abs(rounded), 50+2*strayMS/n) {
			return int64(rounded), true
		}
	}
	return step, !onGrid
}

// gridPhase returns the remainder by the step that most of the times share, or 0 if there is none.
func gridPhase(times []int64, step int64) int64 {
	counts := map[int64]int{}
	for _, at := range times {
		if counts[at%step]++; 3*counts[at%step] >= 2*len(times) {
			return at % step
		}
	}
	return 0
}

// ontoGrid moves a time that is a little off the grid of the samples before it onto that grid.
func (r *tableReader) ontoGrid(track *track, atMS int64) int64 {
	step := r.stepMS
	if r.newestFirst {
		step = -step
	}
	off := atMS - track.lastMS - step
	switch {
	case off == 0 || track.lastMS == 0 && !r.jitters:
		return atMS
	case track.lastMS == 0:
		off = atMS - r.phaseMS
		if off -= int64(math.Round(float64(off)/float64(step))) * step; 2*abs(off) == r.stepMS {
			// Halfway between two places, the second time tells which is free.
			if off = step / 2; abs(r.firstSpacingMS) > r.stepMS {
				off = -off
			}
		}
	case 2*abs(off) > r.stepMS:
		off -= int64(math.Round(float64(off)/float64(step))) * step
		if 2*abs(off) == r.stepMS {
			return atMS
		}
	}
	if off == 0 || 4*abs(off) > r.stepMS && abs(off) > strayMS {
		return atMS
	}
	r.movedMS = max(r.movedMS, abs(off))
	return atMS - off
}
