package host

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"

	"github.com/regbid/regbid/host/internal/backtest"
	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/host/internal/component"
	"github.com/regbid/regbid/host/internal/report"
	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/host/internal/vary"
	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/store"
)

const kindVary = "vary"

// Varied is the result of Vary. Its Audit has what all the values' runs share.
type Varied struct {
	Run int64 `json:"run"`
	vary.Result
	Audit
}

// VaryError is a key or a value that Vary refused, before any work.
type VaryError = vary.Error

// Variable is a RankRequest, a DayRequest or a BacktestRequest.
type Variable interface {
	scenario() Scenario
	// check refuses what it can of another scenario without assessing a bid, and run gives the result.
	check(context.Context, *Session, Scenario) error
	run(context.Context, *Session, Scenario) (variedRun, error)
}

type variedRun struct {
	vary.Row
	kind, when string
	audit      Audit
}

// Vary answers a request for every combination of some settings, each written as KEY=V1,V2,...
// It stores each combination's run, and then one that compares them.
func (s *Session) Vary(ctx context.Context, request Variable, settings []string) (*Varied, error) {
	plan, err := s.planVary(ctx, request, settings)
	if err != nil {
		return nil, err
	}
	result := &Varied{Result: vary.Result{Keys: plan.Keys}}
	var audits []Audit
	for i, c := range plan.Cases {
		label := vary.Label(plan.Keys, c.Values)
		run, err := request.run(ctx, s.within(fmt.Sprintf("%d of %d", i+1, len(plan.Cases))), Scenario{c.Scenario})
		if err != nil && i > 0 {
			return nil, fmt.Errorf("with %s: %w (`regbid runs` lists the values that were done)", label, err)
		} else if err != nil {
			return nil, fmt.Errorf("with %s: %w", label, err)
		}
		run.Values = c.Values
		result.Of, result.When, result.Rows, audits = run.kind, run.when, append(result.Rows, run.Row), append(audits, run.audit)
	}
	base := request.scenario().parsed
	result.explain(base, audits, plan.Warnings)
	record, err := s.newRun(kindVary, base, result.reported(store.Run{}).Summary(), result, nil)
	if err == nil {
		result.Run, err = s.services.Store.SaveRun(ctx, record, nil)
	}
	return result, err
}

// within returns the session with its progress reported as part of a larger task.
func (s Session) within(part string) *Session {
	if progress := s.services.Progress; progress != nil {
		s.services.Progress = func(task string, done, total int) { progress(task+" ("+part+")", done, total) }
	}
	return &s
}

// planVary checks every combination, so that the last cannot fail on its settings after hours of work on the others.
func (s *Session) planVary(ctx context.Context, request Variable, settings []string) (*vary.Plan, error) {
	base := request.scenario()
	keys, err := base.parsed.Keys(func(named scenario.Component) ([]sdk.Setting, error) {
		entry, err := component.Find(ctx, s.services.Plugins, named)
		return entry.Settings, err
	})
	if err != nil {
		return nil, err
	}
	plan, err := vary.NewPlan(base.parsed, keys, settings)
	if err != nil {
		return nil, err
	}
	for _, c := range plan.Cases {
		if err := request.check(ctx, s, Scenario{c.Scenario}); err != nil {
			// The values are not to blame for what fails without them.
			if without := request.check(ctx, s, base); ctx.Err() != nil || without != nil && without.Error() == err.Error() {
				return nil, err
			}
			return nil, plan.Refuse(c.Values, err)
		}
	}
	return plan, nil
}

func (r RankRequest) scenario() Scenario     { return r.Scenario }
func (r DayRequest) scenario() Scenario      { return r.Scenario }
func (r BacktestRequest) scenario() Scenario { return r.Scenario }

func (r RankRequest) check(ctx context.Context, s *Session, sc Scenario) error {
	r.Scenario = sc
	_, err := s.openHour(ctx, r)
	return err
}

func (r DayRequest) check(ctx context.Context, s *Session, sc Scenario) error {
	_, err := s.openStudySet(ctx, sc.parsed)
	return err
}

func (r BacktestRequest) check(ctx context.Context, s *Session, sc Scenario) error {
	if r.Scenario = sc; r.Trace != nil {
		return errors.New("a trace is of one run, so it cannot go with varied settings")
	}
	err := r.Validate()
	if err == nil {
		_, err = backtest.Open(ctx, s.services, r.resolved())
	}
	return err
}

