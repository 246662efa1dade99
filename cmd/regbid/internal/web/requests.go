package web

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"net/url"
	"time"

	"github.com/regbid/regbid/cmd/regbid/internal/params"
	"github.com/regbid/regbid/host"
)

// task is a request that has been checked, and is ready to run.
type task struct {
	title string
	// isLong marks work that takes a job's place even when its client waits for it.
	isLong bool
	// alone, if not empty, is shared by jobs that must not run at once.
	alone string
	// building is the digest of the scenario.
	building [32]byte
	run      func(ctx context.Context, s *host.Session, notify func(string)) (any, error)
}

// request is the body of an operation that computes. Its fields are named as the command's flags.
type request interface {
	task(*App) (task, error)
}

// When is an hour or its prices. With neither, the example's prices are assumed.
type When struct {
	Hour         string   `json:"hour,omitempty" doc:"The hour's start, local to the ISO unless it has an offset." example:"2020-07-22T15:00"`
	EnergyPrice  *float64 `json:"energy_price,omitempty" doc:"In $/MWh, in place of hour."`
	ReservePrice *float64 `json:"reserve_price,omitempty" doc:"In $/MW, mileage included."`
	UpPrice      *float64 `json:"up_price,omitempty" doc:"With down_price, in place of reserve_price."`
	DownPrice    *float64 `json:"down_price,omitempty"`
	Unsaved      bool     `json:"unsaved,omitempty" doc:"Store no run, as when trying many prices."`
}

// Period is [from, to).
type Period struct {
	From string `json:"from,omitempty" doc:"A date or time, local unless it has an offset." example:"2024-07-01"`
	To   string `json:"to,omitempty" doc:"The end, which is not included." example:"2024-08-01"`
}

// RankRequest is `regbid rank`.
type RankRequest struct {
	Building
	When
	Day  string   `json:"day,omitempty" doc:"A date, today or tomorrow: gives the best bid of each of its hours."`
	Vary []string `json:"vary,omitempty" doc:"Each is KEY=V1,V2,...; several give every combination."`
}

// EvaluateRequest is `regbid evaluate`.
type EvaluateRequest struct {
	Building
	When
	EnergyKW  float64  `json:"energy_kw"`
	ReserveKW *float64 `json:"reserve_kw,omitempty"`
	UpKW      *float64 `json:"reserve_up_kw,omitempty" doc:"With reserve_down_kw, in place of reserve_kw."`
	DownKW    *float64 `json:"reserve_down_kw,omitempty"`
	Penalty   float64  `json:"penalty,omitempty" exclusiveMinimum:"0" doc:"In $/(kW²·h)."`
}

// BacktestRequest is `regbid backtest`.
type BacktestRequest struct {
	Building
	Period
	Strategies []string `json:"strategies,omitempty" doc:"Some of ranked, offered, fixed and hindsight; by default all."`
	Forecast   string   `json:"forecast,omitempty" doc:"blend, persistence, profile or day-ahead; by default the scenario's."`
	Seeds      int      `json:"seeds,omitempty" minimum:"1"`
	EnergyKW   *float64 `json:"energy_kw,omitempty" doc:"With reserve_kw, the bid of the strategy fixed."`
	ReserveKW  *float64 `json:"reserve_kw,omitempty"`
	Restart    bool     `json:"restart,omitempty" doc:"Start afresh, even if an unfinished run could go on."`
	Vary       []string `json:"vary,omitempty" doc:"Each is KEY=V1,V2,...; several give every combination."`
}

// given holds the named texts that are not empty, as a command's flags would.
func given(namesAndTexts ...string) url.Values {
	values := url.Values{}
	for i := 0; i < len(namesAndTexts); i += 2 {
		if text := namesAndTexts[i+1]; text != "" {
			values.Set(namesAndTexts[i], text)
		}
	}
	return values
}

func (p Period) in(zone *time.Location) (from, to time.Time, err error) {
	return params.Period(given("from", p.From, "to", p.To), zone)
}

func (b Building) label() string {
	switch {
	case b.File != "":
		return b.File
	case b.Scenario != "":
		return "a script's scenario"
	}
	return "the example " + cmp.Or(b.Example, host.ExampleNames()[0])
}

func (w When) request(a *App, b Building) (request host.RankRequest, err error) {
	switch {
	case (w.UpPrice == nil) != (w.DownPrice == nil) || w.UpPrice != nil && w.ReservePrice != nil:
		return request, errors.New("give up_price and down_price together, in place of reserve_price")
	case w.UpPrice != nil:
		w.ReservePrice, request.UpUSDPerMW = new(*w.UpPrice+*w.DownPrice), w.UpPrice
	}
	if (w.EnergyPrice == nil) != (w.ReservePrice == nil) {
		return request, errors.New("give energy_price and the price of reserve together")
	}
	if request.Scenario, err = a.scenarios.load(b); err != nil {
		return request, err
	}
	if request.Unsaved = w.Unsaved; w.EnergyPrice != nil {
		request.Prices = &host.Prices{EnergyUSDPerMWh: *w.EnergyPrice, ReserveUSDPerMW: *w.ReservePrice}
	}
	if request.Hour, err = params.Time(given("hour", w.Hour), "hour", request.Scenario.Zone()); err != nil {
		return request, err
	}
	return request, request.Validate()
}

