package main

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/regbid/regbid/cmd/regbid/internal/printing"
	"github.com/regbid/regbid/cmd/regbid/internal/terminal"
	"github.com/regbid/regbid/host"
)

// paperOutput runs a command line in this process and returns what it prints.
func paperOutput(t *testing.T, args ...string) []byte {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if status := run(context.Background(), args, nil, &stdout, &stderr); status != 0 {
		t.Fatalf("%v ended with status %d: %s", args, status, &stderr)
	}
	return stdout.Bytes()
}

// paperReference has figures from an independent numpy implementation, each
// allowed half of its last digit, or more where the reference was simulated too.
var paperReference = map[string]struct{ want, within float64 }{
	"Table I/PJM's signal/y in [-1, -0.5)/%":       {9, 0.5},
	"Table I/PJM's signal/y in [-0.5, 0)/%":        {39, 0.5},
	"Table I/PJM's signal/y in [0, 0.5)/%":         {41, 0.5},
	"Table I/PJM's signal/y in [0.5, 1]/%":         {11, 0.5},
	"Table II/fitted chain/variance/":              {0.148, 0.0005},
	"Table II/fitted chain/share rising/":          {0.5, 1e-9},
	"Base case/base/tracking error/kW":             {2.04, 0.005},
	"Table III/A1/mean price/U_M":                  {0.733, 0.0005},
	"Table III/A2/mean price/U_M":                  {0.468, 0.0005},
	"Table III/A3/mean price/U_M":                  {0.445, 0.0005},
	"Table III/A4/mean price/U_M":                  {0.500, 0.0005},
	"Table III/A5/mean price/U_M":                  {0.500, 0.0005},
	"Table IV/R = 5/loss, direct/¢":                {131.748, 0.005},
	"Table IV/R = 5/loss by Proposition 2/¢":       {131.748, 0.005},
	"Table IV/R = 35/loss, direct/¢":               {179.641, 0.005},
	"Table IV/R = 35/loss by Proposition 2/¢":      {179.641, 0.005},
	"Table V/C1, base policy/tracking error/R":     {0.068, 0.0005},
	"Table V/C2, base policy/tracking error/R":     {0.117, 0.0015},
	"Table V/C3, base policy/tracking error/R":     {0.077, 0.0015},
	"Table VI/uniform/tracking error/R":            {0.068, 0.0005},
	"Table VI/triangular/tracking error/R":         {0.068, 0.0005},
	"Table VI/normal/tracking error/R":             {0.068, 0.0005},
	"Table VI/exponential/tracking error/R":        {0.068, 0.0005},
	"Table VII/B1/J, lp, m = 5/¢":                  {-348.2, 0.05},
	"Table VII/B1/J, lp, m = 10/¢":                 {-349.8, 0.05},
	"Table VII/B2/J, lp, m = 10/¢":                 {-302.5, 0.05},
	"Table VII/B3/J, lp, m = 10/¢":                 {-181.4, 0.05},
	"Table VII/B4/J, lp, m = 10/¢":                 {15.3, 0.05},
	"Table VII/B3/J, api/¢":                        {-179.04, 0.01},
	"Table VII/B1, U_M = 50/J, lp, m = 10/¢":       {-1924, 0.5},
	"Figure 3/y = 0/places where the price falls/": {0, 0},
}

