package signal

import (
	"context"
	"math"
	"sync"
	"time"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/draw"
)

const (
	// TrialPaths independent paths give a standard error that is itself good to about 15 %.
	TrialPaths = 25
	// MaxReplayHours bounds the work and memory of a replay.
	MaxReplayHours = 1000
)

// Trial is the signal that every policy of a scenario is simulated on. Each
// path is a warm-up, then whole hours that count, then a tail that scores may read.
type Trial struct {
	Paths  [][]float64
	States [][]int
	// Starts has, for a replay, the time of each path's first hour.
	Starts []time.Time
	Shape
	// OfChain says that the paths are the planning chain's own.
	OfChain bool
	// Mean and MeanAbsolute are the chain's long-run means of y and |y|.
	Mean, MeanAbsolute float64

	stepsPerHour int
}

// Shape is the layout of a trial.
type Shape struct {
	Seed                   uint64
	WarmUpSteps, TailSteps int
	// A model draws DrawnPaths paths of DrawnHours each.
	DrawnPaths, DrawnHours int
	// A replay has a path for each stretch of the record if Unbroken, and otherwise one for each hour.
	Unbroken bool
}

// TrialHours rounds a number of hours up to whole hours on each of TrialPaths.
func TrialHours(hours int) int { return (hours + TrialPaths - 1) / TrialPaths * TrialPaths }

// Hours returns how many count on a path.
func (t *Trial) Hours(path int) int {
	return (len(t.Paths[path]) - t.WarmUpSteps - t.TailSteps) / t.stepsPerHour
}

// TotalHours returns how many count on the paths before one.
func (t *Trial) TotalHours(paths int) (hours int) {
	for path := range paths {
		hours += t.Hours(path)
	}
	return hours
}

// HoursPerBatch returns the length of the runs of hours that are taken as independent of each other.
// Where paths are few or uneven, they are cut into batches.
func (t *Trial) HoursPerBatch() int {
	if t.Starts == nil && len(t.Paths) >= TrialPaths || t.Starts != nil && !t.Unbroken {
		return t.Hours(0)
	}
	total := t.TotalHours(len(t.Paths))
	return max(total/TrialPaths, min(4, total/4), 1)
}

// Window returns an hour of a path. Those of the warm-up are below zero.
func (t *Trial) Window(path, hour int) Window {
	return Window{Values: t.Paths[path], States: t.States[path], First: t.WarmUpSteps + hour*t.stepsPerHour, Steps: t.stepsPerHour}
}

// Trial returns the judge's signal in a shape. Buildings that ask for the same one share it.
func (s *Source) Trial(ctx context.Context, shape Shape) (*Trial, error) {
	once, _ := s.trials.LoadOrStore(shape, sync.OnceValues(func() (*Trial, error) { return s.drawTrial(ctx, shape) }))
	return once.(func() (*Trial, error))()
}

func (s *Source) drawTrial(ctx context.Context, shape Shape) (*Trial, error) {
	trial := &Trial{Shape: shape, stepsPerHour: s.stepsPerHour}
	var err error
	if s.IsReplay() {
		err = s.replay(ctx, trial)
	} else {
		trial.Paths, err = s.Judge.Sample(ctx, sdk.SampleRequest{
			Seed: draw.Seed(shape.Seed, 1), Paths: shape.DrawnPaths, Steps: shape.WarmUpSteps + shape.DrawnHours*s.stepsPerHour + shape.TailSteps,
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

// IsReplay reports whether the judge is a record, and not a model.
func (s *Source) IsReplay() bool { return s.Judge.named.Replay }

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

// replay cuts the record into paths of whole hours, each with the signal around
// it. At the ends of a stretch the record is mirrored, which adds no jump.
func (s *Source) replay(ctx context.Context, trial *Trial) error {
	judge := s.Judge
	if err := judge.fit(ctx); err != nil {
		return err
	}
	total := 0
	for _, segment := range judge.recorded {
		total += len(segment.Values) / s.stepsPerHour
	}
	if total > MaxReplayHours {
		return judge.named.Settings.Errorf("replay", "has more than %d hours; narrow it with history_from and history_to", MaxReplayHours)
	}
	if total < 2 {
		recorded := time.Duration(judge.History.Samples) * judge.History.Step
		return judge.named.Settings.Errorf("replay", "has %v of signal, but needs two whole hours without a gap; import more", recorded)
	}
	for _, segment := range judge.recorded {
		period, recordedHours, pathHours := 2*len(segment.Values), len(segment.Values)/s.stepsPerHour, 1
		if trial.Unbroken {
			pathHours = recordedHours
		}
		for hour := 0; hour < recordedHours; hour += pathHours {
			path := make([]float64, trial.WarmUpSteps+pathHours*s.stepsPerHour+trial.TailSteps)
			for i := range path {
				at := ((hour*s.stepsPerHour+i-trial.WarmUpSteps)%period + period) % period
				path[i] = segment.Values[min(at, period-1-at)]
			}
			trial.Paths, trial.Starts = append(trial.Paths, path), append(trial.Starts, segment.Start.Add(time.Duration(hour)*time.Hour))
		}
	}
	return nil
}

// Draw returns paths like the ISO's: the judge's, or the planner's where the judge is a replay.
func (s *Source) Draw(ctx context.Context, request sdk.SampleRequest) ([][]float64, error) {
	if s.IsReplay() {
		return s.Planner.Sample(ctx, request)
	}
	return s.Judge.Sample(ctx, request)
}
