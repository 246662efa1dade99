package signal

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/draw"
)

// The chain to plan on is counted from this many paths and steps of the process.
const planningPaths, planningSteps = 64, 8000

func autoregression() sdk.Component {
	return sdk.Component{
		Name: "ar", Version: version,
		Summary: "a Gaussian autoregression that saturates at ±1; needs history",
		Settings: []sdk.Setting{
			levelsSetting(),
			{Name: "order", Type: sdk.Integer, Default: 8, Min: 1, Max: 64, Help: "how many past steps the next one depends on"},
		},
		NewSignal: newAutoregression,
	}
}

// arModel is y = clip(x), where x is a stationary Gaussian autoregression that
// runs on past the limits, so that y rests there as a real signal does.
type arModel struct {
	*chainModel
	hidden clippedNormal
	// predictors[k] foretells a standardised x from its k last values. The
	// short ones begin a path in the long-run distribution.
	predictors []predictor
}

type predictor struct {
	// weights go from the oldest value to the newest.
	weights []float64
	noise   float64
}

func newAutoregression(ctx context.Context, config sdk.Config) (sdk.SignalModel, error) {
	g, order := grid{config.Settings.Integer("levels")}, config.Settings.Integer("order")
	notes, err := checkHistory(config, g)
	if err != nil {
		return nil, err
	}
	model := &arModel{hidden: matchMoments(moments(config.History))}
	if model.hidden.deviation > 0.99*maxDeviation {
		notes = append(notes, "the history is nearly always at a limit, and the autoregression cannot reach its variance")
	}
	correlations := []float64{1}
	for lag := 1; lag <= order; lag++ {
		square, pairs := meanSquareChange(config.History, lag)
		if pairs < minHistorySteps {
			break
		}
		correlations = append(correlations, model.hidden.correlation(square))
	}
	model.predictors = levinson(correlations)
	if reached := len(model.predictors) - 1; reached < order {
		notes = append(notes, fmt.Sprintf("the history supports an autoregression of order %d only, not %d", reached, order))
	}
	paths, _ := model.Sample(ctx, sdk.SampleRequest{Paths: planningPaths, Steps: planningSteps})
	generated := make([]sdk.Segment, len(paths))
	for i, path := range paths {
		generated[i].Values = path
	}
	if model.chainModel, err = fitByCounting(generated, g, 2*g.levels, nil); err != nil {
		return nil, err
	}
	// What the counting smoothed is about the generated paths, not the user's history.
	model.chain.Exact, model.chain.Notes = false, notes
	return model, nil
}

// levinson solves the Yule–Walker equations of each order by Levinson and
// Durbin's recursion. It stops before an order that would not be stationary.
func levinson(correlations []float64) []predictor {
	predictors := []predictor{{noise: 1}}
	for order := 1; order < len(correlations); order++ {
		last := predictors[order-1]
		reflection := correlations[order]
		for i, weight := range last.weights {
			reflection -= weight * correlations[i+1]
		}
		if reflection /= last.noise * last.noise; !(math.Abs(reflection) < 1) {
			break
		}
		weights := []float64{reflection}
		for i, weight := range last.weights {
			weights = append(weights, weight-reflection*last.weights[order-2-i])
		}
		predictors = append(predictors, predictor{weights, last.noise * math.Sqrt(1-reflection*reflection)})
	}
	return predictors
}

func (m *arModel) Sample(_ context.Context, request sdk.SampleRequest) ([][]float64, error) {
	paths := make([][]float64, request.Paths)
	for i := range paths {
		random := rand.New(draw.New(request.Seed, uint64(i)))
		path := make([]float64, request.Steps)
		for step := range path {
			p := &m.predictors[min(step, len(m.predictors)-1)]
			x := p.noise * random.NormFloat64()
			for j, past := range path[step-len(p.weights) : step] {
				x += p.weights[j] * past
			}
			path[step] = x
		}
		for step, x := range path {
			path[step] = clip(m.hidden.mean + m.hidden.deviation*x)
		}
		paths[i] = path
	}
	return paths, nil
}
