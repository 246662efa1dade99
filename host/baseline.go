package host

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/regbid/regbid/host/internal/component"
	"github.com/regbid/regbid/host/internal/report"
	"github.com/regbid/regbid/host/internal/site"
	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/store"
)

const kindLoadForecast = "baseline"

// LoadForecastRequest asks for a stored meter's hourly forecast over [From, To).
type LoadForecastRequest struct {
	Meter string
	// Weather may be empty.
	Weather string
	// A zero time stands for the first hour that has enough history, or the end of the readings.
	From, To time.Time
	// Lead is how long before an hour's start the last reading that it uses must have ended, up to 30 days.
	Lead time.Duration
}

// LoadForecast is the result of ForecastLoad.
type LoadForecast struct {
	Run int64 `json:"run"`
	site.Trial
	Inputs []site.Input `json:"site_inputs"`
	Audit
}

// loadForecastDetail keeps the hours apart from the stored result. It is part of the store's format.
type loadForecastDetail struct{ Hours []site.TrialHour }

// ForecastLoad forecasts a site's load hour by hour, compares that with its meter, and stores the run.
func (s *Session) ForecastLoad(ctx context.Context, request LoadForecastRequest) (*LoadForecast, error) {
	const longestLead, longestPeriod = 30 * 24 * time.Hour, 20 * 366 * 24 * time.Hour
	if request.Lead < 0 || request.Lead > longestLead {
		return nil, fmt.Errorf("the lead must be from 0 to %.0f hours", longestLead.Hours())
	}
	meter, err := site.LoadMeter(ctx, s.services.Store, request.Meter)
	var weather *site.Weather
	if err == nil && request.Weather != "" {
		weather, err = site.LoadWeather(ctx, s.services.Store, request.Weather)
	}
	if err != nil {
		return nil, err
	}
	summary := meter.Summary()
	if request.From.IsZero() {
		request.From = summary.From.Add(site.LeastHistory + request.Lead)
	}
	if request.To.IsZero() {
		request.To = summary.To
	}
	switch period := request.To.Sub(request.From); {
	case period <= 0:
		return nil, fmt.Errorf("meter %s runs from %s to %s, which leaves no hour to forecast, as that needs %.0f hours of readings before the lead: "+
			"give --from and --to", meter.Name, summary.From.In(meter.Zone).Format(time.DateOnly), summary.To.In(meter.Zone).Format(time.DateOnly),
			site.LeastHistory.Hours())
	case period > longestPeriod:
		return nil, errors.New("the period is longer than the limit of 20 years: give --from and --to")
	}
	result := &LoadForecast{Audit: Audit{TimeZone: meter.Zone.String(), Plugins: []component.Identity{}}}
	if result.Trial, result.Warnings, err = site.Try(ctx, meter, weather, request.From, request.To, request.Lead); err != nil {
		return nil, err
	}
	if result.Inputs = []site.Input{meter.Input(result.To)}; result.Weather != "" {
		result.Inputs = append(result.Inputs, weather.Input(result.To))
	}
	for _, input := range result.Inputs {
		result.Generated = result.Generated || input.Generated
	}
	result.explain()
	return result, s.saveLoadForecast(ctx, result)
}

func (f *LoadForecast) explain() {
	weather := "No temperature was used, so a change in the weather shows only once it is in the readings."
	if f.Weather != "" {
		weather = fmt.Sprintf("The actual temperature (weather %s) stands in for its forecast, so real errors will be somewhat larger.", f.Weather)
	}
	f.Assumptions = []string{
		fmt.Sprintf("Each hour is forecast from the whole hours of readings that ended at least %g h before it starts.", f.LeadHours),
		"Method: fading means of the same hour on like days, corrected by a regression on how far recent hours lay from theirs. " +
			"It is fitted again at least weekly, on earlier readings alone.",
		weather,
		fmt.Sprintf("Days and hours are those of %s. US holidays are known beforehand, and whether the site keeps them is learned from its earlier ones; "+
			"any other closure is a surprise.", f.TimeZone),
		"CV(RMSE) is the root mean square of the hourly errors over the mean load. Bias is the mean of forecast less reading, over the mean load.",
	}
}

func (s *Session) saveLoadForecast(ctx context.Context, result *LoadForecast) (err error) {
	zone, outcome := result.Zone(), "no readings to compare with"
	if result.CVRMSEPercent != nil {
		outcome = fmt.Sprintf("CV(RMSE) %.1f %%", *result.CVRMSEPercent)
	} else if result.RMSEKW != nil {
		outcome = fmt.Sprintf("RMSE %.4g kW", *result.RMSEKW)
	}
	run := store.Run{Kind: kindLoadForecast, Created: time.Now(), Finished: true, ProgramVersion: s.programVersion,
		Summary: fmt.Sprintf("meter %s, %s to %s, %g h ahead: %s", result.Meter, result.From.In(zone).Format(time.DateOnly),
			result.To.In(zone).Format(time.DateOnly), result.LeadHours, outcome)}
	brief := *result
	brief.Hours = nil
	if run.Result, err = json.Marshal(brief); err == nil {
		run.Detail, err = json.Marshal(loadForecastDetail{result.Hours})
	}
	if err == nil {
		result.Run, err = s.services.Store.SaveRun(ctx, run, nil)
	}
	return err
}

// Zone returns the meter's zone.
func (f *LoadForecast) Zone() *time.Location {
	if zone, err := marketdata.ParseZone(f.TimeZone); err == nil {
		return zone
	}
	return time.UTC
}

// StoredLoadForecast returns a stored run of ForecastLoad as it was returned then.
func StoredLoadForecast(run store.Run) (*LoadForecast, error) {
	var result LoadForecast
	var detail loadForecastDetail
	if err := errors.Join(json.Unmarshal(run.Result, &result), json.Unmarshal(run.Detail, &detail)); err != nil {
		return nil, damagedRun(run, err)
	}
	if len(detail.Hours) == 0 {
		return nil, damagedRun(run, errors.New("it has no hours"))
	}
	result.Run, result.Hours = run.ID, detail.Hours
	return &result, nil
}

func loadForecastPage(run store.Run) (*report.Page, error) {
	result, err := StoredLoadForecast(run)
	if err != nil {
		return nil, err
	}
	return report.LoadForecast(result.reported(run), result.Trial, result.Inputs), nil
}
