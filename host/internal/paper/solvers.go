package paper

import (
	"context"
	"fmt"
	"math"
)

// worthless is a U_M that leaves no trace of utility in the objective's printed digits.
const worthless = 1e-6

// solverColumns are Table VII's, by their price steps.
var solverColumns = [...]struct {
	name       string
	priceSteps int
}{{"lp, m = 5", 5}, {"lp, m = 10", 10}, {"api", 0}}

var solverCases = []struct {
	name                                                 string
	energyKW, startsPerMin, maxCentsPerKWh, penaltyCents float64
	objectiveCents, minutes                              [len(solverColumns)]float64
}{
	{"B1", 50, 100, 10, 1, [...]float64{-349, -349.8, -351.2}, [...]float64{111, 186, 41}},
	{"B2", 50, 100, 10, 5, [...]float64{-305.2, -307, -306.5}, [...]float64{108, 144, 25}},
	{"B3", 50, 100, 10, 20, [...]float64{-193.4, -196.1, -193.2}, [...]float64{44, 196, 31}},
	{"B4", 100, 150, worthless, 1, [...]float64{11.7, 11.4, 11.7}, [...]float64{98, 235, 28}},
}

func (l *evaluator) solvers(ctx context.Context) (Section, error) {
	s := Section{Name: "Table VII", Title: "the objective J of the linear program and of approximate policy iteration", Notes: []string{
		"B1 to B3 have λ_M = 100 and κ = 1, 5 and 20. Their printed figures fit U_M = 10 ¢/kWh, which is used here, " +
			"and not the stated 50, as the last row for J shows.",
	}}
	var times Section
	for _, printed := range solverCases {
		e := baseCase()
		e.EnergyKW, e.classes = printed.energyKW, []class{{printed.startsPerMin, 1, 1}}
		e.maxCentsPerKWh, e.penaltyCents = printed.maxCentsPerKWh, printed.penaltyCents
		for i, column := range solverColumns {
			e.priceSteps = column.priceSteps
			got, err := l.evaluate(ctx, e)
			if err != nil {
				return Section{}, err
			}
			s.add(printed.name, objectiveOf(column.name), printed.objectiveCents[i], got.ObjectiveUSD*centsPerDollar)
			times.add(printed.name, quantity{"time, " + column.name, "s", 2}, 60*printed.minutes[i], got.solveTime.Seconds())
		}
	}
	stated := baseCase()
	stated.classes, stated.penaltyCents = []class{{100, 1, 1}}, 1
	got, err := l.evaluate(ctx, stated)
	if err != nil {
		return Section{}, err
	}
	s.add("B1, U_M = 50", objectiveOf(solverColumns[1].name), solverCases[0].objectiveCents[1], got.ObjectiveUSD*centsPerDollar)

	// In a steady state as many start as stop, so a step's variance is A·(1 − p²), with p = exp(−μ·Δt).
	floorKW2 := -100 * math.Expm1(-2.0/15)
	s.Notes = append(s.Notes, fmt.Sprintf("B4 has A = 100, λ_M = 150, κ = 1 and no utility, so J is the mean squared error in kW². "+
		"The printed figures lie below the %.1f kW² that one step's own randomness adds, so the paper's transition law must differ.", floorKW2))
	if l.times {
		s.Rows = append(s.Rows, times.Rows...)
		s.Notes = append(s.Notes, "Times are by the clock, on this machine and on the authors'.")
	} else {
		s.Notes = append(s.Notes, "The paper's solves took from 25 min to 3 h 55 min. --times sets this machine's beside them.")
	}
	return s, nil
}

func objectiveOf(solver string) quantity { return quantity{"J, " + solver, "¢", 1} }
