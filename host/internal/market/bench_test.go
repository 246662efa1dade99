package market

import (
	"context"
	"testing"
	"time"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/draw"
)

// BenchmarkSpeedSimulation simulates hours of the 1 MW campus in closed loop, in a batch such as a ranking's, and scores them under pjm-2012.
func BenchmarkSpeedSimulation(b *testing.B) {
	const buildings, steps, levels = 5, 4*900 + 150, 30
	uniform := sdk.Curve{MaxUSDPerMWh: 150, Shares: make([]float64, 6001), ValuesUSDPerMWh: make([]float64, 6001)}
	for i := range uniform.Shares {
		u := float64(i) / 6000
		uniform.Shares[i], uniform.ValuesUSDPerMWh[i] = 1-u, 75*(1-u*u)
	}
	class, err := sdk.DutyCycle(sdk.Plan{PowerKW: 5, MaxStartsPerMin: 200, MeanRunMin: 1}, sdk.Config{StepSeconds: 4, Utility: uniform})
	if err != nil {
		b.Fatal(err)
	}
	// A proportional policy for the bid (600, 300), which scores about as a ranking's do.
	policy := sdk.Policy{StepKW: 5, SignalStates: 2*levels + 1}
	for row := range 240 {
		for state := range policy.SignalStates {
			targetKW := 600 + 300*float64(state-levels)/levels
			policy.PricesUSDPerMWh = append(policy.PricesUSDPerMWh, min(max(150*(1-targetKW/1000)+0.3*(5*float64(row)-targetKW), 0), 150))
		}
	}
	course, request := sdk.Course{Policies: []sdk.Policy{policy}}, sdk.StartRequest{PriceUSDPerMWh: 60}
	signals := make([][]float64, buildings)
	for i := range signals {
		stream, states, level, direction := draw.New(uint64(i)), make([]int, steps), 0, 1
		for step := range states {
			if stream.Float64() < 0.05 || level*direction == levels {
				direction = -direction
			}
			if stream.Float64() < 0.5 && level*direction < levels {
				level += direction
			}
			states[step], signals[i] = level+levels, append(signals[i], float64(level)/levels)
		}
		course.SignalStates, request.Seeds = append(course.SignalStates, states), append(request.Seeds, uint64(i))
	}
	scorer := Scorer{Terms: ruleSet("pjm-2012").Terms, EnergyKW: 600, ReserveKW: 300, StepSeconds: 4}
	var simulating, scoring time.Duration
	meanScore := 0.0
	for b.Loop() {
		start := time.Now()
		fleet, _ := class.Start(context.Background(), request)
		traces, err := sdk.Follow(context.Background(), fleet, course)
		if err != nil {
			b.Fatal(err)
		}
		course.Spare = traces
		simulating, start, meanScore = simulating+time.Since(start), time.Now(), 0
		for i, trace := range traces {
			for first := 0; first < 4*900; first += 900 {
				meanScore += scorer.Hour(signals[i][first:], trace.LoadKW[first:])[0] / buildings / 4
			}
		}
		scoring += time.Since(start)
	}
	hours, stepNS := float64(b.N*buildings*4), float64(simulating)/float64(b.N*buildings*steps)
	b.ReportMetric(stepNS, "ns/closed-loop-step")
	b.ReportMetric(bareStepNS(b, class, request, course.Spare), "ns/class-step")
	b.ReportMetric(float64(scoring)/hours/(900*stepNS), "scoring/simulating")
	b.ReportMetric(meanScore, "score")
}

// bareStepNS times the class's step alone, on the prices that the traces recorded.
func bareStepNS(b *testing.B, class sdk.Appliance, request sdk.StartRequest, traces []sdk.Trace) float64 {
	steps, prices := len(traces[0].PricesUSDPerMWh), make([]float64, len(traces))
	start := time.Now()
	for range b.N {
		fleet, _ := class.Start(context.Background(), request)
		for step := range steps {
			for i := range prices {
				prices[i] = traces[i].PricesUSDPerMWh[step]
			}
			if _, err := fleet.Step(context.Background(), prices); err != nil {
				b.Fatal(err)
			}
		}
	}
	return float64(time.Since(start)) / float64(b.N*steps*len(traces))
}
