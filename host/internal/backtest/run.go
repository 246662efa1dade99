package backtest

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/regbid/regbid/host/internal/assess"
	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/host/internal/building"
	"github.com/regbid/regbid/host/internal/cache"
	"github.com/regbid/regbid/host/internal/component"
	"github.com/regbid/regbid/host/internal/forecast"
	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/store"
)

// day is the unit of work: a day of UTC, whose bounds do not depend on the period.
const day = 24 * time.Hour

// Request is a backtest of the whole hours in [From, To).
type Request struct {
	Scenario   *scenario.Scenario
	From, To   time.Time
	Strategies []string
	// Trace, if not nil, gets every step of TraceStrategy on the first seed.
	Trace         io.Writer
	TraceStrategy string
}

// Hours returns the length of the period.
func (r Request) Hours() int { return int(r.To.Sub(r.From) / time.Hour) }

// Key is the same whenever the same is asked for.
func (r Request) Key() string {
	sc := r.Scenario
	return cache.Key("backtest", sc.Text, sc.Forecast, sc.Backtest, r.From.Unix(), r.To.Unix(), r.Strategies)
}

// Run is a request with its inputs read and checked.
type Run struct {
	Request
	// First is the study of the unscheduled building on the first day.
	First *bidding.Study
	// Plugins are the scenario's own, whether or not its signal model could be fitted.
	Plugins      []component.Identity
	PricesDigest string

	// players are the strategies, and then any that keeps no ledger. traced is the place of TraceStrategy.
	players         []string
	traced          int
	site            *bidding.Site
	needs           bidding.Needs
	services        bidding.Services
	archive         *forecast.Archive
	settlesDayAhead bool
	recording       store.SignalInfo
	fits            []fit
	scheduled       []component.Identity
}

// Open reads a request's prices, and refuses one that cannot run before any work is done.
func Open(ctx context.Context, services bidding.Services, request Request) (*Run, error) {
	r := &Run{Request: request, services: services}
	sc, db := request.Scenario, services.Store
	var err error
	if r.site, err = bidding.OpenSite(ctx, db, sc); err != nil {
		return nil, err
	}
	if r.scheduled, err = building.CheckSchedule(ctx, services.Plugins, sc.Under(r.site.Typical())); err != nil {
		return nil, err
	}
	if r.archive, err = forecast.Load(ctx, db, sc, r.From, r.To); err != nil {
		return nil, err
	}
	r.PricesDigest, r.settlesDayAhead = r.archive.Digest(), r.archive.SettlesDayAhead()
	r.players, r.traced = slices.Clone(r.Strategies), slices.Index(r.Strategies, r.TraceStrategy)
	if slices.Contains(r.Strategies, Offered) && !r.settlesDayAhead {
		r.players = append(r.players, otherClearing)
	}
	if err := r.checkPrices(ctx); err != nil {
		return nil, err
	}
	covered, err := loadHistories(ctx, db, sc)
	if err != nil {
		return nil, err
	}
	r.fits = covered.schedule(sc, r.From, r.To)
	if r.recording, err = findRecording(ctx, db, sc, r.From, r.To); err != nil {
		return nil, err
	}
	if r.First, err = bidding.Open(ctx, services, r.fits[0].scenario.Under(r.site.Typical())); err != nil {
		return nil, err
	}
	r.needs = r.site.NeedsOf(r.First)
	if err := r.checkReadings(); err != nil {
		return nil, err
	}
	if err := r.bindPlugins(ctx); err != nil {
		return nil, err
	}
	return r, r.checkFixed(ctx)
}

