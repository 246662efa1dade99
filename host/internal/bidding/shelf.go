package bidding

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/regbid/regbid/host/internal/building"
	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/sdk"
)

// A backtest assesses a building at loads of the site that are loadRatio apart, and at temperatures stepC apart.
const loadRatio, stepC = 1.1, 2

// Shelf keeps a desk for each building that a scenario's hours make, and their menus. It is for one goroutine.
type Shelf struct {
	// Unscheduled is the desk of the building as its [[appliance]] tables describe it, in typical conditions.
	Unscheduled *Desk
	Site        *Site
	Needs       Needs

	desks  map[deskKey]*Desk
	menus  map[menuKey]*Catalogue
	cycles map[*building.Building][]sdk.Outlook
	swings []float64
}

type deskKey struct {
	slot       scenario.Slot
	conditions scenario.Conditions
	cycleHour  int
}

type menuKey struct {
	desk             *Desk
	rules            string
	separate, atGate bool
}

// OpenShelf assesses nothing until a menu is asked for.
func OpenShelf(ctx context.Context, services Services, sc *scenario.Scenario, site *Site) (*Shelf, error) {
	desk, err := Open(ctx, services, sc.Under(site.Typical()))
	if err != nil {
		return nil, err
	}
	return &Shelf{
		Unscheduled: desk, Site: site, Needs: site.NeedsOf(desk),
		desks: map[deskKey]*Desk{{conditions: site.Typical()}: desk}, menus: map[menuKey]*Catalogue{}, cycles: map[*building.Building][]sdk.Outlook{},
	}, nil
}

// Rounded returns the nearest conditions at which a backtest assesses the building.
func (s *Shelf) Rounded(conditions scenario.Conditions) scenario.Conditions {
	if conditions.SiteKW > 0 {
		conditions.SiteKW = math.Pow(loadRatio, math.Round(math.Log(conditions.SiteKW)/math.Log(loadRatio)))
	}
	step := float64(stepC)
	if s.Unscheduled.Building.HasPriced() {
		step = 1 // Those classes are played at this temperature too.
	}
	conditions.SiteKW, conditions.OutdoorC = math.Round(max(conditions.SiteKW, 0)), step*math.Round(conditions.OutdoorC/step)+0
	return conditions
}

// Desk returns that of an hour in some conditions. All share one fitted signal.
func (s *Shelf) Desk(ctx context.Context, hour time.Time, conditions scenario.Conditions) (*Desk, error) {
	sc := s.Unscheduled.Scenario
	if meter, _ := s.Unscheduled.Building.Follows(); !meter && !sc.SchedulesKey("meter_share") {
		conditions.SiteKW = 0
	}
	if s.Needs == (Needs{}) {
		conditions = s.Site.Typical()
	}
	key := deskKey{slot: sc.SlotAt(hour), conditions: conditions}
	if s.desks[key] == nil {
		desk := s.Unscheduled.at(0)
		desk.Scenario = sc.In(key.slot).Under(conditions)
		var err error
		if desk.Building, err = building.Open(ctx, desk.Store, desk.Plugins, desk.Scenario); err != nil {
			return nil, err
		}
		s.desks[key] = desk
	}
	first := s.desks[key]
	if cycle := first.Building.CycleHours; cycle > 0 {
		local := hour.In(sc.Market.Zone)
		key.cycleHour = (24*((int(local.Weekday())+6)%7) + local.Hour()) % cycle
	}
	if s.desks[key] == nil {
		s.desks[key] = first.at(key.cycleHour)
	}
	return s.desks[key], nil
}

// Undated returns the desk for no particular hour, and says which one stands in if the building keeps a timetable:
// of the hours with room for a bid, the one with the median room.
func (s *Shelf) Undated(ctx context.Context, rules market.Rules) (desk *Desk, note string, err error) {
	if desk = s.Unscheduled; desk.Building.CycleHours == 0 {
		return desk, "", nil
	}
	cycle, err := s.cycle(ctx, desk, rules)
	if err != nil {
		return nil, "", err
	}
	roomKW := func(hour int) float64 { return building.Outlooks{cycle[hour]}.RoomKW(building.Shape{}, 0) }
	hours := make([]int, len(cycle))
	for hour := range hours {
		hours[hour] = hour
	}
	slices.SortStableFunc(hours, func(a, b int) int { return int(math.Round(roomKW(b)) - math.Round(roomKW(a))) })
	open := slices.IndexFunc(hours, func(hour int) bool { return roomKW(hour) < smallestSizeKW(rules, 1) })
	if open < 0 {
		open = len(hours)
	}
	hour, day := hours[open/2], ""
	if len(cycle) > 24 {
		day = " on " + time.Weekday((hour/24+1)%7).String()
	}
	return desk.at(hour), fmt.Sprintf("Timetable: no hour was given, so %02d:00%s is used. Of its %d hours, %d leave the dispatched classes "+
		"room for a bid, and this has the median room of those.", hour%24, day, len(cycle), open), nil
}

func (s *Shelf) cycle(ctx context.Context, desk *Desk, rules market.Rules) (cycle []sdk.Outlook, err error) {
	if cycle = s.cycles[desk.Building]; cycle == nil {
		cycle, err = desk.Assessor(rules).Cycle(ctx)
		s.cycles[desk.Building] = cycle
	}
	return cycle, err
}

// Menu returns the [Desk.Menu] of one of the shelf's desks.
func (s *Shelf) Menu(ctx context.Context, desk *Desk, rules market.Rules) (*Catalogue, error) {
	return s.kept(menuKey{desk, rules.Name, rules.Separate, true}, func() (*Catalogue, error) { return desk.Menu(ctx, rules) })
}

// Candidates returns the catalogue of all a desk's candidates.
func (s *Shelf) Candidates(ctx context.Context, desk *Desk, rules market.Rules) (*Catalogue, error) {
	return s.kept(menuKey{desk, rules.Name, rules.Separate, false}, func() (*Catalogue, error) {
		bids, err := desk.Candidates(ctx, rules)
		if err != nil {
			return nil, err
		}
		return desk.Search(ctx, rules, bids)
	})
}

func (s *Shelf) kept(key menuKey, assess func() (*Catalogue, error)) (_ *Catalogue, err error) {
	if s.menus[key] == nil {
		s.menus[key], err = assess()
	}
	return s.menus[key], err
}
