package signal

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/regbid/regbid/sdk"
)

func TestClosedFormHasTheReferenceVariance(t *testing.T) {
	chain := must(must(build(t, "tdmc", nil)).Chain(t.Context()))
	if got := chainVariance(chain); !scalar.EqualWithinAbs(got, 0.148, 0.0005) {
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
			if fitted := got.Moves[state][i]; fitted.To != move.To || !scalar.EqualWithinAbs(fitted.Probability, move.Probability, 0.02) {
				t.Errorf("state %d has the move %v, want %v", state, fitted, move)
			}
		}
	}
}

func TestClosedFormSettingsAreNeverIgnoredSilently(t *testing.T) {
	chain := must(must(build(t, "tdmc", keys{"keep": 0.5}, wave(24*stepsPerHour))).Chain(t.Context()))
	if notes := strings.Join(chain.Notes, "\n"); !strings.Contains(notes, "ignores keep;") {
		t.Errorf("the notes are %q", notes)
	}
	for want, given := range map[string]keys{
		"sum must be at most 1": {"keep": 0.9, "turn": 0.2},
		"at most keep":          {"pull": 0.6},
		"never leaves a limit":  {"turn": 0, "pull": 0},
	} {
		_, err := build(t, "tdmc", given)
		wantError(t, err, want)
	}
}

// A leap of 30 levels every 50 steps becomes 30 steps of one level, so no mileage is lost.
func TestTDMCCatchesUpAfterAJump(t *testing.T) {
	square := slices.Repeat(slices.Concat(flat(-0.5, 50).Values, flat(0.5, 50).Values), 100)
	chain := must(must(build(t, "tdmc", nil, sdk.Segment{Values: square})).Chain(t.Context()))
	mileage := 0.0
	for from, probability := range must(chain.Stationary()) {
		for _, move := range chain.Moves[from] {
			mileage += probability * move.Probability * math.Abs(chain.Values[move.To]-chain.Values[from])
		}
	}
	if !scalar.EqualWithinAbs(50*mileage, 1, 0.01) {
		t.Errorf("the chain moves by %.3f in 50 steps, want 1", 50*mileage)
	}
}
