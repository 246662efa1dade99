package solver_test

import (
	"flag"
	"fmt"
	"testing"
)

var randomCases = flag.Uint64("cases", 15, "how many random problems of each size to solve")

// checkSolvers requires every solver to converge, and none to beat continuous.
func checkSolvers(t *testing.T, seed uint64, limits ranges, rivals ...string) {
	t.Run(fmt.Sprint(seed), func(t *testing.T) {
		problem, description := randomProblem(seed, limits)
		t.Log(description)
		best := optimise(t, newSolver("continuous", nil), problem)
		// The second term is for the problems with next to nothing at stake.
		slackUSD := 1e-4*atStakeUSD(best) + 1e-9*problem.Class.CapacityKW()*problem.Utility.MaxUSDPerMWh/1000
		for _, name := range rivals {
			got := optimise(t, newSolver(name, nil), problem).Assessment.ObjectiveUSDPerH
			if !(best.Assessment.ObjectiveUSDPerH <= got+slackUSD) {
				t.Errorf("%s finds %.10g, below the %.10g of continuous", name, got, best.Assessment.ObjectiveUSDPerH)
			}
		}
	})
}

// Many appliances and long runs are tried apart, since together they take seconds each.
func TestSolversConvergeOnRandomProblems(t *testing.T) {
	for name, limits := range map[string]ranges{
		"large": {maxAppliances: 100_000, maxRunSteps: 20, maxLevels: 3},
		"slow":  {maxAppliances: 60, maxRunSteps: 2700, maxLevels: 3},
	} {
		t.Run(name, func(t *testing.T) {
			for seed := range *randomCases {
				checkSolvers(t, seed, limits, "lp", "api")
			}
		})
	}
}

// In these problems Newton's method alone moves some states' prices back and forth for ever.
func TestContinuousConvergesWhereThePriceSaturates(t *testing.T) {
	for _, seed := range []uint64{1297, 1334, 2199} {
		checkSolvers(t, seed, ranges{maxAppliances: 100_000, maxRunSteps: 100, maxLevels: 6}, "lp")
	}
}

// In these problems h is so large that lp's last tolerance lies below its rounding error.
func TestLPConvergesWhenAppliancesRunForHours(t *testing.T) {
	for _, seed := range []uint64{11, 83} {
		checkSolvers(t, seed, ranges{maxAppliances: 300, maxRunSteps: 3600, maxLevels: 4}, "lp")
	}
}

// In this problem a step of the price grid is many times A, and an early policy's h does not settle.
func TestLPGoesOnAfterAnEvaluationThatDoesNotSettle(t *testing.T) {
	checkSolvers(t, 1174, ranges{maxAppliances: 100_000, maxRunSteps: 100, maxLevels: 6}, "lp")
}

// In these problems the quickest way to raise the load is a price that falls with it.
func TestAPIKeepsThePriceRisingWithTheLoad(t *testing.T) {
	for _, seed := range []uint64{2435, 2531} {
		problem, _ := randomProblem(seed, ranges{maxAppliances: 100_000, maxRunSteps: 100, maxLevels: 6})
		got, best := optimise(t, newSolver("api", nil), problem), optimise(t, newSolver("continuous", nil), problem)
		checkClose(t, "the objective", got.Assessment.ObjectiveUSDPerH, best.Assessment.ObjectiveUSDPerH, 1e-3)
	}
}
