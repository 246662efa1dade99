package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"
)

var baseScenario = filepath.Join("testdata", "scenarios", "base.toml")

// program is the built binary, with a folder for its stores.
type program struct {
	b         *testing.B
	path, dir string
	stores    int
	peakMB    float64
	// processor adds up the time that runs spent on a core.
	processor time.Duration
}

func buildProgram(b *testing.B) *program {
	p := &program{b: b, dir: b.TempDir()}
	p.path = filepath.Join(p.dir, "regbid.exe")
	// As a release is built.
	build := exec.Command("go", "build", "-trimpath", "-ldflags=-s -w", "-o", p.path, ".")
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	if output, err := build.CombinedOutput(); err != nil {
		b.Fatalf("%v: %s", err, output)
	}
	return p
}

func (p *program) emptyStore() string {
	p.stores++
	return filepath.Join(p.dir, strconv.Itoa(p.stores)+".db")
}

// run returns the output of a whole process, and how long it took. Cores of 0 means all.
func (p *program) run(cores int, store string, args ...string) ([]byte, time.Duration) {
	command := exec.Command(p.path, append(args, "--db", store)...)
	if cores > 0 {
		command.Env = append(os.Environ(), fmt.Sprint("GOMAXPROCS=", cores))
	}
	var stderr strings.Builder
	command.Stderr = &stderr
	start := time.Now()
	output, err := command.Output()
	if err != nil {
		p.b.Fatal(args, err, &stderr)
	}
	p.processor += command.ProcessState.UserTime() + command.ProcessState.SystemTime()
	p.peakMB = max(p.peakMB, peakMemoryMB(command.ProcessState))
	return output, time.Since(start)
}

func BenchmarkSpeedEvaluate(b *testing.B) {
	p := buildProgram(b)
	args := []string{"evaluate", "-s", baseScenario, "--energy-kw", "50", "--reserve-kw", "30"}
	b.Run("process", func(b *testing.B) {
		for b.Loop() {
			p.run(0, p.emptyStore(), args...)
		}
		reportAgainstBaseline(b)
	})
	b.Run("solve", benchmarkBaseSolve)
}

func BenchmarkSpeedSearch(b *testing.B) {
	p := buildProgram(b)
	var store string
	b.Run("empty", func(b *testing.B) {
		for b.Loop() {
			store = p.emptyStore()
			p.run(0, store, "rank")
		}
		reportAgainstBaseline(b)
	})
	b.Run("cached", func(b *testing.B) {
		if store == "" {
			store = p.emptyStore()
			p.run(0, store, "rank")
		}
		for b.Loop() {
			p.run(0, store, "rank")
		}
	})
}

// BenchmarkSpeedSearchInProcess is for profiling.
func BenchmarkSpeedSearchInProcess(b *testing.B) {
	for b.Loop() {
		if run(context.Background(), []string{"rank", "--db", filepath.Join(b.TempDir(), "s.db")}, nil, io.Discard, os.Stderr) != 0 {
			b.Fatal("rank failed")
		}
	}
}

func BenchmarkSpeedCores(b *testing.B) {
	p := buildProgram(b)
	var onOne, onTwo time.Duration
	for b.Loop() {
		first, one := p.run(1, p.emptyStore(), "rank", "--format", "json")
		second, two := p.run(2, p.emptyStore(), "rank", "--format", "json")
		if onOne, onTwo = onOne+one, onTwo+two; !bytes.Equal(first, second) {
			b.Fatal("the numbers differ between one core and two")
		}
	}
	b.ReportMetric(onOne.Seconds()/onTwo.Seconds(), "one-core/two")
}

// BenchmarkSpeedScale evaluates the base case with 500, 5,000 and 50,000 appliances running.
func BenchmarkSpeedScale(b *testing.B) {
	p := buildProgram(b)
	text, err := os.ReadFile(baseScenario)
	if err != nil {
		b.Fatal(err)
	}
	for name, solver := range map[string]string{"lp": "[solver]\nplugin = \"lp\"", "continuous": ""} {
		b.Run(name, func(b *testing.B) {
			building, _, _ := strings.Cut(string(text), "[solver]")
			var took [3]time.Duration
			for b.Loop() {
				for i, scale := range []int{10, 100, 1000} {
					path := filepath.Join(p.dir, "scaled.toml")
					if err := os.WriteFile(path, []byte(strings.Replace(building, "= 150", fmt.Sprint("= ", 150*scale), 1)+solver), 0o600); err != nil {
						b.Fatal(err)
					}
					_, once := p.run(0, p.emptyStore(), "evaluate", "-s", path, "--energy-kw", fmt.Sprint(50*scale), "--reserve-kw", fmt.Sprint(30*scale))
					took[i] += once
				}
			}
			b.ReportMetric(took[1].Seconds()/took[0].Seconds(), "5000/500")
			b.ReportMetric(took[2].Seconds()/took[1].Seconds(), "50000/5000")
			b.ReportMetric(1000*took[2].Seconds()/float64(b.N), "ms-at-50000")
			b.ReportMetric(p.peakMB, "peak-MB")
		})
	}
}
