package web

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/regbid/regbid/cmd/regbid/internal/fetching"
	"github.com/regbid/regbid/cmd/regbid/internal/params"
	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/marketdata/download"
	"github.com/regbid/regbid/store"
)

// BaselineRequest is `regbid baseline`.
type BaselineRequest struct {
	Meter   string `json:"meter" minLength:"1"`
	Weather string `json:"weather,omitempty"`
	Period
	LeadHours *float64 `json:"lead_hours,omitempty" minimum:"0" maximum:"720" doc:"By default 24."`
}

func (r BaselineRequest) task(a *App) (task, error) {
	return task{run: func(ctx context.Context, s *host.Session, _ func(string)) (any, error) {
		zone, err := a.config.Host.Store.ReadingsZone(ctx, marketdata.Meter, r.Meter)
		if err != nil {
			return nil, err
		}
		request := host.LoadForecastRequest{Meter: r.Meter, Weather: r.Weather, Lead: time.Duration(*cmp.Or(r.LeadHours, new(24.0)) * float64(time.Hour))}
		if request.From, request.To, err = r.in(cmp.Or(zone, time.UTC)); err != nil {
			return nil, err
		}
		return s.ForecastLoad(ctx, request)
	}}, nil
}

// CalibrateRequest is `regbid calibrate`.
type CalibrateRequest struct {
	Building
	Signal string `json:"signal,omitempty" doc:"A stored signal, in place of the scenario's history."`
	All    bool   `json:"all,omitempty" doc:"Add every other signal model."`
}

func (r CalibrateRequest) task(a *App) (task, error) {
	sc, err := a.scenarios.load(r.Building)
	return task{title: "Calibration of " + r.label(), isLong: true, run: func(ctx context.Context, s *host.Session, _ func(string)) (any, error) {
		return s.Calibrate(ctx, host.CalibrateRequest{Scenario: sc, Signal: r.Signal, AllModels: r.All})
	}}, err
}

// GenerateRequest is `regbid generate`, but with no default period.
type GenerateRequest struct {
	Period
	Seed *uint64 `json:"seed,omitempty" doc:"By default 1."`
}

func (r GenerateRequest) task(*App) (_ task, err error) {
	request := host.GenerateRequest{Seed: *cmp.Or(r.Seed, new(uint64(1)))}
	if r.From == "" || r.To == "" {
		return task{}, errors.New("give from and to, as dates in PJM's local time")
	}
	if request.From, request.To, err = r.in(params.ZoneOf("pjm")); err != nil {
		return task{}, err
	}
	return task{title: "Generated data", isLong: true, run: func(ctx context.Context, s *host.Session, _ func(string)) (any, error) {
		return s.Generate(ctx, request)
	}}, request.Validate()
}

// FetchRequest is `regbid fetch`. The keys, and where they are sent, are the server's.
type FetchRequest struct {
	ISO             string `json:"iso"`
	Location        string `json:"location,omitempty" doc:"Of the energy price; by default the stored one, or a hub."`
	ReserveLocation string `json:"reserve_location,omitempty"`
	Market          string `json:"market,omitempty" doc:"rt or da; by default both."`
	Series          string `json:"series,omitempty" doc:"energy or regulation; by default both."`
	Period
	Refresh bool `json:"refresh,omitempty"`
	DryRun  bool `json:"dry_run,omitempty"`
}

// fetched is a download's JSON, with its words for the list of jobs.
type fetched struct {
	fetching.Output
	brief host.Brief
}

func (r FetchRequest) task(a *App) (_ task, err error) {
	request := download.Request{
		Location: r.Location, ReserveLocation: r.ReserveLocation, Market: strings.ToLower(r.Market), Series: strings.ToLower(r.Series),
		Refresh: r.Refresh, DryRun: r.DryRun, BaseURL: a.config.FetchURL, Getenv: a.config.Getenv,
	}
	if request.ISO, err = marketdata.ParseISO(r.ISO); err != nil {
		return task{}, err
	}
	if request.From, request.To, err = r.in(params.ZoneOf(request.ISO)); err != nil {
		return task{}, err
	}
	t := task{title: fmt.Sprintf("Download of %s prices", strings.ToUpper(request.ISO)), isLong: true, alone: "download from " + request.ISO}
	t.run = func(ctx context.Context, _ *host.Session, notify func(string)) (any, error) {
		var warnings []string
		request.Progress = notify
		result, err := fetching.Run(ctx, request, fetching.Target{
			Exists: func() bool { return true }, Open: func() (*store.Store, error) { return a.config.Host.Store, nil },
			Warn: func(warning string) { warnings = append(warnings, warning) },
		})
		if len(result.Outcomes) == 0 {
			return nil, err
		}
		result.Notes = append(result.Notes, append(warnings, a.mixingWarnings(ctx)...)...)
		return fetched{fetching.NewOutput(request, result, err), fetching.Brief(request.ISO, result)}, err
	}
	return t, request.Validate()
}
