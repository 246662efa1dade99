// Package bidding lists a building's possible bids, and settles and ranks them at an hour's prices.
package bidding

import (
	"context"
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/regbid/regbid/host/internal/assess"
	"github.com/regbid/regbid/host/internal/building"
	"github.com/regbid/regbid/host/internal/component"
	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/host/internal/registry"
	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/host/internal/signal"
	"github.com/regbid/regbid/store"
)

// paperPenalty is κ under the paper's rules, in $/(kW²·h), unless the user gives one.
const paperPenalty = 1

// Services is what outlives a scenario.
type Services struct {
	Store   *store.Store
	Plugins *registry.Registry
	// Progress may be nil, and may be called from several goroutines.
	Progress func(task string, done, total int)
}

// Study is a scenario with its plugins checked and made, for one hour's building. It is for one goroutine.
type Study struct {
	Services
	Scenario *scenario.Scenario
	Building *building.Building
	Signal   *signal.Source
	Solver   component.Bound
	// CycleHour is the hour of the building's timetable, if it keeps one.
	CycleHour int

	// assessors has one for each rule set, by its name.
	assessors map[string]*assess.Assessor
}

// Open checks all of a scenario's components.
func Open(ctx context.Context, services Services, sc *scenario.Scenario) (*Study, error) {
	d := &Study{Services: services, Scenario: sc, assessors: map[string]*assess.Assessor{}}
	var err error
	if d.Solver, err = component.Bind(ctx, d.Plugins, sc.Solver); err != nil {
		return nil, err
	}
	if d.Building, err = building.Open(ctx, d.Store, d.Plugins, sc); err != nil {
		return nil, err
	}
	if d.Signal, err = signal.Open(ctx, d.Store, d.Plugins, sc); err != nil {
		return nil, err
	}
	return d, nil
}

// at returns the study for another hour of its timetable.
func (d Study) at(cycleHour int) *Study {
	d.CycleHour, d.assessors = cycleHour, map[string]*assess.Assessor{}
	return &d
}

func (d *Study) cycleHourAt(hour time.Time) int {
	local := hour.In(d.Scenario.Market.Zone)
	return (24*((int(local.Weekday())+6)%7) + local.Hour()) % max(d.Building.CycleHours, 1)
}

// Assessor returns the assessor for a rule set.
func (d *Study) Assessor(rules market.Rules) *assess.Assessor {
	if known := d.assessors[rules.Name]; known != nil {
		return known
	}
	sc := d.Scenario
	setup := assess.Setup{
		Building: d.Building, Signal: d.Signal, Solver: d.Solver, Terms: rules.Terms, Penalty: sc.Bids.Penalty,
		StepSeconds: sc.Market.StepSeconds, Seed: sc.Seed, SimulatedHours: sc.SimulatedHours, CycleHour: d.CycleHour,
	}
	if !rules.Metered && setup.Penalty == 0 {
		setup.Penalty = paperPenalty
	}
	d.assessors[rules.Name] = assess.New(d.Store, setup)
	return d.assessors[rules.Name]
}

// BidSet assesses the bids in full under a rule set.
func (d *Study) BidSet(ctx context.Context, rules market.Rules, bids []assess.Bid) (*BidSet, error) {
	c, err := d.unassessed(ctx, rules, bids)
	if err != nil {
		return nil, err
	}
	sellers, places := c.sellers()
	ladders, err := c.Assessor.Ladders(ctx, sellers, d.progress("Assessing bids"))
	if err != nil {
		return nil, err
	}
	for i, place := range places {
		c.Offers[place].Rungs = ladders[i].Rungs
	}
	return c, nil
}

func (d *Study) progress(task string) func(done, total int) {
	if d.Progress == nil {
		return nil
	}
	return func(done, total int) { d.Progress(task, done, total) }
}

// unassessed returns a bid set whose offers have no rungs yet.
func (d *Study) unassessed(ctx context.Context, rules market.Rules, bids []assess.Bid) (*BidSet, error) {
	b := d.Building
	c := &BidSet{Terms: rules.Terms, Steady: b.Steady, Assessor: d.Assessor(rules)}
	typical, err := c.Assessor.Typical(ctx)
	if err != nil {
		return nil, err
	}
	c.Accounts = Accounts{Usual: b.Usual, AloneKW: typical.Total().UsualKW, Unpriced: !b.HasPriced(), ProviderShare: d.Scenario.Tariff.ProviderShare}
	for _, bid := range bids {
		offer := Offer{Bid: bid, Reason: d.beyondBuilding(c.Assessor, typical, bid)}
		offer.Split, offer.roomKW = b.TermsOf(typical, c.Assessor.Shape(bid.Lean), bid.EnergyKW, bid.ReserveKW)
		offer.pricedRoomKW = b.PricedRoomKW(offer.Split)
		if offer.Reason == "" && bid.ReserveKW > 0 {
			if held, err := c.Assessor.Holds(ctx, bid); err != nil {
				return nil, err
			} else if !held {
				offer.Reason = fmt.Sprintf("all of the reserve cannot be reached in 5 minutes and held for %d", rules.HoldMinutes)
			}
		}
		if offer.Possible = offer.Reason == ""; offer.Possible && bid.ReserveKW > 0 {
			if offer.Reason = wrongSizes(rules, bid.Lean, bid.ReserveKW); d.Scenario.Closed {
				offer.Reason = "the schedule closes this hour to bidding"
			}
		}
		c.Offers = append(c.Offers, offer)
	}
	return c, nil
}

// sellers returns the bids that have policies to assess, and their places.
func (c *BidSet) sellers() (bids []assess.Bid, places []int) {
	for i, offer := range c.Offers {
		if offer.Possible && offer.ReserveKW > 0 {
			bids, places = append(bids, offer.Bid), append(places, i)
		}
	}
	return bids, places
}

// Identities lists the scenario's plugins and their settings, for a run to record.
func (d *Study) Identities() []component.Identity {
	identities := append(d.Building.Identity(), d.Solver.Identity())
	for _, model := range d.Signal.Identity() {
		if model.Plugin != nil {
			identities = append(identities, *model.Plugin)
		}
	}
	return identities
}

// kW writes a power with no exponent and no noise from rounding.
func kW(power float64) string {
	return strconv.FormatFloat(math.Round(power*1000)/1000, 'f', -1, 64) + " kW"
}
