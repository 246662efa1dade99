package backtest

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/regbid/regbid/host/internal/building"
	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/draw"
	"github.com/regbid/regbid/store"
)

// The streams of random numbers. Assessments use lower ones, so a policy is never played on what it was chosen on.
const (
	signalStream = 100 + iota
	applianceStream
	restStream
)

// lane is where one seed's buildings stand between two hours.
type lane struct {
	// Twin is the state of a building that never sells, or nil at the start and after a gap.
	Twin building.State
	// Buildings has one for each strategy.
	Buildings []standing
}

type standing struct {
	// State is nil while the building is in its twin's.
	State building.State
	// RecoveryHours counts down the hours after a sale in which it may still differ from its twin.
	RecoveryHours int
	NetBenefitUSD float64
}

// player plays the hours out on one seed. Every strategy meets the same random numbers.
type player struct {
	lane
	seed       uint64
	strategies []string
	scorer     market.Scorer
}

// course is one building's hour. Strategies that share a state and a policy share one.
type course struct {
	start  building.State
	policy *sdk.Policy
	end    building.State
	trace  *sdk.Trace
	// measured is set by whichever strategy settles first.
	measured *measures
}

func (p *player) playDay(ctx context.Context, hours []plannedHour, signals []path) ([]store.LedgerHour, error) {
	ledger := make([]store.LedgerHour, 0, len(hours)*len(p.strategies))
	for i := range hours {
		hour := &hours[i]
		if hour.missing != "" {
			p.Twin = nil
			continue
		}
		var err error
		if ledger, err = p.playHour(ctx, hour, signals[i], ledger); err != nil {
			return nil, err
		}
	}
	return ledger, nil
}

func (p *player) playHour(ctx context.Context, hour *plannedHour, followed path, ledger []store.LedgerHour) ([]store.LedgerHour, error) {
	b := hour.desk.Building
	baseline := b.Steady.Baseline(hour.actual.EnergyUSDPerMWh)
	rest, err := p.rest(ctx, hour, baseline)
	if err != nil {
		return nil, err
	}
	if p.Twin == nil {
		p.Twin = rest
		for i := range p.Buildings {
			p.Buildings[i].State, p.Buildings[i].RecoveryHours = nil, 0
		}
	}
	courses, own, twin := p.courses(hour, baseline)
	if err := p.follow(ctx, hour, followed, courses); err != nil {
		return nil, err
	}
	for i := range p.Buildings {
		row := p.settle(hour, i, baseline, followed, own[i], twin)
		standing := &p.Buildings[i]
		standing.NetBenefitUSD += row.NetBenefitUSD
		if standing.RecoveryHours--; hour.entries[i].policy != nil {
			standing.RecoveryHours = recoveryHours(b)
		}
		if standing.State = nil; standing.RecoveryHours > 0 && own[i] != nil {
			standing.State = own[i].end
		} else {
			standing.RecoveryHours = 0
		}
		ledger = append(ledger, row)
	}
	if p.Twin = rest; twin != nil {
		p.Twin = twin.end
	}
	return ledger, nil
}

// recoveryHours is how long after a sale a building is simulated beside its twin.
func recoveryHours(b *building.Building) int {
	return min(max(int(math.Ceil(5*b.LongestRunMin/60)), 2), 24)
}

// rest draws a building from the baseline's steady state, if the twin will need one.
func (p *player) rest(ctx context.Context, hour *plannedHour, baseline building.Point) (building.State, error) {
	b := hour.desk.Building
	if p.Twin != nil && !b.ForgetsWithinAnHour() {
		return nil, nil
	}
	fleet, err := b.Start(ctx, []uint64{draw.Seed(p.seed, restStream, uint64(hour.start.Unix()))}, baseline.PriceUSDPerMWh, nil)
	if err != nil {
		return nil, err
	}
	states, err := fleet.Save(ctx)
	if err = errors.Join(err, fleet.Close()); err != nil {
		return nil, err
	}
	return states[0], nil
}

// courses returns those that have to be simulated, and which is each strategy's and the twin's.
// An hour without reserve needs none where the building forgets within it.
func (p *player) courses(hour *plannedHour, baseline building.Point) (all, own []*course, twin *course) {
	add := func(start building.State, policy *sdk.Policy) *course {
		if start == nil {
			start = p.Twin
		}
		for _, c := range all {
			if c.policy == policy && slices.EqualFunc(c.start, start, slices.Equal) {
				return c
			}
		}
		all = append(all, &course{start: start, policy: policy})
		return all[len(all)-1]
	}
	var constant *sdk.Policy
	if !hour.desk.Building.ForgetsWithinAnHour() {
		constant = new(building.ConstantPolicy(baseline.PriceUSDPerMWh, 1))
		twin = add(p.Twin, constant)
	}
	own = make([]*course, len(p.Buildings))
	for i, standing := range p.Buildings {
		if policy := hour.entries[i].policy; policy != nil {
			own[i] = add(standing.State, policy)
		} else if constant != nil {
			own[i] = add(standing.State, constant)
		}
	}
	return all, own, twin
}

// follow simulates the courses as one batch.
func (p *player) follow(ctx context.Context, hour *plannedHour, followed path, courses []*course) error {
	if len(courses) == 0 {
		return nil
	}
	var batch sdk.Course
	var seeds []uint64
	var starts []building.State
	for _, c := range courses {
		states := followed.states
		if c.policy.SignalStates == 1 {
			states = make([]int, hour.desk.Scenario.Market.StepsPerHour())
		}
		batch.Policies, batch.SignalStates = append(batch.Policies, *c.policy), append(batch.SignalStates, states)
		seeds, starts = append(seeds, draw.Seed(p.seed, applianceStream, uint64(hour.start.Unix()))), append(starts, c.start)
	}
	fleet, err := hour.desk.Building.Start(ctx, seeds, 0, starts)
	if err != nil {
		return err
	}
	defer fleet.Close()
	traces, err := fleet.Follow(ctx, batch)
	if err != nil {
		return err
	}
	ends, err := fleet.Save(ctx)
	if err != nil {
		return err
	}
	for i, c := range courses {
		c.trace, c.end = &traces[i], ends[i]
	}
	return nil
}
