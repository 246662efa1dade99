package main

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/regbid/regbid/host"
)

// These time whole processes, on stores that hold no assessment, in units of B: one solve by the generic solver.

func speedScenario(name string) string { return filepath.Join("testdata", "speed", name+".toml") }

func (p *program) write(name, text string) string {
	path := filepath.Join(p.dir, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		p.b.Fatal(err)
	}
	return path
}

func (p *program) read(path string) string {
	text, err := os.ReadFile(path)
	if err != nil {
		p.b.Fatal(err)
	}
	return string(text)
}

// measure runs a command on copies of a store, or for "" on empty ones, and returns its last output.
func (p *program) measure(b *testing.B, store string, args ...string) (output []byte) {
	p.peakMB, p.processor = 0, 0
	var took time.Duration
	for b.Loop() {
		copied := p.emptyStore()
		if store != "" {
			p.write(filepath.Base(copied), p.read(store))
		}
		var once time.Duration
		output, once = p.run(0, copied, args...)
		took += once
	}
	baseline, _ := genericSolve()
	b.ReportMetric(took.Seconds()/float64(b.N)/baseline.Seconds(), "B")
	b.ReportMetric(p.processor.Seconds()/float64(b.N), "cpu-s")
	b.ReportMetric(baseline.Seconds(), "baseline-s")
	b.ReportMetric(p.peakMB, "peak-MB")
	return output
}

func BenchmarkFirstRanking(b *testing.B) {
	p := buildProgram(b)
	for _, name := range []string{"campus", "office", "water-heaters", "rooftops", "battery", "depot"} {
		b.Run(name, func(b *testing.B) { p.measure(b, "", "rank", "--example", name) })
	}
	for _, name := range []string{"runs-of-10", "runs-of-15", "zones", "mixed"} {
		b.Run(name, func(b *testing.B) { p.measure(b, "", "rank", "-s", speedScenario(name)) })
	}
}

// BenchmarkChangingYear backtests 2025 on a generated meter, weather, prices and signal.
func BenchmarkChangingYear(b *testing.B) {
	p, random := buildProgram(b), rand.New(rand.NewPCG(1, 2))
	var meter, weather strings.Builder
	first := time.Date(2024, 11, 1, 0, 0, 0, 0, time.UTC)
	spell := 0.0
	for at := first; at.Before(first.AddDate(1, 3, 0)); at = at.Add(time.Hour) {
		wave := func(part float64) float64 { return -math.Cos(2 * math.Pi * part) }
		spell = 0.98*spell + 0.6*random.NormFloat64()
		outdoorC := 16 + 11*wave(float64(at.YearDay()-20)/365) + 5*wave(float64(at.Hour()-9)/24) + spell
		loadKW := 1200 + 40*max(outdoorC-15, 0) + 40*random.NormFloat64()
		if at.Weekday()%6 != 0 && at.Hour() >= 12 {
			loadKW += 700
		}
		fmt.Fprintf(&meter, "%s,%.1f\n", at.Format(time.RFC3339), loadKW)
		fmt.Fprintf(&weather, "%s,%.1f\n", at.Format(time.RFC3339), outdoorC)
	}
	store := p.emptyStore()
	p.run(0, store, "generate", "--from", "2024-12-01", "--to", "2026-01-01")
	p.run(0, store, "import", "--meter", "hq", "--zone", "America/New_York", "--unit", "kw", p.write("meter.csv", "start,load\n"+meter.String()))
	p.run(0, store, "import", "--weather", "sky", "--zone", "America/New_York", "--unit", "c", p.write("weather.csv", "time,temperature\n"+weather.String()))
	for name, site := range map[string][]string{"office": {"--meter", "hq", "--weather", "sky"}, "rooftops": nil} {
		scenario, _ := p.run(0, store, append([]string{"init", "-", "--example", name}, site...)...)
		if site == nil {
			scenario = append(scenario, "\n[site]\nweather = \"sky\"\n"...)
		}
		path := p.write(name+".toml", string(scenario))
		b.Run(name, func(b *testing.B) {
			output := p.measure(b, store, "backtest", "-s", path, "--from", "2025-01-01", "--to", "2026-01-01", "--seeds", "1", "--format", "json")
			var result host.Backtest
			if err := json.Unmarshal(output, &result); err != nil {
				b.Fatal(err)
			}
			b.ReportMetric(float64(result.Strategies["ranked"].HoursSold), "hours-sold")
		})
	}
}

// BenchmarkTenTimesTheUnits ranks a class, and then one with ten times as many units.
func BenchmarkTenTimesTheUnits(b *testing.B) {
	p := buildProgram(b)
	example := func(name string) string {
		text, _ := p.run(0, p.emptyStore(), "init", "-", "--example", name)
		return string(text)
	}
	finite := strings.Replace(campusText, `"duty-cycle"`, "\"finite\"\ncount = 400", 1)
	heaters := strings.Replace(example("water-heaters"), "count = 1500", "count = 10000", 1)
	for _, c := range []struct {
		name, scenario string
		changes        []string
	}{
		{"duty-cycle", campusText, []string{"min = 200", "min = 2000"}},
		{"finite", finite, []string{"min = 200", "min = 2000", "count = 400", "count = 4000"}},
		{"zones", p.read(speedScenario("zones")), []string{"count = 500", "count = 5000"}},
		{"rooftops", example("rooftops"), []string{"count = 60", "count = 600"}},
		{"water-heaters", heaters, []string{"count = 10000", "count = 100000"}},
	} {
		b.Run(c.name, func(b *testing.B) {
			larger := strings.NewReplacer(c.changes...).Replace(c.scenario)
			if larger == c.scenario {
				b.Fatal("the scenario has not grown")
			}
			var took, processor [2]time.Duration
			p.peakMB = 0
			for b.Loop() {
				for i, scenario := range []string{c.scenario, larger} {
					p.processor = 0
					_, once := p.run(0, p.emptyStore(), "rank", "-s", p.write("units.toml", scenario))
					took[i], processor[i] = took[i]+once, processor[i]+p.processor
				}
			}
			b.ReportMetric(took[1].Seconds()/took[0].Seconds(), "times")
			b.ReportMetric(processor[1].Seconds()/processor[0].Seconds(), "times-cpu")
			b.ReportMetric(processor[1].Seconds()/float64(b.N), "cpu-s")
			b.ReportMetric(p.peakMB, "peak-MB")
		})
	}
}
