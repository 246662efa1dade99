//go:build unix

package backtests

import (
	"runtime"
	"syscall"
	"testing"
	"time"

	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/plugins"
	"github.com/regbid/regbid/sdk"
)

const yearHours = 8784

// BenchmarkYear times a year of the example on cached assessments, against the bare
// simulation of its 7.9 million steps: sdk.Follow on a signal that is drawn already.
func BenchmarkYear(b *testing.B) {
	for _, c := range []struct {
		name       string
		start      time.Time
		strategies []string
		seeds      int
	}{
		{"ranked/pjm-2025", november, []string{"ranked"}, 1},
		{"ranked/pjm-2012", june.AddDate(-2, 0, 0), []string{"ranked"}, 1},
		{"all/pjm-2012", june.AddDate(-2, 0, 0), nil, 0},
	} {
		b.Run(c.name, func(b *testing.B) {
			bench := newBench(b)
			bench.storeMarket(seeded(1), c.start, yearHours)
			// Reserve is dear enough that nearly every hour is sold, and so simulated.
			bench.storeHours("rt", "reg_capacity", "", c.start, uniform(seeded(2), yearHours, 20, 60)...)
			request := host.BacktestRequest{Scenario: bench.scenario(host.ExampleScenario()),
				From: c.start, To: hoursAfter(c.start, yearHours), Strategies: c.strategies, Seeds: c.seeds}
			sold := bench.run(request).Strategies["ranked"].HoursSold
			bare := bareYear(bench, request.Scenario)
			var whole, simulating stopwatch
			for b.Loop() {
				whole.time(func() { bench.run(request) })
				b.StopTimer()
				simulating.time(bare)
				b.StartTimer()
			}
			b.ReportMetric(whole.wall/simulating.wall, "x-bare")
			b.ReportMetric(whole.cpu/simulating.cpu, "x-bare-cpu")
			b.ReportMetric(whole.cpu/float64(b.N), "cpu-s")
			b.ReportMetric(float64(sold), "hours-sold")
		})
	}
}

// stopwatch adds up seconds. Those of the processor hold on a busy machine too.
type stopwatch struct{ wall, cpu float64 }

func (s *stopwatch) time(work func()) {
	cpu := func() float64 {
		var usage syscall.Rusage
		_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // It fails only for bad arguments.
		return float64(usage.Utime.Nano()+usage.Stime.Nano()) / 1e9
	}
	start, used := time.Now(), cpu()
	work()
	s.wall, s.cpu = s.wall+time.Since(start).Seconds(), s.cpu+cpu()-used
}

// bareYear returns a function that runs one of the example's policies for a year, an hour at a time.
func bareYear(b *bench, scenario host.Scenario) func() {
	ctx := b.Context()
	table, err := b.session.Policy(ctx, host.BidRequest{RankRequest: host.RankRequest{Scenario: scenario}, EnergyKW: 600, ReserveKW: 400})
	b.must(err)
	policy := sdk.Policy{FirstKW: table.LoadsKW[0], StepKW: table.LoadsKW[1] - table.LoadsKW[0], SignalStates: len(table.States)}
	for row := range table.LoadsKW {
		for _, state := range table.States {
			policy.PricesUSDPerMWh = append(policy.PricesUSDPerMWh, state.PricesUSDPerMWh[row])
		}
	}
	var states [][]int
	config := sdk.Config{StepSeconds: 4}
	for _, component := range plugins.Builtins() {
		switch component.Name {
		case "tdmc":
			config.Settings, _ = sdk.Resolve(component.Settings, nil)
			model, err := component.NewSignal(ctx, config)
			b.must(err)
			paths, err := model.Sample(ctx, sdk.SampleRequest{Seed: 1, Paths: 24, Steps: 900})
			b.must(err)
			states, err = model.States(ctx, paths)
			b.must(err)
		case "uniform":
			config.Settings, _ = sdk.Resolve(component.Settings, map[string]any{"max_usd_per_mwh": 150})
			distribution, err := component.NewUtility(ctx, config)
			b.must(err)
			config.Utility, err = sdk.Tabulate(ctx, distribution)
			b.must(err)
		}
	}
	class, err := sdk.DutyCycle(sdk.Plan{PowerKW: 5, MaxStartsPerMin: 200, MeanRunMin: 1}, config)
	b.must(err)
	return func() {
		fleet, err := class.Start(ctx, sdk.StartRequest{Seeds: []uint64{1}, PriceUSDPerMWh: 60})
		b.must(err)
		for hour := range yearHours {
			_, err := sdk.Follow(ctx, fleet, sdk.Course{Policies: []sdk.Policy{policy}, SignalStates: states[hour%24:][:1]})
			b.must(err)
		}
	}
}

// BenchmarkMemory reports how the live heap near a run's end grows with the period, for one strategy.
func BenchmarkMemory(b *testing.B) {
	bench := newBench(b)
	bench.storeMarket(seeded(1), november, 3*yearHours)
	liveBytes := func(hours int) (live float64) {
		bench.progress = func(done int) {
			if live == 0 && done >= hours-30*24 {
				var stats runtime.MemStats
				runtime.GC()
				runtime.ReadMemStats(&stats)
				live = float64(stats.HeapAlloc)
			}
		}
		bench.run(host.BacktestRequest{Scenario: bench.scenario(quick), From: november, To: hoursAfter(november, hours), Strategies: []string{"ranked"}, Seeds: 1})
		return live
	}
	for b.Loop() {
		b.ReportMetric((liveBytes(3*yearHours)-liveBytes(yearHours))/(2*yearHours), "live-B/hour")
	}
}
