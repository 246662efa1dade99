package signal

import (
	"context"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"
	"pgregory.net/rapid"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/draw"
)

type keys = map[string]any

const stepsPerHour = 900

func build(t interface{ Context() context.Context }, name string, given keys, history ...sdk.Segment) (sdk.SignalModel, error) {
	components := Components()
	component := components[slices.IndexFunc(components, func(c sdk.Component) bool { return c.Name == name })]
	settings, err := sdk.Resolve(component.Settings, given)
	if err != nil {
		return nil, err
	}
	return component.NewSignal(t.Context(), sdk.Config{Settings: settings, StepSeconds: 4, History: history})
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want one with %q", err, want)
	}
}

func chainVariance(chain sdk.Chain) float64 {
	mean, square := 0.0, 0.0
	for state, probability := range must(chain.Stationary()) {
		y := chain.Values[state]
		mean, square = mean+probability*y, square+probability*y*y
	}
	return square - mean*mean
}

// wave generates a signal that swings smoothly and rests at both limits.
func wave(steps int) sdk.Segment {
	stream, values := draw.New(7), make([]float64, steps)
	var x, speed float64
	for i := range values {
		speed = 0.9*speed - 0.002*x + 0.06*(stream.Float64()-0.5)
		x += speed
		values[i] = clip(x)
	}
	return sdk.Segment{Values: values}
}

func flat(y float64, steps int) sdk.Segment {
	return sdk.Segment{Values: slices.Repeat([]float64{y}, steps)}
}

func segments(paths [][]float64) (history []sdk.Segment) {
	for _, path := range paths {
		history = append(history, sdk.Segment{Values: path})
	}
	return history
}

func TestUnusableHistoryIsRefused(t *testing.T) {
	for _, component := range []sdk.Component{tdmc(), markov(), autoregression(), bootstrap()} {
		for want, history := range map[string][]sdk.Segment{
			"import more of the signal": {wave(200)},
			"0 steps without a gap":     slices.Repeat([]sdk.Segment{flat(0.5, 1), {}}, 900),
			"the history is flat":       {flat(0.2, 2000), flat(-0.7, 2000)},
			"must lie in [-1, 1]":       {wave(2000), flat(math.NaN(), 1)},
		} {
			_, err := build(t, component.Name, nil, history...)
			wantError(t, err, want)
		}
		if component.Name != "tdmc" {
			_, err := build(t, component.Name, nil)
			wantError(t, err, `history = "pjm/regd"`)
		}
	}
}

func TestModelsKeepTheHistorysVarianceAndPace(t *testing.T) {
	history := []sdk.Segment{wave(48 * stepsPerHour)}
	_, wantVariance := moments(history)
	wantPace, _ := meanSquareChange(history, 1)
	for _, name := range []string{"markov", "ar", "bootstrap"} {
		model := must(build(t, name, nil, history...))
		request := sdk.SampleRequest{Seed: 3, Paths: 200, Steps: 2000}
		paths := must(model.Sample(t.Context(), request))
		if !reflect.DeepEqual(paths, must(model.Sample(t.Context(), request))) {
			t.Errorf("%s gives other paths for the same request", name)
		}
		_, variance := moments(segments(paths))
		pace, _ := meanSquareChange(segments(paths), 1)
		_, firstVariance := moments(segments(must(model.Sample(t.Context(), sdk.SampleRequest{Paths: 4000, Steps: 1}))))
		for what, ratio := range map[string]float64{
			"variance":            variance / wantVariance,
			"first point's range": math.Sqrt(firstVariance / wantVariance),
			"chain's variance":    chainVariance(must(model.Chain(t.Context()))) / wantVariance,
			"root mean step":      math.Sqrt(pace / wantPace),
		} {
			if !scalar.EqualWithinAbs(ratio, 1, 0.1) {
				t.Errorf("%s: the %s is %.3f times the history's", name, what, ratio)
			}
		}
	}
}

