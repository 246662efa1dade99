package signal

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/regbid/regbid/sdk"
)

// minVisits is how many observed steps a state needs to stand on its own.
const minVisits = 10

// fitByCounting counts the moves of a path that follows the history at no more
// than maxJump levels a step, and catches up after a larger jump. No step is
// counted across a gap.
func fitByCounting(history []sdk.Segment, g grid, maxJump int, notes []string) (*chainModel, error) {
	counts := newWeights(g.size())
	for _, segment := range history {
		if len(segment.Values) == 0 {
			continue
		}
		from := g.states(segment.Values[:1])[0]
		for _, y := range segment.Values[1:] {
			to := g.after(from, min(max(g.round(y)-g.level(from), -maxJump), maxJump))
			counts[from][to]++
			from = to
		}
	}
	visits := make([]float64, g.size())
	for state, row := range counts {
		visits[state] = floats.Sum(row)
	}
	weights, smoothed := smooth(g, counts, visits)
	if smoothed > 0 {
		notes = append(notes, fmt.Sprintf("%d of the signal's %d states were seen fewer than %d times in the history, "+
			"and borrow their moves from the nearest levels", smoothed, g.size(), minVisits))
	}
	if joined := connect(g, weights, busiest(g, visits)); joined > 0 {
		notes = append(notes, fmt.Sprintf("from %d of the signal's %d states the history shows no way back to the most common one, "+
			"so each was given one step towards it", joined, g.size()))
	}
	chain := g.chain(weights)
	chain.Notes = notes
	model := &chainModel{g, chain}
	return model, model.checkSpread(history)
}

// checkSpread catches a history that drifts instead of cycling, whose counted
// chain settles somewhere else than the history spent its time.
func (m *chainModel) checkSpread(history []sdk.Segment) error {
	stationary, err := m.chain.Stationary()
	if err != nil {
		return err
	}
	_, variance := stat.PopMeanVariance(m.chain.Values, stationary)
	switch _, recorded := moments(history); {
	case variance < recorded/100:
		return errors.New("the history settles at a level that it never leaves, so the fitted signal would be nearly flat; " +
			"check the recording, and leave that stretch out with history_from and history_to")
	case variance < recorded/1.5 || variance > recorded*1.5:
		m.chain.Notes = append(m.chain.Notes, fmt.Sprintf("the fitted signal has a variance of %.3g where the history has %.3g; "+
			"compare the models with regbid calibrate", variance, recorded))
	}
	return nil
}

// canEnter is false for (+1, down) and (−1, up), to which no move leads.
func (g grid) canEnter(state int) bool { return g.level(state)*g.direction(state) > -g.levels }

func busiest(g grid, visits []float64) int {
	best := g.state(0, 1)
	for state := range visits {
		if visits[state] > visits[best] && g.canEnter(state) {
			best = state
		}
	}
	return best
}

// smooth tops each rare state up to minVisits with the jumps of its
// neighbours. Borrowed jumps end within the range that the history covers, so
// that the model does not invent a wider signal.
func smooth(g grid, counts [][]float64, visits []float64) (weights [][]float64, smoothed int) {
	seen := func(visits float64) bool { return visits > 0 }
	backwards := slices.Clone(visits)
	slices.Reverse(backwards)
	lowest, highest := g.level(slices.IndexFunc(visits, seen)), -g.level(slices.IndexFunc(backwards, seen))

	weights = make([][]float64, len(counts))
	for state := range counts {
		weights[state] = slices.Clone(counts[state])
		if visits[state] >= minVisits {
			continue
		}
		if g.canEnter(state) {
			smoothed++
		}
		level := g.level(state)
		if level < lowest || level > highest {
			weights[state][g.after(state, sign(lowest-level))] = minVisits
			continue
		}
		jumps, total := nearbyJumps(g, counts, state)
		for i, count := range jumps {
			to := min(max(level+i-2*g.levels, lowest), highest)
			weights[state][g.after(state, to-level)] += count / total * (minVisits - visits[state])
		}
	}
	return weights, smoothed
}

// nearbyJumps counts each size of jump, from −2·levels up, in the nearest
// states that head the same way. It takes those heading the other way only
// when that is not enough.
func nearbyJumps(g grid, counts [][]float64, state int) (jumps []float64, total float64) {
	jumps = make([]float64, 4*g.levels+1)
	for _, direction := range []int{g.direction(state), -g.direction(state)} {
		for distance := 0; distance <= 2*g.levels && total < minVisits; distance++ {
			for _, level := range slices.Compact([]int{g.level(state) - distance, g.level(state) + distance}) {
				if level < -g.levels || level > g.levels {
					continue
				}
				for to, count := range counts[g.state(level, direction)] {
					jumps[g.level(to)-level+2*g.levels] += count
					total += count
				}
			}
		}
	}
	return jumps, total
}

// connect leaves the chain with one recurrent class. Working outwards from the
// anchor, it gives each state that never leads there one step on the way.
func connect(g grid, weights [][]float64, anchor int) (joined int) {
	leads := make([]bool, g.size())
	markSources(weights, anchor, leads)
	queued := make([]bool, g.size())
	queued[anchor] = true
	for queue := []int{anchor}; len(queue) > 0; queue = queue[1:] {
		to := queue[0]
		for from := range leads {
			if queued[from] || g.after(from, g.direction(to)) != to {
				continue
			}
			queued[from], queue = true, append(queue, from)
			if !leads[from] {
				weights[from][to]++
				joined++
				markSources(weights, from, leads)
			}
		}
	}
	return joined
}

func sign(n int) int { return min(max(n, -1), 1) }