func TestPaper(t *testing.T) {
	folder := t.TempDir()
	t.Chdir(folder)
	var result host.PaperResult
	if err := json.Unmarshal(paperOutput(t, "paper", "--format", "json", "--times"), &result); err != nil {
		t.Fatal(err)
	}
	if left, _ := os.ReadDir(folder); len(left) > 0 {
		t.Errorf("it left %s behind", left[0].Name())
	}
	checked, timed, rows := 0, 0, 0
	for _, section := range result.Sections {
		for _, row := range section.Rows {
			name := strings.Join([]string{section.Name, row.Case, row.Quantity, row.Unit}, "/")
			if reference, listed := paperReference[name]; listed {
				if checked++; !(math.Abs(row.Computed-reference.want) <= reference.within) {
					t.Errorf("%s is %v, want %v", name, row.Computed, reference.want)
				}
			}
			if row.Paper.Known() != row.Difference.Known() || row.Paper.Known() && !scalar.EqualWithinAbs(float64(row.Paper+row.Difference), row.Computed, 1e-9) {
				t.Errorf("%s: %v − %v is not %v", name, row.Computed, row.Paper, row.Difference)
			}
			if (row.StandardError > 0) != (section.Name == "Table V") {
				t.Errorf("%s has the standard error %v", name, row.StandardError)
			}
			if rows++; row.Unit == "s" {
				timed++
			}
		}
		for _, curve := range section.Curves {
			rows += len(curve.Prices)
		}
	}
	if checked != len(paperReference) || timed != 12 {
		t.Errorf("it gave %d of the %d reference figures, and %d times", checked, len(paperReference), timed)
	}

	var printed bytes.Buffer
	if err := (printing.Printer{Out: &printed, Err: io.Discard, Format: printing.CSV}).Paper(&result); err != nil {
		t.Fatal(err)
	}
	if records, err := csv.NewReader(&printed).ReadAll(); err != nil || len(records) != rows+1 {
		t.Errorf("the CSV has %d records for %d figures: %v", len(records), rows, err)
	}
	if err := (printing.Printer{Out: &printed, Format: printing.Table}).Paper(&result); err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(printed.String()) {
		if terminal.Width(line) > terminal.PageWidth {
			t.Errorf("this line is too wide: %s", line)
		}
	}
	if !strings.Contains(strings.Join(strings.Fields(printed.String()), " "), "B3 J, lp, m = 10 ¢ -196.1 -181.4 +14.7") {
		t.Errorf("the table lacks B3's discrepancy:\n%s", &printed)
	}
}

// evaluateClasses evaluates the paper's bid for classes of (starts a minute, kW), under some rules.
func evaluateClasses(t *testing.T, rules string, classes ...[2]float64) host.Bid {
	text := fmt.Sprintf("[market]\nrules = %q\n[utility]\nplugin = 'uniform'\nmax_usd_per_mwh = 500\n[signal]\nplugin = 'tdmc'\nlevels = 10\n", rules)
	for _, class := range classes {
		text += fmt.Sprintf("[[appliance]]\nplugin = 'duty-cycle'\nmax_starts_per_min = %g\npower_kw = %g\nmean_run_min = 1\n", class[0], class[1])
	}
	file := filepath.Join(t.TempDir(), "building.toml")
	if err := os.WriteFile(file, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	var evaluation host.Ranking
	output := paperOutput(t, "evaluate", "-s", file, "--db", file+".db", "--energy-kw", "50", "--reserve-kw", "30", "--format", "json")
	if err := json.Unmarshal(output, &evaluation); err != nil {
		t.Fatal(err)
	}
	return evaluation.Bids[0]
}

func TestAClassSplitInHalvesGivesTheSameFigures(t *testing.T) {
	t.Parallel()
	figures := func(bid host.Bid) []host.Figure {
		return []host.Figure{
			bid.ExpectedCostUSD, bid.NetBenefitUSD, bid.ObjectiveUSD, bid.TrackingErrorKW, bid.UtilityLossUSD,
			bid.MeanLoadKW, bid.MeanPriceUSDPerMWh, bid.PriceVariance, bid.Score, bid.Penalty,
		}
	}
	for name, pair := range map[string][2]host.Bid{
		"alone":        {evaluateClasses(t, "paper", [2]float64{150, 1}), evaluateClasses(t, "paper", [2]float64{75, 1}, [2]float64{75, 1})},
		"under an ISO": {evaluateClasses(t, "pjm", [2]float64{150, 1}), evaluateClasses(t, "pjm", [2]float64{75, 1}, [2]float64{75, 1})},
		"in a mix": {
			evaluateClasses(t, "paper", [2]float64{25, 2}, [2]float64{100, 1}),
			evaluateClasses(t, "paper", [2]float64{25, 2}, [2]float64{50, 1}, [2]float64{50, 1}),
		},
	} {
		whole, split := figures(pair[0]), figures(pair[1])
		for i := range whole {
			if !(math.Abs(float64(split[i]/whole[i]-1)) <= 1e-6) {
				t.Errorf("%s: the figures are %v when whole, and %v when split", name, whole, split)
				break
			}
		}
	}
}
