package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/regbid/regbid/cmd/regbid/internal/cmdline"
	"github.com/regbid/regbid/host"
)

func writeExportScenario(t *testing.T, rules string, startsPerMin float64, more string) {
	t.Helper()
	text := fmt.Sprintf("[market]\nrules = %q\n[signal]\nlevels = 1\n[utility]\nplugin = 'triangular'\nmax_usd_per_mwh = 500\n"+
		"[[appliance]]\nplugin = 'duty-cycle'\npower_kw = 2\nmean_run_min = 0.5\nmax_starts_per_min = %g\n%s", rules, startsPerMin, more)
	if err := os.WriteFile("small.toml", []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func TestGLPKFindsTheOptimumThatTheExportExpects(t *testing.T) {
	glpsol, err := exec.LookPath("glpsol")
	if err != nil && requireAll() {
		t.Fatal("glpsol is not installed; it is in Debian's glpk-utils")
	}
	if err != nil {
		t.Skip("glpsol is not installed; it is in Debian's glpk-utils")
	}
	for name, c := range map[string]struct {
		rules        string
		startsPerMin float64
		bid          string
	}{
		"the paper's rules": {"paper", 15, "--energy-kw 6 --reserve-kw 4 --penalty 0.05"},
		"an ISO's rules":    {"pjm", 20, "--energy-kw 12 --reserve-kw 6 --energy-price 40 --reserve-price 60"},
		"a lattice":         {"paper", 1600, "--energy-kw 800 --reserve-kw 100 --penalty 0.001"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			writeExportScenario(t, c.rules, c.startsPerMin, "[solver]\nplugin = 'lp'\nprice_steps = 4\n")
			var program host.LinearProgram
			var evaluation host.Ranking
			for command, result := range map[string]any{"export-lp -o bid.mps": &program, "evaluate": &evaluation} {
				if err := json.Unmarshal(paperOutput(t, strings.Fields(command+" -s small.toml --format json "+c.bid)...), result); err != nil {
					t.Fatal(err)
				}
			}
			if bid := evaluation.Bids[0]; program.ObjectiveUSD != float64(bid.ObjectiveUSD) || (bid.Method == "lattice") != (name == "a lattice") {
				t.Errorf("the export has J = %v, but evaluate gives %v by the %s method", program.ObjectiveUSD, bid.ObjectiveUSD, bid.Method)
			}
			log, err := exec.Command(glpsol, "--freemps", "bid.mps", "-w", "bid.sol").CombinedOutput()
			solution, _ := os.ReadFile("bid.sol")
			// Its two f's say that the primal and the dual are both feasible.
			found := regexp.MustCompile(`(?m)^s bas \d+ \d+ f f (\S+)`).FindSubmatch(solution)
			if err != nil || found == nil {
				t.Fatalf("glpsol found no optimum: %v\n%s", err, log)
			}
			if optimum, _ := strconv.ParseFloat(string(found[1]), 64); !(math.Abs(optimum/program.ExpectedOptimum-1) <= 1e-5) {
				t.Errorf("glpsol finds %v, but the export expects %v", optimum, program.ExpectedOptimum)
			}
			size := fmt.Sprintf("%d rows, %d columns, %d non-zeros", program.Constraints, program.Variables, program.Entries)
			if !bytes.Contains(log, []byte(size)) {
				t.Errorf("glpsol did not read %s:\n%s", size, log)
			}
		})
	}
}

func TestExportRefusesClearlyAndLosesNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	writeExportScenario(t, "paper", 15, "")
	const bid = "export-lp -s small.toml --energy-kw 6 --reserve-kw 4 "
	paperOutput(t, strings.Fields(bid+"-o bid.mps")...)
	paperOutput(t, strings.Fields(bid+"-o bid.mps --price-steps 2")...)
	streamed := paperOutput(t, strings.Fields(bid+"-o - --price-steps 2")...)
	for _, c := range []struct {
		call    string
		status  int
		message string
	}{
		{bid, cmdline.ExitWrongCall, "needs -o"},
		{bid + "-o bid.mps --price-steps 0", cmdline.ExitWrongCall, "above zero"},
		{bid + "-o bid.mps --price-steps 9999", cmdline.ExitFailure, "price_steps"},
		{bid + "-o bid.mps --reserve-kw 0", cmdline.ExitWrongCall, "no reserve"},
		{bid + "-o bid.mps --energy-kw 14", cmdline.ExitFailure, "exceeds the capacity"},
		{bid + "-o bid.mps --max-entries 1000", cmdline.ExitFailure, "raise --max-entries"},
		{bid + "-o small.toml", cmdline.ExitFailure, "not an MPS file"},
		{bid + "-o regbid.db", cmdline.ExitFailure, "not an MPS file"},
		{bid + "-o .", cmdline.ExitFailure, "is a folder"},
		{bid + "-o missing/bid.mps", cmdline.ExitFailure, "cannot write"},
		{"export-lp --energy-kw 700 --reserve-kw 300 -o bid.mps", cmdline.ExitFailure, "past the limit of 20 million"},
	} {
		var stdout, stderr bytes.Buffer
		if status := run(context.Background(), strings.Fields(c.call), nil, &stdout, &stderr); status != c.status || !strings.Contains(stderr.String(), c.message) {
			t.Errorf("%s: status %d, %s", c.call, status, &stderr)
		}
	}
	if saved, _ := os.ReadFile("bid.mps"); !bytes.Equal(saved, streamed) || !bytes.HasSuffix(saved, []byte("ENDATA\n")) {
		t.Error("the saved file differs from the streamed one")
	}
	if left, _ := os.ReadDir("."); len(left) != 3 {
		t.Errorf("the folder holds %v", left)
	}
}
