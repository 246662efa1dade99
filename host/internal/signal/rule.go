package signal

import (
	"context"
	"math"

	"github.com/regbid/regbid/sdk"
)

// StateRule says how a controller finds the chain's state. The usual rule is given only if the model keeps to it on a sample.
func (m *Model) StateRule(ctx context.Context) (string, error) {
	paths, err := m.Sample(ctx, sdk.SampleRequest{Paths: 1, Steps: 2000})
	if err != nil {
		return "", err
	}
	states, err := m.States(ctx, paths)
	switch {
	case err != nil:
		return "", err
	case !isByLevel(m.chain, paths[0], states[0]):
		return "The signal model " + m.Plugin.Entry.Name + " finds its state in a way of its own, so ask that plugin for it.", nil
	case len(m.chain.Directions) == 0:
		return "Its state is the one whose signal is nearest to y.", nil
	}
	return "Its state has the signal that is nearest to y, and the direction, +1 or −1, in which that nearest value last changed.", nil
}

func isByLevel(chain sdk.Chain, path []float64, states []int) bool {
	for step, state := range states {
		for _, other := range chain.Values {
			if math.Abs(other-path[step]) < math.Abs(chain.Values[state]-path[step])-1e-9 {
				return false
			}
		}
		if step == 0 {
			continue
		}
		before := states[step-1]
		move := chain.Values[state] - chain.Values[before]
		if move == 0 && state != before || move != 0 && len(chain.Directions) > 0 && move*float64(chain.Directions[state]) <= 0 {
			return false
		}
	}
	return true
}