func (r *Run) checkPrices(ctx context.Context) error {
	var first *market.MissingError
	for hour := r.From; hour.Before(r.To); hour = hour.Add(time.Hour) {
		_, err := r.archive.Actual(hour, 0)
		missing, isMissing := errors.AsType[*market.MissingError](err)
		if !isMissing {
			return nil
		}
		if first == nil || first.Series == "energy" && missing.Series != "energy" {
			first = missing
		}
	}
	_ = (&market.Book{Market: r.Scenario.Market}).Explain(ctx, r.services.Store, first) // It fills in where the prices are.
	where, local := "none is stored", func(t time.Time) string { return t.In(first.Zone).Format("2006-01-02 15:04 MST") }
	switch {
	case !first.Before.IsZero() && !first.After.IsZero():
		where = fmt.Sprintf("there is a gap from %s to %s", local(first.Before), local(first.After))
	case !first.Before.IsZero():
		where = "those stored end at " + local(first.Before)
	case !first.After.IsZero():
		where = "those stored start at " + local(first.After)
	}
	return fmt.Errorf("no hour from %s to %s has all its prices: of %s's %s prices, %s; import them, or check [market] location "+
		"against what `regbid data` shows", local(r.From), local(r.To), r.Scenario.Market.ISO, first.Series, where)
}

// checkReadings refuses a period in which the site's readings leave no hour to play.
func (r *Run) checkReadings() error {
	lacking := ""
	for hour := r.From; hour.Before(r.To); hour = hour.Add(time.Hour) {
		if lacking = r.site.Actual(hour, r.needs).Lacking; lacking == "" {
			return nil
		}
	}
	return r.Scenario.Site.Table.Errorf(lacking, "has no live reading in any hour of this period; `regbid data` shows what it covers")
}

func (r *Run) bindPlugins(ctx context.Context) error {
	r.Plugins = append(r.First.Building.Identity(), r.First.Solver.Identity())
	for _, named := range []*scenario.Signal{&r.Scenario.Signal, r.Scenario.Judge} {
		if named != nil && !named.Replay {
			bound, err := component.Bind(ctx, r.services.Plugins, named.Component)
			if err != nil {
				return err
			}
			r.Plugins = append(r.Plugins, bound.Identity())
		}
	}
	return nil
}

// checkFixed refuses a bid of the user's that no hour could enter. Where the building changes, some hours may.
func (r *Run) checkFixed(ctx context.Context) error {
	fixed := r.Scenario.Backtest.Fixed
	if fixed == nil || fixed.ReserveKW == 0 || len(r.Scenario.Schedule) > 0 || r.needs != (bidding.Needs{}) || r.First.Building.CycleHours > 0 {
		return nil
	}
	menu, err := r.First.BidSet(ctx, market.RulesAt(r.Scenario.Market, r.From), []assess.Bid{{EnergyKW: fixed.EnergyKW, ReserveKW: fixed.ReserveKW}})
	if err == nil && menu.Offers[0].Reason != "" {
		err = fmt.Errorf("the fixed bid of %.10g kW of energy and %.10g kW of reserve cannot be entered: %s; `regbid rank` shows bids that can",
			fixed.EnergyKW, fixed.ReserveKW, menu.Offers[0].Reason)
	}
	return err
}

// InputsKey changes with any stored value or plugin that the numbers depend on.
func (r *Run) InputsKey(ctx context.Context, programVersion string) (string, error) {
	spans := []scenario.History{{Name: r.recording.Name, From: r.From.Truncate(day).Add(-leadIn), To: r.To}}
	for _, fit := range r.fits {
		if spans = append(spans, fit.scenario.Signal.History); fit.scenario.Judge != nil {
			spans = append(spans, fit.scenario.Judge.History)
		}
	}
	var digests []string
	for _, span := range spans {
		if span.Name == "" {
			continue
		}
		info, err := r.services.Store.SignalInfo(ctx, span.Name, span.From, span.To)
		if err != nil {
			return "", err
		}
		digests = append(digests, info.Name, info.Digest)
	}
	return cache.Key("inputs", programVersion, r.PricesDigest, digests, r.Plugins, r.scheduled, r.SiteInputs()), nil
}
