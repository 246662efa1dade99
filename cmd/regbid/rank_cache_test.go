package main

import (
	"fmt"
	"math"
	"runtime"
	"strings"
	"testing"
	"time"
)

const countAssessed = "SELECT count(*) FROM assessments WHERE kind = 'bid'"

func TestOtherPricesSolveNothingAgain(t *testing.T) {
	t.Parallel()
	a := newAnalyst(t)
	scenario := quickText + "[bids]\nsearch_step_kw = 200\n" + campusText
	a.rankAt(scenario, 30, 45)
	// An assessment that is stored again gets a new row.
	rows := a.query("SELECT max(rowid) FROM assessments")
	a.rankAt(scenario, 120, 3)
	a.rankAt(scenario, -10, 900)
	if now := a.query("SELECT max(rowid) FROM assessments"); now != rows || rows < 4 {
		t.Errorf("there were %v assessments, and now there are %v", rows, now)
	}
}

func TestResultsDependOnNeitherTheCacheNorTheCores(t *testing.T) {
	scenario := quickText + someBids + campusText
	used, fresh := newAnalyst(t), newAnalyst(t)
	used.evaluate(scenario, 700, 300, "--energy-price", 99, "--reserve-price", 2)
	used.evaluate(scenario, 500, 200, "--penalty", 0.5)
	want := used.rankAt(scenario, 30, 45)
	used.wantSame("the cached ranking", used.rankAt(scenario, 30, 45), want)
	used.wantSame("an evaluated bid", used.evaluate(scenario, 700, 200), used.find(want, 700, 200))
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	fresh.wantSame("the ranking on one core", fresh.rankAt(scenario, 30, 45), want)
}

func TestNoChangeMeetsAStaleAssessment(t *testing.T) {
	t.Parallel()
	scenario := "seed = 1\n[market]\nrules = \"pjm\"\n" + quickText + "[solver]\nplugin = \"lp\"\n[bids]\n" + campusText
	used := newAnalyst(t)
	original := asJSON(used.evaluate(scenario, 500, 300))
	for _, change := range [][2]string{
		{"seed = 1", "seed = 2"}, {`"pjm"`, `"pjm-2012"`}, {`"pjm"`, `"nyiso"`}, {`"pjm"`, `"paper"`},
		{"[market]", "[market]\nstep_seconds = 2"}, {"[market]", "[market]\nmin_score = 0.8"},
		{"[market]", "[market]\nforfeit_score = 0.85"}, {"[market]", "[market]\nfixed_score = 0.9"},
		{"levels = 7", "levels = 6"}, {"keep = 0.15", "keep = 0.16"}, {"hours = 25", "hours = 50"},
		{`"lp"`, `"continuous"`}, {`"lp"`, "\"lp\"\nprice_steps = 11"}, {"[bids]", "[bids]\npenalty = 0.01"},
		{"[bids]", "[judge]\nplugin = \"tdmc\"\nlevels = 7\nkeep = 0.15\nturn = 0.02\npull = 0.05\n[bids]"}, {"uniform", "triangular"}, {"= 150", "= 151"},
		{"power_kw = 5", "power_kw = 5.1"}, {"= 200", "= 201"}, {"mean_run_min = 1", "mean_run_min = 1.1"},
	} {
		changed := strings.Replace(scenario, change[0], change[1], 1)
		got := used.evaluate(changed, 500, 300)
		used.wantSame(change[1], got, newAnalyst(t).evaluate(changed, 500, 300))
		if asJSON(got) == original {
			t.Errorf("%q changes nothing", change[1])
		}
	}
}

func TestACorrectedHistoryIsFittedAgain(t *testing.T) {
	t.Parallel()
	importSignal := func(a analyst, amplitude float64) {
		file := "time,value\n"
		for step := range 3 * 900 {
			at := time.Date(2020, 7, 1, 0, 0, 4*step, 0, time.UTC)
			file += fmt.Sprintf("%s,%.4f\n", at.Format(time.RFC3339), amplitude*math.Sin(float64(step)/30))
		}
		a.run("import", "--signal", "pjm/made-up", a.write("signal.csv", file))
	}
	scenario := "[signal]\nlevels = 7\nhistory = \"pjm/made-up\"\n[bids]\npenalty = 0.01\n" + campusText
	used, fresh := newAnalyst(t), newAnalyst(t)
	importSignal(used, 0.9)
	before := used.evaluate(scenario, 500, 300)
	importSignal(used, 0.5)
	importSignal(fresh, 0.5)
	after := used.evaluate(scenario, 500, 300)
	used.wantSame("the bid on the corrected history", after, fresh.evaluate(scenario, 500, 300))
	if after.UtilityLossUSD >= before.UtilityLossUSD || used.query(countAssessed) != 2 {
		t.Errorf("a calmer signal loses %v of utility, and the first lost %v", after.UtilityLossUSD, before.UtilityLossUSD)
	}
}
