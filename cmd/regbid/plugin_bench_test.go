package main

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// BenchmarkServedRanking ranks into an empty store, in process and then with
// the signal, utility and classes served, and reports the ratio of the wall
// times. The plugin's checksum, start and stop count.
func BenchmarkServedRanking(b *testing.B) {
	program := buildPlugin(b, b.TempDir(), "./testdata/plugin")
	const nineBids = "[bids]\nenergy_kw = [500, 600, 700]\nreserve_kw = [100, 200, 300]\n"
	for _, building := range []struct {
		name, bids string
		classes    []string
	}{
		{"duty-cycle", nineBids, []string{servedDutyCycle}},
		{"finite", nineBids, []string{servedFinite}},
		{"duty-cycle and finite", onePluginBid, []string{servedDutyCycle, servedFinite}},
		{"duty-cycle and finite, nine bids", nineBids, []string{servedDutyCycle, servedFinite}},
		{"finite twice", onePluginBid, []string{servedFinite, servedFinite}},
	} {
		b.Run(building.name, func(b *testing.B) {
			var spent [2]time.Duration
			for b.Loop() {
				for i, server := range []string{"", program} {
					spent[i] += timeRanking(b, servedScenario(server, building.classes...)+building.bids)
				}
			}
			b.ReportMetric(spent[0].Seconds()/float64(b.N), "s/in-process")
			b.ReportMetric(spent[1].Seconds()/spent[0].Seconds(), "served/in-process")
		})
	}
}

func timeRanking(b *testing.B, scenario string) time.Duration {
	dir := b.TempDir()
	path := filepath.Join(dir, "scenario.toml")
	if err := os.WriteFile(path, []byte(scenario), 0o600); err != nil {
		b.Fatal(err)
	}
	var stderr strings.Builder
	began := time.Now()
	if run(b.Context(), append(pluginRankArgs(path), "--db", filepath.Join(dir, defaultStore)), nil, io.Discard, &stderr) != 0 {
		b.Fatal(stderr.String())
	}
	return time.Since(began)
}
