package backtest

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/regbid/regbid/host/internal/assess"
	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/sdk"
)

// plannedHour is an hour with its bids made and cleared, ready to be played out.
type plannedHour struct {
	start time.Time
	// missing names the price that the hour lacks, if any. Nothing else is set then.
	missing  string
	desk     *bidding.Desk
	rules    market.Rules
	actual   market.Prices
	expected *market.Prices
	// entries has one for each strategy.
	entries []entry
	// recorded is nil where the signal has to be simulated.
	recorded *path
}

// entry is a bid after the market has cleared.
type entry struct {
	bid
	// policy is nil unless reserve was sold.
	policy *sdk.Policy
}

// planner makes the bids. They depend on nothing that is played out, so it runs ahead of the players.
type planner struct {
	*Run
	journal Journal

	// These belong to the fit in force.
	fit         int
	shelf       *bidding.Shelf
	signalNotes []string
	fixedMenus  map[*bidding.Catalogue]*bidding.Catalogue
	policies    map[policyKey]*sdk.Policy
}

type policyKey struct {
	assessor *assess.Assessor
	bid      assess.Bid
	penalty  float64
}

func (p *planner) planDay(ctx context.Context, from, to time.Time) ([]plannedHour, error) {
	recorded, err := readDay(ctx, p.services.Store, p.recording, from, to, p.Scenario.Market.StepSeconds)
	if err != nil {
		return nil, err
	}
	hours := make([]plannedHour, to.Sub(from)/time.Hour)
	for i := range hours {
		hour := &hours[i]
		hour.start = from.Add(time.Duration(i) * time.Hour)
		if err := p.planHour(ctx, hour); err != nil {
			return nil, err
		}
		if hour.missing != "" {
			p.journal.leaveOut(hour.start, hour.missing)
		} else if hour.recorded, err = recorded.hour(ctx, hour.start, hour.desk.Signal.Planner); err != nil {
			return nil, err
		}
	}
	return hours, nil
}

func (p *planner) planHour(ctx context.Context, hour *plannedHour) error {
	if err := p.refit(ctx, hour.start); err != nil {
		return err
	}
	b := &bidder{hour: hour.start, mileagePerHour: p.shelf.Unscheduled.Signal.MileagePerHour}
	b.offerView, b.bidView = p.archive.Gates(hour.start)
	b.expected = b.forecastFrom(b.bidView)
	hour.rules, hour.expected = market.RulesAt(p.Scenario.Market, hour.start), b.expected
	if err := p.chooseFixed(ctx, hour, b); err != nil {
		return err
	}

	actual, err := p.archive.Actual(hour.start, b.mileagePerHour)
	if missing, ok := errors.AsType[*market.MissingError](err); ok {
		hour.missing = missing.Series
		return nil
	} else if err != nil {
		return fmt.Errorf("the hour from %s: %w", hour.start.Format(time.RFC3339), err)
	}
	if p.settlesDayAhead && b.expected != nil && !b.bidView.BidsDayAhead() {
		// The bid was for the real-time market, and made when the day-ahead price was known already.
		hour.missing = marketdata.RealTime + " regulation"
		return nil
	}
	catalogue, err := p.open(ctx, hour, b)
	if err != nil {
		return err
	}
	hour.actual = actual.Prices
	p.journal.settle(hour, actual.Notes, hour.rules.Notes, p.signalNotes)
	for _, strategy := range p.Strategies {
		made, err := p.makeBid(ctx, strategy, hour, b, catalogue)
		if err != nil {
			return err
		}
		cleared, err := p.clear(ctx, made, hour.actual, catalogue.Assessor)
		if err != nil {
			return err
		}
		hour.entries = append(hour.entries, cleared)
	}
	return nil
}

