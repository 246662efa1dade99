package backtest

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/regbid/regbid/host/internal/assess"
	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/host/internal/building"
	"github.com/regbid/regbid/host/internal/forecast"
	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/host/internal/signal"
	"github.com/regbid/regbid/marketdata"
)

// plannedHour is all of an hour that depends on no building's state, ready to be bid and played out.
type plannedHour struct {
	start time.Time
	// site is what happened there.
	site bidding.SiteHour
	// missing names the price or reading that the hour lacks, if any. Nothing below is set then.
	missing string
	rules   market.Rules
	// actual is as the market settled, and retail has the owner's price of energy.
	actual, retail market.Prices
	// forecast is the market's at the bid's gate, or nil.
	forecast *market.Prices
	bidder   bidder
	// bids has each player's, where they depend on no state and so serve every seed.
	bids []bid
	// study assessed the bids. foreseen is the building as it was expected at the gate, and building as it was.
	study              *bidding.Study
	assessor           *assess.Assessor
	foreseen, building *building.Building
	// recorded is nil where the signal has to be simulated.
	recorded *signal.Window
}

// planner makes the menus. They depend on nothing that is played out, so it runs ahead of the players.
type planner struct {
	*Run
	journal Journal

	// These belong to the fit in force.
	fit         int
	studySet    *bidding.StudySet
	signalNotes []string
	fixedMenus  map[*bidding.BidSet]*bidding.BidSet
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
		} else if hour.recorded, err = recorded.hour(ctx, hour.start, hour.study.Signal.Planner); err != nil {
			return nil, err
		}
	}
	return hours, nil
}

// gate is what is known of an hour when something is due.
type gate struct {
	forecast.View
	site bidding.SiteHour
	// market is the forecast, and retail has the owner's price of energy. Both are nil if the prices or the site have none.
	market, retail *market.Prices
}

func (p *planner) gateOf(view forecast.View, hour time.Time) gate {
	g := gate{View: view, site: p.site.Expected(hour, view.Gate, p.studySet.Needs)}
	if quote, err := view.Forecast(hour, p.mileagePerHour()); err == nil && g.site.Lacking == "" {
		// Copies, as the ledger would keep the whole quote alive.
		g.market, g.retail = new(quote.Prices), new(quote.Retail(p.Scenario.TariffAt(hour)))
	}
	return g
}

func (p *planner) mileagePerHour() float64 { return p.studySet.Unscheduled.Signal.MileagePerHour }

func (p *planner) planHour(ctx context.Context, hour *plannedHour) error {
	if err := p.refit(ctx, hour.start); err != nil {
		return err
	}
	offerView, bidView := p.archive.Gates(hour.start)
	due := p.gateOf(bidView, hour.start)
	hour.rules, hour.forecast, hour.site = market.RulesAt(p.Scenario.Market, hour.start), due.market, p.site.Actual(hour.start, p.studySet.Needs)
	if due.market != nil {
		hour.rules = hour.rules.At(*due.market, p.Scenario.Bids.Separate)
	}
	if err := p.chooseFixed(ctx, hour, due); err != nil {
		return err
	}

	actual, err := p.archive.Actual(hour.start, p.mileagePerHour())
	missing, isMissing := errors.AsType[*market.MissingError](err)
	switch {
	case isMissing:
		hour.missing = missing.Series
	case err != nil:
		return fmt.Errorf("the hour from %s: %w", hour.start.Format(time.RFC3339), err)
	case p.settlesDayAhead && due.market != nil && !bidView.BidsDayAhead():
		// The bid was for the real-time market, and made when the day-ahead price was known already.
		hour.missing = marketdata.RealTime + " regulation"
	default:
		hour.missing = hour.site.Lacking
	}
	if hour.missing != "" {
		return nil
	}
	if due.market == nil {
		hour.rules = hour.rules.At(actual.Prices, p.Scenario.Bids.Separate) // Only hindsight chooses a bid then.
	}
	hour.actual, hour.retail = actual.Prices, actual.Retail(p.Scenario.TariffAt(hour.start))
	if err := p.open(ctx, hour, due); err != nil {
		return err
	}
	if err := p.openActual(ctx, hour); err != nil {
		return err
	}
	p.journal.settle(hour, actual.Notes, hour.rules.Notes, p.signalNotes, hour.site.Notes, due.site.Notes, hour.bidder.menu.Notes())
	if err := p.priceOffer(ctx, hour, due, offerView); err != nil {
		return err
	}
	if err := p.prepareFixed(ctx, hour); err != nil || hour.foreseen.HasDispatched() || p.weighsPeak() {
		return err
	}
	stateless := hour.bidder.turn(nil, nil, 0)
	for _, strategy := range p.players {
		hour.bids = append(hour.bids, stateless.bid(strategy, &hour.retail))
	}
	return stateless.menu.Err()
}

// refit opens the fit that an hour bids with, and lets go of all that the last one held.
func (p *planner) refit(ctx context.Context, hour time.Time) (err error) {
	due := p.fit
	for due+1 < len(p.fits) && !hour.Before(p.fits[due+1].from) {
		due++
	}
	if due == p.fit && p.studySet != nil {
		return nil
	}
	p.fit, p.fixedMenus = due, map[*bidding.BidSet]*bidding.BidSet{}
	if p.studySet, err = bidding.OpenStudySet(ctx, p.services, p.fits[due].scenario, p.site); err != nil {
		return fmt.Errorf("with the signal known before %s: %w", p.fits[due].from.Format(time.DateOnly), err)
	}
	p.signalNotes = p.studySet.Unscheduled.Signal.Describe(p.Scenario.Market.Zone)
	return nil
}

