package solver_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/regbid/regbid/sdk"
)

// denseProgram is g and P for each pair of a state and a price, at
// state·(priceSteps + 1) + price. It is built from the model's definition, for
// uniform values, and shares no code with package control.
type denseProgram struct {
	priceSteps int
	costs      []float64
	moves      [][]float64
}

func denseProgramOf(problem sdk.Problem, priceSteps int) denseProgram {
	const mostStarts = 60
	class, window, signals := problem.Class, problem.Window, len(problem.Signal.Values)
	stay, highest := math.Exp(-problem.StepSeconds/60/class.MeanRunMin), problem.Utility.MaxUSDPerMWh
	program := denseProgram{priceSteps: priceSteps}
	for pair := range problem.States() * (priceSteps + 1) {
		state, price := pair/(priceSteps+1), highest*float64(pair%(priceSteps+1))/float64(priceSteps)
		count, signal, share := window.First+state/signals, state%signals, float64(priceSteps-pair%(priceSteps+1))/float64(priceSteps)
		survivors := distuv.Binomial{N: float64(count), P: stay}
		starts := distuv.Poisson{Lambda: class.MaxStartsPerMin * share * (1 - stay) * class.MeanRunMin}

		capacityKW := class.MaxStartsPerMin * class.PowerKW * class.MeanRunMin
		cost, moves := -capacityKW*share*((price+highest)/2-problem.ShadowUSDPerMWh)/1000, make([]float64, problem.States())
		for started := range mostStarts {
			startChance := starts.Prob(float64(started))
			if share == 0 { // distuv has no Poisson law of mean zero.
				startChance = float64(1 - min(started, 1))
			}
			for survived := range count + 1 {
				chance, next := startChance*survivors.Prob(float64(survived)), survived+started
				errorKW := float64(next)*class.PowerKW - problem.EnergyKW - problem.ReserveKW*problem.Signal.Values[signal]
				cost += chance * problem.Penalty * errorKW * errorKW
				for _, move := range problem.Signal.Moves[signal] {
					moves[min(max(next-window.First, 0), window.Rows-1)*signals+move.To] += chance * move.Probability
				}
			}
		}
		program.costs, program.moves = append(program.costs, cost), append(program.moves, moves)
	}
	return program
}

// simplex solves the dual: the cheapest probabilities of the pairs that
// balance each state and sum to one. One balance is redundant, and gives way to the sum.
func (p denseProgram) simplex() (float64, error) {
	states := len(p.moves[0])
	matrix, right := mat.NewDense(states, len(p.costs), nil), make([]float64, states)
	for pair, moves := range p.moves {
		for to, chance := range moves {
			matrix.Set(to, pair, -chance)
		}
		from := pair / (p.priceSteps + 1)
		matrix.Set(from, pair, 1-moves[from])
		matrix.Set(0, pair, 1)
	}
	right[0] = 1
	// Any policy is a feasible basis. gonum's own search for one can end at a singular matrix.
	basis := make([]int, states)
	for state := range basis {
		basis[state] = state * (p.priceSteps + 1)
	}
	optimum, _, err := lp.Simplex(p.costs, matrix, right, 1e-9*floats.Norm(p.costs, math.Inf(1)), basis)
	return optimum, err
}

// verify recomputes a certificate's residuals and both objectives.
func (p denseProgram) verify(solution sdk.Solution, highest float64) (primal, dual, dualObjective float64) {
	c := solution.Certificate
	for pair, cost := range p.costs {
		primal = max(primal, c.AverageCostUSDPerH+c.RelativeCosts[pair/(p.priceSteps+1)]-cost-floats.Dot(p.moves[pair], c.RelativeCosts))
	}
	next := make([]float64, len(c.Probabilities))
	for state, probability := range c.Probabilities {
		pair := state*(p.priceSteps+1) + int(math.Round(solution.PricesUSDPerMWh[state]/highest*float64(p.priceSteps)))
		floats.AddScaled(next, probability, p.moves[pair])
		dualObjective += probability * p.costs[pair]
	}
	return primal, floats.Distance(next, c.Probabilities, 1), dualObjective
}

