package host

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/regbid/regbid/host/internal/report"
	"github.com/regbid/regbid/host/internal/response"
	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/store"
)

const kindScore = "score"

// ScoreRequest asks for the ISO's score of a recorded response.
type ScoreRequest struct {
	// File names the record in messages.
	File    string
	Input   io.Reader
	Options marketdata.TelemetryOptions
	// EnergyKW and ReserveKW may be nil if the record has such columns, as a trace has.
	EnergyKW, ReserveKW *float64
	// UpKW, if not nil, is sold up, and twice ReserveKW less that down.
	UpKW *float64

	// Scenario, if not zero, supplies its [market]. Rules and MinScore, if given, come before it.
	Scenario Scenario
	Rules    string
	MinScore *float64
	// HoldSeconds is the longest time between two values that is no gap, or 0 to go by their usual spacing.
	HoldSeconds float64
}

// ErrNoBid says that neither a ScoreRequest nor its record has the energy and the reserve.
var ErrNoBid = response.ErrNoBid

// Validate reports a request that no record could make right.
func (r ScoreRequest) Validate() error {
	switch {
	case r.EnergyKW != nil && !(math.Abs(*r.EnergyKW) <= scenario.MaxKW):
		return fmt.Errorf("--energy-kw must be a number, and within ±%.10g", float64(scenario.MaxKW))
	case r.UpKW != nil && !(r.ReserveKW != nil && *r.UpKW >= 0 && *r.UpKW <= 2**r.ReserveKW && *r.ReserveKW >= 0.001 && *r.ReserveKW <= scenario.MaxKW):
		return fmt.Errorf("--reserve-up-kw and --reserve-down-kw must not be negative, and their mean must be from 0.001 to %.10g", float64(scenario.MaxKW))
	case r.ReserveKW != nil && !(*r.ReserveKW >= 0.001 && *r.ReserveKW <= scenario.MaxKW):
		return fmt.Errorf("--reserve-kw must be from 0.001 to %.10g", float64(scenario.MaxKW))
	case r.MinScore != nil && !(*r.MinScore >= 0 && *r.MinScore <= 1):
		return errors.New("--min-score must be from 0 to 1")
	case !(r.HoldSeconds >= 0 && r.HoldSeconds <= 3600):
		return errors.New("--hold-seconds must be from 0 to 3600")
	}
	_, err := r.market()
	return cmp.Or(err, r.Options.Validate())
}

func (r ScoreRequest) market() (scenario.Market, error) {
	m, err := scenario.MarketOf(cmp.Or(r.Rules, "pjm"))
	if sc := r.Scenario.parsed; sc != nil {
		named := m.Rules
		if m = sc.Market; r.Rules != "" {
			m.Rules = named
		}
	}
	if m.FixedScore = nil; r.MinScore != nil {
		m.MinScore = *r.MinScore
	}
	return m, err
}

// ResponseScore is the result of ScoreResponse.
type ResponseScore struct {
	Run int64 `json:"run"`
	response.Result
	File   string `json:"file"`
	SHA256 string `json:"sha256"`
	Audit

	excerpts []response.Excerpt
	// rules is the scenario that gave them, or is zero.
	rules scenario.Scenario
}

// ScoreResponse reads a record, scores it and fits it. It needs no store.
func ScoreResponse(ctx context.Context, request ScoreRequest) (*ResponseScore, error) {
	if err := request.Validate(); err != nil {
		return nil, err
	}
	m, _ := request.market() // It is valid.
	options := request.Options
	if options.UsualZone == nil && m.ISO != "" {
		options.UsualZone = m.Zone
	}
	recorded, err := marketdata.ReadTelemetry(ctx, request.File, request.Input, options)
	if err != nil {
		return nil, err
	}
	zone := m.Zone
	if options.Zone != nil {
		zone = options.Zone
		// A page finds its zone by name, which a bare offset lacks.
		if _, err := time.LoadLocation(zone.String()); err != nil {
			zone = m.Zone
		}
	}
	outcome, err := response.Score(ctx, response.Request{
		Telemetry: recorded, Market: m, EnergyKW: request.EnergyKW, ReserveKW: request.ReserveKW, UpKW: request.UpKW, Zone: zone,
		Hold: time.Duration(request.HoldSeconds * float64(time.Second)),
	})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", request.File, err)
	}
	if request.Rules == "" && request.Scenario.parsed == nil {
		outcome.Assumptions = append([]string{"The rules are PJM's for the record's dates; --rules or -s says otherwise."}, outcome.Assumptions...)
	}
	if options.Invert {
		outcome.Assumptions = append(outcome.Assumptions, "The file's signal was negated, as --invert asks.")
	}
	if options.Scale != 0 {
		outcome.Assumptions = append(outcome.Assumptions, fmt.Sprintf("The file's signal was divided by %g, as --scale asks.", options.Scale))
	}
	var rules scenario.Scenario
	if sc := request.Scenario.parsed; sc != nil {
		rules = *sc
	}
	return &ResponseScore{
		Result: outcome.Result, File: request.File, SHA256: recorded.SHA256, excerpts: outcome.Excerpts, rules: rules,
		Audit: Audit{Scenario: rules.Name, Seed: rules.Seed, TimeZone: zone.String(), Assumptions: outcome.Assumptions, Warnings: outcome.Warnings},
	}, nil
}

// SaveScore stores a score as a run, and returns that run for [Report].
func (s *Session) SaveScore(ctx context.Context, score *ResponseScore) (store.Run, error) {
	verdict := "qualifies"
	if !score.Qualifies {
		verdict = "does not qualify"
	}
	summary := fmt.Sprintf("%s: a score of %.4f under %s, which %s", score.File, score.Score, score.Rules, verdict)
	run, err := s.newRun(kindScore, &score.rules, summary, score, score.excerpts)
	if err == nil {
		run.ID, err = s.services.Store.SaveRun(ctx, run, nil)
	}
	score.Run = run.ID
	return run, err
}

func scorePage(run store.Run) (*report.Page, error) {
	var score ResponseScore
	var excerpts []response.Excerpt
	if err := errors.Join(json.Unmarshal(run.Result, &score), json.Unmarshal(run.Detail, &excerpts)); err != nil {
		return nil, damagedRun(run, err)
	}
	if len(score.Intervals) == 0 {
		return nil, damagedRun(run, errors.New("it has no intervals"))
	}
	reported := reportedRun(run, score.Audit)
	reported.Inputs = [][2]string{{"Record", fmt.Sprintf("%s, SHA-256 %.12s", score.File, score.SHA256)}}
	return report.Score(reported, score.File, score.Result, excerpts), nil
}
