package paper

import (
	"context"

	"github.com/regbid/regbid/sdk"
)

// The paper prints each statistic twice.
const recordedSignal, fittedChain = "PJM's signal", "fitted chain"

// chain returns the signal model's chain and its long-run probabilities.
func (l *evaluator) chain(ctx context.Context) (sdk.Chain, []float64, error) {
	base, err := l.evaluate(ctx, baseCase())
	if err != nil {
		return sdk.Chain{}, nil, err
	}
	chain := base.outcome.Problem.Signal
	stationary, err := chain.Stationary()
	return chain, stationary, err
}

// addBoth sets computed figures beside those of the paper's record, and then of its chain.
func (s *Section) addBoth(quantities []quantity, computed, recorded, fitted []float64) {
	for i, q := range quantities {
		s.add(recordedSignal, q, recorded[i], computed[i])
	}
	for i, q := range quantities {
		s.add(fittedChain, q, fitted[i], computed[i])
	}
}

func (l *evaluator) signalShares(ctx context.Context) (Section, error) {
	chain, stationary, err := l.chain(ctx)
	if err != nil {
		return Section{}, err
	}
	percents := make([]float64, 4)
	for state, y := range chain.Values {
		percents[min(int(2*(y+1)), 3)] += 100 * stationary[state]
	}
	s := Section{Name: "Table I", Title: "where the signal spends its time", Notes: []string{
		"The closed form's defaults were chosen to give the shares of PJM's signal, so that agreement confirms nothing.",
	}}
	s.addBoth([]quantity{{"y in [-1, -0.5)", "%", 1}, {"y in [-0.5, 0)", "%", 1}, {"y in [0, 0.5)", "%", 1}, {"y in [0.5, 1]", "%", 1}},
		percents, []float64{9, 39, 41, 11}, []float64{8, 39, 44, 9})
	return s, nil
}

func (l *evaluator) signalMoments(ctx context.Context) (Section, error) {
	chain, stationary, err := l.chain(ctx)
	if err != nil {
		return Section{}, err
	}
	var mean, square, falling, rising float64
	for state, y := range chain.Values {
		probability := stationary[state]
		mean, square = mean+probability*y, square+probability*y*y
		if chain.Directions[state] < 0 {
			falling += probability
		} else {
			rising += probability
		}
	}
	s := Section{Name: "Table II", Title: "the signal's moments and direction"}
	s.addBoth([]quantity{{"mean", "", 3}, {"variance", "", 3}, {"share falling", "", 3}, {"share rising", "", 3}},
		[]float64{mean, square - mean*mean, falling, rising}, []float64{0, 0.158, 0.5, 0.5}, []float64{0, 0.136, 0.5, 0.5})
	return s, nil
}
