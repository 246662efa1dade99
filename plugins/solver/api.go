package solver

import (
	"context"
	"fmt"
	"math"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/control"
)

// firstRadius lets each entry of θ move the sigmoid's exponent by about this much.
const firstRadius = 2

func apiComponent() sdk.Component {
	return sdk.Component{
		Name: "api", Version: "1.0.0",
		Summary: "the paper's approximate policy iteration, which fits a sigmoid of four parameters",
		Settings: []sdk.Setting{
			{
				Name: "rho", Type: sdk.Number, Default: 0.5, Min: 0.05, Max: 0.95,
				Help: "the box around θ is multiplied by this when the cost rises, and divided by it when the cost falls",
			},
			{
				Name: "tolerance", Type: sdk.Number, Default: 1e-4, Min: 1e-8, Max: 0.1,
				Help: "stop when no θ in the box promises to save this part of the tracking cost and utility loss",
			},
			maxIterationsSetting(200),
		},
		NewSolver: func(_ context.Context, config sdk.Config) (sdk.Solver, error) {
			settings := config.Settings
			return approximate{settings.Number("rho"), settings.Number("tolerance"), settings.Integer("max_iterations")}, nil
		},
	}
}

// approximate is policy iteration among the policies
//
//	u = U_M/(1 + exp(θ₁·(n·r − A − R·y) + θ₂·y + θ₃·d + θ₄))
type approximate struct {
	rho, tolerance float64
	maxIterations  int
}

// sigmoidPolicy is one θ with its price table and long-run figures.
type sigmoidPolicy struct {
	theta  vector
	prices []float64
	control.Assessment
}

// search is the state of one solve.
type search struct {
	problem  sdk.Problem
	process  *control.Process
	features []vector
	best     sigmoidPolicy
	forecast forecast
	// settled says that the forecast rests on an h that has settled.
	settled bool
}

func (a approximate) Solve(ctx context.Context, problem sdk.Problem) (sdk.Solution, error) {
	process, err := control.NewProcess(problem)
	if err != nil {
		return sdk.Solution{}, err
	}
	defer process.Close()
	s := &search{problem: problem, process: process, features: featuresOf(problem)}
	first, err := s.try(ctx, firstTheta(problem))
	if err == nil {
		err = s.adopt(ctx, first)
	}
	if err != nil {
		return sdk.Solution{}, err
	}
	return a.iterate(ctx, s)
}

func (a approximate) iterate(ctx context.Context, s *search) (sdk.Solution, error) {
	radius, hasShrunk := float64(firstRadius), false
	for iterations := 0; ; iterations++ {
		negligibleUSD := s.negligibleUSD(a.tolerance)
		theta, savingUSD := s.forecast.bestWithin(radius, negligibleUSD)
		distance := s.forecast.distance(theta)
		// A small saving at the edge of a box that has only ever grown may be the start of a large one.
		if savingUSD <= negligibleUSD && (hasShrunk || distance < 0.99*radius) {
			if !s.settled {
				return s.solution(iterations, false, "the policy's relative costs did not settle"), nil
			}
			return s.solution(iterations, true, "no θ nearby promises a lower cost"), nil
		}
		if iterations == a.maxIterations {
			status := fmt.Sprintf("stopped after %d iterations with θ still promising to save %.2g $/h", iterations, savingUSD)
			return s.solution(iterations, false, status), nil
		}
		next, err := s.try(ctx, theta)
		if ctx.Err() != nil {
			return sdk.Solution{}, ctx.Err()
		}
		// A θ so wild that its distribution does not settle counts as a rise in cost.
		if err != nil || !(next.ObjectiveUSDPerH < s.best.ObjectiveUSDPerH) {
			// A box that still held this θ would only propose it again.
			radius, hasShrunk = a.rho*distance, true
			continue
		}
		radius /= a.rho
		if err := s.adopt(ctx, next); err != nil {
			return sdk.Solution{}, err
		}
	}
}

// try makes θ the process's policy, and assesses it.
func (s *search) try(ctx context.Context, theta vector) (sigmoidPolicy, error) {
	policy := sigmoidPolicy{theta: theta, prices: make([]float64, len(s.features))}
	for state := range s.features {
		policy.prices[state] = sigmoidPrice(s.problem.Utility.MaxUSDPerMWh, &theta, &s.features[state])
	}
	err := s.process.SetPrices(policy.prices)
	if err == nil {
		policy.Assessment, err = s.process.Assess(ctx)
	}
	return policy, err
}

// adopt takes the policy that was tried last as the best, and forecasts from it.
func (s *search) adopt(ctx context.Context, policy sigmoidPolicy) (err error) {
	if s.settled, err = s.process.Evaluate(ctx, settledShare); err != nil {
		return err
	}
	costs, rises := s.process.MarginalCosts()
	curve, capacityKW := &s.problem.Utility, s.problem.Class.CapacityKW()
	f := forecast{curve: curve, theta: policy.theta, states: s.forecast.states[:0]}
	for state, probability := range policy.Probabilities {
		if probability <= rareState {
			continue
		}
		share, value := curve.At(policy.prices[state])
		f.states = append(f.states, weightedState{s.features[state], probability * capacityKW / 1000, share, value, costs[state], rises[state]})
		for i, feature := range s.features[state] {
			f.spreads[i] += probability * feature * feature
		}
	}
	for i, square := range f.spreads {
		f.spreads[i] = math.Sqrt(square)
	}
	s.best, s.forecast = policy, f
	return nil
}

// negligibleUSD is a saving too small to go on for. The objective itself is no
// measure, since most of it is utility that any policy earns.
func (s *search) negligibleUSD(tolerance float64) float64 {
	const rounding = 1e-11
	atStakeUSD := s.problem.Penalty*s.best.SquaredErrorKW2 + s.best.UtilityLossUSDPerH
	return tolerance*atStakeUSD + rounding*s.problem.Class.CapacityKW()*s.problem.Utility.MaxUSDPerMWh/1000
}

func (s *search) solution(iterations int, converged bool, status string) sdk.Solution {
	details := map[string]float64{}
	for i, entry := range s.best.theta {
		details[fmt.Sprint("theta", i+1)] = entry
	}
	return sdk.Solution{PricesUSDPerMWh: s.best.prices, Converged: converged, Status: status, Iterations: iterations, Details: details}
}
