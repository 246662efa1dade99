package market

import (
	"math"
	"slices"
)

// Recorded scores the first samples of a request and a response, both in units of R and
// SampleSeconds apart. What is missing is NaN in them, and is left out: a pair counts only if both
// are there, and no window reaches across a gap. The score is NaN if too little is left.
func (s *Scorer) Recorded(request, response []float64, samples int) float64 {
	if s.Formula == Deviation {
		return s.deviation(request[:samples], response)
	}
	whole := func(x []float64) []float64 {
		if gap := slices.IndexFunc(x, math.IsNaN); gap >= 0 {
			return x[:gap]
		}
		return x
	}
	if len(whole(request)) >= samples && len(whole(response)) >= samples {
		return s.interval(whole(request), whole(response), samples)
	}
	var requested, present float64
	var missed, pairs [2]float64 // at each of the two shifts
	var accuracyPlusDelay, windows float64
	runEnd := 0
	for i, x := range request[:samples] {
		if math.IsNaN(x + response[i]) {
			continue
		}
		requested, present = requested+math.Abs(x), present+1
		for shift, y := range whole(response[i:min(i+2, len(response))]) {
			missed[shift], pairs[shift] = missed[shift]+math.Abs(x-y), pairs[shift]+1
		}
		if i >= runEnd && s.Formula == Composite {
			asked, given := whole(request[i:]), whole(response[i:])
			length := min(len(asked), len(given))
			if n := min(samples-i, length-window+1); n > 0 {
				accuracyPlusDelay += float64(n) * s.correlator.accuracyPlusDelay(asked, given, n)
				windows += float64(n)
			}
			runEnd = i + length
		}
	}
	meanError := missed[0] / pairs[0]
	if 2*pairs[1] > pairs[0] {
		meanError = min(meanError, missed[1]/pairs[1])
	}
	precision := s.precision(meanError, requested/present)
	if s.Formula == Precision {
		return precision
	}
	return (accuracyPlusDelay/windows + precision) / 3
}
