package bidding

import (
	"context"
	"slices"
	"time"

	"github.com/regbid/regbid/host/internal/building"
	"github.com/regbid/regbid/host/internal/cache"
	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/draw"
)

const (
	// recentWeeks of readings tell what the rest of the month will be like.
	recentWeeks = 4
	week        = 7 * 24 * time.Hour
)

// Month returns the bounds of an hour's month on the ISO's calendar.
func Month(hour time.Time, zone *time.Location) (start, end time.Time) {
	year, month, _ := hour.In(zone).Date()
	return time.Date(year, month, 1, 0, 0, 0, 0, zone).UTC(), time.Date(year, month+1, 1, 0, 0, 0, 0, zone).UTC()
}

// PeakRequest names an hour whose bid must weigh the demand charge.
type PeakRequest struct {
	Study *Study
	Rules market.Rules
	// Hour and Gate are zero for no particular hour, which is taken to open a month. Selling stops at End, if that is not zero.
	Hour, Gate, End time.Time
	Expected        SiteHour
	// BaselineKW is the classes' own load, which is the whole site where there is no meter.
	BaselineKW float64
}

// PeakView returns what is known of the month's peak at a gate, apart from what earlier bids have done to it.
func (s *StudySet) PeakView(ctx context.Context, r PeakRequest) (view PeakView, err error) {
	const hoursInMonth = 730
	sc := r.Study.Scenario
	if view.USDPerKW = sc.Tariff.DemandUSDPerKWMonth; view.USDPerKW == 0 {
		return view, nil
	}
	if view.Swings, err = s.signalSwings(ctx); err != nil {
		return view, err
	}
	start, end := Month(r.Hour, sc.Market.Zone)
	if !r.End.IsZero() && r.End.Before(end) {
		end = r.End
	}
	if view.Hours = end.Sub(r.Hour).Hours(); r.Hour.IsZero() {
		view.Hours = hoursInMonth
	}
	switch {
	case s.Site.Meter != nil && r.Hour.IsZero():
		// The meter's last weeks stand in for the month.
		last := s.Site.Meter.Summary().To.Add(sc.Site.ReadingDelay)
		s.Site.fillPeak(&view, r.Expected, last, last)
	case s.Site.Meter != nil:
		s.Site.fillPeak(&view, r.Expected, start, r.Gate)
		if view.LaterKW, err = s.makeUpKW(ctx, r); err != nil {
			return view, err
		}
	default:
		view.LoadKW, view.PeakKW = r.BaselineKW, r.BaselineKW
		if cycleHours := r.Study.Building.CycleHours; cycleHours > 0 {
			cycle, err := s.cycle(ctx, r.Study, r.Rules)
			if err != nil {
				return view, err
			}
			for _, outlook := range cycle {
				view.RecentKW = append(view.RecentKW, r.BaselineKW+outlook.UsualKW-cycle[r.Study.CycleHour].UsualKW)
			}
			if view.Hours >= float64(cycleHours) {
				view.PeakKW = slices.Max(view.RecentKW)
			}
		}
	}
	if s.Site.Meter != nil {
		if view.RoughnessKW, err = r.Study.Assessor(r.Rules).RoughnessKW(ctx); err != nil {
			return view, err
		}
	}
	view.RecentKW = append(view.RecentKW, view.LoadKW)
	slices.Sort(view.RecentKW)
	slices.Reverse(view.RecentKW)
	return view, nil
}

// makeUpKW returns the site's highest load in the hours that make up what a timetable's sale puts off, or 0 if it puts off little.
// Those are the next in which the base point lies above the usual load.
func (s *StudySet) makeUpKW(ctx context.Context, r PeakRequest) (float64, error) {
	const notable = 0.25
	if r.Study.Building.CycleHours == 0 {
		return 0, nil
	}
	cycle, err := s.cycle(ctx, r.Study, r.Rules)
	if err != nil {
		return 0, err
	}
	if now := cycle[r.Study.cycleHourAt(r.Hour)]; now.BaseKW >= (1-notable)*now.UsualKW {
		return 0, nil
	}
	highestKW := 0.0
	for ahead := time.Hour; ahead < 24*time.Hour; ahead += time.Hour {
		hour := r.Hour.Add(ahead)
		if then := cycle[r.Study.cycleHourAt(hour)]; then.BaseKW > then.UsualKW {
			expected := s.Site.Expected(hour, r.Gate, Needs{Meter: true})
			if expected.Lacking != "" {
				expected = r.Expected
			}
			highestKW = max(highestKW, expected.SiteKW+then.BaseKW-then.UsualKW)
		} else if highestKW > 0 {
			break
		}
	}
	return highestKW, nil
}

