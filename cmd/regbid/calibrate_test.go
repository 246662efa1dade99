package main

import (
	"math"
	"path/filepath"
	"testing"
)

const (
	fittedOnTwoDays = `
[market]
rules = "paper"
[utility]
plugin = "uniform"
max_usd_per_mwh = 500
[[appliance]]
plugin = "duty-cycle"
power_kw = 1
max_starts_per_min = 600
mean_run_min = 1
[signal]
history = "pjm/regd"
history_from = 2020-07-16
history_to = 2020-07-18
`
	replayedOnTheThird = `
[judge]
replay = "pjm/regd"
history_from = 2020-07-22
history_to = 2020-07-23
`
)

func TestSignalModelsPredictADayTheyHaveNotSeen(t *testing.T) {
	t.Parallel()
	dataDir, found := realDataDir()
	if !found && requireAll() {
		t.Fatalf("the real ISO files are not in %s", dataDir)
	} else if !found {
		t.Skipf("the real ISO files are not in %s", dataDir)
	}
	a := newAnalyst(t)
	a.run("import", "--signal", "pjm/regd", filepath.Join(dataDir, "pjm", "signal_regd_2020-07.csv"))
	for _, model := range []string{"tdmc", "markov", "ar", "bootstrap"} {
		scenario := fittedOnTwoDays + `plugin = "` + model + `"`
		predicted, replayed := a.evaluate(scenario, 200, 120), a.evaluate(scenario+replayedOnTheThird, 200, 120)
		lossGap := float64(predicted.UtilityLossUSD/replayed.UtilityLossUSD - 1)
		errorGap := float64(predicted.TrackingErrorKW/replayed.TrackingErrorKW - 1)
		t.Logf("%s: utility loss %.2f / %.2f $ (%+.1f %%), tracking error %.2f / %.2f kW (%+.1f %%)", model,
			predicted.UtilityLossUSD, replayed.UtilityLossUSD, 100*lossGap, predicted.TrackingErrorKW, replayed.TrackingErrorKW, 100*errorGap)
		if model == "tdmc" {
			if !(lossGap < -0.2) {
				t.Error("one level a step should understate the utility loss by a fifth or more")
			}
		} else if !(math.Abs(lossGap) <= 0.05 && math.Abs(errorGap) <= 0.08) {
			t.Errorf("%s is past 5 %% in utility loss or 8 %% in tracking error", model)
		}
	}
}
