// Package signal has the built-in models of the ISO's regulation signal.
package signal

import (
	"context"

	"github.com/regbid/regbid/sdk"
)

const version = "1.0.0"

// Components returns the built-in signal models.
func Components() []sdk.Component {
	return []sdk.Component{tdmc(), markov(), autoregression(), bootstrap(), regd()}
}

func levelsSetting() sdk.Setting {
	return sdk.Setting{
		Name: "levels", Type: sdk.Integer, Default: 30, Min: 1, Max: (sdk.MaxChainStates - 2) / 4,
		Help: "the signal is rounded to this many levels on each side of zero",
	}
}

// chainModel is a model whose samples are paths of a chain on a grid.
type chainModel struct {
	grid  grid
	chain sdk.Chain
}

func (m *chainModel) Chain(context.Context) (sdk.Chain, error) { return m.chain, nil }

func (m *chainModel) Sample(_ context.Context, request sdk.SampleRequest) ([][]float64, error) {
	return m.chain.Sample(request)
}

func (m *chainModel) States(_ context.Context, paths [][]float64) ([][]int, error) {
	states := make([][]int, len(paths))
	for i, path := range paths {
		states[i] = m.grid.states(path)
	}
	return states, nil
}