func newTask[T any](title string, sc host.Scenario, run func(context.Context, *host.Session) (T, error)) task {
	return task{title: title, building: sha256.Sum256([]byte(sc.Text())), run: func(ctx context.Context, s *host.Session, _ func(string)) (any, error) {
		return run(ctx, s)
	}}
}

// varied returns the task for every combination of the settings, if there are any.
func (t task) varied(request host.Variable, settings []string) task {
	if len(settings) > 0 {
		t.isLong, t.title = true, t.title+variedTitle(settings)
		t.run = func(ctx context.Context, s *host.Session, _ func(string)) (any, error) {
			return s.Vary(ctx, request, settings)
		}
	}
	return t
}

func variedTitle(settings []string) (title string) {
	for _, setting := range settings {
		title += fmt.Sprintf(", varying %.100s", setting)
	}
	return title
}

func (r RankRequest) task(a *App) (task, error) {
	if r.Day != "" && r.When != (When{}) {
		return task{}, errors.New("day does not go with hour, prices or unsaved")
	}
	if r.Unsaved && len(r.Vary) > 0 {
		return task{}, errors.New("vary stores a run for each value, so it does not go with unsaved")
	}
	request, err := r.request(a, r.Building)
	if err != nil {
		return task{}, err
	}
	if r.Day == "" {
		rank := func(ctx context.Context, s *host.Session) (*host.Ranking, error) { return s.Rank(ctx, request) }
		return newTask("Ranking of "+r.label(), request.Scenario, rank).varied(request, r.Vary), nil
	}
	day := host.DayRequest{Scenario: request.Scenario}
	if day.Day, err = params.Day(r.Day, time.Now(), day.Scenario.Zone()); err != nil {
		return task{}, fmt.Errorf("day must be today, tomorrow or a date such as 2020-07-22, but is %q", r.Day)
	}
	rank := func(ctx context.Context, s *host.Session) (*host.DayPlan, error) { return s.RankDay(ctx, day) }
	return newTask(fmt.Sprintf("Bids of %s for %s", r.label(), r.Day), day.Scenario, rank).varied(day, r.Vary), nil
}

func (r EvaluateRequest) task(a *App) (_ task, err error) {
	if (r.UpKW == nil) != (r.DownKW == nil) || (r.UpKW == nil) == (r.ReserveKW == nil) {
		return task{}, errors.New("give reserve_kw, or else reserve_up_kw and reserve_down_kw")
	} else if r.UpKW != nil {
		r.ReserveKW = new((*r.UpKW + *r.DownKW) / 2)
	}
	request := host.BidRequest{EnergyKW: r.EnergyKW, ReserveKW: *r.ReserveKW, UpKW: r.UpKW, Penalty: r.Penalty}
	if request.RankRequest, err = r.request(a, r.Building); err != nil {
		return task{}, err
	}
	t := newTask("A bid of "+r.label(), request.Scenario, func(ctx context.Context, s *host.Session) (*host.Ranking, error) { return s.Evaluate(ctx, request) })
	t.building = [32]byte{} // One bid need not wait for a whole search.
	return t, request.Validate()
}

func (r BacktestRequest) task(a *App) (_ task, err error) {
	request := host.BacktestRequest{Strategies: r.Strategies, Forecast: r.Forecast, Seeds: r.Seeds, Restart: r.Restart}
	if (r.EnergyKW == nil) != (r.ReserveKW == nil) {
		return task{}, errors.New("give energy_kw and reserve_kw together")
	} else if r.EnergyKW != nil {
		request.Fixed = &host.FixedBid{EnergyKW: *r.EnergyKW, ReserveKW: *r.ReserveKW}
	}
	if request.Scenario, err = a.scenarios.load(r.Building); err != nil {
		return task{}, err
	}
	if request.From, request.To, err = r.in(request.Scenario.Zone()); err != nil {
		return task{}, err
	}
	t := task{title: fmt.Sprintf("Backtest of %s from %s to %s", r.label(), r.From, r.To), isLong: true}
	t.run = func(ctx context.Context, s *host.Session, notify func(string)) (any, error) {
		request.Notify = notify
		return s.Backtest(ctx, request)
	}
	return t.varied(request, r.Vary), request.Validate()
}

// answer does what a request asks while its client waits.
func (a *App) answer(ctx context.Context, r request) (any, error) {
	t, err := r.task(a)
	if err != nil {
		return nil, err
	}
	if t.isLong {
		return a.jobs.await(ctx, a, r, t)
	}
	release, err := a.answers.take("requests")
	if err != nil {
		return nil, err
	}
	defer release()
	if t.building != [32]byte{} {
		defer a.firsts.wait(ctx, t.building)()
	}
	return withSession(a, nil, func(s *host.Session) (any, error) { return t.run(ctx, s, func(string) {}) })
}
