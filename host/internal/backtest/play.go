package backtest

import (
	"context"
	"math"
	"runtime"
	"slices"

	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/host/internal/building"
	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/host/internal/signal"
	"github.com/regbid/regbid/host/internal/trace"
	"github.com/regbid/regbid/store"
)

// signalStream is the signal's random numbers. Assessments use lower ones, so a policy is never played on what it was chosen on.
const signalStream = 100

// recovered is the part of its capacity by which a building's energy may differ from Idle's when it is taken to be the same again.
const recovered = 0.005

// player bids and plays the hours out on one seed. Every strategy meets the same random numbers.
type player struct {
	*Run
	seedState
	seed   uint64
	scorer market.Scorer
	// trace is nil unless this player's steps are written out.
	trace *trace.Writer
}

// course is one building's hour. Strategies that share a state and an order share one.
type course struct {
	building.Run
	// steady is where the building rests, if the hour need not be simulated. Otherwise played is set.
	steady *building.Point
	played *building.Hour
	usage  building.Usage
	// following is set by whichever strategy settles first.
	following *market.Following
}

func (p *player) playDay(ctx context.Context, hours []plannedHour, signals []signal.Window) ([]store.LedgerHour, error) {
	ledger := make([]store.LedgerHour, 0, len(hours)*len(p.Strategies))
	for i := range hours {
		runtime.Gosched() // A server's requests would otherwise wait 10 ms behind each seed.
		hour := &hours[i]
		if month, _ := bidding.Month(hour.start, p.Scenario.Market.Zone); month.Unix() != p.MonthUnix {
			p.MonthUnix = month.Unix()
			p.each(func(s *position) { s.Peak = peak{} })
		}
		if hour.missing != "" {
			p.each(func(s *position) {
				s.Carryover, s.RecoveryHours, s.AheadKWh, s.LeftKWh = building.Carryover{}, 0, 0, s.LeftKWh+s.AheadKWh
				s.Peak.see(hour.site.QuartersKW, p.unknownHours())
			})
			continue
		}
		var err error
		if ledger, err = p.playHour(ctx, hour, signals[i], ledger); err != nil {
			return nil, err
		}
	}
	return ledger, nil
}

func (r *Run) weighsPeak() bool { return r.Scenario.Tariff.DemandUSDPerKWMonth > 0 }

// unknownHours is how many of the latest hours have no reading yet at a gate.
func (r *Run) unknownHours() int {
	wait := r.Scenario.Gates.Bid
	if r.site.Meter != nil {
		wait += r.Scenario.Site.ReadingDelay
	}
	return int(math.Ceil(wait.Hours()))
}

func (p *player) playHour(ctx context.Context, hour *plannedHour, followed signal.Window, ledger []store.LedgerHour) ([]store.LedgerHour, error) {
	b, place := hour.building, building.Place{Seed: p.seed, Time: hour.start.In(p.Scenario.Market.Zone)}
	idlePoint := b.Steady.Cheapest(hour.retail.EnergyUSDPerMWh)
	basePoint := idlePoint
	if b.Usual {
		basePoint = b.Steady.Usual()
	}
	rest, err := p.rest(ctx, b, place, basePoint, idlePoint)
	if err != nil {
		return nil, err
	}
	bids, orders, err := p.bid(ctx, hour, place)
	if err != nil {
		return nil, err
	}
	var courses []*course
	add := func(from building.Carryover, order *building.Order, holds []building.Hold, idle building.Point) *course {
		c := &course{Run: building.Run{Place: place, From: from, Order: order, Holds: holds, IdleUSDPerMWh: idle.PriceUSDPerMWh, Signal: followed}}
		if order == nil && b.ForgetsWithinAnHour() {
			c.From, c.steady = building.Carryover{}, &idle
		}
		if i := slices.IndexFunc(courses, func(other *course) bool { return other.Equal(&c.Run) }); i >= 0 {
			return courses[i]
		}
		courses = append(courses, c)
		return c
	}
	baseline, idle, own := add(p.Baseline.Carryover, nil, nil, basePoint), add(p.Idle.Carryover, nil, nil, idlePoint), make([]*course, len(bids))
	for i := range own {
		own[i] = add(p.carryoverOf(i), orders[i], bids[i].holds, idlePoint)
	}
	if p.trace != nil {
		own[p.traced].Detail = true
	}
	if err := play(ctx, b, courses); err != nil {
		return nil, err
	}
	ledger = p.settle(hour, bids, own, idle, baseline, ledger)
	for i, c := range own {
		p.Buildings[i].goOn(b, c, idle)
	}
	if p.Idle.Carryover = rest; idle.played != nil {
		p.Baseline.Carryover, p.Idle.Carryover = baseline.played.End, idle.played.End
	}
	return ledger, nil
}

func (p *player) carryoverOf(strategy int) building.Carryover {
	if own := p.Buildings[strategy].Carryover; own.State != nil {
		return own
	}
	return p.Idle.Carryover
}

