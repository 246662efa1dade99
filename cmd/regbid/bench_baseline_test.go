package main

import (
	"math"
	"sync"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/stat/distuv"
)

// The yardstick for speed: generic relative value iteration on the explicit
// sparse matrices of the paper's base case. It shares no code with the product.
const (
	genericFirstCount, genericCounts = 5, 91 // A ± 1.5 R
	genericLevels                    = 30
	genericSignalStates              = 2 * (2*genericLevels + 1)
	genericStates                    = genericCounts * genericSignalStates
	genericPriceSteps                = 10
)

// sparseAction is one price's transition matrix, in compressed rows, and its costs.
type sparseAction struct {
	rowEnds, columns []int32
	entries, costs   []float64
}

// genericSignalMoves returns the closed-form chain's row, for state 2·level + (1 if rising).
func genericSignalMoves(state int) (y float64, moves map[int]float64) {
	level, direction := state/2, 2*(state%2)-1
	y = float64(level-genericLevels) / genericLevels
	outward := 0.1 * max(0, y*float64(direction))
	moves = map[int]float64{state: 1}
	for step, probability := range map[int]float64{direction: 0.5 - outward, -direction: 0.03 + outward} {
		if next := level + step; next >= 0 && next <= 2*genericLevels {
			moves[2*next+(step+1)/2] += probability
			moves[state] -= probability
		}
	}
	return y, moves
}

func genericAction(priceUSDPerMWh float64) sparseAction {
	stay, share := math.Exp(-4.0/60), 1-priceUSDPerMWh/500
	meanStarts := 150 * share * (1 - stay)
	var action sparseAction
	for row := range genericCounts {
		count := float64(genericFirstCount + row)
		next := make([]float64, genericCounts)
		for survivors := 0.0; survivors <= count; survivors++ {
			binomial := distuv.Binomial{N: count, P: stay}.Prob(survivors)
			for starts := 0.0; starts < 60; starts++ {
				poisson := distuv.Poisson{Lambda: max(meanStarts, 1e-300)}.Prob(starts)
				next[min(max(int(survivors+starts)-genericFirstCount, 0), genericCounts-1)] += binomial * poisson
			}
		}
		for state := range genericSignalStates {
			y, moves := genericSignalMoves(state)
			first, total := len(action.entries), 0.0
			for nextRow, loadProbability := range next {
				for to := max(state-3, 0); to <= state+3 && loadProbability > 1e-9; to++ {
					if entry := loadProbability * moves[to]; entry > 1e-9 {
						action.columns = append(action.columns, int32(nextRow*genericSignalStates+to))
						action.entries, total = append(action.entries, entry), total+entry
					}
				}
			}
			for i := first; i < len(action.entries); i++ {
				action.entries[i] /= total
			}
			meanError := stay*count + meanStarts - 50 - 30*y
			utility := 150 * share * (priceUSDPerMWh + 500) / 2 / 1000
			action.costs = append(action.costs, meanError*meanError+stay*(1-stay)*count+meanStarts-utility)
			action.rowEnds = append(action.rowEnds, int32(len(action.entries)))
		}
	}
	return action
}

func relativeValueIteration(actions []sparseAction) (averageCost float64) {
	h, next := make([]float64, genericStates), make([]float64, genericStates)
	for {
		for k, action := range actions {
			start := int32(0)
			for state, end := range action.rowEnds {
				cost, columns := action.costs[state], action.columns[start:end]
				for i, entry := range action.entries[start:end] {
					cost += entry * h[columns[i]]
				}
				if start = end; k == 0 || cost < next[state] {
					next[state] = cost
				}
			}
		}
		low, high := math.Inf(1), math.Inf(-1)
		for state := range h {
			low, high = min(low, next[state]-h[state]), max(high, next[state]-h[state])
			h[state] = next[state] - next[0]
		}
		if high-low < 1e-5 {
			return (low + high) / 2
		}
	}
}

var genericSolve = sync.OnceValues(func() (time.Duration, float64) {
	var actions []sparseAction
	for step := range genericPriceSteps + 1 {
		actions = append(actions, genericAction(500*float64(step)/genericPriceSteps))
	}
	start := time.Now()
	averageCost := relativeValueIteration(actions)
	return time.Since(start), averageCost
})

// reportAgainstBaseline adds how many times the benchmark fits into one generic solve.
func reportAgainstBaseline(b *testing.B) {
	each := b.Elapsed().Seconds() / float64(b.N)
	baseline, averageCost := genericSolve()
	if !scalar.EqualWithinAbs(averageCost, -12.3065349, 1e-3) {
		b.Fatalf("the generic solver's objective is %v, so it has not solved the base case", averageCost)
	}
	b.ReportMetric(baseline.Seconds(), "baseline-s")
	b.ReportMetric(baseline.Seconds()/each, "times-faster")
}
