package main

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/host"
)

// smallBattery is quick to assess, and has wear, a fee, a retail price and a demand charge.
const smallBattery = `
[market]
rules = "pjm"
step_seconds = 10
[signal]
plugin = "tdmc"
levels = 5
[tariff]
energy_usd_per_mwh = 110
demand_usd_per_kw_month = 0.2
provider_share = 0.2
[[appliance]]
plugin = "battery"
power_kw = 250
energy_kwh = 500
round_trip = 0.88
wear_usd_per_mwh = 20
`

func (r reporter) file(text string) string {
	analyst{r.T, r.dir}.write("other.toml", text)
	return r.dir + "/other.toml"
}

func decoded[T any](r reporter, command string, args ...string) (result T) {
	r.Helper()
	if err := json.Unmarshal([]byte(r.run(command+" --format json", args...)), &result); err != nil {
		r.Fatal(err)
	}
	return result
}

// unwrapped gives text with single plain spaces and hyphens, as both a terminal and a page would say it.
func unwrapped(text string) string {
	return strings.ReplaceAll(strings.Join(strings.Fields(text), " "), "−", "-")
}

// wantSameOpening checks that the terminal opens with the page's headline and lead.
func wantSameOpening(t *testing.T, terminal, page string) {
	t.Helper()
	found := regexp.MustCompile(`<h1>(.*)</h1>\s*<p class="lead">(.*)</p>`).FindStringSubmatch(page)
	if opening := unwrapped(found[1] + " " + found[2]); !strings.HasPrefix(unwrapped(terminal), opening) {
		t.Errorf("the page opens with %q, but the terminal with:\n%s", opening, terminal)
	}
}

// wantCSVOfJSON checks that a run's CSV has some fields of its JSON, and that all the columns of the same name agree.
func (r reporter) wantCSVOfJSON(run, list string, fields ...string) {
	r.Helper()
	records, err := csv.NewReader(strings.NewReader(r.run("runs show " + run + " --format csv"))).ReadAll()
	if err != nil {
		r.Fatal(err)
	}
	for _, field := range append(fields, "payment_usd", "bill_change_usd", "wear_usd", "fee_usd", "cash_usd", "occupant_cost_usd", "retail_energy_price") {
		if slices.Index(records[0], field) <= slices.Index(records[0], "run") {
			r.Errorf("run %s has no column %s after the released ones", run, field)
		}
	}
	for i, item := range decoded[map[string]any](r, "runs show "+run)[list].([]any) {
		for column, name := range records[0] {
			if value, has := item.(map[string]any)[name].(float64); has && encode.Cell(value+0) != records[i+1][column] {
				r.Errorf("run %s, row %d: %s is %v in JSON and %q in CSV", run, i, name, value, records[i+1][column])
			}
		}
	}
}

func TestReportsOfADispatchedBuilding(t *testing.T) {
	t.Parallel()
	r := reporter{t, t.TempDir()}
	scenario := r.file(smallBattery)
	r.run("generate --from 2025-06-01 --to 2025-06-04")
	for i, c := range []struct {
		command, list, want string
		charts              int
	}{
		{"rank --energy-price 30 --reserve-price 200", "bids", "Buy no energy and sell 200 kW", 5},
		{"evaluate --energy-kw 0 --reserve-kw 200 --energy-price 30 --reserve-price 200", "bids", "Stored energy (kWh)", 4},
		{"evaluate --energy-kw -20 --reserve-kw 100", "bids", "−20 kW of energy", 4},
		{"rank --energy-price 30 --reserve-price 0", "bids", "Reserve starts to pay at", 5},
		{"rank --day 2025-06-02", "bids", "Retail price ($/MWh)", 2},
		{"backtest --from 2025-06-02 --to 2025-06-03 --seeds 2", "hours", "It is not how sure the answer is", 8},
	} {
		terminal := r.run(c.command, "-s", scenario)
		page := r.lastPage()
		wantPage(t, page, c.charts, c.want)
		wantSameOpening(t, terminal, page)
		r.wantCSVOfJSON(fmt.Sprint(i+1), c.list)
		shown, _, _ := strings.Cut(page[strings.Index(page, "<body>"):], "What was run")
		if found := regexp.MustCompile(`(?i)internal price|penalty|utility loss|policy|solver`).FindString(shown + terminal); found != "" {
			t.Errorf("`%s` speaks of %q, which a battery does not have", c.command, found)
		}
		if wide := regexp.MustCompile(`.{101}`).FindString(terminal); wide != "" {
			t.Errorf("`%s` prints the long line %q", c.command, wide)
		}
		if i > 1 {
			continue
		}
		wantPage(t, terminal, 0, "energy 30.00 $/MWh (retail 110.00)", "What each class contributes", "below the minimum")
		if steps := moneySteps(t, page); !(steps["Wear"] < 0 && steps["Provider"] < 0 && steps["Demand"] < 0) {
			t.Errorf("`%s` draws the steps %v", c.command, steps)
		}
	}
	wantPage(t, r.run("runs diff 1 4 --all"), 0, "best.cash_usd", "best.fee_usd", "best.class.")
}

