package signal

import (
	"flag"
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"

	"github.com/regbid/regbid/plugins/internal/realdays"
	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/draw"
	"github.com/regbid/regbid/sdk/sdktest"
)

var refit = flag.Bool("refit", false, "fit the regd model to the real days again, which takes a minute or two")

// statistic is a figure of a signal, and the relative gap in it that the model is allowed.
type statistic struct {
	name             string
	value, tolerance float64
}

// describe takes paths at steps of 4 s.
func describe(paths [][]float64) []statistic {
	over := func(lag, stride int, term func(path, sums []float64, i int) float64, sums [][]float64) float64 {
		total, count := 0.0, 0.0
		for p, path := range paths {
			for i := lag; i < len(path); i += stride {
				total, count = total+term(path, sums[p], i), count+1
			}
		}
		return total / count
	}
	sums := make([][]float64, len(paths))
	for p, path := range paths {
		sums[p] = floats.CumSum(make([]float64, len(path)), path)
	}
	mean, variance := moments(segments(paths))
	found := []statistic{
		{"mean", mean, 0.15}, {"variance", variance, 0.04},
		{"time at a limit", over(0, 1, func(y, _ []float64, i int) float64 { return math.Floor(math.Abs(y[i]) + 0.01) }, sums), 0.08},
		{"mileage an hour", stepsPerHour * over(1, 1, func(y, _ []float64, i int) float64 { return math.Abs(y[i] - y[i-1]) }, sums), 0.04},
	}
	for _, lag := range []int{1, 3, 8, 15, 30, 75} {
		square := over(lag, min(lag, 7), func(y, _ []float64, i int) float64 { return (y[i] - y[i-lag]) * (y[i] - y[i-lag]) }, sums)
		size := over(lag, min(lag, 7), func(y, _ []float64, i int) float64 { return math.Abs(y[i] - y[i-lag]) }, sums)
		found = append(found, statistic{fmt.Sprintf("RMS change in %d s", 4*lag), math.Sqrt(square), 0.05},
			statistic{fmt.Sprintf("mean change in %d s", 4*lag), size, 0.05})
	}
	for _, lag := range []int{225, 900, 3600} {
		square := over(lag, 25, func(_, s []float64, i int) float64 { return (s[i] - s[i-lag]) * (s[i] - s[i-lag]) }, sums)
		found = append(found, statistic{fmt.Sprintf("RMS mean over %d min", lag/15), math.Sqrt(square) / float64(lag), 0.08})
	}
	return found
}

func describeRealDays(t *testing.T) []statistic {
	var paths [][]float64
	for _, day := range realdays.Read(t) {
		paths = append(paths, day.Every(tickSeconds))
	}
	return describe(paths)
}

// TestRefitRegD minimises the squared gaps, each over its tolerance, on 40 generated days.
func TestRefitRegD(t *testing.T) {
	if !*refit {
		t.Skip("add -refit to fit the model again")
	}
	want, paths := describeRealDays(t), make([][]float64, 40)
	for i := range paths {
		paths[i] = make([]float64, 24*stepsPerHour)
	}
	scaled := func(logs []float64) regdProcess {
		p := july2020
		for i, parameter := range []*float64{&p.bias, &p.inertia, &p.spring, &p.noise, &p.roughness, &p.trendGain, &p.trendSeconds, &p.pull, &p.energySeconds} {
			*parameter *= math.Exp(logs[i])
		}
		return p
	}
	misfit := func(logs []float64) (sum float64) {
		for i, path := range paths {
			scaled(logs).ticks(draw.New(uint64(i)), path)
		}
		for i, got := range describe(paths) {
			sum += math.Pow(math.Log(got.value/want[i].value)/got.tolerance, 2)
		}
		if math.IsNaN(sum) {
			return math.Inf(1)
		}
		return sum
	}
	best := must(optimize.Minimize(optimize.Problem{Func: misfit}, make([]float64, 9), &optimize.Settings{FuncEvaluations: 1200}, &optimize.NelderMead{SimplexSize: 0.15}))
	t.Logf("misfit %.3g with %+.4v", best.F, scaled(best.X))
}

func newRegDAt(t testing.TB, stepSeconds float64, given keys, history ...sdk.Segment) sdk.SignalModel {
	return must(regd().NewSignal(t.Context(), sdk.Config{Settings: must(sdk.Resolve(regd().Settings, given)), StepSeconds: stepSeconds, History: history}))
}

func TestRegDHasTheStatisticsOfTheRealDays(t *testing.T) {
	want := describeRealDays(t)
	for i, got := range describe(must(newRegDAt(t, 4, nil).Sample(t.Context(), sdk.SampleRequest{Seed: 5, Paths: 100, Steps: 24 * stepsPerHour}))) {
		t.Logf("%s: real %.4g, generated %.4g", got.name, want[i].value, got.value)
		if !(math.Abs(got.value/want[i].value-1) <= got.tolerance) {
			t.Errorf("the %s is %.4g, and %.4g on the real days", got.name, got.value, want[i].value)
		}
	}
}

func TestRegDIsOneSignalAtAnyStep(t *testing.T) {
	sample := func(stepSeconds float64) []float64 {
		return must(newRegDAt(t, stepSeconds, nil).Sample(t.Context(), sdk.SampleRequest{Seed: 1, Paths: 1, Steps: int(3600 / stepSeconds)}))[0]
	}
	fine := sample(0.5)
	for _, stepSeconds := range []float64{2, 4, 7.5, 300} {
		for step, y := range sample(stepSeconds) {
			if want := fine[int(2*stepSeconds)*step]; !(math.Abs(y-want) <= 1e-12) {
				t.Fatalf("step %d of %g s is %v, want %v", step, stepSeconds, y, want)
			}
		}
	}
	for _, stepSeconds := range []float64{0.5, 10, 300} {
		sdktest.Run(t, regd(), sdktest.Options{StepSeconds: stepSeconds, History: []sdk.Segment{wave(100)}})
	}
}

func TestRegDBeginsInItsLongRun(t *testing.T) {
	model := newRegDAt(t, 60, nil)
	_, variance := moments(segments(must(model.Sample(t.Context(), sdk.SampleRequest{Paths: 1, Steps: 30_000}))))
	_, firstVariance := moments(segments(must(model.Sample(t.Context(), sdk.SampleRequest{Paths: 6000, Steps: 1}))))
	if chain := chainVariance(must(model.Chain(t.Context()))); !(math.Abs(firstVariance-variance) <= 0.02 && math.Abs(chain-variance) <= 0.02) {
		t.Errorf("the variance is %.3f at first, %.3f in the long run and %.3f in the chain", firstVariance, variance, chain)
	}
}

func TestRegDSaysWhatItIs(t *testing.T) {
	notes := must(newRegDAt(t, 4, keys{"levels": 1}, wave(100)).Chain(t.Context())).Notes
	if len(notes) != 2 || !strings.Contains(notes[0], "generated") || !strings.Contains(notes[1], "ignores the history") {
		t.Errorf("the notes are %q", notes)
	}
}

func BenchmarkMakeRegD(b *testing.B) {
	for _, stepSeconds := range []float64{0.5, 4, 300} {
		b.Run(fmt.Sprint("step=", stepSeconds), func(b *testing.B) {
			for b.Loop() {
				newRegDAt(b, stepSeconds, nil)
			}
		})
	}
}
