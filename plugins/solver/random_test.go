package solver_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/control"
)

// ranges bounds the random problems, and so the time that they take.
type ranges struct {
	maxAppliances, maxRunSteps float64
	maxLevels                  int
}

// dice draws the parts of a problem.
type dice struct{ *rand.Rand }

func (d dice) logUniform(low, high float64) float64 { return low * math.Pow(high/low, d.Float64()) }

func pick[T any](d dice, choices ...T) T { return choices[d.IntN(len(choices))] }

// randomProblem returns the problem of a seed, and a description that is enough to rebuild it by hand.
func randomProblem(seed uint64, limits ranges) (sdk.Problem, string) {
	d := dice{rand.New(rand.NewPCG(seed, 0))}
	appliances := d.logUniform(3, limits.maxAppliances)
	runSteps := pick(d, 1, d.logUniform(1, 30), d.logUniform(1, limits.maxRunSteps), d.logUniform(1, limits.maxRunSteps))
	problem := sdk.Problem{StepSeconds: 4, Class: sdk.Plan{PowerKW: d.logUniform(0.1, 100), MeanRunMin: runSteps * 4 / 60}}
	problem.Class.MaxStartsPerMin = appliances / problem.Class.MeanRunMin

	capacityKW, sliver := problem.Class.CapacityKW(), d.logUniform(1e-3, 0.1)
	problem.EnergyKW = capacityKW * pick(d, sliver, 1-sliver, d.Float64(), d.Float64())
	roomKW := min(problem.EnergyKW, capacityKW-problem.EnergyKW)
	problem.ReserveKW = pick(d, roomKW, roomKW*d.Float64(), roomKW*d.logUniform(1e-3, 1), problem.EnergyKW)

	var curveName, chainName string
	problem.Utility, curveName = d.curve()
	problem.Signal, chainName = d.chain(limits.maxLevels)
	problem.ShadowUSDPerMWh = pick(d, 0, problem.Utility.PriceUSDPerMWh(problem.EnergyKW/capacityKW))
	hardness := d.logUniform(1e-7, 1e5)
	problem.Penalty = hardness * control.EvenPenalty(problem)
	return problem, fmt.Sprintf("%.4g appliances of %.3g kW that run %.4g steps, A = %.4g C, R = %.4g C, penalty %.3g = %.2g × even, shadow %.4g, %s, %s",
		appliances, problem.Class.PowerKW, runSteps, problem.EnergyKW/capacityKW, problem.ReserveKW/capacityKW,
		problem.Penalty, hardness, problem.ShadowUSDPerMWh, curveName, chainName)
}

func (d dice) curve() (sdk.Curve, string) {
	highest := d.logUniform(10, 5000)
	name := pick(d, "uniform", "triangular", "normal", "exponential", "empirical", "empirical")
	if name != "empirical" {
		return newCurve(name, highest), fmt.Sprintf("%s to %.4g", name, highest)
	}
	// Stretches that are flat, steep or neither follow each other.
	rows := [][]float64{{0, 1}}
	for price, share, left := 0.0, 1.0, 2+d.IntN(5); left > 0; left-- {
		price += highest * pick(d, d.logUniform(1e-5, 1e-2), d.logUniform(0.05, 0.4))
		if share *= pick(d, 1, d.Float64(), d.Float64()); left == 1 {
			share = 0
		}
		rows = append(rows, []float64{price, share})
	}
	return tableCurve(rows), fmt.Sprintf("empirical %.5g", rows)
}

func tableCurve(rows [][]float64) sdk.Curve {
	component, config := builtin("empirical", settings{"table": rows})
	return must(sdk.Tabulate(context.Background(), must(component.NewUtility(context.Background(), config))))
}

func (d dice) chain(maxLevels int) (sdk.Chain, string) {
	levels := 1 + d.IntN(maxLevels)
	switch name := pick(d, "tdmc", "tdmc", "markov", "markov", "ar", "cycle", "constant"); name {
	case "tdmc":
		keep := d.logUniform(0.05, 0.9)
		given := settings{"levels": levels, "keep": keep, "turn": d.logUniform(0.001, 0.1), "pull": keep * d.Float64()}
		return newChain(given), fmt.Sprintf("tdmc %v", given)
	case "cycle":
		period := pick(d, 2, 3, 2+d.IntN(4*maxLevels))
		return cycleChain(period), fmt.Sprint("a cycle of ", period)
	case "constant":
		y := pick(d, 0, -1, 1, 2*d.Float64()-1)
		return sdk.Chain{Values: []float64{y}, Moves: [][]sdk.Move{{{To: 0, Probability: 1}}}}, fmt.Sprintf("a constant %.3g", y)
	default:
		component, config := builtin(name, settings{"levels": levels})
		config.History = d.history()
		model := must(component.NewSignal(context.Background(), config))
		return must(model.Chain(context.Background())), fmt.Sprintf("%s of %d levels", name, levels)
	}
}

// cycleChain goes round a cosine with no randomness, and has no Directions.
func cycleChain(period int) (chain sdk.Chain) {
	for state := range period {
		chain.Values = append(chain.Values, math.Cos(2*math.Pi*float64(state)/float64(period)))
		chain.Moves = append(chain.Moves, []sdk.Move{{To: (state + 1) % period, Probability: 1}})
	}
	return chain
}

// history generates some hours of a smooth signal that saturates.
func (d dice) history() []sdk.Segment {
	values, noise := make([]float64, 900*(2+d.IntN(10))), d.logUniform(0.005, 0.04)
	var level, speed float64
	for i := range values {
		speed = 0.85*speed - 0.003*level + noise*d.NormFloat64()
		level += speed
		values[i] = min(max(level+0.5*math.Sin(float64(i)/100), -1), 1)
	}
	return []sdk.Segment{{Values: values}}
}