// signalSwings returns the upper ends of twenty equally likely classes of an hour's highest quarter-hour mean of y.
func (s *StudySet) signalSwings(ctx context.Context) (_ []float64, err error) {
	const hours, classes = 200, 20
	if s.swings != nil {
		return s.swings, nil
	}
	sc, source := s.Unscheduled.Scenario, s.Unscheduled.Signal
	s.swings, err = cache.Through(ctx, s.Unscheduled.Store, "signal", cache.Key("swings", source.Identity(), sc.Seed), func() (swings []float64, _ error) {
		paths, err := source.Draw(ctx, sdk.SampleRequest{Seed: draw.Seed(sc.Seed, 4), Paths: hours, Steps: sc.Market.StepsPerHour()})
		if err != nil {
			return nil, err
		}
		var highest []float64
		for _, path := range paths {
			quarters := building.QuarterMeans(path)
			highest = append(highest, slices.Max(quarters[:]))
		}
		slices.Sort(highest)
		for class := range slices.Chunk(highest, hours/classes) {
			swings = append(swings, class[len(class)-1])
		}
		return swings, nil
	})
	return s.swings, err
}

// hourPeak is an hour's highest quarter-hour, and how far that is above its mean.
type hourPeak struct {
	kW, riseKW float64
	known      bool
}

func (s *Site) hourPeakKW(hour time.Time) (peakKW, riseKW float64, known bool) {
	if s.peaks == nil {
		summary := s.Meter.Summary()
		s.peaksFrom = summary.From.Truncate(time.Hour)
		s.peaks = make([]*hourPeak, int(summary.To.Sub(s.peaksFrom).Hours())+1)
	}
	i := (hour.Unix() - s.peaksFrom.Unix()) / 3600
	if i < 0 || i >= int64(len(s.peaks)) {
		return 0, 0, false
	}
	if s.peaks[i] == nil {
		var h SiteHour
		s.takeMeter(&h, hour)
		kW := slices.Max(h.QuartersKW[:])
		s.peaks[i] = &hourPeak{kW, kW - h.SiteKW, h.Lacking == ""}
	}
	return s.peaks[i].kW, s.peaks[i].riseKW, s.peaks[i].known
}

// PeakSoFarKW returns the meter's highest quarter-hour in the whole hours of [from, to), or 0 if it has none.
func (s *Site) PeakSoFarKW(from, to time.Time) (peakKW float64) {
	for hour := from; !hour.Add(time.Hour).After(to); hour = hour.Add(time.Hour) {
		if kW, _, ok := s.hourPeakKW(hour); ok {
			peakKW = max(peakKW, kW)
		}
	}
	return peakKW
}

// fillPeak gives a view what the readings known at a gate say. While a week of the month is left,
// its peak is taken to reach the lowest of the recent weeks' peaks.
func (s *Site) fillPeak(view *PeakView, expected SiteHour, monthStart, gate time.Time) {
	known := gate.Add(-s.settings.ReadingDelay).Truncate(time.Hour)
	var weeklyKW [recentWeeks]float64
	var risesKW []float64
	for age := time.Duration(0); age < recentWeeks*week; age += time.Hour {
		if kW, riseKW, ok := s.hourPeakKW(known.Add(-age - time.Hour)); ok {
			weeklyKW[age/week], view.RecentKW, risesKW = max(weeklyKW[age/week], kW), append(view.RecentKW, kW), append(risesKW, riseKW)
		}
	}
	view.PeakKW = s.PeakSoFarKW(monthStart, known)
	if view.LoadKW, view.ErrorKW = expected.SiteKW, expected.ErrorKW; len(risesKW) > 0 {
		view.LoadKW += building.Mean(risesKW)
	}
	if view.Hours >= week.Hours() {
		view.PeakKW = max(view.PeakKW, slices.Min(weeklyKW[:]))
	}
}
