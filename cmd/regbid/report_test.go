package main

import (
	"encoding/json"
	"html"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/store"
)

// reportBuilding has 50 kW, and is quick to solve.
const reportBuilding = `
[signal]
plugin = "tdmc"
levels = 5
[utility]
plugin = "uniform"
max_usd_per_mwh = 150
[[appliance]]
plugin = "duty-cycle"
power_kw = 0.5
max_starts_per_min = 100
mean_run_min = 1
`

const (
	reportMarket = "[market]\nrules = \"pjm\"\nmin_reserve_kw = 0\nreserve_step_kw = 0\nmin_score = 0.5\nstep_seconds = 10\n"
	reportBids   = "[bids]\nenergy_kw = [20, 25, 40]\nreserve_kw = [5, 15]\n"
)

// reporter runs commands on a store of its own.
type reporter struct {
	*testing.T
	dir string
}

func (r reporter) store() string { return filepath.Join(r.dir, "regbid.db") }

func (r reporter) run(command string, args ...string) string {
	r.Helper()
	var out, errOut strings.Builder
	if run(r.Context(), append(strings.Fields(command), append(args, "--db", r.store())...), nil, &out, &errOut) != 0 {
		r.Fatalf("regbid %s: %s", command, errOut.String())
	}
	return out.String()
}

// scenario writes the small building with the given other tables.
func (r reporter) scenario(tables string) string {
	path := filepath.Join(r.dir, "small.toml")
	if err := os.WriteFile(path, []byte(tables+reportBuilding), 0o666); err != nil {
		r.Fatal(err)
	}
	return path
}

func (r reporter) lastPage() string { return html.UnescapeString(r.run("report last -o -")) }

func TestReportsOfEdgeCases(t *testing.T) {
	t.Parallel()
	const paper, pjm = "[market]\nrules = \"paper\"\nstep_seconds = 10\n", "[market]\nrules = \"pjm\"\nstep_seconds = 10\n"
	dir := t.TempDir() // One store, so that each bid is assessed once.
	for _, c := range []struct {
		name, tables, command, want string
		charts                      int
	}{
		{"ranking", reportMarket + reportBids, "rank", "Ineligible: energy + reserve exceeds", 5},
		{"no price pays", reportMarket + reportBids, "rank --energy-price -20 --reserve-price 0", "Reserve starts to pay at", 5},
		{"none eligible", pjm + reportBids, "rank", "No bid that sells reserve is eligible", 3},
		{"none possible", reportMarket + "[bids]\nenergy_kw = [90]\nreserve_kw = [5]\n", "rank", "exceeds the capacity", 1},
		{"baseline alone", reportMarket + "[bids]\nenergy_kw = [40]\nreserve_kw = [0]\n", "rank", "lists no bid that sells reserve", 0},
		{"one bid", reportMarket + "[bids]\nenergy_kw = [25]\nreserve_kw = [15]\n", "rank --energy-price 75 --reserve-price 90", "sell 15 kW", 5},
		{"irregular grid", reportMarket + "[bids]\nenergy_kw = [20, 20.01, 44]\nreserve_kw = [0, 5]\n", "rank", "20.01 kW of energy and no reserve", 5},
		{"paper's rules", paper + reportBids, "rank", "The penalty is fixed at 1 ", 5},
		{"bid", reportMarket, "evaluate --energy-kw 25 --reserve-kw 15", "120 simulated minutes", 4},
		{"bid at one penalty", paper, "evaluate --energy-kw 25 --reserve-kw 15", "In all it loses $", 3},
		{"ineligible bid", pjm, "evaluate --energy-kw 25 --reserve-kw 15", "it is ineligible", 4},
		{"impossible bid", reportMarket, "evaluate --energy-kw 10 --reserve-kw 15", "the building cannot deliver it", 0},
		{"no reserve", reportMarket, "evaluate --energy-kw 40 --reserve-kw 0", "costs no more than", 0},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := reporter{t, dir}
			r.run(c.command, "-s", r.scenario(c.tables))
			wantPage(t, r.lastPage(), c.charts, c.want)
		})
	}
}

