package bidding

import (
	"context"
	"slices"
	"time"

	"github.com/regbid/regbid/host/internal/building"
	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/draw"
)

// Month returns the bounds of an hour's month on the ISO's calendar.
func Month(hour time.Time, zone *time.Location) (start, end time.Time) {
	year, month, _ := hour.In(zone).Date()
	return time.Date(year, month, 1, 0, 0, 0, 0, zone).UTC(), time.Date(year, month+1, 1, 0, 0, 0, 0, zone).UTC()
}

// PeakRequest names an hour whose bid must weigh the demand charge.
type PeakRequest struct {
	Desk  *Desk
	Rules market.Rules
	// Hour and Gate are zero for no particular hour, which is taken to open a month. Selling stops at End, if that is not zero.
	Hour, Gate, End time.Time
	Expected        SiteHour
	// BaselineKW is the classes' own load, which is the whole site where there is no meter.
	BaselineKW float64
}

// PeakView returns what is known of the month's peak at a gate, apart from what earlier bids have done to it.
func (s *Shelf) PeakView(ctx context.Context, r PeakRequest) (view PeakView, err error) {
	const hoursInMonth = 730
	sc := r.Desk.Scenario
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
	default:
		view.LoadKW, view.PeakKW = r.BaselineKW, r.BaselineKW
		if cycleHours := r.Desk.Building.CycleHours; cycleHours > 0 {
			cycle, err := s.cycle(ctx, r.Desk, r.Rules)
			if err != nil {
				return view, err
			}
			for _, outlook := range cycle {
				view.RecentKW = append(view.RecentKW, r.BaselineKW+outlook.UsualKW-cycle[r.Desk.CycleHour].UsualKW)
			}
			if view.Hours >= float64(cycleHours) {
				view.PeakKW = slices.Max(view.RecentKW)
			}
		}
	}
	view.RecentKW = append(view.RecentKW, view.LoadKW)
	slices.Sort(view.RecentKW)
	slices.Reverse(view.RecentKW)
	return view, nil
}

// signalSwings returns the upper ends of twenty equally likely classes of an hour's highest quarter-hour mean of y.
func (s *Shelf) signalSwings(ctx context.Context) ([]float64, error) {
	const hours, classes = 200, 20
	if s.swings != nil {
		return s.swings, nil
	}
	sc := s.Unscheduled.Scenario
	paths, err := s.Unscheduled.Signal.Draw(ctx, sdk.SampleRequest{Seed: draw.Seed(sc.Seed, 4), Paths: hours, Steps: sc.Market.StepsPerHour()})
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
		s.swings = append(s.swings, class[len(class)-1])
	}
	return s.swings, nil
}
