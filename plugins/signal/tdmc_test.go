package signal

import (
	"math"
	"testing"

	"github.com/regbid/regbid/sdk"
)

func build(t testing.TB, name string, given map[string]any, history ...sdk.Segment) (sdk.SignalModel, error) {
	t.Helper()
	for _, component := range Components() {
		if component.Name == name {
			settings, err := sdk.Resolve(component.Settings, given)
			if err != nil {
				return nil, err
			}
			return component.NewSignal(t.Context(), sdk.Config{Settings: settings, StepSeconds: 4, History: history})
		}
	}
	t.Fatalf("there is no model %q", name)
	return nil, nil
}

// must unwraps a result, and fails the test on an error.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func chainVariance(chain sdk.Chain) float64 {
	mean, square := 0.0, 0.0
	for state, probability := range must(chain.Stationary()) {
		y := chain.Values[state]
		mean, square = mean+probability*y, square+probability*y*y
	}
	return square - mean*mean
}

func TestClosedFormHasTheReferenceVariance(t *testing.T) {
	chain := must(must(build(t, "tdmc", nil)).Chain(t.Context()))
	if got := chainVariance(chain); math.Abs(got-0.148) > 0.0005 {
		t.Errorf("the variance is %.4f, want 0.148", got)
	}
}

func TestCountingRecoversTheClosedForm(t *testing.T) {
	settings := map[string]any{"levels": 5}
	truth := must(build(t, "tdmc", settings))
	path := must(truth.Sample(t.Context(), sdk.SampleRequest{Seed: 1, Paths: 1, Steps: 400_000}))[0]
	want := must(truth.Chain(t.Context()))
	got := must(must(build(t, "tdmc", settings, sdk.Segment{Values: path})).Chain(t.Context()))
	for state, row := range want.Moves {
		for i, move := range row {
			if !(grid{5}).canEnter(state) {
				continue
			}
			if fitted := got.Moves[state][i]; fitted.To != move.To || math.Abs(fitted.Probability-move.Probability) > 0.02 {
				t.Errorf("state %d has the move %v, want %v", state, fitted, move)
			}
		}
	}
}
