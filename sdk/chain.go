package sdk

import (
	"fmt"
	"math"
	"slices"

	"github.com/regbid/regbid/sdk/draw"
)

// MaxChainStates is the most states that a [Chain] may have.
const MaxChainStates = 2048

// Chain is a finite Markov chain for the signal, with one recurrent class.
// Solving is quickest when states that follow each other have near indices.
type Chain struct {
	// Values is y in each state, in [-1, 1].
	Values []float64
	// Directions is the trend in each state, -1, 0 or +1. It may be empty.
	Directions []int
	// Moves lists where each state leads in one step; each row sums to one.
	Moves [][]Move
	// Exact says that the model's samples are paths of this very chain. If
	// not, policies are planned on the chain and assessed on the samples.
	Exact bool
	// Notes tell the user what the model assumed, such as states that it smoothed.
	Notes []string
}

// Move is one transition of a [Chain].
type Move struct {
	To          int
	Probability float64
}

// Validate reports the first way in which the chain breaks its contract.
func (c Chain) Validate() error {
	_, err := c.recurrentState()
	return err
}

func (c Chain) validateRows() error {
	states := len(c.Values)
	switch {
	case states == 0 || states > MaxChainStates:
		return fmt.Errorf("the chain has %d states, but must have from 1 to %d", states, MaxChainStates)
	case len(c.Moves) != states:
		return fmt.Errorf("the chain has %d values but %d rows of moves; give one row a state", states, len(c.Moves))
	case len(c.Directions) != 0 && len(c.Directions) != states:
		return fmt.Errorf("the chain has %d values but %d directions; give one a state, or none", states, len(c.Directions))
	}
	for state, row := range c.Moves {
		if y := c.Values[state]; !(math.Abs(y) <= 1) {
			return fmt.Errorf("state %d has the value %v, which must lie in [-1, 1]", state, y)
		}
		if len(c.Directions) > 0 && (c.Directions[state] < -1 || c.Directions[state] > 1) {
			return fmt.Errorf("state %d has the direction %d, which must be -1, 0 or 1", state, c.Directions[state])
		}
		sum := 0.0
		for _, move := range row {
			if move.To < 0 || move.To >= states {
				return fmt.Errorf("state %d moves to state %d, but states run from 0 to %d", state, move.To, states-1)
			}
			if !(move.Probability >= 0) {
				return fmt.Errorf("state %d has a move of probability %v, which must lie in [0, 1]", state, move.Probability)
			}
			sum += move.Probability
		}
		if math.Abs(sum-1) > 1e-9 {
			return fmt.Errorf("the moves of state %d sum to %.12g; make each row sum to one", state, sum)
		}
	}
	return nil
}

// recurrentState returns a state that every state leads to, which exists
// exactly when there is one recurrent class.
func (c Chain) recurrentState() (int, error) {
	if err := c.validateRows(); err != nil {
		return 0, err
	}
	sources := make([][]int, len(c.Values))
	for from, row := range c.Moves {
		for _, move := range row {
			if move.Probability > 0 {
				sources[move.To] = append(sources[move.To], from)
			}
		}
	}
	reached := make([]bool, len(c.Values))
	var markSources func(state int)
	markSources = func(state int) {
		reached[state] = true
		for _, from := range sources[state] {
			if !reached[from] {
				markSources(from)
			}
		}
	}
	// The last root of the backward searches lies in a closed class.
	root := 0
	for state := range reached {
		if !reached[state] {
			root = state
			markSources(state)
		}
	}
	clear(reached)
	markSources(root)
	if cut := slices.Index(reached, false); cut >= 0 {
		return 0, fmt.Errorf("state %d never leads to state %d, so the long run depends on the start; "+
			"the chain must have one recurrent class", cut, root)
	}
	return root, nil
}

// Stationary returns the long-run probability of each state, by the
// subtraction-free elimination of Grassmann, Taksar and Heyman.
func (c Chain) Stationary() ([]float64, error) {
	root, err := c.recurrentState()
	if err != nil {
		return nil, err
	}
	// Rotate the indices so that the recurrent state is 0, and is kept to the end.
	states := len(c.Values)
	place := func(state int) int { return (state - root + states) % states }
	p := make([]float64, states*states)
	for from, row := range c.Moves {
		for _, move := range row {
			p[place(from)*states+place(move.To)] += move.Probability
		}
	}
	for k := states - 1; k > 0; k-- {
		exits, total := p[k*states:k*states+k], 0.0
		for _, probability := range exits {
			total += probability
		}
		for i := range k {
			row := p[i*states : (i+1)*states]
			if row[k] == 0 {
				continue
			}
			row[k] /= total
			for j, probability := range exits {
				row[j] += row[k] * probability
			}
		}
	}
	weights, total := make([]float64, states), 1.0
	weights[0] = 1
	for k := 1; k < states; k++ {
		for i := range k {
			weights[k] += weights[i] * p[i*states+k]
		}
		total += weights[k]
	}
	stationary := make([]float64, states)
	for state := range stationary {
		stationary[state] = weights[place(state)] / total
	}
	return stationary, nil
}

// Sample draws paths of the chain's values. It is all that the Sample method
// of a model with an Exact chain needs.
func (c Chain) Sample(request SampleRequest) ([][]float64, error) {
	stationary, err := c.Stationary()
	if err != nil {
		return nil, err
	}
	start := make([]Move, len(stationary))
	for state, probability := range stationary {
		start[state] = Move{state, probability}
	}
	paths := make([][]float64, request.Paths)
	for i := range paths {
		stream := draw.New(request.Seed, uint64(i))
		paths[i] = make([]float64, request.Steps)
		moves := start
		for step := range paths[i] {
			state := pickMove(moves, stream.Float64())
			paths[i][step], moves = c.Values[state], c.Moves[state]
		}
	}
	return paths, nil
}

func pickMove(moves []Move, uniform float64) (to int) {
	for _, move := range moves {
		if move.Probability > 0 {
			to = move.To
			if uniform -= move.Probability; uniform < 0 {
				break
			}
		}
	}
	return to
}