func (p *planner) menuOf(ctx context.Context, hour *plannedHour, site bidding.SiteHour) (*bidding.Study, *bidding.BidSet, error) {
	study, err := p.studySet.Study(ctx, hour.start, p.studySet.Rounded(site.Conditions))
	if err == nil {
		study, err = p.studySet.StandIn(ctx, study, hour.rules)
	}
	if err != nil {
		return nil, nil, err
	}
	menu, err := p.studySet.Menu(ctx, study, hour.rules)
	return study, menu, err
}

// open gives the hour its study and its bidder.
func (p *planner) open(ctx context.Context, hour *plannedHour, due gate) (err error) {
	b := bidder{expected: due.retail, blind: due.site.Lacking != "", sizedAhead: due.BidsDayAhead()}
	if b.blind {
		due.site = hour.site // Only a bid of the user's own is entered then.
	}
	if hour.study, b.source, err = p.menuOf(ctx, hour, due.site); err != nil {
		return err
	}
	if hour.foreseen, err = hour.study.Building.Under(ctx, due.site.Conditions); err != nil {
		return err
	}
	b.menu, b.closed, hour.assessor = *b.source, hour.study.Scenario.Closed, b.source.Assessor
	b.menu.Assessor = nil
	if p.weighsPeak() {
		mean, _ := due.Mean(hour.start, p.mileagePerHour(), 1) // With no prices yet, no higher peak is planned.
		b.ordinary = mean.Retail(p.Scenario.TariffAt(hour.start))
		price := b.ordinary.EnergyUSDPerMWh
		if b.expected != nil {
			price = b.expected.EnergyUSDPerMWh
		}
		b.peak, err = p.studySet.PeakView(ctx, bidding.PeakRequest{
			Study: hour.study, Rules: hour.rules, Hour: hour.start, Gate: due.Gate, End: p.To, Expected: due.site, BaselineKW: b.menu.Baseline(price).LoadKW,
		})
	}
	hour.bidder = b
	return err
}

// openActual makes the building as the hour found it.
func (p *planner) openActual(ctx context.Context, hour *plannedHour) error {
	study, err := p.studySet.Study(ctx, hour.start, p.studySet.Rounded(hour.site.Conditions))
	if err == nil {
		hour.building, err = study.Building.Under(ctx, hour.site.Conditions)
	}
	return err
}

// priceOffer fixes the price of `offered` at its own gate, from the prices and the building that are expected then.
func (p *planner) priceOffer(ctx context.Context, hour *plannedHour, due gate, offerView forecast.View) (err error) {
	if !slices.Contains(p.Strategies, Offered) {
		return nil
	}
	early, menu := due, hour.bidder.source
	if offerView.Gate.Before(due.Gate) {
		early = p.gateOf(offerView, hour.start)
	}
	if early.retail != nil && early.site.Conditions != due.site.Conditions {
		_, menu, err = p.menuOf(ctx, hour, early.site)
	}
	if err != nil {
		return err
	}
	hour.bidder.offerUSDPerMW, hour.bidder.noOffer = offerPrice(menu, early.retail)
	return menu.Err()
}

// prepareFixed gives the bidder the bid of `fixed`. Unless it goes with the state, it is assessed as it stands.
func (p *planner) prepareFixed(ctx context.Context, hour *plannedHour) (err error) {
	b, fixed := &hour.bidder, p.journal.Fixed
	if fixed == nil || !slices.Contains(p.Strategies, Fixed) {
		return nil
	}
	b.fixed = &fixedBid{Bid: *fixed, pricedEnergyKW: p.journal.FixedPricedKW, isUsers: p.Scenario.Backtest.Fixed != nil}
	if b.closed || fixed.ReserveKW == 0 || !b.fixed.isUsers && hour.foreseen.HasDispatched() {
		return nil
	}
	if p.fixedMenus[b.source] == nil {
		p.fixedMenus[b.source], err = hour.study.BidSet(ctx, hour.rules, []assess.Bid{*fixed})
	}
	if err == nil {
		b.fixed.offer = new(p.fixedMenus[b.source].Offers[0])
		b.fixed.offer.Split.Held = true
	}
	return err
}

// chooseFixed takes the best bid at the mean of the prices before the start. If there are none, it waits for a day of them.
// With dispatched classes it also waits for an hour in which some bid is eligible.
func (p *planner) chooseFixed(ctx context.Context, hour *plannedHour, due gate) error {
	if p.journal.Fixed != nil || !slices.Contains(p.Strategies, Fixed) || p.Scenario.SlotAt(hour.start).Closed || due.site.Lacking != "" {
		return nil
	}
	leastHours := 24
	if hour.start.Equal(p.From) {
		leastHours = 1
	}
	mean, err := due.Mean(hour.start, p.mileagePerHour(), leastHours)
	if err != nil {
		return nil
	}
	if err := p.open(ctx, hour, due); err != nil {
		return err
	}
	prices := mean.Retail(p.Scenario.TariffAt(hour.start))
	menu := hour.bidder.menu.Weighing(hour.bidder.peak, prices)
	offer, _, _ := menu.Best(prices)
	if err := menu.Err(); err != nil {
		return err
	}
	if offer == nil {
		if hour.foreseen.HasDispatched() && (menu.Cheapest(prices) == nil || menu.Peak.USDPerKW > 0) {
			return nil
		}
		offer = &bidding.Offer{Bid: assess.Bid{EnergyKW: menu.Idle(prices.EnergyUSDPerMWh).LoadKW}}
	}
	p.journal.fix(offer, hour.foreseen.HasDispatched(), prices, due.Gate.In(p.Scenario.Market.Zone))
	return nil
}
