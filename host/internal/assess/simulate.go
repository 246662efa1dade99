package assess

import (
	"context"
	"math"
	"runtime"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/regbid/regbid/host/internal/building"
	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/host/internal/signal"
	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/draw"
)

const (
	// batchSteps bounds the steps that one batch of buildings records, and so its memory.
	batchSteps = 1 << 18
	// localBatch buildings' traces stay in the processor's cache. A served class's
	// buildings go in larger batches, as each call to it may be a round trip.
	localBatch = 5
	// leadHours of selling come before a dispatched building's hours count, so that they are met as they will be.
	leadHours = 2
)

// firstMonday is midnight on the simulated clock.
var firstMonday = time.Date(2001, 1, 1, 0, 0, 0, 0, time.UTC)

// Trial returns the signal that all policies are simulated on, so that they share random numbers.
func (a *Assessor) Trial(ctx context.Context) (*signal.Trial, error) {
	b, hours := a.Building, signal.TrialHours(a.SimulatedHours)
	steps := func(seconds float64) int { return int(math.Ceil(seconds/a.StepSeconds - 1e-9)) }
	shape := signal.Shape{Seed: a.Seed, WarmUpSteps: steps(leadHours * 3600), DrawnPaths: 1, DrawnHours: hours, Unbroken: true}
	switch {
	case !b.HasDispatched():
		warmUpMin := min(max(5*b.LongestRunMin, 10), 120)
		shape.WarmUpSteps, shape.TailSteps = steps(60*warmUpMin), steps(float64(a.Terms.LookAheadSeconds()))
		shape.DrawnPaths, shape.DrawnHours, shape.Unbroken = signal.TrialPaths, hours/signal.TrialPaths, !b.ForgetsWithinAnHour()
	case b.CycleHours > 0:
		// The hour comes once in a cycle, so each path has one.
		shape.DrawnPaths, shape.DrawnHours, shape.Unbroken = hours, 1, false
	case a.Signal.IsReplay():
		shape.WarmUpSteps = 0 // The record is played as it stands, from stores that are half full.
	}
	return a.Signal.Trial(ctx, shape)
}

// place returns the building and the time of an hour of a path. Paths lie whole weeks apart.
func (a *Assessor) place(trial *signal.Trial, path, hour int) building.Place {
	place := building.Place{Seed: draw.Seed(a.Seed, 2, uint64(path)), Time: firstMonday.AddDate(0, 0, 7*path)}
	if trial != nil && trial.Starts != nil && a.Building.CycleHours == 0 {
		place.Time = trial.Starts[path]
	} else {
		hour += a.CycleHour
	}
	place.Time = place.Time.Add(time.Duration(hour) * time.Hour)
	return place
}

// Follow runs a policy on the trial's paths from first to end, which must be of one length. It may overwrite the spare traces.
func (a *Assessor) Follow(ctx context.Context, bid Bid, policy sdk.Policy, first, end int, spare []building.Trace) ([]building.Trace, error) {
	trial, err := a.Trial(ctx)
	if err != nil {
		return nil, err
	}
	var seeds []uint64
	course := sdk.Course{Policies: []sdk.Policy{policy}}
	for path := first; path < end; path++ {
		whole := signal.Window{States: trial.States[path], Steps: len(trial.States[path])}
		seeds, course.SignalStates = append(seeds, a.place(trial, path, 0).Seed), append(course.SignalStates, whole.LateStates(a.Building.Timing().DelaySteps()))
	}
	for i := range spare {
		course.Spare = append(course.Spare, spare[i].Trace)
	}
	fleet, err := a.Building.Start(ctx, seeds, a.Building.Steady.AtLoad(a.MeanKW(bid)).PriceUSDPerMWh, nil)
	if err != nil {
		return nil, err
	}
	defer fleet.Close()
	return fleet.Follow(ctx, course, []float64{a.MeanKW(bid)})
}

// batchOf returns how many of a trial's paths are followed at once.
func batchOf(trial *signal.Trial) int {
	for _, path := range trial.Paths {
		if len(path) != len(trial.Paths[0]) {
			return 1
		}
	}
	return max(1, batchSteps/len(trial.Paths[0]))
}

// simulate follows a policy with a building that has no dispatched class.
func (a *Assessor) simulate(ctx context.Context, bid Bid, policy sdk.Policy) (*record, error) {
	trial, err := a.Trial(ctx)
	if err != nil {
		return nil, err
	}
	paths, batch, workers := len(trial.Paths), batchOf(trial), 1
	if !a.Building.StepsAServedClass() {
		// Cores that no other bid needs share the batches.
		batch, workers = min(batch, localBatch), max(1, runtime.GOMAXPROCS(0)/max(1, int(a.climbing.Load())))
	}
	r := newRecord(trial)
	var group errgroup.Group
	for worker := range workers {
		group.Go(func() (err error) {
			scorer := &market.Scorer{Terms: a.Terms, EnergyKW: bid.EnergyKW, ReserveKW: bid.ReserveKW, StepSeconds: a.StepSeconds}
			var traces []building.Trace
			for first := worker * batch; first < paths; first += workers * batch {
				if traces, err = a.Follow(ctx, bid, policy, first, min(first+batch, paths), traces); err != nil {
					return err
				}
				for i := range traces {
					a.recordPath(r, trial, first+i, &traces[i], scorer, bid.Lean)
				}
			}
			return nil
		})
	}
	return r, group.Wait()
}

func (a *Assessor) recordPath(r *record, trial *signal.Trial, path int, trace *building.Trace, scorer *market.Scorer, lean signal.Lean) {
	before, asked := trial.TotalHours(path), lean.Asked(trial.Paths[path])
	for hour := range trial.Hours(path) {
		window := trial.Window(path, hour)
		r.setFollowing(before+hour, window.Now(), scorer.Measure(asked[window.First:], trace.LoadKW[window.First:]))
		r.setPriced(before+hour, &trace.Trace, window.First, window.Steps)
		if len(a.Building.Classes) > 1 || len(trace.StartsPerH) > 0 {
			played := a.Building.HourOf(building.Run{Order: &building.Order{Shape: a.Shape(lean)}, Signal: window}, trace, window.First)
			r.classes[before+hour] = a.Building.ClassUsage(&played)
		}
	}
}

// Watch shows each hour that counts in a rung's assessment, in order, until see returns false.
func (a *Assessor) Watch(ctx context.Context, bid Bid, penalty float64, see func(*building.Hour) bool) error {
	trial, err := a.Trial(ctx)
	if err != nil {
		return err
	}
	sale, err := a.saleOf(ctx, bid, penalty)
	if err != nil {
		return err
	}
	if sale.policy, err = a.PricedPolicy(ctx, sale.Terms); err != nil {
		return err
	}
	more := true
	for path := 0; path < len(trial.Paths) && more; path++ {
		if a.Building.HasDispatched() {
			err = a.play(ctx, a.Building, trial, path, path+1, sale, true, func(_ int, hour *building.Hour) bool {
				more = see(hour)
				return more
			})
			if err != nil {
				return err
			}
			continue
		}
		traces, err := a.Follow(ctx, bid, *sale.policy, path, path+1, nil)
		if err != nil {
			return err
		}
		for hour := 0; hour < trial.Hours(path) && more; hour++ {
			run := building.Run{Place: a.place(trial, path, hour), Order: a.Building.Order(nil, sale.Terms, sale.policy), Signal: trial.Window(path, hour)}
			more = see(new(a.Building.HourOf(run, &traces[0], run.Signal.First)))
		}
	}
	return nil
}
