package assess

import (
	"context"
	"math"

	"github.com/regbid/regbid/host/internal/building"
	"github.com/regbid/regbid/host/internal/cache"
	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/host/internal/signal"
	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/control"
)

// dispatchWorths are the ladder of a building with no price policy: what tracking is worth, 1000·κ·R, as multiples of
// the dearest move. They leave that class a deadband of nothing, and of about 3, 8 and 17 % of the reserve.
var dispatchWorths = []float64{1000, 16, 6, 3}

// mixedOctaves are the ladder where there is a policy too, as powers of two from its control.EvenPenalty.
var mixedOctaves = []float64{1, -3, -5, -7, -9}

// Typical returns the dispatched classes' mean outlook for the hour, or nil if there are none.
func (a *Assessor) Typical(ctx context.Context) (building.Outlooks, error) {
	if !a.Building.HasDispatched() {
		return nil, nil
	}
	a.typicalOnce.Do(func() {
		key := cache.Key("outlook", a.Building.Identity(), a.Building.Timing(), a.Seed, a.CycleHour)
		a.typical, a.typicalErr = cache.Through(ctx, a.db, "outlook", key, func() (building.Outlooks, error) {
			return a.Building.Typical(ctx, a.places(signal.TrialPaths))
		})
	})
	return a.typical, a.typicalErr
}

// Cycle returns a rough outlook of all the dispatched classes for each hour of their timetable, from Monday's first.
func (a *Assessor) Cycle(ctx context.Context) ([]sdk.Outlook, error) {
	const weeks = 4
	key := cache.Key("cycle", a.Building.Identity(), a.Building.Timing(), a.Seed)
	return cache.Through(ctx, a.db, "outlook", key, func() (cycle []sdk.Outlook, _ error) {
		for hour := range max(a.Building.CycleHours, 1) {
			then := Assessor{Setup: a.Setup}
			then.CycleHour = hour
			outlooks, err := a.Building.Typical(ctx, then.places(weeks))
			if err != nil {
				return nil, err
			}
			cycle = append(cycle, outlooks.Total())
		}
		return cycle, nil
	})
}

func (a *Assessor) places(paths int) []building.Place {
	places := make([]building.Place, paths)
	for path := range places {
		places[path] = a.place(nil, path, 0)
	}
	return places
}

// sale is how a bid is followed.
type sale struct {
	building.Terms
	// depth is the part of the chain's room that it takes.
	depth  float64
	policy *sdk.Policy
}

func (a *Assessor) saleOf(ctx context.Context, bid Bid, penalty float64) (*sale, error) {
	typical, err := a.Typical(ctx)
	terms, roomKW := a.Building.TermsOf(typical, a.Shape(bid.Lean), bid.EnergyKW, bid.ReserveKW)
	terms.Penalty = penalty
	return &sale{Terms: terms, depth: bid.ReserveKW / roomKW}, err
}

// PricedPolicy returns the policy of the classes that are steered by price, or nil if there are none.
func (a *Assessor) PricedPolicy(ctx context.Context, terms building.Terms) (*sdk.Policy, error) {
	switch {
	case !a.Building.HasPriced():
		return nil, nil
	case terms.PricedReserveKW == 0:
		return new(building.ConstantPolicy(a.Building.Steady.AtLoad(terms.PricedEnergyKW).PriceUSDPerMWh, 1)), nil
	}
	return a.Policy(ctx, PricedBid(terms), terms.Penalty)
}

// dispatchLadder assesses a bid of a building with dispatched classes. Every bid has as many rungs, so that those of two can be paired.
func (a *Assessor) dispatchLadder(ctx context.Context, bid Bid) (ladder Ladder, err error) {
	sale, err := a.saleOf(ctx, bid, 0)
	if err != nil {
		return ladder, err
	}
	penalties, err := a.dispatchPenalties(ctx, sale.Terms)
	if err != nil {
		return ladder, err
	}
	for _, sale.Penalty = range penalties {
		rung, err := a.dispatchRung(ctx, sale)
		if err != nil {
			return ladder, bid.explain(err)
		}
		ladder.Rungs = append(ladder.Rungs, rung)
	}
	return ladder, nil
}

