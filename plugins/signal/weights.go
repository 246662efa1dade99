package signal

import (
	"gonum.org/v1/gonum/floats"

	"github.com/regbid/regbid/sdk"
)

// newWeights returns a square table of zeros, for the weight of each move.
func newWeights(states int) [][]float64 {
	weights := make([][]float64, states)
	for state := range weights {
		weights[state] = make([]float64, states)
	}
	return weights
}

// normalise turns each row of weights into the probabilities of its moves.
func normalise(weights [][]float64) [][]sdk.Move {
	moves := make([][]sdk.Move, len(weights))
	for from, row := range weights {
		total := floats.Sum(row)
		for to, weight := range row {
			if weight > 0 {
				moves[from] = append(moves[from], sdk.Move{To: to, Probability: weight / total})
			}
		}
	}
	return moves
}

// markSources marks a state and all that lead to it, skipping those already marked.
func markSources(weights [][]float64, state int, marked []bool) {
	marked[state] = true
	for from, row := range weights {
		if row[state] > 0 && !marked[from] {
			markSources(weights, from, marked)
		}
	}
}
