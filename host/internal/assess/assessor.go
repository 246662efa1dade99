// Package assess finds and assesses a bid's policies. Nothing here depends on
// prices, so each result is cached and serves every hour.
package assess

import (
	"cmp"
	"context"
	"runtime"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/regbid/regbid/host/internal/building"
	"github.com/regbid/regbid/host/internal/cache"
	"github.com/regbid/regbid/host/internal/component"
	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/host/internal/signal"
	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/store"
)

// Bid is energy bought and reserve sold for an hour.
type Bid struct {
	EnergyKW, ReserveKW float64
	// Lean is zero unless up and down are sold in different amounts. ReserveKW is then their mean.
	Lean signal.Lean `json:",omitempty"`
}

// Sides returns the reserve sold up, which asks for less load, and down.
func (b Bid) Sides() (upKW, downKW float64) { return b.Lean.Sides(b.ReserveKW) }

// Shape returns how a bid of some lean lies about its mean load.
func (s Setup) Shape(lean signal.Lean) building.Shape {
	return building.Shape{Lean: lean, Shift: float64(lean) * s.Signal.MeanSize}
}

// MeanKW returns the mean load that a bid asks for.
func (s Setup) MeanKW(bid Bid) float64 {
	return bid.EnergyKW - s.Shape(bid.Lean).ShiftKW(bid.ReserveKW)
}

// PricedBid returns the part of a bid that a price policy follows.
func PricedBid(terms building.Terms) Bid {
	return Bid{terms.PricedEnergyKW + terms.ShiftKW(terms.PricedReserveKW), terms.PricedReserveKW, terms.Lean}
}

// Setup is all that an assessment depends on, besides the bid.
type Setup struct {
	Building *building.Building
	Signal   *signal.Source
	Solver   component.Bound
	Terms    market.Terms
	// Penalty is κ, or 0 to try a ladder of them.
	Penalty        float64
	StepSeconds    float64
	Seed           uint64
	SimulatedHours int
	// CycleHour counts from midnight, or from Monday's, for a building that keeps a timetable. For any other it is 0.
	CycleHour int
}

// Assessor is safe for concurrent use.
type Assessor struct {
	Setup
	db *store.Store
	// Policies depend on less than their assessments do, and so have a key of their own.
	policyKey, ladderKey string
	// isRough marks the assessor of a sketch, which stores no ladder or policy.
	isRough bool

	once   sync.Once
	err    error
	solver sdk.Solver
	chain  sdk.Chain

	typicalOnce sync.Once
	typicalErr  error
	typical     building.Outlooks

	// alone has each hour of the trial with the dispatched classes left alone.
	aloneOnce sync.Once
	aloneErr  error
	alone     []building.Usage

	roughnessOnce sync.Once
	roughnessErr  error
	roughnessKW   float64

	// policies keeps those that were asked for, by their key.
	policies sync.Map
	// rungs keeps those of contenders, whose ladders are assessed in two parts.
	rungs sync.Map

	// climbing counts the bids that are being assessed.
	climbing atomic.Int32
	// recent spares solving again when a bid's policy is asked for just after its assessment.
	recent atomic.Pointer[solved]
}

// New returns an assessor. It calls no plugin until something is not cached.
func New(db *store.Store, setup Setup) *Assessor {
	a := &Assessor{Setup: setup, db: db}
	planSeed := uint64(0)
	if setup.Building.HasSimulatedSteady() {
		planSeed = setup.Seed
	}
	a.policyKey = cache.Key("policy", setup.Building.PricedIdentity(), setup.Signal.Planner.Identity(), setup.Solver.Identity(),
		setup.StepSeconds, setup.Terms.Metered, planSeed)
	a.ladderKey = cache.Key("ladder", a.policyKey, setup.Signal.Identity(), setup.Terms, setup.Penalty, setup.Seed, setup.SimulatedHours,
		setup.Building.Identity(), setup.Building.Timing(), setup.CycleHour)
	return a
}

// Ladders returns each bid's whole ladder, as Assess does.
func (a *Assessor) Ladders(ctx context.Context, bids []Bid, progress func(done, total int)) ([]Ladder, error) {
	requests := make([]Request, len(bids))
	for i, bid := range bids {
		requests[i].Bid = bid
	}
	return a.Assess(ctx, requests, progress)
}

// Assess returns ladders from the store, or else computes them on all cores
// and stores them. Every R must be above zero. progress may be nil.
func (a *Assessor) Assess(ctx context.Context, requests []Request, progress func(done, total int)) ([]Ladder, error) {
	ladders := make([]Ladder, len(requests))
	var missing []int
	var bids []Bid
	for i, request := range requests {
		stored, err := a.db.Assessment(ctx, a.keyOf(request))
		if err != nil {
			return nil, err
		}
		var found bool
		if ladders[i], found = decodeLadder(stored); !found {
			missing, bids = append(missing, i), append(bids, request.Bid)
		}
	}
	if err := a.checkSizes(ctx, bids); err != nil {
		return nil, err
	}
	return ladders, a.onAllCores(ctx, len(missing), progress, func(ctx context.Context, k int) (err error) {
		i := missing[k]
		if ladders[i], err = a.ladder(ctx, requests[i]); err != nil {
			return err
		}
		return a.save(ctx, requests[i], ladders[i])
	})
}

func (a *Assessor) keyOf(request Request) string {
	if request.isWhole() {
		return cache.Key(a.ladderKey, request.Bid)
	}
	return cache.Key(a.ladderKey, request.Bid, request.Foot)
}

// checkSizes refuses a bid that is too large before time is spent on the others.
func (a *Assessor) checkSizes(ctx context.Context, bids []Bid) error {
	for _, bid := range bids {
		if err := cmp.Or(ctx.Err(), a.checkSize(ctx, bid)); err != nil {
			return err
		}
	}
	return nil
}

// onAllCores assesses each of a number of bids.
func (a *Assessor) onAllCores(ctx context.Context, count int, progress func(done, total int), assess func(context.Context, int) error) error {
	var done atomic.Int64
	workers, ctx := errgroup.WithContext(ctx)
	workers.SetLimit(runtime.GOMAXPROCS(0))
	if count > 0 {
		// The signal is drawn while the first policy is solved.
		workers.Go(func() error {
			_, err := a.Trial(ctx)
			return err
		})
	}
	for i := range count {
		workers.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			a.climbing.Add(1)
			defer a.climbing.Add(-1)
			err := assess(ctx, i)
			if err == nil && progress != nil {
				progress(int(done.Add(1)), count)
			}
			return err
		})
	}
	return workers.Wait()
}

func (a *Assessor) save(ctx context.Context, request Request, ladder Ladder) error {
	encoded, err := encodeLadder(ladder)
	if err != nil {
		return request.explain(err)
	}
	return a.db.SaveAssessment(ctx, "bid", a.keyOf(request), encoded)
}

func (a *Assessor) prepare(ctx context.Context) error {
	a.once.Do(func() {
		if a.chain, a.err = a.Signal.Planner.Chain(ctx); a.err == nil {
			a.solver, a.err = a.Solver.Entry.NewSolver(ctx, a.Solver.Config(a.StepSeconds))
			a.err = a.Solver.Blame(a.err)
		}
	})
	return a.err
}