// refit opens the fit that an hour bids with, and lets go of all that the last one held.
func (p *planner) refit(ctx context.Context, hour time.Time) (err error) {
	due := p.fit
	for due+1 < len(p.fits) && !hour.Before(p.fits[due+1].from) {
		due++
	}
	if due == p.fit && p.shelf != nil {
		return nil
	}
	p.fit, p.fixedMenus, p.policies = due, map[*bidding.Catalogue]*bidding.Catalogue{}, map[policyKey]*sdk.Policy{}
	if p.shelf, err = bidding.OpenShelf(ctx, p.services, p.fits[due].scenario); err != nil {
		return fmt.Errorf("with the signal known before %s: %w", p.fits[due].from.Format(time.DateOnly), err)
	}
	p.signalNotes = p.shelf.Unscheduled.Signal.Describe(p.Scenario.Market.Zone)
	return nil
}

// open gives the hour its desk, and the bidder its menu.
func (p *planner) open(ctx context.Context, hour *plannedHour, b *bidder) (catalogue *bidding.Catalogue, err error) {
	if hour.desk, err = p.shelf.Desk(ctx, p.Scenario.SlotAt(hour.start)); err != nil {
		return nil, err
	}
	if catalogue, err = p.shelf.Catalogue(ctx, hour.desk, hour.rules); err != nil {
		return nil, err
	}
	b.menu, b.closed = *catalogue, hour.desk.Scenario.Closed
	b.menu.Assessor = nil
	return catalogue, nil
}

func (p *planner) makeBid(ctx context.Context, strategy string, hour *plannedHour, b *bidder, catalogue *bidding.Catalogue) (bid, error) {
	switch strategy {
	case Ranked:
		return b.best(b.expected), nil
	case Offered:
		return b.offered(), nil
	case Hindsight:
		return b.best(&hour.actual), nil
	}
	fixed := p.journal.Fixed
	if fixed == nil {
		return b.abstain(statusNoForecast, b.expected), nil
	}
	if b.closed || fixed.ReserveKW == 0 {
		return b.abstain(statusDeclined, b.expected), nil
	}
	if p.fixedMenus[catalogue] == nil {
		menu, err := hour.desk.Catalogue(ctx, hour.rules, []assess.Bid{*fixed})
		if err != nil {
			return bid{}, err
		}
		menu.Assessor, p.fixedMenus[catalogue] = nil, menu
	}
	made := b.fixed(p.fixedMenus[catalogue], p.Scenario.Backtest.Fixed != nil)
	if made.status == statusIneligible {
		p.journal.FixedIneligibleHours++
	}
	return made, nil
}

// chooseFixed takes the best bid at the mean of the prices before the start. If there are none, it waits for a day of them.
func (p *planner) chooseFixed(ctx context.Context, hour *plannedHour, b *bidder) error {
	if p.journal.Fixed != nil || !slices.Contains(p.Strategies, Fixed) || p.Scenario.SlotAt(hour.start).Closed {
		return nil
	}
	leastHours := 24
	if hour.start.Equal(p.From) {
		leastHours = 1
	}
	mean, err := b.bidView.Mean(hour.start, b.mileagePerHour, leastHours)
	if err != nil {
		return nil
	}
	if _, err := p.open(ctx, hour, b); err != nil {
		return err
	}
	p.journal.fix(b.best(&mean.Prices).Bid, mean.Prices, b.bidView.Gate.In(p.Scenario.Market.Zone))
	return nil
}

// clear sells a bid's reserve unless the market stays below its offer price.
func (p *planner) clear(ctx context.Context, made bid, actual market.Prices, assessor *assess.Assessor) (entry, error) {
	if made.rung == nil {
		return entry{bid: made}, nil
	}
	if made.offerUSDPerMW != nil && !(actual.ReserveUSDPerMW() >= *made.offerUSDPerMW) {
		made.status = statusNotCleared
		return entry{bid: made}, nil
	}
	made.status = statusSold
	key := policyKey{assessor, made.Bid, made.rung.Penalty}
	if p.policies[key] == nil {
		policy, err := assessor.Policy(ctx, key.bid, key.penalty)
		if err != nil {
			return entry{}, err
		}
		p.policies[key] = &policy
		p.journal.Unconverged = p.journal.Unconverged || !made.rung.Solver.Converged
	}
	return entry{made, p.policies[key]}, nil
}
