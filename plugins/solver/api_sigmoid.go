package solver

import (
	"math"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/control"
)

// vector is θ, or the features that θ multiplies: the tracking error
// n·r − A − R·y in kW, the signal y, its direction d, and one.
type vector [4]float64

func (v *vector) dot(w *vector) float64 { return v[0]*w[0] + v[1]*w[1] + v[2]*w[2] + v[3]*w[3] }

// sigmoidPrice is u = U_M/(1 + exp(θ·features)).
func sigmoidPrice(maxUSDPerMWh float64, theta, features *vector) float64 {
	return maxUSDPerMWh / (1 + math.Exp(theta.dot(features)))
}

// featuresOf returns the features of each of the problem's states.
func featuresOf(problem sdk.Problem) []vector {
	features := make([]vector, 0, problem.States())
	for row := range problem.Window.Rows {
		excessKW := problem.Window.Count(row)*problem.Class.PowerKW - problem.EnergyKW
		for state, y := range problem.Signal.Values {
			direction := 0
			if len(problem.Signal.Directions) > 0 {
				direction = problem.Signal.Directions[state]
			}
			features = append(features, vector{excessKW - problem.ReserveKW*y, y, float64(direction), 1})
		}
	}
	return features
}

// firstTheta is the paper's (−1, 1, 0, 0), scaled to the problem. That start
// suits a building that is held at A by half the highest price, and follows
// 30 kW of reserve hard with up to 10 kW of starts in a step. Elsewhere it
// would leave the price at a bound, where the search is slow.
func firstTheta(problem sdk.Problem) vector {
	const paperStartsKW, paperReserveKW = 10, 30
	startsKW := problem.Class.MaxStartsPerMin * problem.Class.PowerKW * problem.StepSeconds / 60
	size := max(startsKW/paperStartsKW, problem.ReserveKW/paperReserveKW)
	hardness := 1.0
	if even := control.EvenPenalty(problem); problem.Penalty < even {
		hardness = math.Sqrt(problem.Penalty / even)
	}
	steady := problem.Utility.PriceUSDPerMWh(problem.EnergyKW/problem.Class.CapacityKW()) / problem.Utility.MaxUSDPerMWh
	steady = min(max(steady, 1e-3), 1-1e-3)
	return vector{-hardness / size, hardness, 0, math.Log(1/steady - 1)}
}
