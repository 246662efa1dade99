package sdk

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestStationaryIsAFixedPoint(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	valid := 0
	for range 300 {
		// Two moves a state give transient states, periods and split chains alike.
		states := 1 + random.IntN(12)
		chain := Chain{Values: make([]float64, states)}
		for range states {
			p := float64(random.IntN(4)) / 3
			chain.Moves = append(chain.Moves, []Move{{random.IntN(states), p}, {random.IntN(states), 1 - p}})
		}
		stationary, err := chain.Stationary()
		if (err == nil) != hasCommonDestination(chain) {
			t.Fatalf("%+v gives %v", chain, err)
		}
		if err != nil {
			continue
		}
		valid++
		next, total := make([]float64, states), 0.0
		for state, moves := range chain.Moves {
			total += stationary[state]
			for _, move := range moves {
				next[move.To] += stationary[state] * move.Probability
			}
		}
		for state := range next {
			if !(math.Abs(next[state]-stationary[state])+math.Abs(total-1) < 1e-12) {
				t.Fatalf("%+v gives %v", chain, stationary)
			}
		}
	}
	if valid < 100 || valid == 300 {
		t.Errorf("%d of 300 chains were valid", valid)
	}
}

// hasCommonDestination uses Warshall's closure.
func hasCommonDestination(chain Chain) bool {
	reach := make([]uint, len(chain.Values))
	for state, moves := range chain.Moves {
		reach[state] = 1 << state
		for _, move := range moves {
			if move.Probability > 0 {
				reach[state] |= 1 << move.To
			}
		}
	}
	for via := range reach {
		for state := range reach {
			if reach[state]>>via&1 == 1 {
				reach[state] |= reach[via]
			}
		}
	}
	common := ^uint(0)
	for _, destinations := range reach {
		common &= destinations
	}
	return common != 0
}

func TestValidateSaysWhatIsWrongWithAChain(t *testing.T) {
	for want, chain := range map[string]Chain{
		"0 states":          {},
		"sum to 0.9":        {Values: []float64{0}, Moves: [][]Move{{{0, 0.9}}}},
		"value NaN":         {Values: []float64{math.NaN()}, Moves: [][]Move{{{0, 1}}}},
		"probability -1":    {Values: []float64{0}, Moves: [][]Move{{{0, 2}, {0, -1}}}},
		"moves to state 1,": {Values: []float64{0}, Moves: [][]Move{{{1, 1}}}},
		"0 rows":            {Values: []float64{0}},
	} {
		if err := chain.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