func TestFollowingThePriceIsShownApartFromSelling(t *testing.T) {
	t.Parallel()
	r := reporter{t, t.TempDir()}
	scenario := r.scenario(reportMarket + reportBids + "[baseline]\noperation = \"usual\"\n")
	// Utility is uniform up to 150 $/MWh. At 75 $/MWh half of the 50 kW is shed, which saves $1.875 and costs half of that.
	terminal := r.run("rank --energy-price 75 --reserve-price 90", "-s", scenario)
	page := r.lastPage()
	wantSameOpening(t, terminal, page)
	wantPage(t, page, 5, "against running as usual", "and $0.94 of the net benefit, and selling reserve for", "reserve at 0 $/MW\n")
	if strings.Contains(page+terminal, "gainst selling no reserve") {
		t.Error("the baseline is called selling no reserve")
	}
	moneySteps(t, page)

	// Unpaid, this bid still beats running as usual, but not following the price.
	const unpaid = "evaluate --energy-kw 25 --reserve-kw 15 --energy-price 75 --reserve-price 0"
	if bid := decoded[host.Ranking](r, unpaid, "-s", scenario).Bids[0]; !(bid.Eligible && bid.NetBenefitUSD > 0) {
		t.Fatalf("the bid is %+v", bid)
	}
	wantPage(t, r.lastPage(), 4, "<h1>Do not bid")
}

func TestEveryAccountOfABacktestLeadsWithOneStrategy(t *testing.T) {
	t.Parallel()
	r := reporter{t, t.TempDir()}
	r.run("generate --from 2025-06-01 --to 2025-06-10")
	const week = "backtest --from 2025-06-03 --to 2025-06-10 --seeds 1"
	result := decoded[host.Backtest](r, week+" --strategy ranked,fixed --energy-kw 40 --reserve-kw 0", "-s", r.scenario(reportMarket+reportBids))
	cash := dollars(result.Strategies["ranked"].CashUSD)
	wantPage(t, r.lastPage(), 9, "<h1>Bid by the ranked strategy: it would have made "+cash+" in cash", "chosen afterwards")
	wantPage(t, r.run("runs"), 0, "ranked")

	// The user's own bid is entered whatever it scores, and this one cannot reach 0.99.
	strict := r.scenario(strings.Replace(reportMarket, "min_score = 0.5", "min_score = 0.99", 1) + reportBids)
	result = decoded[host.Backtest](r, week+" --strategy fixed --energy-kw 35 --reserve-kw 15", "-s", strict)
	if !(result.Strategies["fixed"].NetBenefitUSD > 0) {
		t.Fatalf("the bid does not gain: %+v", result.Strategies["fixed"].Sums)
	}
	wantPage(t, r.lastPage(), 9, "that a bid needs to qualify", "<h1>Do not bid this way: the fixed strategy scores")
	wantSameOpening(t, r.run("runs show 2"), r.lastPage())

	// The first strategy is not the best.
	result = decoded[host.Backtest](r, week+" --strategy fixed,offered,ranked", "-s", r.scenario(reportMarket+reportBids))
	best := result.HeadlineStrategy()
	wantPage(t, r.lastPage(), 9, "the "+best+" strategy: it would have made "+dollars(result.Strategies[best].CashUSD))
	wantPage(t, r.run("runs --format csv"), 0, "fixed (does not qualify)", best+" (best of 3", "cash "+words.Fixed(result.Strategies[best].CashUSD, 2)+" $")
}

func TestADayOffersItsStandbyBid(t *testing.T) {
	t.Parallel()
	r := reporter{t, t.TempDir()}
	r.run("generate --from 2025-06-01 --to 2025-06-04")
	// Wear so high that no hour is expected to clear.
	scenario := r.file(strings.NewReplacer("wear_usd_per_mwh = 20", "wear_usd_per_mwh = 900", "demand_usd_per_kw_month = 0.2", "").Replace(smallBattery))
	plan := decoded[host.DayPlan](r, "rank --day 2025-06-02", "-s", scenario)
	terminal, standbys := r.run("runs show 1"), 0
	for _, hour := range plan.Bids {
		if s := hour.Standby; s != nil {
			standbys++
			row := fmt.Sprintf(" %.3f %.3f %.2f 0.00 ", s.EnergyKW/1000, s.ReserveKW/1000, s.OfferUSDPerMW)
			if float64(hour.OfferUSDPerMW) != s.OfferUSDPerMW || *hour.OfferedKW != s.ReserveKW || !strings.Contains(unwrapped(terminal), row) {
				t.Errorf("%v offers %v kW at %v, and its standby bid is %+v", hour.Start, *hour.OfferedKW, hour.OfferUSDPerMW, s)
			}
		}
	}
	if standbys < 12 {
		t.Fatalf("only %d hours have a standby bid", standbys)
	}
	r.wantCSVOfJSON("1", "bids", "offered_kw")
	wantPage(t, r.lastPage(), 2, "Standby offer")
}

func TestReportsOfAReleasedStoreMakeUpNoCash(t *testing.T) {
	eachRelease(t, func(t *testing.T, dir string) {
		r := reporter{t, frozenCopy(t, dir).dir}
		for _, run := range []string{"1", "2", "3", "5"} {
			if strings.Contains(r.run("runs show "+run+" --format json"), `"cash_usd"`) {
				continue
			}
			terminal, page := r.run("runs show "+run), r.run("report "+run+" -o -")
			if found := regexp.MustCompile(`Cash|in cash|cost, \$|Wear|NaN|%!`).FindString(terminal + page); found != "" {
				t.Errorf("run %s shows %q", run, found)
			}
			wantPage(t, terminal, 0, "benefit")
			if row := strings.Split(r.run("runs show "+run+" --format csv"), "\n")[1]; !strings.HasSuffix(row, ","+run+strings.Repeat(",", len(row)-len(strings.TrimRight(row, ",")))) {
				t.Errorf("run %s has figures in its new columns: %s", run, row)
			}
		}
	})
}