func TestNoStepIsCountedAcrossAGap(t *testing.T) {
	low, high := wave(3000), wave(3000)
	for i, y := range low.Values {
		low.Values[i], high.Values[i] = y/10-0.3, y/10+0.3
	}
	chain := must(must(build(t, "markov", nil, low, high)).Chain(t.Context()))
	for from, row := range chain.Moves {
		for _, move := range row {
			if jump := chain.Values[move.To] - chain.Values[from]; !scalar.EqualWithinAbs(jump, 0, 0.04) {
				t.Errorf("state %d jumps by %.3g", from, jump)
			}
		}
	}
	if notes := strings.Join(chain.Notes, "\n"); !strings.Contains(notes, "borrow") {
		t.Errorf("the notes are %q", notes)
	}
}

func TestAStuckRecordingIsPointedOut(t *testing.T) {
	stuck := wave(2000)
	stuck.Values = slices.Concat(stuck.Values, flat(0, 1000).Values, stuck.Values)
	if notes := must(must(build(t, "markov", nil, stuck)).Chain(t.Context())).Notes; !strings.Contains(notes[1], "T02:13:20Z") {
		t.Errorf("the notes are %q", notes)
	}
	_, err := build(t, "markov", nil, sdk.Segment{Values: slices.Concat(flat(0, 500).Values, flat(1, 900).Values)})
	wantError(t, err, "never leaves")
}

func TestUnvisitedLevelsStayOutOfTheLongRun(t *testing.T) {
	narrow := wave(5000)
	for i := range narrow.Values {
		narrow.Values[i] *= 0.3
	}
	for _, name := range []string{"tdmc", "markov"} {
		chain := must(must(build(t, name, nil, narrow)).Chain(t.Context()))
		for state, probability := range must(chain.Stationary()) {
			if probability > 0 && !scalar.EqualWithinAbs(chain.Values[state], 0, 0.301) {
				t.Errorf("%s spends %.3g of its time at %.3g", name, probability, chain.Values[state])
			}
		}
	}
}

// Ramps, rests and leaps leave dead ends and islands among the states.
func TestAnyHistoryGivesASoundModelOrAnError(t *testing.T) {
	y := rapid.OneOf(rapid.Float64Range(-1, 1), rapid.SampledFrom([]float64{-1, 1}))
	rapid.Check(t, func(t *rapid.T) {
		history := make([]sdk.Segment, rapid.IntRange(1, 3).Draw(t, "segments"))
		for i := range history {
			for range rapid.IntRange(1, 4).Draw(t, "pieces") {
				from, to := y.Draw(t, "from"), y.Draw(t, "to")
				steps := rapid.SampledFrom([]int{1800, 500, 1, 2}).Draw(t, "steps")
				for step := range steps {
					history[i].Values = append(history[i].Values, clip(from+(to-from)*float64(step)/float64(steps)))
				}
			}
		}
		name := rapid.SampledFrom([]string{"tdmc", "markov", "bootstrap", "ar"}).Draw(t, "model")
		model, err := build(t, name, keys{"levels": rapid.IntRange(1, 30).Draw(t, "levels")}, history...)
		if err != nil {
			if !strings.Contains(err.Error(), "the history") {
				t.Fatal(err)
			}
			return
		}
		chain := must(model.Chain(t.Context()))
		paths := must(model.Sample(t.Context(), sdk.SampleRequest{Paths: 1, Steps: 1000}))
		if err := chain.Validate(); err != nil {
			t.Fatal(err)
		}
		for step, state := range must(model.States(t.Context(), paths))[0] {
			if y := paths[0][step]; !(math.Abs(y) <= 1 && math.Abs(chain.Values[state]-y) <= 0.5) {
				t.Fatalf("the value %v has the state of %v", y, chain.Values[state])
			}
		}
	})
}

func BenchmarkSampleHour(b *testing.B) {
	for _, component := range Components() {
		model := must(build(b, component.Name, nil, wave(48*stepsPerHour)))
		b.Run(component.Name, func(b *testing.B) {
			for b.Loop() {
				must(model.Sample(b.Context(), sdk.SampleRequest{Paths: 1, Steps: stepsPerHour}))
			}
		})
	}
}