func (a *Assessor) dispatchPenalties(ctx context.Context, terms building.Terms) (penalties []float64, _ error) {
	dearest := a.Building.DearestMoveUSDPerMWh()
	switch {
	case a.Penalty > 0:
		return []float64{a.Penalty}, nil
	case a.Building.HasPriced():
		terms.PricedReserveKW = max(terms.PricedReserveKW, 1)
		even, err := a.Problem(ctx, PricedBid(terms), 0)
		for _, octave := range mixedOctaves {
			penalties = append(penalties, rounded(even.Penalty*math.Exp2(octave)))
		}
		return penalties, err
	case dearest == 0:
		return []float64{1}, nil // With nothing to trade the score against, any penalty gives the same order.
	}
	for _, worth := range dispatchWorths {
		penalties = append(penalties, rounded(worth*dearest/1000/terms.ReserveKW))
	}
	return penalties, nil
}

func (a *Assessor) dispatchRung(ctx context.Context, sale *sale) (rung Rung, err error) {
	rung = Rung{Penalty: sale.Penalty, Method: Simulated}
	if sale.PricedReserveKW > 0 {
		var outcome control.Outcome
		if outcome, err = a.Solve(ctx, PricedBid(sale.Terms), sale.Penalty); err == nil {
			sale.policy, rung.Solver = new(outcome.Problem.Policy(outcome.Solution.PricesUSDPerMWh)), reportOf(outcome.Problem, outcome.Solution)
		}
	} else {
		sale.policy, err = a.PricedPolicy(ctx, sale.Terms)
	}
	if err != nil {
		return rung, err
	}
	r, alone, err := a.simulateDispatch(ctx, sale)
	if err != nil {
		return rung, err
	}
	estimate := newEstimator(nil, r.hoursPerBatch)
	rung.takeSimulated(r, estimate, 0)
	rung.UtilityLossUSD, rung.Errors.UtilityLossUSD = estimate.mean(r.series[utilityLoss])
	rung.takeScores(r, estimate)
	rung.Hours, rung.Classes = r.hours(), r.usage()
	for _, hour := range alone {
		rung.ClassesAlone = building.AddUsage(rung.ClassesAlone, hour.Classes)
	}
	return rung, nil
}

// leftAlone returns each hour of the trial with the dispatched classes left alone.
func (a *Assessor) leftAlone(ctx context.Context, trial *signal.Trial) ([]building.Usage, error) {
	a.aloneOnce.Do(func() {
		dispatched := a.Building.Dispatched()
		a.alone = make([]building.Usage, trial.TotalHours(len(trial.Paths)))
		a.aloneErr = a.playAll(ctx, dispatched, trial, nil, func(i int, hour *building.Hour) { a.alone[i] = dispatched.Usage(hour) })
	})
	return a.alone, a.aloneErr
}

// RoughnessKW returns the standard deviation of the dispatched classes' quarter-hour means, when they are left alone.
func (a *Assessor) RoughnessKW(ctx context.Context) (float64, error) {
	if !a.Building.HasDispatched() {
		return 0, nil
	}
	a.roughnessOnce.Do(func() {
		a.roughnessKW, a.roughnessErr = cache.Through(ctx, a.db, "outlook", cache.Key("roughness", a.ladderKey), func() (float64, error) {
			trial, err := a.Trial(ctx)
			if err != nil {
				return 0, err
			}
			hours, err := a.leftAlone(ctx, trial)
			if err != nil {
				return 0, err
			}
			var quartersKW []float64
			for _, hour := range hours {
				quartersKW = append(quartersKW, hour.QuartersKW[:]...)
			}
			meanKW := building.Mean(quartersKW)
			for i, kW := range quartersKW {
				quartersKW[i] = (kW - meanKW) * (kW - meanKW)
			}
			return math.Sqrt(building.Mean(quartersKW)), nil
		})
	})
	return a.roughnessKW, a.roughnessErr
}

