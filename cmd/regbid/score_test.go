package main

import (
	"encoding/json"
	"errors"
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/regbid/regbid/host"
)

func TestATraceGivesBackItsScoreAndItsScenario(t *testing.T) {
	t.Parallel()
	a := newAnalyst(t)
	trace, scenario := filepath.Join(a.dir, "trace.csv"), a.write("fans.toml", quickText+`
[control]
delay_seconds = 12
[[appliance]]
plugin = "variable-speed"
load_kw = 400
min_kw = 200
max_kw = 600
lag_seconds = 15`)
	var simulated host.Ranking
	var got host.ResponseScore
	err := json.Unmarshal(a.run("evaluate", "-s", scenario, "--energy-kw", 400, "--reserve-kw", 100, "--energy-price", 40, "--reserve-price", 30,
		"--trace", trace, "--format", "json"), &simulated)
	if err = errors.Join(err, json.Unmarshal(a.run("score", trace, "--format", "json"), &got)); err != nil {
		t.Fatal(err)
	}
	// Each hour's last load is the next path's first, which is one sample of 360.
	if want := float64(simulated.Bids[0].Score); got.Rules != simulated.Rules || !scalar.EqualWithinAbs(got.Score, want, 1.0/360) {
		t.Errorf("the trace scores %v under %s, and its simulation %v under %s", got.Score, got.Rules, want, simulated.Rules)
	}
	if got.DelaySeconds == nil || *got.DelaySeconds != 12 || *got.LagSeconds != 15 {
		t.Errorf("got %q", got.Fit())
	}
}

// The record follows a real signal. It was made by another program, with a delay of 12 s and a lag of 15 s.
func TestTheScoreOfTheSharedTestRun(t *testing.T) {
	t.Parallel()
	data, present := realDataDir()
	if !present && requireAll() {
		t.Fatalf("the real ISO files are not in %s", data)
	}
	if !present {
		t.Skip("the real ISO files are absent; set REGBID_TEST_DATA")
	}
	var got host.ResponseScore
	output := newAnalyst(t).run("score", filepath.Join(data, "..", "cases", "telemetry.csv"), "--energy-kw", 400, "--reserve-kw", 100, "--rules", "pjm-2025", "--format", "json")
	if err := json.Unmarshal(output, &got); err != nil || len(got.Intervals) != 4 || len(got.Warnings) > 0 {
		t.Fatalf("%v: %s", err, output)
	}
	for i, want := range []float64{0.8338, 0.8455, 0.8899, 0.8286} {
		if !scalar.EqualWithinAbs(got.Intervals[i].Score, want, 1e-4) {
			t.Errorf("half hour %d scores %v, want %v", i+1, got.Intervals[i].Score, want)
		}
	}
	if !scalar.EqualWithinAbs(*got.DelaySeconds, 12, 3) || !scalar.EqualWithinAbs(*got.LagSeconds, 15, 4) {
		t.Errorf("fitted a delay of %v s and a lag of %v s", *got.DelaySeconds, *got.LagSeconds)
	}
}
