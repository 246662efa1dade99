package backtest

import (
	"context"
	"math"
	"strings"
	"time"

	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/host/internal/signal"
	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/draw"
	"github.com/regbid/regbid/store"
)

// leadIn is how much of a recorded signal is read before a day, for models whose state remembers and for a controller that is late.
const leadIn = 10 * time.Minute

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
func (d *recordedDay) hour(ctx context.Context, start time.Time, model *signal.Model) (*signal.Window, error) {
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
		return &signal.Window{Values: segment.Values, States: d.states[i], First: first, Steps: steps}, nil
	}
	return nil, nil
}

// signalsOf returns the signal of each of a day's hours that is played.
// A simulated one is drawn for the whole day, so that it does not jump between hours.
func signalsOf(ctx context.Context, hours []plannedHour, seed uint64) (_ []signal.Window, err error) {
	signals := make([]signal.Window, len(hours))
	var simulated signal.Window
	var source *signal.Source
	for i := range hours {
		hour := &hours[i]
		if hour.missing != "" {
			continue
		}
		if hour.recorded != nil {
			signals[i] = *hour.recorded
			continue
		}
		midnight := hour.start.Truncate(day)
		if source != hour.study.Signal {
			source = hour.study.Signal
			if simulated, err = simulateDay(ctx, hour.study, draw.Seed(seed, signalStream, uint64(midnight.Unix()))); err != nil {
				return nil, err
			}
		}
		simulated.First = int(hour.start.Sub(midnight).Hours()) * simulated.Steps
		signals[i] = simulated
	}
	return signals, nil
}

// simulateDay returns the first hour of a day that is drawn.
func simulateDay(ctx context.Context, study *bidding.Study, seed uint64) (signal.Window, error) {
	steps := study.Scenario.Market.StepsPerHour()
	values, err := study.Signal.Draw(ctx, sdk.SampleRequest{Seed: seed, Paths: 1, Steps: 24 * steps})
	states := [][]int{nil}
	if err == nil && study.Building.HasPriced() {
		states, err = study.Signal.Planner.States(ctx, values)
	}
	if err != nil {
		return signal.Window{}, err
	}
	return signal.Window{Values: values[0], States: states[0], Steps: steps}, nil
}
