package signal

import (
	"math"

	"github.com/regbid/regbid/sdk"
)

// grid numbers the states (level, direction of the last move). Levels run from
// −levels to +levels, and states go by level first, which keeps a chain banded.
type grid struct {
	levels int
}

func (g grid) size() int { return 2 * (2*g.levels + 1) }

func (g grid) state(level, direction int) int { return 2*(level+g.levels) + (direction+1)/2 }

func (g grid) level(state int) int { return state/2 - g.levels }

func (g grid) direction(state int) int { return 2*(state%2) - 1 }

func (g grid) value(state int) float64 { return float64(g.level(state)) / float64(g.levels) }

// round returns the level nearest to y.
func (g grid) round(y float64) int {
	return int(math.Round(clip(y) * float64(g.levels)))
}

// after returns the state that follows a jump of so many levels. A jump ends
// at ±1, and one that goes nowhere leaves the direction alone.
func (g grid) after(state, jump int) int {
	from := g.level(state)
	switch to := min(max(from+jump, -g.levels), g.levels); {
	case to > from:
		return g.state(to, 1)
	case to < from:
		return g.state(to, -1)
	}
	return state
}

// states labels each point of a path. Before the first move the signal counts
// as heading away from zero, the only way in which it can have reached a limit.
func (g grid) states(path []float64) []int {
	states := make([]int, len(path))
	for i, y := range path {
		switch level := g.round(y); {
		case i > 0:
			states[i] = g.after(states[i-1], level-g.level(states[i-1]))
		case level < 0:
			states[i] = g.state(level, -1)
		default:
			states[i] = g.state(level, 1)
		}
	}
	return states
}

// chain makes a chain on the grid from the weight of each move.
func (g grid) chain(weights [][]float64) sdk.Chain {
	chain := sdk.Chain{Moves: normalise(weights), Exact: true}
	for state := range g.size() {
		chain.Values = append(chain.Values, g.value(state))
		chain.Directions = append(chain.Directions, g.direction(state))
	}
	return chain
}

func clip(y float64) float64 { return min(max(y, -1), 1) }
