package sdktest

import (
	"fmt"
	"math"
	"slices"

	"github.com/regbid/regbid/sdk"
)

const exactRemedy = "sample the chain itself, from its stationary distribution, or do not call it exact"

func (s *signalSuite) samplesMatchChain() error {
	stationary, err := s.chain.Stationary()
	if err != nil {
		return err
	}
	starts, err := s.sample(3, 1000, 1)
	if err != nil {
		return err
	}
	var level, square float64
	for state, probability := range stationary {
		y := s.chain.Values[state]
		level, square = level+probability*y, square+probability*y*y
	}
	// A chain that only approximates the samples may differ a good deal, but not in scale or sign.
	levelSlack, squareSlack, remedy := 0.25*math.Sqrt(square), 0.5*square, "fit the chain to the process that is sampled"
	if s.chain.Exact {
		levelSlack, squareSlack, remedy = 0.005, 0.01*square, exactRemedy
	}
	meanSquare := func(path []float64) float64 { return estimateOver(path, func(y float64) float64 { return y * y }).mean }
	for _, figure := range []struct {
		name         string
		sampled      estimate
		exact, slack float64
		remedy       string
	}{
		{"mean", estimateOver(s.samples, mean), level, levelSlack, remedy},
		{"mean square", estimateOver(s.samples, meanSquare), square, squareSlack, remedy},
		{"mean at the first step", estimateOver(starts, mean), level, levelSlack, startRemedy},
		{"mean square at the first step", estimateOver(starts, meanSquare), square, squareSlack, startRemedy},
	} {
		if !figure.sampled.agrees(figure.exact, figure.slack) {
			return fmt.Errorf("the samples' %s is %.4g ± %.2g, but the chain's is %.4g; %s",
				figure.name, figure.sampled.mean, figure.sampled.standardError, figure.exact, figure.remedy)
		}
	}
	if !s.chain.Exact {
		return nil
	}
	return s.movesMatchChain(stationary)
}

const startRemedy = "start each path in the long-run distribution"

func (s *signalSuite) movesMatchChain(stationary []float64) error {
	values := slices.Sorted(slices.Values(s.chain.Values))
	for _, path := range s.samples {
		for _, y := range path {
			if i, _ := slices.BinarySearch(values, y-1e-9); i == len(values) || values[i] > y+1e-9 {
				return fmt.Errorf("a sample has the value %.6g, which no state has; %s", y, exactRemedy)
			}
		}
	}
	for _, lag := range []int{1, 5, 30} {
		sampled := estimateOver(s.samples, func(path []float64) (change float64) {
			for i, y := range path[lag:] {
				change += (y - path[i]) * (y - path[i])
			}
			return change / float64(len(path)-lag)
		})
		if exact := meanSquareChange(s.chain, stationary, lag); !sampled.agrees(exact, 0.02*exact) {
			return fmt.Errorf("the samples' mean square change at a lag of %d is %.4g ± %.2g, but the chain's is %.4g; %s",
				lag, sampled.mean, sampled.standardError, exact, exactRemedy)
		}
	}
	return nil
}

// meanSquareChange returns E[(y' − y)²] = 2·Σ π·y·(y − Pᵏy), for y' a lag of k steps after y.
func meanSquareChange(chain sdk.Chain, stationary []float64, lag int) float64 {
	expected := chain.Values
	for range lag {
		next := make([]float64, len(expected))
		for state, row := range chain.Moves {
			for _, move := range row {
				next[state] += move.Probability * expected[move.To]
			}
		}
		expected = next
	}
	change := 0.0
	for state, y := range chain.Values {
		change += 2 * stationary[state] * y * (y - expected[state])
	}
	return change
}
