package assess

import (
	"context"
	"math"
	"runtime"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/floats"

	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/host/internal/signal"
	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/draw"
)

const (
	// batchSteps bounds the steps that one batch of buildings records, and so its memory.
	batchSteps = 1 << 18
	// exactBatch buildings' traces stay in the processor's cache. A plugin's
	// buildings go in larger batches, as each call to it may be a round trip.
	exactBatch = 5
)

// Trial returns the signal that all policies are simulated on, so that they share random numbers.
func (a *Assessor) Trial(ctx context.Context) (*signal.Trial, error) {
	a.trialOnce.Do(func() {
		steps := func(seconds float64) int { return int(math.Ceil(seconds / a.StepSeconds)) }
		warmUpMin := min(max(5*a.Building.LongestRunMin, 10), 120)
		a.trial, a.trialErr = a.Signal.Trial(ctx, a.Seed, a.SimulatedHours, steps(60*warmUpMin), steps(float64(a.Terms.LookAheadSeconds())))
	})
	return a.trial, a.trialErr
}

// Follow runs a policy on the trial's paths from first to end. It may overwrite the spare traces.
func (a *Assessor) Follow(ctx context.Context, bid Bid, policy sdk.Policy, first, end int, spare []sdk.Trace) ([]sdk.Trace, error) {
	trial, err := a.Trial(ctx)
	if err != nil {
		return nil, err
	}
	var seeds []uint64
	for path := first; path < end; path++ {
		seeds = append(seeds, draw.Seed(a.Seed, 2, uint64(path)))
	}
	fleet, err := a.Building.Start(ctx, seeds, a.Building.Steady.AtLoad(bid.EnergyKW).PriceUSDPerMWh, nil)
	if err != nil {
		return nil, err
	}
	defer fleet.Close()
	return fleet.Follow(ctx, sdk.Course{Policies: []sdk.Policy{policy}, SignalStates: trial.States[first:end], Spare: spare})
}

func (a *Assessor) simulate(ctx context.Context, bid Bid, policy sdk.Policy) (*record, error) {
	trial, err := a.Trial(ctx)
	if err != nil {
		return nil, err
	}
	paths, workers := len(trial.Paths), 1
	batch := max(1, batchSteps/len(trial.Paths[0]))
	if a.Building.IsExact() {
		// Cores that no other bid needs share the batches.
		batch, workers = min(batch, exactBatch), max(1, runtime.GOMAXPROCS(0)/max(1, int(a.climbing.Load())))
	}
	r := &record{hoursPerPath: trial.Hours}
	for i := range r.series {
		r.series[i] = make([]float64, paths*trial.Hours)
	}
	stepsPerHour := int(math.Round(3600 / a.StepSeconds))
	var group errgroup.Group
	for worker := range workers {
		group.Go(func() (err error) {
			scorer := &market.Scorer{Terms: a.Terms, EnergyKW: bid.EnergyKW, ReserveKW: bid.ReserveKW, StepSeconds: a.StepSeconds}
			var traces []sdk.Trace
			for first := worker * batch; first < paths; first += workers * batch {
				if traces, err = a.Follow(ctx, bid, policy, first, min(first+batch, paths), traces); err != nil {
					return err
				}
				for i := range traces {
					for hour := range trial.Hours {
						r.setHour((first+i)*trial.Hours+hour, scorer, trial.Paths[first+i], &traces[i], trial.WarmUpSteps+hour*stepsPerHour, stepsPerHour)
					}
				}
			}
			return nil
		})
	}
	return r, group.Wait()
}

// The series of a record.
const (
	meanSignal = iota
	absoluteSignal
	absoluteError
	squaredError
	meanPrice
	squaredPrice
	demand
	utility
	score
	capacityPaid
	mileagePaid
	forfeited
	outsideComfort
	seriesCount
)

// record holds the mean of each series over each simulated hour, path after path.
type record struct {
	series       [seriesCount][]float64
	hoursPerPath int
	hasComfort   bool
}

func (r *record) setHour(hour int, scorer *market.Scorer, path []float64, trace *sdk.Trace, first, steps int) {
	var sums [seriesCount]float64
	var sumY, sumAbsY, sumAbsE, sumE2 float64
	nextLoadKW := trace.LoadKW[first+1:][:steps]
	for step, y := range path[first:][:steps] {
		e := nextLoadKW[step] - scorer.EnergyKW - scorer.ReserveKW*y
		sumY, sumAbsY, sumAbsE, sumE2 = sumY+y, sumAbsY+math.Abs(y), sumAbsE+math.Abs(e), sumE2+e*e
	}
	sums[meanSignal], sums[absoluteSignal], sums[absoluteError], sums[squaredError] = sumY, sumAbsY, sumAbsE, sumE2
	prices := trace.PricesUSDPerMWh[first:][:steps]
	sums[meanPrice], sums[squaredPrice] = sum(prices), floats.Dot(prices, prices)
	sums[demand], sums[utility] = sum(trace.DemandKW[first:][:steps]), sum(trace.UtilityUSDPerH[first:][:steps])
	if len(trace.OutsideComfort) > 0 {
		sums[outsideComfort], r.hasComfort = sum(trace.OutsideComfort[first:][:steps]), true
	}
	floats.Scale(1/float64(steps), sums[:])

	scores := scorer.Hour(path[first:], trace.LoadKW[first:])
	weight := 1 / float64(len(scores))
	for _, value := range scores {
		capacity, mileage := scorer.Paid(value)
		sums[score] += weight * value
		sums[capacityPaid] += weight * capacity
		sums[mileagePaid] += weight * mileage
		if scorer.Metered && scorer.Forfeits(value) {
			sums[forfeited] += weight
		}
	}
	for i, mean := range sums {
		r.series[i][hour] = mean
	}
}

// sum adds in one fixed order. A vectorised sum's order follows the slice's alignment in memory.
func sum(values []float64) (total float64) {
	for _, x := range values {
		total += x
	}
	return total
}