// smallProblem has a narrow window and no transient signal state, since gonum's simplex can cycle on states that are never visited.
func smallProblem(seed uint64) (problem sdk.Problem, priceSteps int) {
	d := dice{rand.New(rand.NewPCG(seed, 1))}
	runMin := d.logUniform(0.07, 0.4)
	wandering := sdk.Chain{Values: []float64{-1, 0.2, 1}, Moves: [][]sdk.Move{
		{{To: 0, Probability: 0.7}, {To: 1, Probability: 0.3}},
		{{To: 0, Probability: 0.2}, {To: 1, Probability: 0.4}, {To: 2, Probability: 0.4}},
		{{To: 0, Probability: 0.1}, {To: 2, Probability: 0.9}},
	}}
	problem = sdk.Problem{
		StepSeconds: 4, Utility: newCurve("uniform", d.logUniform(50, 1000)),
		Class:  sdk.Plan{PowerKW: d.logUniform(0.5, 10), MaxStartsPerMin: d.logUniform(5, 12) / runMin, MeanRunMin: runMin},
		Window: sdk.Window{First: d.IntN(3), Rows: 4 + d.IntN(3), Spacing: 1},
		Signal: pick(d, wandering, wandering, cycleChain(3), cycleChain(1)),
	}
	problem.EnergyKW = problem.Window.Count(problem.Window.Rows/2) * problem.Class.PowerKW
	problem.ReserveKW = problem.EnergyKW * d.Float64() / 2
	problem.Penalty = d.logUniform(1e-5, 1e-2) * problem.Utility.MaxUSDPerMWh / problem.Class.PowerKW
	problem.ShadowUSDPerMWh = pick(d, 0, problem.Utility.MaxUSDPerMWh/2)
	return problem, 1 + d.IntN(6)
}

func TestLPAgreesWithTheSimplexMethod(t *testing.T) {
	for seed := range uint64(30) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			problem, priceSteps := smallProblem(seed)
			solution := must(newSolver("lp", settings{"price_steps": priceSteps}).Solve(context.Background(), problem))
			program, c := denseProgramOf(problem, priceSteps), solution.Certificate
			optimum, err := program.simplex()
			if err != nil || !solution.Converged {
				t.Fatalf("simplex: %v; lp: %s", err, solution.Status)
			}
			small := 1e-7 * floats.Norm(program.costs, math.Inf(1))
			primal, dual, dualObjective := program.verify(solution, problem.Utility.MaxUSDPerMWh)
			if !(math.Abs(c.AverageCostUSDPerH-optimum) <= small && math.Abs(dualObjective-optimum) <= small) {
				t.Errorf("the certificate's objectives are %v and %v, but the simplex method finds %v", c.AverageCostUSDPerH, dualObjective, optimum)
			}
			if !(primal <= small && dual <= 1e-6) || floats.Min(c.Probabilities) < 0 || !scalar.EqualWithinAbs(floats.Sum(c.Probabilities), 1, 1e-12) {
				t.Errorf("the certificate is not feasible: its residuals are %g and %g", primal, dual)
			}
		})
	}
}

func TestTheCertificateOfAPoorPolicyShowsIt(t *testing.T) {
	shown := 0
	for seed := range uint64(30) {
		problem, priceSteps := smallProblem(seed)
		solution := must(newSolver("lp", settings{"price_steps": priceSteps, "max_iterations": 1}).Solve(context.Background(), problem))
		program, c := denseProgramOf(problem, priceSteps), solution.Certificate
		primal, dual, dualObjective := program.verify(solution, problem.Utility.MaxUSDPerMWh)
		small := 1e-9 * floats.Norm(program.costs, math.Inf(1))
		if !scalar.EqualWithinAbs(c.PrimalResidual, primal, small) || !scalar.EqualWithinAbs(c.DualResidual, dual, 1e-9) ||
			!scalar.EqualWithinAbs(c.GapUSDPerH, math.Abs(dualObjective-c.AverageCostUSDPerH), small) {
			t.Errorf("seed %d: it reports %g, %g and a gap of %g; the matrices give %g, %g and %g",
				seed, c.PrimalResidual, c.DualResidual, c.GapUSDPerH, primal, dual, dualObjective-c.AverageCostUSDPerH)
		}
		if primal > 1e4*small {
			shown++
		}
	}
	if shown < 15 {
		t.Errorf("only %d unfinished solves had a residual to report", shown)
	}
}
