package host

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/regbid/regbid/host/internal/assess"
	"github.com/regbid/regbid/host/internal/mps"
	"github.com/regbid/regbid/host/internal/registry"
	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/sdk"
)

// defaultMaxEntries admits the paper's base case, whose file has about half a gigabyte.
const defaultMaxEntries = 20_000_000

// ExportRequest names a bid whose linear program is wanted.
type ExportRequest struct {
	BidRequest
	// PriceSteps, if not zero, takes the place of the lp solver's setting.
	PriceSteps int
	// MaxEntries is the most coefficients allowed, or zero for 20 million.
	MaxEntries int
}

// LinearProgram is the program that the lp solver solves for a bid.
type LinearProgram struct {
	EnergyKW    float64 `json:"energy_kw"`
	ReserveKW   float64 `json:"reserve_kw"`
	Penalty     float64 `json:"penalty"`
	PriceSteps  int     `json:"price_steps"`
	Variables   int     `json:"variables"`
	Constraints int     `json:"constraints"`
	Entries     int     `json:"entries"`
	// ObjectiveUSD is J, the long-run cost of the lp solver's policy in the planning model.
	ObjectiveUSD float64 `json:"objective_usd"`
	// ExpectedOptimum is −J, which the file minimises.
	ExpectedOptimum float64 `json:"expected_optimum"`
	Audit

	program *mps.Program
}

// WriteMPS streams the program in free MPS format.
func (p *LinearProgram) WriteMPS(ctx context.Context, w io.Writer) error {
	return p.program.Write(ctx, w, p.ExpectedOptimum)
}

// LinearProgram returns the program behind what Evaluate gives with the lp solver, whichever the scenario names.
func (s *Session) LinearProgram(ctx context.Context, request ExportRequest) (*LinearProgram, error) {
	if err := request.Validate(); err != nil {
		return nil, err
	}
	request.Scenario = Scenario{withLPSolver(*request.Scenario.parsed, request.PriceSteps)}
	if err := s.checkExport(ctx, request); err != nil {
		return nil, err
	}
	hour, bidSet, bid, err := s.openBid(ctx, request.BidRequest)
	if err != nil {
		return nil, err
	}
	offer := bidSet.Offers[0]
	if !offer.Possible {
		return nil, fmt.Errorf("the bid has no linear program: %s", offer.Reason)
	}
	outcome, err := bidSet.Assessor.Solve(ctx, offer.Bid, float64(bid.Penalty))
	if err != nil {
		return nil, err
	}
	result := &LinearProgram{
		EnergyKW: bid.EnergyKW, ReserveKW: bid.ReserveKW, Penalty: outcome.Problem.Penalty,
		PriceSteps:   hour.study.Solver.Settings.Integer(priceStepsKey),
		ObjectiveUSD: outcome.Assessment.ObjectiveUSDPerH, ExpectedOptimum: -outcome.Assessment.ObjectiveUSDPerH,
		Audit: hour.ranking([]Bid{bid}).Audit,
	}
	if result.program, err = request.program(ctx, outcome.Problem, result.PriceSteps); err != nil {
		return nil, err
	}
	result.Variables, result.Constraints, result.Entries = result.program.Variables(), result.program.Constraints(), result.program.Entries
	if bid.Method == assess.Simulated {
		result.Assumptions = append(result.Assumptions,
			"The program is the planning model's, so its J differs from the simulated objective that evaluate gives.")
	}
	return result, nil
}

// Validate refuses what BidRequest does, a bid with no reserve, and a negative size.
func (r ExportRequest) Validate() error {
	if err := r.BidRequest.Validate(); err != nil {
		return err
	}
	if r.ReserveKW == 0 {
		return errors.New("a bid with no reserve has a constant price and no linear program; give a reserve above zero")
	}
	if r.UpKW != nil && *r.UpKW != r.ReserveKW {
		return errors.New("the linear program is written only for equal amounts up and down; give --reserve-kw")
	}
	if r.PriceSteps < 0 || r.MaxEntries < 0 {
		return errors.New("the price steps and the limit on entries cannot be negative")
	}
	return nil
}

const priceStepsKey = "price_steps"

// withLPSolver keeps the solver's settings only if they are lp's already.
func withLPSolver(sc scenario.Scenario, priceSteps int) *scenario.Scenario {
	lp := registry.Reference{Kind: sdk.KindSolver, Name: "lp"}
	settings := sc.Solver.Settings.Without()
	if !strings.EqualFold(sc.Solver.Reference.Name, lp.Name) || settings.Values == nil {
		settings.Values = map[string]any{}
	}
	if priceSteps > 0 {
		settings.Values[priceStepsKey] = int64(priceSteps)
	}
	sc.Solver = scenario.Component{Reference: lp, Settings: settings}
	return &sc
}

// checkExport refuses a program before time is spent on solving it. The final
// window is that of the chosen penalty, and no narrower than a hard one's.
func (s *Session) checkExport(ctx context.Context, request ExportRequest) error {
	hour, err := s.openHour(ctx, request.RankRequest)
	if err != nil {
		return err
	}
	if hour.study.Building.HasDispatched() {
		return errors.New("a dispatched class has no price policy and no linear program; export a scenario with only the classes that are steered by price")
	}
	bid := assess.Bid{EnergyKW: request.EnergyKW, ReserveKW: request.ReserveKW}
	if bid.EnergyKW+bid.ReserveKW > hour.study.Building.PeakKW || bid.ReserveKW > bid.EnergyKW {
		return nil // Its assessment says why the building cannot deliver it.
	}
	assessor := hour.study.Assessor(hour.rules)
	problem, err := assessor.Problem(ctx, bid, cmp.Or(request.Penalty, assessor.Penalty, scenario.MaxPenalty))
	if err == nil {
		_, err = request.program(ctx, problem, hour.study.Solver.Settings.Integer(priceStepsKey))
	}
	return err
}

func (r ExportRequest) program(ctx context.Context, problem sdk.Problem, priceSteps int) (*mps.Program, error) {
	program, err := mps.New(ctx, problem, priceSteps, cmp.Or(r.MaxEntries, defaultMaxEntries))
	if _, tooLarge := errors.AsType[*mps.TooLargeError](err); tooLarge {
		err = fmt.Errorf("%w; use fewer --price-steps or [signal] levels, or raise --max-entries and allow 40 bytes for each", err)
	}
	return program, err
}