func wantPage(t *testing.T, page string, charts int, wanted ...string) {
	t.Helper()
	if got := strings.Count(page, "<svg "); got != charts {
		t.Errorf("the page has %d charts, want %d", got, charts)
	}
	for _, want := range wanted {
		if !strings.Contains(page, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
	// The pattern is slow on a whole page, and few lines can match it.
	for line := range strings.Lines(page) {
		mayMatch := slices.ContainsFunc([]string{"NaN", "Inf", "%!", "ZgotmplZ"}, func(sign string) bool { return strings.Contains(line, sign) })
		if mayMatch && garbled.MatchString(line) {
			t.Errorf("the page has %q", garbled.FindString(line))
			return
		}
	}
}

var garbled = regexp.MustCompile(`.{0,40}(\bNaN\b|\bInf\b|%!|ZgotmplZ).{0,40}`)

// asProse gives sentences as a page sets them, with code for their backticks.
func asProse(sentences []string) (marked []string) {
	for _, sentence := range sentences {
		marked = append(marked, regexp.MustCompile("`(.+?)`").ReplaceAllString(sentence, "<code>$1</code>"))
	}
	return marked
}

// moneySteps reads the bars of a page's waterfall, and checks that each total is the sum of the steps before it.
func moneySteps(t *testing.T, page string) map[string]float64 {
	t.Helper()
	steps, sumUSD := map[string]float64{}, 0.0
	for _, bar := range regexp.MustCompile(`<title>([\w ]+): (−?)\$([\d.]+)\n`).FindAllStringSubmatch(page, -1) {
		steps[bar[1]], _ = strconv.ParseFloat(strings.Replace(bar[2], "−", "-", 1)+bar[3], 64)
	}
	for _, name := range []string{"Credit", "Tracking", "=Payment", "Energy", "Demand", "Wear", "Provider", "=Cash", "Occupants", "=Net benefit"} {
		name, isTotal := strings.CutPrefix(name, "=")
		if usd, drawn := steps[name]; !isTotal {
			sumUSD += usd
		} else if !drawn || !scalar.EqualWithinAbs(usd, sumUSD, 0.04) {
			t.Errorf("the steps before %s add up to %.2f: %v", name, sumUSD, steps)
		}
	}
	return steps
}

// The page ranks again from the stored run; the command ranks from the building itself.
func TestAReportAgreesWithRankingAtOtherPrices(t *testing.T) {
	t.Parallel()
	r := reporter{t, t.TempDir()}
	scenario := r.scenario(reportMarket + reportBids)
	rank := func(energyPrice, reservePrice string) (ranking host.Ranking) {
		out := r.run("rank --format json", "-s", scenario, "--energy-price", energyPrice, "--reserve-price", reservePrice)
		if err := json.Unmarshal([]byte(out), &ranking); err != nil {
			t.Fatal(err)
		}
		return ranking
	}
	ranking := rank("40", "60")
	page, best := r.lastPage(), ranking.Bids[0]
	wantPage(t, page, 5, append(asProse(ranking.Assumptions), "offered at "+words.Fixed(math.Ceil(float64(best.BreakevenUSDPerMW)*100)/100, 2), "Net benefit: "+dollars(best.NetBenefitUSD))...)

	// Utility is uniform up to 150 $/MWh, so a mean load off the baseline's loses a triangle of surplus.
	offKW := float64(best.MeanLoadKW) - 50*(1-40.0/150)
	steps := moneySteps(t, page)
	if shiftUSD := -steps["Energy"] - steps["Occupants"] - float64(best.UtilityLossUSD); !scalar.EqualWithinAbs(shiftUSD, offKW*offKW/2*150/50/1000, 0.011) {
		t.Errorf("the page's steps %v leave $%.3f for the shift of %.1f kW", steps, shiftUSD, offKW)
	}

	cells := regexp.MustCompile(`Energy at (\d+) \$/MWh, reserve at (\d+) \$/MW\n(\S+) kW of energy and (\S+).*\nNet benefit \$([\d.]+)`).FindAllStringSubmatch(page, -1)
	if len(cells) < 40 {
		t.Fatalf("the map has %d cells", len(cells))
	}
	for i := 0; i < len(cells); i += 5 {
		cell, want := cells[i], rank(cells[i][1], cells[i][2]).Bids[0]
		energyKW, _ := strconv.ParseFloat(cell[3], 64)
		reserveKW, _ := strconv.ParseFloat(strings.Replace(cell[4], "no", "0", 1), 64)
		usd, _ := strconv.ParseFloat(cell[5], 64)
		if !scalar.EqualWithinAbs(energyKW, want.EnergyKW, 0.2) || reserveKW != want.ReserveKW || !scalar.EqualWithinAbs(usd, float64(want.NetBenefitUSD), 0.0051) {
			t.Errorf("the page has %q, but rank gives %g kW, %g kW and $%.3f", cell[0], want.EnergyKW, want.ReserveKW, want.NetBenefitUSD)
		}
	}
}

func TestTheCommandsThatGenerateSuggestsWork(t *testing.T) {
	r := reporter{t, t.TempDir()}
	t.Chdir(r.dir)
	scenario := r.scenario(reportMarket + reportBids)
	commands := regexp.MustCompile(`(?m)^  regbid (.*) --db .*$`).FindAllStringSubmatch(r.run("generate --from 2025-11-01 --to 2025-11-03"), -1)
	if len(commands) != 4 {
		t.Fatalf("got the commands %q", commands)
	}
	for _, command := range commands {
		r.run(command[1], "-s", scenario)
		if page := r.lastPage(); !strings.Contains(page, "Generated data.") {
			t.Errorf("the page of `%s` does not say that its data are generated", command[1])
		}
	}
	wantPage(t, r.run("report 2 -o -"), 2, "on Sunday 2 November 2025", "01:00\u00a0EDT", "01:00\u00a0EST")
}

func TestReportsOfBacktests(t *testing.T) {
	t.Parallel()
	r := reporter{t, t.TempDir()}
	scenario := r.scenario(reportMarket + reportBids)
	r.run("generate --from 2025-06-01 --to 2025-06-03")

	var result host.Backtest
	if err := json.Unmarshal([]byte(r.run("backtest --from 2025-06-01 --to 2025-06-04 --format json", "-s", scenario)), &result); err != nil {
		t.Fatal(err)
	}
	end := "Up to Tue 3 Jun 2025, 00:00 EDT"
	for _, name := range result.StrategyNames() {
		end += "\n" + name + ": " + strings.Replace(dollars(result.Strategies[name].CashUSD), "-", "−", 1)
	}
	wantPage(t, r.lastPage(), 9, append(asProse(result.Assumptions), end, "24 hours without prices left out")...)

	r.run("backtest --from 2025-06-01T00:00 --to 2025-06-01T01:00 --strategy offered --seeds 1", "-s", scenario)
	wantPage(t, r.lastPage(), 3, "would have sold no reserve in 1 hour")
}

func TestRunsThatCannotBeReported(t *testing.T) {
	t.Parallel()
	db, err := store.Open(filepath.Join(t.TempDir(), "regbid.db"))
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	for want, run := range map[string]store.Run{
		"is unfinished":  {Kind: "backtest"},
		"a newer regbid": {Kind: "auction", Finished: true},
		"is damaged":     {Kind: "rank", Finished: true, Result: []byte(`{"bids": [`)},
		"has no bids":    {Kind: "evaluate", Finished: true, Result: []byte(`{}`), Detail: []byte(`{}`)},
		"it has no bids": {Kind: "day", Finished: true, Result: []byte(`{}`)},
		"has no models":  {Kind: "calibrate", Finished: true, Result: []byte(`{}`)},
	} {
		if _, err := host.Report(t.Context(), db, run); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func dollars[T ~float64](x T) string {
	if text, negative := strings.CutPrefix(words.Fixed(x, 2), "-"); negative && text != "" {
		return "-$" + text
	}
	return "$" + words.Fixed(x, 2)
}
