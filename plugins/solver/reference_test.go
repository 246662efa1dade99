package solver_test

import (
	"encoding/csv"
	"os"
	"strconv"
	"testing"

	"github.com/regbid/regbid/sdk"
)

// referenceCase is a row of testdata/evaluations.csv, whose figures come from an independent numpy implementation.
type referenceCase map[string]string

func (r referenceCase) number(column string) float64 { return must(strconv.ParseFloat(r[column], 64)) }

func (r referenceCase) problem() sdk.Problem {
	return sdk.Problem{
		EnergyKW: r.number("energy_kw"), ReserveKW: r.number("reserve_kw"),
		Penalty: r.number("penalty"), StepSeconds: r.number("step_seconds"),
		Class: sdk.Plan{
			PowerKW: r.number("power_kw"), MaxStartsPerMin: r.number("max_starts_per_min"), MeanRunMin: r.number("mean_run_min"),
		},
		Utility: newCurve(r["distribution"], r.number("max_usd_per_mwh")),
		Signal: newChain(settings{
			"levels": r.number("levels"), "keep": r.number("keep"), "turn": r.number("turn"), "pull": r.number("pull"),
		}),
	}
}

func eachReferenceCase(t *testing.T, check func(*testing.T, referenceCase)) {
	file := must(os.Open("testdata/evaluations.csv"))
	defer file.Close()
	rows := must(csv.NewReader(file).ReadAll())
	for _, row := range rows[1:] {
		reference := referenceCase{}
		for i, column := range rows[0] {
			reference[column] = row[i]
		}
		t.Run(reference["case"], func(t *testing.T) { check(t, reference) })
	}
}

func TestLPMatchesTheReference(t *testing.T) {
	eachReferenceCase(t, func(t *testing.T, reference referenceCase) {
		problem := reference.problem()
		outcome := optimise(t, newSolver("lp", settings{"price_steps": reference.number("price_steps")}), problem)
		for name, got := range figuresOf(outcome.Assessment, problem.Penalty) {
			tolerance := 1e-4
			if name == "objective_usd" {
				tolerance = 1e-5
			}
			checkClose(t, name, got, reference.number(name), tolerance)
		}
		c := outcome.Solution.Certificate
		if !(c.PrimalResidual <= 1e-4 && c.DualResidual <= 1e-7 && c.GapUSDPerH <= 1e-5) {
			t.Errorf("the certificate has residuals %g and %g, and a gap of %g", c.PrimalResidual, c.DualResidual, c.GapUSDPerH)
		}
	})
}

func TestContinuousBeatsEveryGridOfTheReference(t *testing.T) {
	eachReferenceCase(t, func(t *testing.T, reference referenceCase) {
		got := optimise(t, newSolver("continuous", nil), reference.problem()).Assessment.ObjectiveUSDPerH
		if want := reference.number("objective_usd"); got > want {
			t.Errorf("the objective is %.9g, above the grid's %.9g", got, want)
		}
		if reference["price_steps"] == "400" {
			checkClose(t, "the objective", got, reference.number("objective_usd"), 1e-5)
		}
	})
}

func TestWideningTheWindowChangesNothing(t *testing.T) {
	eachReferenceCase(t, func(t *testing.T, reference referenceCase) {
		problem := reference.problem()
		for _, solver := range []sdk.Solver{newSolver("lp", nil), newSolver("continuous", nil)} {
			chosen := optimise(t, solver, problem)
			wide := sdk.Window{First: 0, Rows: chosen.Problem.Window.First + chosen.Problem.Window.Rows + 60, Spacing: 1}
			want := figuresOf(inWindow(solver, problem, wide), problem.Penalty)
			for name, got := range figuresOf(chosen.Assessment, problem.Penalty) {
				checkClose(t, name, got, want[name], 1e-5)
			}
		}
	})
}
