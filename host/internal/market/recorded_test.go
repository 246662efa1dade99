package market

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"
)

func TestARecordWithAGapIsScoredOnWhatIsThere(t *testing.T) {
	var request, late []float64
	for i := range 420 {
		at := func(seconds float64) float64 {
			return 0.6*math.Sin(2*math.Pi*seconds/900) + 0.4*math.Sin(2*math.Pi*seconds/370)
		}
		request, late = append(request, at(10*float64(i))), append(late, 0.7*at(10*float64(i)-60))
	}
	for _, name := range []string{"pjm-2012", "pjm-2025"} {
		s := Scorer{Terms: ruleSet(name).Terms}
		samples := s.IntervalSeconds / SampleSeconds
		// With its first third missing, an interval is a shorter one that starts there.
		first := samples / 3
		want := s.interval(request[first:], late[first:], samples-first)
		for _, lacksLoad := range []bool{false, true} {
			x, y := slices.Clone(request), slices.Clone(late)
			for i := range first {
				map[bool][]float64{false: x, true: y}[lacksLoad][i] = math.NaN()
			}
			if got := s.Recorded(x, y, samples); !scalar.EqualWithinAbs(got, want, 1e-12) {
				t.Errorf("%s: got %v, want %v", name, got, want)
			}
		}
		// Perfect following stays perfect across a gap.
		holed := slices.Clone(request)
		copy(holed[70:], slices.Repeat([]float64{math.NaN()}, 25))
		if got := s.Recorded(request, holed, samples); !scalar.EqualWithinAbs(got, 1, 1e-9) {
			t.Errorf("%s: a perfect response with a gap scores %v", name, got)
		}
	}
}
