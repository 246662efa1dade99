package assess

import (
	"context"

	"github.com/regbid/regbid/host/internal/building"
	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/control"
)

// Method says where a rung's figures, apart from its score and risk, come from.
type Method string

// The methods of assessment.
const (
	// Exact figures are long-run averages of the whole model.
	Exact Method = "exact"
	// Lattice figures are long-run averages on a coarser lattice of counts.
	Lattice Method = "lattice"
	// Simulated figures are for a building or signal that the planning model only approximates.
	Simulated Method = "simulated"
	// Screened figures are interpolated between rough assessments of other bids. They have no risk or standard errors.
	Screened Method = "screened"
)

// Rung is one policy's assessment.
type Rung struct {
	Penalty float64
	Method  Method
	Figures
	// Errors has the standard errors of simulated figures.
	Errors Errors       `json:",omitzero"`
	Solver SolverReport `json:",omitzero"`
	Hours  Hours        `json:",omitzero"`
	// Classes has each class's sums over the simulated hours, and ClassesAlone those of dispatched classes that are left alone.
	Classes, ClassesAlone []building.ClassUsage `json:",omitempty"`
}

// Figures are a policy's long-run means, with money in $ for an hour.
type Figures struct {
	ObjectiveUSD, UtilityUSD, UtilityLossUSD float64
	TrackingErrorKW, SquaredErrorKW2         float64
	// MeanLoadKW is paid for. The meter shows ShiftedKW more, which is energy that is only moved in time.
	MeanLoadKW                        float64
	ShiftedKW, WearUSD                float64 `json:",omitempty"`
	MeanPriceUSDPerMWh, PriceVariance float64
	Score                             float64
	// CapacityPaid and MileagePaid are the parts of each credit that are kept.
	CapacityPaid, MileagePaid float64
	// ForfeitChance is the part of intervals that score too low to be paid.
	ForfeitChance float64
	// ShortChance is the part that score below the market's minimum.
	ShortChance float64
	// OutsideComfort is the part of zone-time outside the comfort band, if any class has one.
	OutsideComfort *float64 `json:",omitempty"`
}

// Towards returns the figures that settlement reads, a part of the way to another policy's.
func (f Figures) Towards(other Figures, part float64) Figures {
	for _, pair := range [][2]*float64{
		{&f.UtilityUSD, &other.UtilityUSD}, {&f.UtilityLossUSD, &other.UtilityLossUSD}, {&f.WearUSD, &other.WearUSD},
		{&f.TrackingErrorKW, &other.TrackingErrorKW}, {&f.SquaredErrorKW2, &other.SquaredErrorKW2}, {&f.MeanLoadKW, &other.MeanLoadKW},
		{&f.Score, &other.Score}, {&f.CapacityPaid, &other.CapacityPaid}, {&f.MileagePaid, &other.MileagePaid},
		{&f.ForfeitChance, &other.ForfeitChance}, {&f.ShortChance, &other.ShortChance},
	} {
		*pair[0] += part * (*pair[1] - *pair[0])
	}
	return f
}

// Errors are standard errors. Those of computed figures are zero.
type Errors struct {
	Score, TrackingErrorKW, UtilityLossUSD, MeanLoadKW, Paid float64
}

// SolverReport says how the search for a policy ended.
type SolverReport struct {
	Converged  bool               `json:"converged"`
	Status     string             `json:"status"`
	Iterations int                `json:"iterations"`
	States     int                `json:"states"`
	Details    map[string]float64 `json:"details,omitempty"`
	// Certificate is what the solver claims. The objective beside it is the host's own.
	Certificate *Certificate `json:"certificate,omitempty"`
}

// Certificate sums up a proof that a policy is optimal on its grid of prices.
type Certificate struct {
	AverageCostUSD float64 `json:"average_cost_usd"`
	PrimalResidual float64 `json:"primal_residual"`
	DualResidual   float64 `json:"dual_residual"`
	GapUSD         float64 `json:"gap_usd"`
}

func (a *Assessor) rung(ctx context.Context, bid Bid, penalty float64) (Rung, error) {
	outcome, err := a.Solve(ctx, bid, penalty)
	if err != nil {
		return Rung{}, err
	}
	record, err := a.simulate(ctx, bid, outcome.Problem.Policy(outcome.Solution.PricesUSDPerMWh))
	if err != nil {
		return Rung{}, err
	}
	trial, err := a.Trial(ctx)
	if err != nil {
		return Rung{}, err
	}
	rung := Rung{Penalty: penalty, Method: Simulated, Solver: reportOf(outcome.Problem, outcome.Solution)}
	// Computed means count only where the simulation bears them out. It may not, if a signal
	// model's samples stray from its chain, or a policy can hold the load either high or low.
	controls := []knownMean{{record.series[meanSignal], trial.Mean}, {record.series[absoluteSignal], trial.MeanAbsolute}}
	tracking := knownMean{record.series[absoluteError], outcome.Assessment.TrackingErrorKW}
	switch perPath := record.hoursPerBatch; {
	case !trial.OfChain || !controls[0].isPlausible(perPath) || !controls[1].isPlausible(perPath):
		controls = nil
	case a.Building.IsExact() && !outcome.Assessment.Rough && tracking.isPlausible(perPath):
		controls = append(controls, tracking)
		rung.takeComputed(outcome)
	}
	estimate := newEstimator(controls, record.hoursPerBatch)
	if rung.Method == Simulated {
		rung.takeSimulated(record, estimate, outcome.Problem.ShadowUSDPerMWh)
		rung.takeLoss(record, estimate, a.Building.Steady)
	}
	if rung.takeScores(record, estimate); a.Terms.Formula == market.Deviation {
		rung.ShortChance = 1 - rung.Score // The score is the share that passes, and is the better estimate.
	}
	rung.Hours, rung.Classes = record.hours(), record.usage()
	return rung, nil
}

func (r *Rung) takeComputed(outcome control.Outcome) {
	if r.Method = Exact; outcome.Problem.Window.Spacing > 1 {
		r.Method = Lattice
	}
	computed := outcome.Assessment
	r.Figures = Figures{
		ObjectiveUSD: computed.ObjectiveUSDPerH, UtilityUSD: computed.UtilityUSDPerH, UtilityLossUSD: computed.UtilityLossUSDPerH,
		TrackingErrorKW: computed.TrackingErrorKW, SquaredErrorKW2: computed.SquaredErrorKW2, MeanLoadKW: computed.MeanLoadKW,
		MeanPriceUSDPerMWh: computed.MeanPriceUSDPerMWh, PriceVariance: computed.PriceVariance,
	}
}

func reportOf(problem sdk.Problem, solution sdk.Solution) SolverReport {
	report := SolverReport{
		Converged: solution.Converged, Status: solution.Status, Iterations: solution.Iterations, States: problem.States(),
	}
	if len(solution.Details) > 0 {
		report.Details = solution.Details
	}
	if c := solution.Certificate; c != nil {
		report.Certificate = &Certificate{c.AverageCostUSDPerH, c.PrimalResidual, c.DualResidual, c.GapUSDPerH}
	}
	return report
}
