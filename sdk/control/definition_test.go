package control_test

import (
	"context"
	"flag"
	"math"
	"os"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/control"
)

// TestMain fixes rapid's seed, unless -rapid.seed gives another.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

// drawProblem has uniform values, a dense chain, and a window that the load never reaches the top of.
func drawProblem(t *rapid.T, fewestAppliances, mostAppliances float64) sdk.Problem {
	number := func(name string, low, high float64) float64 { return rapid.Float64Range(low, high).Draw(t, name) }
	appliances, runMin, highest := number("appliances", fewestAppliances, mostAppliances), number("run", 4.0/60, 2), number("U_M", 10, 1000)
	problem := sdk.Problem{
		Penalty: 1, StepSeconds: 4,
		Class:   sdk.Plan{PowerKW: number("power", 0.5, 20), MaxStartsPerMin: appliances / runMin, MeanRunMin: runMin},
		Utility: sdk.Curve{MaxUSDPerMWh: highest, Shares: []float64{1, 0}, ValuesUSDPerMWh: []float64{highest / 2, 0}},
		Window:  sdk.Window{Rows: int(appliances + 8*math.Sqrt(appliances) + 10), Spacing: 1},
	}
	problem.EnergyKW, problem.ReserveKW = problem.Class.CapacityKW()/2, problem.Class.CapacityKW()/4
	states := rapid.IntRange(1, 4).Draw(t, "states")
	for range states {
		weights := rapid.SliceOfN(rapid.Float64Range(0.01, 1), states, states).Draw(t, "weights")
		var moves []sdk.Move
		for to, weight := range weights {
			moves = append(moves, sdk.Move{To: to, Probability: weight / floats.Sum(weights)})
		}
		problem.Signal.Values, problem.Signal.Moves = append(problem.Signal.Values, number("y", -1, 1)), append(problem.Signal.Moves, moves)
	}
	return problem
}

func processOf(t *rapid.T, problem sdk.Problem) *control.Process {
	process, err := control.NewProcess(problem)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(process.Close)
	return process
}

// stepLaws returns the laws of the survivors and of the starts.
func stepLaws(problem sdk.Problem, count, price float64) (distuv.Binomial, distuv.Poisson) {
	class := problem.Class
	stay := math.Exp(-problem.StepSeconds / 60 / class.MeanRunMin)
	share := 1 - price/problem.Utility.MaxUSDPerMWh
	return distuv.Binomial{N: count, P: stay}, distuv.Poisson{Lambda: class.MaxStartsPerMin * share * (1 - stay) * class.MeanRunMin}
}

func TestExactStepIsBinomialPlusPoisson(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		problem := drawProblem(t, 1, 60)
		reach := problem.Window.Rows
		window := sdk.Window{First: rapid.IntRange(0, reach/2).Draw(t, "first"), Rows: rapid.IntRange(3, reach).Draw(t, "rows"), Spacing: 1}
		problem.Window = window
		row := rapid.IntRange(0, window.Rows-1).Draw(t, "row")
		price := problem.Utility.MaxUSDPerMWh * float64(rapid.IntRange(0, 20).Draw(t, "price")) / 20
		survivors, starts := stepLaws(problem, window.Count(row), price)

		want, squaredError := make([]float64, window.Rows), 0.0
		for started := range reach {
			startChance := starts.Prob(float64(started))
			if starts.Lambda <= 0 { // distuv has no Poisson law of mean zero.
				startChance = float64(1 - min(started, 1))
			}
			for survived := range int(survivors.N) + 1 {
				chance, next := startChance*survivors.Prob(float64(survived)), survived+started
				want[min(max(next-window.First, 0), window.Rows-1)] += chance
				errorKW := float64(next)*problem.Class.PowerKW - problem.EnergyKW - problem.ReserveKW*problem.Signal.Values[0]
				squaredError += chance * errorKW * errorKW
			}
		}
		process := processOf(t, problem)
		if got := process.NextRows(row, price); !(floats.Distance(got, want, 1) <= 1e-9) {
			t.Errorf("the step is %v, want %v", got, want)
		}
		highest := problem.Utility.MaxUSDPerMWh
		utility := problem.Class.CapacityKW() * (highest*highest - price*price) / (2000 * highest)
		if got := process.Cost(row, 0, price); !(math.Abs(got-(squaredError-utility)) <= 1e-9*(squaredError+utility)) {
			t.Errorf("the cost is %v, want %v", got, squaredError-utility)
		}
	})
}

