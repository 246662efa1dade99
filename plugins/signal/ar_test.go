package signal

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/draw"
)

// The process is at a limit a third of the time, which would bias least squares.
func TestAutoregressionRecoversASaturatedProcess(t *testing.T) {
	const newer, older, noise, mean = 1.5, -0.6, 0.27, 0.3
	random, values := rand.New(draw.New(1)), make([]float64, 400_000)
	var x, before float64
	for i := range values {
		x, before = newer*x+older*before+noise*random.NormFloat64(), x
		values[i] = clip(mean + x)
	}
	model := must(build(t, "ar", keys{"order": 2}, sdk.Segment{Values: values})).(*arModel)
	fit := model.predictors[2]
	for what, pair := range map[string][2]float64{
		"newer weight": {fit.weights[1], newer},
		"older weight": {fit.weights[0], older},
		"noise":        {fit.noise * model.hidden.deviation, noise},
		"mean":         {model.hidden.mean, mean},
	} {
		if !scalar.EqualWithinAbs(pair[0], pair[1], 0.01) {
			t.Errorf("the %s is %.4f, want %g", what, pair[0], pair[1])
		}
	}
}

// Two independent values differ, in the mean square, by twice the variance.
func TestMeanSquareChangeOfIndependentValues(t *testing.T) {
	for _, law := range []clippedNormal{{0, 0.1}, {0.3, 0.8}, {-1.5, 3}} {
		if _, variance := law.moments(); !scalar.EqualWithinAbs(law.meanSquareChange(math.Pi/2)/(2*variance), 1, 1e-6) {
			t.Errorf("%+v: got %v, want %v", law, law.meanSquareChange(math.Pi/2), 2*variance)
		}
	}
}
