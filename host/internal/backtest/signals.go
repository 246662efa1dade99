package backtest

import (
	"context"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/host/internal/signal"
	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/draw"
	"github.com/regbid/regbid/store"
)

// leadIn is how much of a recorded signal is read before a day, for models whose state remembers.
const leadIn = 10 * time.Minute

// path is a signal as the building sees it, with the planning chain's state at each step.
type path struct {
	values []float64
	states []int
}

func (p path) part(first, steps int) path {
	return path{p.values[first:][:steps], p.states[first:][:steps]}
}

// findRecording returns the signal to follow in [from, to): the one that the scenario
// names, or else the only one of its ISO with samples then. Its Name is empty if there is none.
func findRecording(ctx context.Context, db *store.Store, sc *scenario.Scenario, from, to time.Time) (found store.SignalInfo, err error) {
	named := sc.Backtest.Signal
	if named == "" && sc.Judge != nil {
		named = sc.Judge.History.Name
	}
	if named == "" {
		named = sc.Signal.History.Name
	}
	from = from.Truncate(day).Add(-leadIn)
	if named != "" {
		if found, err = db.SignalInfo(ctx, named, from, to); err != nil {
			err = sc.Backtest.Table.WrapAt("signal", err)
		}
		return found, err
	}
	names, err := db.SignalNames(ctx)
	for _, name := range names {
		if !strings.HasPrefix(name, sc.Market.ISO+"/") {
			continue
		}
		info, err := db.SignalInfo(ctx, name, from, to)
		if err != nil {
			return found, err
		}
		if info.Samples > 0 && found.Samples > 0 {
			return found, sc.Backtest.Table.Errorf("", "both %s and %s were recorded in this period; "+
				"say which the building follows, as in signal = %q under [backtest]", found.Name, name, found.Name)
		}
		if info.Samples > 0 {
			found = info
		}
	}
	return found, err
}

// recordedDay is what was recorded of one day.
type recordedDay struct {
	segments    []sdk.Segment
	stepSeconds float64
	// states has each segment's, in the chain of model.
	states [][]int
	model  *signal.Model
}

func readDay(ctx context.Context, db *store.Store, recording store.SignalInfo, from, to time.Time, stepSeconds float64) (*recordedDay, error) {
	d := &recordedDay{stepSeconds: stepSeconds}
	if length, _ := within(recording.Covered, from, to); length == 0 {
		return d, nil
	}
	var err error
	d.segments, err = signal.Recorded(ctx, db, scenario.History{Name: recording.Name, From: from.Truncate(day).Add(-leadIn), To: to}, stepSeconds)
	return d, err
}

// hour returns an hour that was recorded without a gap, or else nil.
func (d *recordedDay) hour(ctx context.Context, start time.Time, model *signal.Model) (*path, error) {
	steps := int(math.Round(3600 / d.stepSeconds))
	for i, segment := range d.segments {
		first := int(math.Round(start.Sub(segment.Start).Seconds() / d.stepSeconds))
		if first < 0 || first+steps > len(segment.Values) {
			continue
		}
		if d.model != model {
			var values [][]float64
			for _, segment := range d.segments {
				values = append(values, segment.Values)
			}
			var err error
			if d.states, err = model.States(ctx, values); err != nil {
				return nil, err
			}
			d.model = model
		}
		return new(path{segment.Values, d.states[i]}.part(first, steps)), nil
	}
	return nil, nil
}

// signalsOf returns the signal of each of a day's hours in which reserve is sold.
// A simulated one is drawn for the whole day, so that it does not jump between hours.
func signalsOf(ctx context.Context, hours []plannedHour, seed uint64) (_ []path, err error) {
	signals := make([]path, len(hours))
	var simulated path
	var source *signal.Source
	for i := range hours {
		hour := &hours[i]
		if !slices.ContainsFunc(hour.entries, func(e entry) bool { return e.policy != nil }) {
			continue
		}
		if hour.recorded != nil {
			signals[i] = *hour.recorded
			continue
		}
		sc, midnight := hour.desk.Scenario, hour.start.Truncate(day)
		steps := sc.Market.StepsPerHour()
		if source != hour.desk.Signal {
			source = hour.desk.Signal
			isReplay := sc.Judge != nil && sc.Judge.Replay
			if simulated, err = simulate(ctx, source, isReplay, draw.Seed(seed, signalStream, uint64(midnight.Unix())), 24*steps); err != nil {
				return nil, err
			}
		}
		signals[i] = simulated.part(int(hour.start.Sub(midnight).Hours())*steps, steps)
	}
	return signals, nil
}

// simulate draws a signal from the judge's model, or from the planner's where the judge is a replay.
func simulate(ctx context.Context, source *signal.Source, isReplay bool, seed uint64, steps int) (path, error) {
	model := source.Judge
	if isReplay {
		model = source.Planner
	}
	values, err := model.Sample(ctx, sdk.SampleRequest{Seed: seed, Paths: 1, Steps: steps})
	if err != nil {
		return path{}, err
	}
	states, err := source.Planner.States(ctx, values)
	if err != nil {
		return path{}, err
	}
	return path{values[0], states[0]}, nil
}
