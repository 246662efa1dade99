package host

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/regbid/regbid/host/internal/report"
	"github.com/regbid/regbid/store"
)

// Report returns a stored run as one self-contained HTML page. It reads
// nothing but the run, and starts no plugin. An unfinished run is an error.
func Report(ctx context.Context, db *store.Store, run store.Run) ([]byte, error) {
	if !run.Finished {
		return nil, fmt.Errorf("run %d is unfinished (%s); give its command again to go on from what is stored", run.ID, run.Summary)
	}
	var page *report.Page
	var err error
	switch run.Kind {
	case kindRank:
		page, err = hourPage(run, report.Ranking)
	case kindEvaluate:
		page, err = hourPage(run, report.Bid)
	case kindDay:
		page, err = dayPage(run)
	case kindScore:
		page, err = scorePage(run)
	case kindCalibrate:
		page, err = calibrationPage(run)
	case kindBacktest:
		page, err = backtestPage(ctx, db, run)
	case kindLoadForecast:
		page, err = loadForecastPage(run)
	case kindVary:
		page, err = variedPage(run)
	default:
		err = fmt.Errorf("run %d is of the kind %q, which this version cannot report; use a newer regbid", run.ID, run.Kind)
	}
	if err != nil {
		return nil, err
	}
	return page.HTML()
}

func hourPage(run store.Run, page func(report.Hour) *report.Page) (*report.Page, error) {
	var ranking Ranking
	var detail rankingDetail
	if err := errors.Join(json.Unmarshal(run.Result, &ranking), json.Unmarshal(run.Detail, &detail)); err != nil {
		return nil, damagedRun(run, err)
	}
	if len(ranking.Bids) == 0 || len(detail.BidSet.Steady) == 0 {
		return nil, damagedRun(run, errors.New("it has no bids or no building"))
	}
	hour := ranking.reported(run)
	hour.Prices, hour.BidSet, hour.SampleHours = detail.Prices, detail.BidSet.BidSet(), detail.SampleHours
	return page(hour), nil
}

func dayPage(run store.Run) (*report.Page, error) {
	var plan DayPlan
	if err := json.Unmarshal(run.Result, &plan); err != nil {
		return nil, damagedRun(run, err)
	}
	if len(plan.Bids) == 0 {
		return nil, damagedRun(run, errors.New("it has no bids"))
	}
	return report.DayPlan(plan.reported(run)), nil
}

func calibrationPage(run store.Run) (*report.Page, error) {
	var calibration Calibration
	if err := json.Unmarshal(run.Result, &calibration); err != nil {
		return nil, damagedRun(run, err)
	}
	if len(calibration.Models) == 0 {
		return nil, damagedRun(run, errors.New("it has no models"))
	}
	return report.Calibration(reportedRun(run, calibration.Audit), calibration.Result), nil
}

func backtestPage(ctx context.Context, db *store.Store, run store.Run) (*report.Page, error) {
	result, err := LoadBacktest(ctx, db, run)
	if err != nil {
		return nil, err
	}
	if result.SettledHours == 0 {
		return nil, fmt.Errorf("run %d settled no hour, so there is nothing to report", run.ID)
	}
	return report.Backtest(result.reported(run)), nil
}

func damagedRun(run store.Run, err error) error {
	return fmt.Errorf("run %d is damaged, so give its command again: %w", run.ID, err)
}

func reportedRun(run store.Run, audit Audit) report.Run {
	zone, err := time.LoadLocation(audit.TimeZone)
	if err != nil {
		zone = time.UTC
		audit.Warnings = append(audit.Warnings, fmt.Sprintf("The time zone %q is not known, so times are in UTC.", audit.TimeZone))
	}
	reported := report.Run{
		Run: run, Zone: zone, Generated: audit.Generated, Assumptions: audit.Assumptions, Warnings: audit.Warnings, Plugins: audit.Plugins,
		Sites: audit.SiteInputs,
	}
	for _, input := range audit.Signals {
		reported.Signals = append(reported.Signals, report.Signal{Name: input.Name, Samples: input.Samples, Digest: input.Digest, Generated: input.Generated})
	}
	return reported
}