func (r RankRequest) run(ctx context.Context, s *Session, sc Scenario) (variedRun, error) {
	r.Scenario = sc
	ranking, err := s.Rank(ctx, r)
	if err != nil {
		return variedRun{}, err
	}
	best := ranking.Bids[0]
	row := rowOfBids(ranking.Run, best)
	if row.EnergyKW = Figure(best.EnergyKW); best.StandardErrors != nil {
		row.NoiseUSD = Figure(best.StandardErrors.NetBenefitUSD)
	}
	when := fmt.Sprintf("at %s prices of %s", ranking.PriceSource, ranking.describePrices())
	if !r.Hour.IsZero() {
		when = r.Hour.In(sc.Zone()).Format("2006-01-02 15:04 MST ") + when
	}
	return variedRun{row, kindRank, when, ranking.Audit}, nil
}

func (r DayRequest) run(ctx context.Context, s *Session, sc Scenario) (variedRun, error) {
	r.Scenario = sc
	plan, err := s.RankDay(ctx, r)
	if err != nil {
		return variedRun{}, err
	}
	var bids []Bid
	for _, hour := range plan.Bids {
		bids = append(bids, hour.Bid)
	}
	return variedRun{rowOfBids(plan.Run, bids...), kindDay, plan.Date, plan.Audit}, nil
}

func (r BacktestRequest) run(ctx context.Context, s *Session, sc Scenario) (variedRun, error) {
	r.Scenario = sc
	result, err := s.Backtest(ctx, r)
	if err != nil {
		return variedRun{}, err
	}
	strategy := result.HeadlineStrategy()
	totals := result.Strategies[strategy]
	row := vary.Row{
		Run: result.Run, Strategy: strategy, Cash: totals.Cash, NetBenefitUSD: Figure(totals.NetBenefitUSD), NoiseUSD: totals.Seeds.StandardDeviationUSD,
		EnergyKW: Figure(math.NaN()), ReserveKW: Figure(1000 * totals.ReserveMWh / float64(max(totals.HoursSold, 1))), Score: totals.MeanScore,
		Hours: totals.Hours, HoursSold: totals.HoursSold, Caveat: result.reported(store.Run{}).Caveat(),
	}
	sold := report.MeanSold(result.Ledgers[strategy])
	row.ReserveUpKW, row.ReserveDownKW = sold.UpKW, sold.DownKW
	return variedRun{row, kindBacktest, describePeriod(r.From, r.To, sc.Zone()), result.Audit}, nil
}

// rowOfBids adds up the best bids of some hours.
func rowOfBids(run int64, bids ...Bid) vary.Row {
	row := vary.Row{Run: run, Hours: len(bids), NoiseUSD: Figure(math.NaN()), EnergyKW: Figure(math.NaN())}
	for _, bid := range bids {
		row.Cash = bidding.AddCash(row.Cash, bid.Cash)
		if row.NetBenefitUSD += bid.NetBenefitUSD; bid.ReserveKW > 0 {
			row.HoursSold, row.ReserveKW, row.Score = row.HoursSold+1, row.ReserveKW+Figure(bid.ReserveKW), row.Score+bid.Score
			row.ReserveUpKW, row.ReserveDownKW = row.ReserveUpKW+bid.ReserveUpKW, row.ReserveDownKW+bid.ReserveDownKW
		}
	}
	hours := float64(max(row.HoursSold, 1))
	row.ReserveKW, row.Score = row.ReserveKW/Figure(hours), row.Score/Figure(row.HoursSold)
	row.ReserveUpKW, row.ReserveDownKW = row.ReserveUpKW/hours, row.ReserveDownKW/hours
	return row
}

// StoredVaried returns a stored run of Vary as it was returned then.
func StoredVaried(run store.Run) (*Varied, error) {
	var result Varied
	if err := json.Unmarshal(run.Result, &result); err != nil {
		return nil, damagedRun(run, err)
	}
	if len(result.Rows) == 0 || len(result.Keys) == 0 {
		return nil, damagedRun(run, errors.New("it has no values"))
	}
	result.Run = run.ID
	return &result, nil
}

func variedPage(run store.Run) (*report.Page, error) {
	result, err := StoredVaried(run)
	if err != nil {
		return nil, err
	}
	return result.reported(run).Page(), nil
}

// Brief returns the comparison in words.
func (v *Varied) Brief() Brief {
	return v.reported(store.Run{ID: v.Run, ScenarioName: v.Scenario}).Brief()
}

func (v *Varied) reported(run store.Run) report.Varied {
	return report.Varied{Run: reportedRun(run, v.Audit), Compared: v.Result}
}
