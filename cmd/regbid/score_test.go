package main

import (
	"encoding/json"
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/regbid/regbid/host"
)

// The record follows a real signal. It was made by another program, with a delay of 12 s and a lag of 15 s.
func TestTheScoreOfTheSharedTestRun(t *testing.T) {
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
