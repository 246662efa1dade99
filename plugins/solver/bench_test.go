package solver_test

import (
	"fmt"
	"testing"

	"github.com/regbid/regbid/sdk"
)

func BenchmarkBaseCase(b *testing.B) {
	for _, name := range []string{"lp", "continuous"} {
		b.Run(name, func(b *testing.B) { benchmarkOptimise(b, newSolver(name, nil), baseCase(1)) })
	}
}

func BenchmarkCampus(b *testing.B) {
	for _, penalty := range []float64{0.0003, 0.003, 0.1} {
		problem := sdk.Problem{
			EnergyKW: 700, ReserveKW: 300, Penalty: penalty, ShadowUSDPerMWh: 45, StepSeconds: 4,
			Class:   sdk.Plan{PowerKW: 5, MaxStartsPerMin: 200, MeanRunMin: 1},
			Utility: newCurve("uniform", 150), Signal: newChain(nil),
		}
		b.Run(fmt.Sprint("penalty=", penalty), func(b *testing.B) { benchmarkOptimise(b, newSolver("continuous", nil), problem) })
	}
}

func BenchmarkScale(b *testing.B) {
	for _, scale := range []float64{10, 100, 1000} {
		b.Run(fmt.Sprint(50*scale), func(b *testing.B) { benchmarkOptimise(b, newSolver("continuous", nil), baseCase(scale)) })
	}
}
