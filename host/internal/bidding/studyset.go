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

// StudySet keeps a study for each building that a scenario's hours make, and their menus. It is for one goroutine.
type StudySet struct {
	// Unscheduled is the study of the building as its [[appliance]] tables describe it, in typical conditions.
	Unscheduled *Study
	Site        *Site
	Needs       Needs

	studies  map[studyKey]*Study
	menus    map[menuKey]*BidSet
	cycles   map[*building.Building][]sdk.Outlook
	standIns map[*building.Building][]*Study
	swings   []float64
}

type studyKey struct {
	slot       scenario.Slot
	conditions scenario.Conditions
	cycleHour  int
}

type menuKey struct {
	study            *Study
	rules            string
	separate, atGate bool
}

// OpenStudySet assesses nothing until a menu is asked for.
func OpenStudySet(ctx context.Context, services Services, sc *scenario.Scenario, site *Site) (*StudySet, error) {
	study, err := Open(ctx, services, sc.Under(site.Typical()))
	if err != nil {
		return nil, err
	}
	return &StudySet{
		Unscheduled: study, Site: site, Needs: site.NeedsOf(study),
		studies: map[studyKey]*Study{{conditions: site.Typical()}: study}, menus: map[menuKey]*BidSet{},
		cycles: map[*building.Building][]sdk.Outlook{}, standIns: map[*building.Building][]*Study{},
	}, nil
}

// Rounded returns the nearest conditions at which a backtest assesses the building.
func (s *StudySet) Rounded(conditions scenario.Conditions) scenario.Conditions {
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

// Study returns that of an hour in some conditions. All share one fitted signal.
func (s *StudySet) Study(ctx context.Context, hour time.Time, conditions scenario.Conditions) (*Study, error) {
	sc := s.Unscheduled.Scenario
	if meter, _ := s.Unscheduled.Building.Follows(); !meter && !sc.SchedulesKey("meter_share") {
		conditions.SiteKW = 0
	}
	if s.Needs == (Needs{}) {
		conditions = s.Site.Typical()
	}
	key := studyKey{slot: sc.SlotAt(hour), conditions: conditions}
	if s.studies[key] == nil {
		study := s.Unscheduled.at(0)
		study.Scenario = sc.In(key.slot).Under(conditions)
		var err error
		if study.Building, err = building.Open(ctx, study.Store, study.Plugins, study.Scenario); err != nil {
			return nil, err
		}
		s.studies[key] = study
	}
	first := s.studies[key]
	key.cycleHour = first.cycleHourAt(hour)
	if s.studies[key] == nil {
		s.studies[key] = first.at(key.cycleHour)
	}
	return s.studies[key], nil
}

// HasStandIns reports whether a backtest lets some hours of the building's timetable stand in for others.
func (d *Study) HasStandIns() bool { return d.Building.CycleHours > 0 && len(d.Building.Classes) > 1 }

// StandIn returns the study that a backtest assesses in place of one. In a mix of classes, that is of the timetable's
// first hour whose base point and range are the same to a tenth of the building's room.
func (s *StudySet) StandIn(ctx context.Context, study *Study, rules market.Rules) (*Study, error) {
	b := study.Building
	if !study.HasStandIns() {
		return study, nil
	}
	if s.standIns[b] == nil {
		cycle, err := s.cycle(ctx, study, rules)
		if err != nil {
			return nil, err
		}
		for hour, own := range cycle {
			toleranceKW := (loadRatio - 1) * (b.PeakKW/2 + building.Outlooks{own}.RoomKW(building.Shape{}, 0))
			alike := slices.IndexFunc(s.standIns[b], func(earlier *Study) bool {
				other := cycle[earlier.CycleHour]
				return max(math.Abs(own.BaseKW-other.BaseKW), math.Abs(own.LowKW-other.LowKW), math.Abs(own.HighKW-other.HighKW)) <= toleranceKW
			})
			if s.standIns[b] = append(s.standIns[b], study.at(hour)); alike >= 0 {
				s.standIns[b][hour] = s.standIns[b][alike]
			}
		}
	}
	return s.standIns[b][study.CycleHour], nil
}

// Undated returns the study for no particular hour, and says which one stands in if the building keeps a timetable:
// of the hours with room for a bid, the one with the median room.
func (s *StudySet) Undated(ctx context.Context, rules market.Rules) (study *Study, note string, err error) {
	if study = s.Unscheduled; study.Building.CycleHours == 0 {
		return study, "", nil
	}
	cycle, err := s.cycle(ctx, study, rules)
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
	return study.at(hour), fmt.Sprintf("Timetable: no hour was given, so %02d:00%s is used. Of its %d hours, %d leave the dispatched classes "+
		"room for a bid, and this has the median room of those.", hour%24, day, len(cycle), open), nil
}

func (s *StudySet) cycle(ctx context.Context, study *Study, rules market.Rules) (cycle []sdk.Outlook, err error) {
	if cycle = s.cycles[study.Building]; cycle == nil {
		cycle, err = study.Assessor(rules).Cycle(ctx)
		s.cycles[study.Building] = cycle
	}
	return cycle, err
}

// Menu returns the [Study.Menu] of one of the study set's studies.
func (s *StudySet) Menu(ctx context.Context, study *Study, rules market.Rules) (*BidSet, error) {
	return s.kept(menuKey{study, rules.Name, rules.Separate, true}, func() (*BidSet, error) { return study.Menu(ctx, rules) })
}

// Candidates returns the bid set of all a study's candidates.
func (s *StudySet) Candidates(ctx context.Context, study *Study, rules market.Rules) (*BidSet, error) {
	return s.kept(menuKey{study, rules.Name, rules.Separate, false}, func() (*BidSet, error) {
		bids, err := study.Candidates(ctx, rules)
		if err != nil {
			return nil, err
		}
		return study.Search(ctx, rules, bids)
	})
}

func (s *StudySet) kept(key menuKey, assess func() (*BidSet, error)) (_ *BidSet, err error) {
	if s.menus[key] == nil {
		s.menus[key], err = assess()
	}
	return s.menus[key], err
}
