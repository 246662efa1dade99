package control

import (
	"context"
	"fmt"
	"math"

	"github.com/regbid/regbid/sdk"
)

const (
	// edgeTolerance is the most time that a policy may spend at the window's edges.
	edgeTolerance = 1e-8
	// firstMargin is in standard deviations of the controlled load.
	firstMargin = 6
	// minLatticeSpacing is where the lattice takes over: a step then has a variance of over 80.
	minLatticeSpacing = 7
	// Work grows as rows × run length. With runs of over slowSteps steps, a window of over maxSlowRows is cut to roughRows.
	slowSteps, maxSlowRows, roughRows = 50, 600, 150
)

// ChooseWindow returns a window for the problem, whose own it ignores. It is
// exact unless some 80 or more appliances can start or stop in one step, or
// hundreds of them run for so long that only a rough lattice is quick.
func ChooseWindow(problem sdk.Problem) sdk.Window { return windowWithMargin(problem, firstMargin) }

func windowWithMargin(problem sdk.Problem, deviations float64) sdk.Window {
	r, q, powerKW := ratesOf(problem), quadraticOf(problem), problem.Class.PowerKW
	capacity := r.capacityKW / powerKW
	low := min(max(problem.EnergyKW-problem.ReserveKW, 0)/powerKW, capacity)
	// Where energy costs the controller less than occupants value it, the load settles above its target.
	gain := problem.Utility.PriceUSDPerMWh(problem.EnergyKW/r.capacityKW) - problem.ShadowUSDPerMWh
	drift := 0.0
	if gain > 0 {
		drift = gain / (2000 * problem.Penalty * powerKW)
	}
	high := min((problem.EnergyKW+problem.ReserveKW)/powerKW+drift, capacity)

	_, variance := r.moments(high, min(r.maxStarts, 2*r.stop*high))
	spacing := math.Ceil(math.Sqrt(variance / maxLatticeVariance))
	if r.maxStarts/r.stay > maxExactRate {
		spacing = max(spacing, 2)
	} else if spacing < minLatticeSpacing {
		spacing = 1
	}
	if r.stop < 1.0/slowSteps && (high-low)/spacing > maxSlowRows {
		spacing = math.Ceil((high - low) / roughRows)
	}
	margin := func(count float64) float64 {
		_, variance := r.moments(count, r.stop*count)
		return deviations * (math.Sqrt(variance/(1-q.pole*q.pole)) + 0.5*max(spacing, 2))
	}
	// The caps keep absurd sizes within an int, for Problem.Validate to refuse.
	first := min(math.Floor(max(low-margin(low), 0)), 1e15)
	rows := min(math.Ceil((high+margin(high)-first)/spacing)+1, 1e9)
	return sdk.Window{First: int(first), Rows: int(rows), Spacing: int(min(spacing, 1e15))}
}

// Outcome is a solved and assessed problem.
type Outcome struct {
	// Problem has the window that was used.
	Problem    sdk.Problem
	Solution   sdk.Solution
	Assessment Assessment
}

// Optimise chooses a window, has the solver find a policy, and validates and
// assesses it. It widens the window until the policy keeps off its edges.
func Optimise(ctx context.Context, solver sdk.Solver, problem sdk.Problem) (Outcome, error) {
	for deviations := float64(firstMargin); ; deviations *= 2 {
		problem.Window = windowWithMargin(problem, deviations)
		outcome, err := solveAndAssess(ctx, solver, problem)
		if err != nil || outcome.Assessment.EdgeProbability <= edgeTolerance {
			return outcome, err
		}
	}
}

func solveAndAssess(ctx context.Context, solver sdk.Solver, problem sdk.Problem) (Outcome, error) {
	outcome, err := Outcome{Problem: problem}, problem.Validate()
	if err != nil {
		return Outcome{}, err
	}
	if outcome.Solution, err = solver.Solve(ctx, problem); err != nil {
		return Outcome{}, err
	}
	if err := outcome.Solution.Validate(problem); err != nil {
		return Outcome{}, fmt.Errorf("the solver's answer is not valid: %w", err)
	}
	process, err := NewProcess(problem)
	if err != nil {
		return Outcome{}, err
	}
	defer process.Close()
	if err := process.SetPrices(outcome.Solution.PricesUSDPerMWh); err != nil {
		return Outcome{}, err
	}
	if certificate := outcome.Solution.Certificate; certificate != nil {
		process.hint = certificate.Probabilities
	}
	outcome.Assessment, err = process.Assess(ctx)
	return outcome, err
}