// simulateDispatch measures each hour against the same hour of dispatched classes that are left alone.
func (a *Assessor) simulateDispatch(ctx context.Context, sale *sale) (*record, []building.Usage, error) {
	trial, err := a.Trial(ctx)
	if err != nil {
		return nil, nil, err
	}
	aloneHours, err := a.leftAlone(ctx, trial)
	if err != nil {
		return nil, nil, err
	}
	r, usualKW, steady := newRecord(trial), a.typical.Total().UsualKW, a.Building.Steady.AtLoad(sale.PricedEnergyKW)
	scorer := &market.Scorer{Terms: a.Terms, StepSeconds: a.StepSeconds}
	return r, aloneHours, a.playAll(ctx, a.Building, trial, sale, func(i int, hour *building.Hour) {
		scorer.EnergyKW, scorer.ReserveKW = hour.Order.EnergyKW, hour.Order.ReserveKW
		r.setFollowing(i, hour.Signal.Now(), scorer.Measure(hour.Signal.Asked(), hour.LoadKW))
		if hour.Priced != nil {
			r.setPriced(i, &hour.Priced.Trace, 0, hour.Signal.Steps)
		}
		s, own, alone := &r.series, a.Building.Usage(hour), &aloneHours[i]
		// Energy that only moves in time is bought in the end, so what counts is the energy used.
		chainKW := usualKW + own.UsedKW - alone.UsedKW
		s[demand][i], s[shifted][i] = own.CommittedKW+chainKW, own.MeteredKW-own.PricedKW-chainKW
		s[utility][i], s[wear][i] = own.UtilityUSD-alone.UtilityUSD, own.WearUSD-alone.WearUSD
		s[utilityLoss][i] = steady.TangentUSD(own.CommittedKW) - s[utility][i]
		if r.classes[i], r.hasComfort[i] = own.Classes, own.OutsideComfort != nil; r.hasComfort[i] {
			s[outsideComfort][i] = *own.OutsideComfort
		}
	})
}

func (a *Assessor) playAll(ctx context.Context, b *building.Building, trial *signal.Trial, sale *sale, see func(int, *building.Hour)) error {
	batch := min(batchOf(trial), signal.TrialPaths)
	for first := 0; first < len(trial.Paths); first += batch {
		err := a.play(ctx, b, trial, first, min(first+batch, len(trial.Paths)), sale, false, func(i int, hour *building.Hour) bool {
			see(i, hour)
			return true
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// play takes paths of one length through the trial, hour by hour as a backtest does. With no sale the building is left alone.
// see gets each hour that counts, with its number in the trial.
func (a *Assessor) play(ctx context.Context, b *building.Building, trial *signal.Trial, first, end int, sale *sale, detail bool,
	see func(int, *building.Hour) bool) error {
	firstHour, before := -trial.WarmUpSteps/trial.Window(first, 0).Steps, trial.TotalHours(first)
	places, runs := make([]building.Place, end-first), make([]building.Run, end-first)
	var carryovers []building.Carryover
	for hour := firstHour; hour < trial.Hours(first); hour++ {
		for i := range places {
			places[i] = a.place(trial, first+i, hour)
		}
		var err error
		if hour == firstHour {
			price := 0.0
			if sale != nil {
				price = b.Steady.AtLoad(sale.PricedEnergyKW).PriceUSDPerMWh
			}
			if carryovers, err = b.Begin(ctx, places, price, sale != nil); err != nil {
				return err
			}
		}
		var outlooks []building.Outlooks
		if sale != nil {
			if outlooks, err = b.Foresee(ctx, places, carryovers); err != nil {
				return err
			}
		}
		for i := range runs {
			runs[i] = building.Run{Place: places[i], From: carryovers[i], Signal: trial.Window(first+i, hour), Detail: detail}
			if sale != nil {
				runs[i].Order = sale.order(b, outlooks[i], hour < 0)
			}
		}
		played, err := b.Play(ctx, runs)
		if err != nil {
			return err
		}
		for i := range played {
			if carryovers[i] = played[i].End; hour >= 0 && !see(before+i*trial.Hours(first)+hour, &played[i]) {
				return nil
			}
		}
	}
	return nil
}

// order returns an hour's. One that leads in sells the same part of the room that it has, around its own base point.
func (s *sale) order(b *building.Building, outlooks building.Outlooks, leadsIn bool) *building.Order {
	terms := s.Terms
	if leadsIn {
		terms.Held, terms.ReserveKW = false, max(s.depth*(b.PricedRoomKW(terms)+outlooks.RoomKW(terms.Shape, 0)), 1)
	}
	return b.Order(outlooks, terms, s.policy)
}