// rest draws the buildings that never sell from their steady states, if they have none. A building
// that forgets within an hour is drawn afresh each time, and is returned as the hour will leave it.
func (p *player) rest(ctx context.Context, b *building.Building, place building.Place, baseline, idle building.Point) (building.Carryover, error) {
	if p.Idle.State != nil && !b.ForgetsWithinAnHour() {
		return p.Idle.Carryover, nil
	}
	drawn, err := b.Begin(ctx, []building.Place{place}, idle.PriceUSDPerMWh, false)
	if err != nil {
		return building.Carryover{}, err
	}
	rest := drawn[0]
	if p.Idle.State == nil {
		p.Idle.Carryover = rest
	}
	if baseline.PriceUSDPerMWh != idle.PriceUSDPerMWh {
		if drawn, err = b.Begin(ctx, []building.Place{place}, baseline.PriceUSDPerMWh, false); err != nil {
			return rest, err
		}
	}
	p.Baseline.Carryover = drawn[0]
	return rest, nil
}

// bid makes and clears each strategy's bid, from its own building's state at the gate. An order is nil where nothing is sold.
func (p *player) bid(ctx context.Context, hour *plannedHour, place building.Place) ([]bid, []*building.Order, error) {
	bids, orders := make([]bid, len(p.players)), make([]*building.Order, len(p.players))
	carryovers := make([]building.Carryover, len(p.players))
	for i := range carryovers {
		carryovers[i] = p.carryoverOf(i)
	}
	outlooks, twin, err := p.foresee(ctx, hour, place, carryovers)
	if err != nil {
		return nil, nil, err
	}
	for i, strategy := range p.players {
		made, clearsOn := p.choose(hour, i, outlooks[i], twin), &hour.actual
		if err := made.menu.Err(); err != nil {
			return nil, nil, err
		}
		if !p.settlesDayAhead && p.Scenario.Market.ClearsOnForecast != (strategy == otherClearing) {
			clearsOn = hour.forecast
		}
		made.clear(clearsOn)
		if bids[i] = made; made.status != statusSold {
			if p.weighsPeak() {
				if bids[i].holds, err = hour.building.Release(ctx, place, carryovers[i], p.Idle.Carryover, made.menu.CeilingKW()); err != nil {
					return nil, nil, err
				}
			}
			continue
		}
		policy, err := hour.assessor.PricedPolicy(ctx, made.split)
		if err != nil {
			return nil, nil, err
		}
		orders[i] = hour.foreseen.Order(outlooks[i], made.split, policy)
		p.Unconverged = p.Unconverged || made.rung.Solver.States > 0 && !made.rung.Solver.Converged
	}
	return bids, orders, nil
}

// foresee returns each building's outlooks at the gate, and their twin's if a metered peak is weighed. All go in one batch.
func (p *player) foresee(ctx context.Context, hour *plannedHour, place building.Place, carryovers []building.Carryover) (
	own []building.Outlooks, twin building.Outlooks, _ error) {
	batch, withTwin := carryovers, p.weighsPeak() && p.needs.Meter
	if withTwin {
		batch = append(slices.Clip(batch), p.Idle.Carryover)
	}
	all, err := hour.foreseen.Foresee(ctx, slices.Repeat([]building.Place{place}, len(batch)), batch)
	if err != nil || !withTwin {
		return all, nil, err
	}
	return all[:len(carryovers)], all[len(carryovers)], nil
}

// choose returns a strategy's bid, which the planner has made if it depends on no state.
func (p *player) choose(hour *plannedHour, strategy int, outlooks, twin building.Outlooks) bid {
	if hour.bids != nil {
		return hour.bids[strategy]
	}
	return hour.bidder.turn(outlooks, twin, p.Buildings[strategy].Peak.knownKW(p.unknownHours())).bid(p.players[strategy], &hour.retail)
}

// play simulates the courses as one batch.
func play(ctx context.Context, b *building.Building, courses []*course) error {
	var runs []building.Run
	for _, c := range courses {
		if c.steady == nil {
			runs = append(runs, c.Run)
		}
	}
	hours, err := b.Play(ctx, runs)
	if err != nil {
		return err
	}
	for _, c := range courses {
		if c.steady != nil {
			c.usage = b.SteadyUsage(*c.steady)
		} else {
			c.played, c.usage, hours = &hours[0], b.Usage(&hours[0]), hours[1:]
		}
	}
	return nil
}

// goOn keeps the state that an hour ends in. A dispatched class keeps its own for good. A building that only
// takes prices becomes Idle again once it has had time to recover from a sale, and draws what Idle does.
func (s *position) goOn(b *building.Building, own, idle *course) {
	differs := own.played != nil && math.Abs(own.usage.MeteredKW-idle.usage.MeteredKW) > recovered*b.PeakKW
	switch {
	case own.Order != nil:
		s.RecoveryHours = min(max(int(math.Ceil(5*b.LongestRunMin/60)), 2), 24)
	case s.RecoveryHours > 1 || s.RecoveryHours == 1 && !differs:
		s.RecoveryHours--
	}
	if own == idle || own.played == nil || s.RecoveryHours == 0 && !b.HasDispatched() {
		s.Carryover, s.RecoveryHours = building.Carryover{}, 0
	} else {
		s.Carryover = own.played.End
	}
}
