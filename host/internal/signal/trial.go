package signal

import (
	"context"
	"math"
	"time"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/draw"
)

const (
	// trialPaths independent paths give a standard error that is itself good to about 15 %.
	trialPaths = 25
	// MaxReplayHours bounds the work and memory of a replay.
	MaxReplayHours = 1000
)

// Trial is the signal that every policy of a scenario is simulated on. Each
// path is a warm-up, then Hours hours that count, then a tail that scores may read.
type Trial struct {
	Paths  [][]float64
	States [][]int
	Shape
	// OfChain says that the paths are the planning chain's own.
	OfChain bool
	// Mean and MeanAbsolute are the chain's long-run means of y and |y|.
	Mean, MeanAbsolute float64
}

// Shape is the layout of each path of a trial.
type Shape struct {
	WarmUpSteps, Hours, TailSteps int
}

// TrialHours rounds a number of hours up to whole hours on each path.
func TrialHours(hours int) int { return (hours + trialPaths - 1) / trialPaths * trialPaths }

// Trial draws about the given number of hours from the judge. A replay has one
// path for each recorded hour instead, whatever the number.
func (s *Source) Trial(ctx context.Context, seed uint64, hours, warmUpSteps, tailSteps int) (*Trial, error) {
	trial := &Trial{Shape: Shape{warmUpSteps, TrialHours(hours) / trialPaths, tailSteps}}
	var err error
	if s.Judge.named.Replay {
		trial.Hours = 1
		trial.Paths, err = s.replayPaths(ctx, trial.Shape)
	} else {
		trial.Paths, err = s.Judge.Sample(ctx, sdk.SampleRequest{
			Seed: draw.Seed(seed, 1), Paths: trialPaths, Steps: warmUpSteps + trial.Hours*s.stepsPerHour + tailSteps,
		})
	}
	if err != nil {
		return nil, err
	}
	if trial.States, err = s.Planner.States(ctx, trial.Paths); err != nil {
		return nil, err
	}
	chain := s.Planner.chain
	stationary, err := chain.Stationary()
	for state, probability := range stationary {
		trial.Mean += probability * chain.Values[state]
		trial.MeanAbsolute += probability * math.Abs(chain.Values[state])
	}
	trial.OfChain = chain.Exact && s.Judge == s.Planner && trial.liesOn(chain)
	return trial, err
}

// liesOn checks a model's claim to be exact as far as one look can.
func (t *Trial) liesOn(chain sdk.Chain) bool {
	for i, path := range t.Paths {
		for step, y := range path {
			if math.Abs(y-chain.Values[t.States[i][step]]) > 1e-9 {
				return false
			}
		}
	}
	return true
}

// replayPaths cuts the record into whole hours, each with the signal around
// it. At the ends of a stretch the record is mirrored, which adds no jump.
func (s *Source) replayPaths(ctx context.Context, shape Shape) ([][]float64, error) {
	judge := s.Judge
	if err := judge.fit(ctx); err != nil {
		return nil, err
	}
	var paths [][]float64
	for _, segment := range judge.recorded {
		period := 2 * len(segment.Values)
		for first := 0; first+s.stepsPerHour <= len(segment.Values); first += s.stepsPerHour {
			if len(paths) == MaxReplayHours {
				return nil, judge.named.Settings.Errorf("replay", "has more than %d hours; narrow it with history_from and history_to", MaxReplayHours)
			}
			path := make([]float64, shape.WarmUpSteps+s.stepsPerHour+shape.TailSteps)
			for i := range path {
				at := ((first+i-shape.WarmUpSteps)%period + period) % period
				path[i] = segment.Values[min(at, period-1-at)]
			}
			paths = append(paths, path)
		}
	}
	if len(paths) < 2 {
		recorded := time.Duration(judge.History.Samples) * judge.History.Step
		return nil, judge.named.Settings.Errorf("replay", "has %v of signal, but needs two whole hours without a gap; import more", recorded)
	}
	return paths, nil
}
