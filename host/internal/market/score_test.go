package market

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/stat"
)

// scoreOf scores functions of time, sampled at steps of 2 s.
func scoreOf(rules string, request, response func(seconds float64) float64) float64 {
	scorer := Scorer{Terms: ruleSet(rules).Terms, EnergyKW: 500, ReserveKW: 200, StepSeconds: 2}
	var signal, loadKW []float64
	for seconds := 0.0; seconds < 4300; seconds += 2 {
		signal, loadKW = append(signal, request(seconds)), append(loadKW, 500+200*response(seconds))
	}
	return scorer.Hour(signal, loadKW)[0]
}

func TestScoresMatchTheCheckValues(t *testing.T) {
	f := func(t float64) float64 { return 0.6*math.Sin(2*math.Pi*t/900) + 0.4*math.Sin(2*math.Pi*t/370) }
	for name, c := range map[string]struct {
		response           func(float64) float64
		want2012, want2025 float64
	}{
		"perfect":     {f, 1, 1},
		"10 s late":   {func(t float64) float64 { return f(t - 10) }, 1, 1},
		"four fifths": {func(t float64) float64 { return 0.8 * f(t) }, 0.933333, 0.880295},
		"half":        {func(t float64) float64 { return 0.5 * f(t) }, 0.833333, 0.700738},
		"60 s late":   {func(t float64) float64 { return f(t - 60) }, 0.776533, 0.683639},
		"offset":      {func(t float64) float64 { return f(t) + 0.2 }, 0.843997, 0.722043},
		"nothing":     {func(float64) float64 { return 0 }, 0, 0.401476},
	} {
		for rules, want := range map[string]float64{"pjm-2012": c.want2012, "pjm-2025": c.want2025} {
			if got := scoreOf(rules, f, c.response); !scalar.EqualWithinAbs(got, want, 1e-6) {
				t.Errorf("%s under %s scores %.7f, want %v", name, rules, got, want)
			}
		}
	}
}

// definedAccuracyPlusDelay is the definition, with no sliding sums and nothing skipped.
func definedAccuracyPlusDelay(request, response []float64) float64 {
	times := make([]float64, window)
	for i := range times {
		times[i] = float64(i)
	}
	total, windows := 0.0, min(360, len(request)-window+1)
	for first := range windows {
		best, x := 0.0, request[first:first+window]
		for shift := 0; shift <= maxShift && first+shift+window <= len(response); shift++ {
			y := response[first+shift:][:window]
			accuracy := stat.Correlation(x, y, nil)
			if stat.Variance(x, nil) < 1e-20 {
				_, slope := stat.LinearRegression(times, y, nil, false)
				accuracy = 1 - math.Abs(slope)
			} else if stat.Variance(y, nil) < 1e-20 {
				accuracy = 0
			}
			if accuracy > 0 {
				best = max(best, accuracy+min(1, 1-float64(10*shift-10)/300))
			}
		}
		total += best
	}
	return total / float64(windows)
}

func TestCorrelatorMatchesItsDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	var c correlator
	for trial := range 12 {
		// A random walk that sits at its limits, and a lagging, noisy and stepped response.
		length := []int{420, 360}[trial%2]
		request, response := make([]float64, length), make([]float64, length)
		walk, level, lag, noise := 0.0, 0.0, random.Float64(), 0.3*random.Float64()*float64(trial%3)
		for i := range request {
			walk = 0.995*walk + 0.2*random.NormFloat64()
			request[i] = min(max(walk, -1), 1)
			level += lag * (request[i] - level)
			response[i] = math.Round(20*(level+noise*random.NormFloat64())) / 20
		}
		if got, want := c.accuracyPlusDelay(request, response, 360), definedAccuracyPlusDelay(request, response); !scalar.EqualWithinAbs(got, want, 1e-7) {
			t.Errorf("trial %d: got %v, want %v", trial, got, want)
		}
	}
}

func TestAFlatRequestIsScored(t *testing.T) {
	zero, one := func(float64) float64 { return 0 }, func(float64) float64 { return 1 }
	for _, c := range []struct {
		request, response func(float64) float64
		want              float64
	}{{zero, zero, 1}, {one, one, 1}, {zero, one, 2.0 / 3}} {
		if got := scoreOf("pjm-2012", c.request, c.response); !scalar.EqualWithinAbs(got, c.want, 1e-9) {
			t.Errorf("got %v, want %v", got, c.want)
		}
	}
}
