package solver_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/optimize"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/control"
)

// campus has 1 MW of appliances and is charged for energy, as under an ISO's rules.
func campus(energyKW, reserveKW, octave float64, chain sdk.Chain) sdk.Problem {
	problem := sdk.Problem{
		EnergyKW: energyKW, ReserveKW: reserveKW, ShadowUSDPerMWh: 150 * (1 - energyKW/1000), StepSeconds: 4,
		Class:   sdk.Plan{PowerKW: 5, MaxStartsPerMin: 200, MeanRunMin: 1},
		Utility: newCurve("uniform", 150), Signal: chain,
	}
	problem.Penalty = control.EvenPenalty(problem) * math.Exp2(octave)
	return problem
}

// atStakeUSD is the part of the objective that a policy can change.
func atStakeUSD(outcome control.Outcome) float64 {
	return outcome.Problem.Penalty*outcome.Assessment.SquaredErrorKW2 + outcome.Assessment.UtilityLossUSDPerH
}

func thetaOf(solution sdk.Solution) []float64 {
	d := solution.Details
	return []float64{d["theta1"], d["theta2"], d["theta3"], d["theta4"]}
}

func sigmoidTable(problem sdk.Problem, theta []float64) (prices []float64) {
	for row := range problem.Window.Rows {
		for state, y := range problem.Signal.Values {
			errorKW := problem.Window.Count(row)*problem.Class.PowerKW - problem.EnergyKW - problem.ReserveKW*y
			exponent := theta[0]*errorKW + theta[1]*y + theta[2]*float64(problem.Signal.Directions[state]) + theta[3]
			prices = append(prices, problem.Utility.MaxUSDPerMWh/(1+math.Exp(exponent)))
		}
	}
	return prices
}

// The figures come from a direct search over θ in an independent numpy implementation.
func TestAPIFindsTheBestSigmoidsOfTheReference(t *testing.T) {
	for penalty, want := range map[float64]float64{0.01: -3.5012, 0.05: -3.0223, 0.2: -1.7904} {
		problem := baseCase(1)
		problem.Penalty, problem.Class.MaxStartsPerMin, problem.Utility = penalty, 100, newCurve("uniform", 100)
		outcome := optimise(t, newSolver("api", nil), problem)
		checkClose(t, fmt.Sprint("the objective at κ = ", penalty), outcome.Assessment.ObjectiveUSDPerH, want, 1e-4)

		for state, price := range sigmoidTable(outcome.Problem, thetaOf(outcome.Solution)) {
			if got := outcome.Solution.PricesUSDPerMWh[state]; !scalar.EqualWithinAbs(got, price, 1e-9) {
				t.Fatalf("state %d has the price %v, but the reported θ gives %v", state, got, price)
			}
		}
	}
}

func TestDirectSearchCannotImproveOnAPI(t *testing.T) {
	for _, octave := range []float64{2, -6} {
		problem := campus(150, 100, octave, newChain(settings{"levels": 2, "keep": 0.1}))
		outcome := optimise(t, newSolver("api", nil), problem)
		process, found := must(control.NewProcess(outcome.Problem)), thetaOf(outcome.Solution)
		objective := func(factors []float64) float64 {
			theta := slices.Clone(found)
			for i := range theta {
				theta[i] *= factors[i]
			}
			if err := process.SetPrices(sigmoidTable(outcome.Problem, theta)); err != nil {
				t.Error(err)
			}
			return must(process.Assess(context.Background())).ObjectiveUSDPerH
		}
		best := must(optimize.Minimize(optimize.Problem{Func: objective}, []float64{1, 1, 1, 1},
			&optimize.Settings{FuncEvaluations: 150}, &optimize.NelderMead{}))
		process.Close()
		if saved := (outcome.Assessment.ObjectiveUSDPerH - best.F) / atStakeUSD(outcome); !(saved <= 5e-4) {
			t.Errorf("at octave %v, Nelder–Mead saves a further %.2g of the tracking cost and utility loss", octave, saved)
		}
	}
}

func TestAPIConvergesNearTheOptimum(t *testing.T) {
	coarse := newChain(settings{"levels": 8, "keep": 0.15, "turn": 0.01, "pull": 0.03})
	problems := map[string]sdk.Problem{"the campus": campus(700, 300, -6, newChain(nil)), "a lattice": baseCase(10)}
	for _, octave := range []float64{8, 3, -3, -9, -16} {
		problems[fmt.Sprint("the campus at octave ", octave)] = campus(700, 300, octave, coarse)
	}
	for name, curve := range map[string]sdk.Curve{
		"triangular": newCurve("triangular", 500), "normal": newCurve("normal", 500), "exponential": newCurve("exponential", 500),
		"empirical": tableCurve([][]float64{{100, 0.7}, {150, 0.7}, {300, 0.2}, {500, 0}}),
	} {
		problem := baseCase(1)
		problem.Utility, problem.Signal = curve, coarse
		problems[name] = problem
	}
	coarse.Directions = nil
	problems["no directions"] = campus(700, 300, -4, coarse)

	for name, problem := range problems {
		t.Run(name, func(t *testing.T) {
			got, best := optimise(t, newSolver("api", nil), problem), optimise(t, newSolver("continuous", nil), problem)
			if excess := (got.Assessment.ObjectiveUSDPerH - best.Assessment.ObjectiveUSDPerH) / atStakeUSD(best); !(excess >= -1e-4 && excess <= 0.1) {
				t.Errorf("the sigmoid adds %.3g of the optimum's tracking cost and utility loss", excess)
			}
			if name == "a lattice" && got.Problem.Window.Spacing == 1 {
				t.Error("the problem is not on a lattice")
			}
			if theta := thetaOf(got.Solution); theta[0] >= 0 || (theta[2] == 0) != (name == "no directions") {
				t.Errorf("θ is %v", theta)
			}
		})
	}
}

func TestSolversSayWhenTheyHaveNotConverged(t *testing.T) {
	for _, name := range []string{"api", "lp", "continuous"} {
		solution := must(control.Optimise(context.Background(), newSolver(name, settings{"max_iterations": 1}), baseCase(1))).Solution
		if solution.Converged || solution.Iterations != 1 || !strings.Contains(solution.Status, "stopped after 1") {
			t.Errorf("%s reports converged = %v after %d iterations: %s", name, solution.Converged, solution.Iterations, solution.Status)
		}
	}
}

func TestAPIStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := control.Optimise(ctx, newSolver("api", nil), baseCase(1)); !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v", err)
	}
}