func TestLatticeStepHasTheExactMeanAndVariance(t *testing.T) {
	onLattice := 0
	rapid.Check(t, func(t *rapid.T) {
		problem := drawProblem(t, 3000, 100_000)
		problem.Window = control.ChooseWindow(problem)
		window := problem.Window
		row := rapid.IntRange(window.Rows/4, 3*window.Rows/4).Draw(t, "row")
		// A price that holds the load between half and one and a half times the present one.
		share := min(1, rapid.Float64Range(0.5, 1.5).Draw(t, "pull")*window.Count(row)*problem.Class.PowerKW/problem.Class.CapacityKW())
		price := (1 - share) * problem.Utility.MaxUSDPerMWh
		chances := processOf(t, problem).NextRows(row, price)
		if chances[0] > 0 || chances[window.Rows-1] > 0 {
			t.Skip("the step reaches the window's edge")
		}
		counts := make([]float64, window.Rows)
		for i := range counts {
			counts[i] = window.Count(i)
		}
		survivors, starts := stepLaws(problem, window.Count(row), price)
		wantMean, wantVariance := survivors.Mean()+starts.Mean(), survivors.Variance()+starts.Variance()
		mean, variance := stat.PopMeanVariance(counts, chances)
		if floats.Min(chances) < 0 || !scalar.EqualWithinAbs(floats.Sum(chances), 1, 1e-12) || !(math.Abs(mean/wantMean-1) <= 1e-10 && math.Abs(variance/wantVariance-1) <= 1e-8) {
			t.Errorf("on %+v the step has mean %v and variance %v, want %v and %v", window, mean, variance, wantMean, wantVariance)
		}
		if window.Spacing > 1 {
			onLattice++
		}
	})
	if onLattice == 0 {
		t.Error("no problem was on a lattice")
	}
}

// assessAnyPolicy assesses a price table with no structure at all.
func assessAnyPolicy(t *rapid.T) (sdk.Problem, control.Assessment) {
	problem := drawProblem(t, 1, 40)
	tenths := rapid.SliceOfN(rapid.IntRange(0, 10), 1, 13).Draw(t, "tenths")
	prices := make([]float64, problem.States())
	for state := range prices {
		prices[state] = problem.Utility.MaxUSDPerMWh * (float64(tenths[state%len(tenths)]) / 10)
	}
	process := processOf(t, problem)
	if err := process.SetPrices(prices); err != nil {
		t.Fatal(err)
	}
	assessment, err := process.Assess(context.Background())
	if err != nil {
		t.Fatal(err)
	}
	return problem, assessment
}

// Proposition 1: any policy has the mean load of its mean price.
func TestMeanLoadDependsOnTheMeanPriceAlone(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		problem, a := assessAnyPolicy(t)
		capacityKW := problem.Class.CapacityKW()
		if want := capacityKW * (1 - a.MeanPriceUSDPerMWh/problem.Utility.MaxUSDPerMWh); !(math.Abs(a.MeanLoadKW-want) <= 1e-5*capacityKW) {
			t.Errorf("the mean load is %v kW, want %v", a.MeanLoadKW, want)
		}
	})
}

// Proposition 2: against its mean price, any policy loses C·Var(u)/(2000·U_M) of utility.
func TestUtilityLossIsProportionalToThePricesVariance(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		problem, a := assessAnyPolicy(t)
		highest := problem.Utility.MaxUSDPerMWh
		perSquare := problem.Class.CapacityKW() / (2000 * highest)
		steadyUSD := perSquare * (highest*highest - a.MeanPriceUSDPerMWh*a.MeanPriceUSDPerMWh)
		for _, got := range []float64{a.UtilityLossUSDPerH, steadyUSD - a.UtilityUSDPerH} {
			if want := perSquare * a.PriceVariance; !(math.Abs(got-want) <= 1e-9*perSquare*highest*highest) {
				t.Errorf("the loss is %v $/h, want %v", got, want)
			}
		}
	})
}
