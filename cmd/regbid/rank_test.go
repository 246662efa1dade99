package main

import (
	"encoding/csv"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/regbid/regbid/host"
)

const someBids = "[bids]\nenergy_kw = [500, 700]\nreserve_kw = [200, 300]\n"

// The figures of testdata/ranking.csv come from an independent numpy implementation.
func TestRankingMatchesTheReference(t *testing.T) {
	t.Parallel()
	a := newAnalyst(t)
	text, err := os.ReadFile("testdata/ranking.csv")
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	bids := a.rankAt("[bids]\nenergy_kw = [700, 800]\nreserve_kw = [100, 200, 300]\n"+campusText, 30, 45)
	for _, row := range rows[1:] {
		number := func(column int) float64 { x, _ := strconv.ParseFloat(row[column], 64); return x }
		bid, want := a.find(bids, number(0), number(1)), number(14)
		if bid.Eligible != (row[14] != "") {
			t.Errorf("(%s, %s) has eligible = %v", row[0], row[1], bid.Eligible)
		}
		if bid.Eligible {
			a.wantNear(fmt.Sprint("the net benefit of ", row[:2]), bid.NetBenefitUSD, host.Figure(want), 0.05*want+0.10)
		}
	}
	if beyond := a.find(bids, 800, 300); !strings.Contains(beyond.Reason, "capacity") || beyond.ExpectedCostUSD.Known() {
		t.Errorf("a bid beyond capacity gives %+v", beyond)
	}
	a.wantNear("the stored cost", host.Figure(a.query("SELECT expected_cost_usd FROM bids WHERE position = 1")), bids[0].ExpectedCostUSD, 0)
	a.wantNear("the stored error", host.Figure(a.query("SELECT tracking_error_kw FROM bids WHERE position = 1")), bids[0].TrackingErrorKW, 0)
	a.wantNear("the stored loss", host.Figure(a.query("SELECT utility_loss_usd FROM bids WHERE position = 1")), bids[0].UtilityLossUSD, 0)
}

func TestRankingsAddUpAtAnyPrices(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 2))
	for _, rules := range []string{"paper", "pjm-2012", "pjm-2025", "isone", "nyiso", "up-down"} {
		a := newAnalyst(t)
		scenario := fmt.Sprintf("[market]\nrules = %q\nmin_score = 0.6\n", rules) + quickText + someBids + campusText
		prices := [][2]float64{{-40, 45}, {400, 45}, {30, 0}, {0, 8000}, {30, -5}}
		for range 4 {
			prices = append(prices, [2]float64{200*random.Float64() - 20, 100 * random.Float64()})
		}
		for _, price := range prices {
			checkRanking(a, a.rankAt(scenario, price[0], price[1]), price[0], price[1])
		}
		for _, bid := range a.rankAt(scenario, 30, 45) {
			if bid.ReserveKW > 0 && bid.Eligible {
				even := a.evaluate(scenario, bid.EnergyKW, bid.ReserveKW, "--energy-price", 30, "--reserve-price", bid.BreakevenUSDPerMW)
				a.wantNear(rules+": the net benefit at the break-even price", even.NetBenefitUSD, 0, 1e-9)
			}
		}
	}
}

func checkRanking(a analyst, bids []host.Bid, energyPrice, reservePrice float64) {
	a.Helper()
	// With uniform values the baseline's surplus is a triangle under the demand curve.
	internal := min(max(energyPrice, 0), 150)
	baselineKW := 1000 * (1 - internal/150)
	baselineUSD := host.Figure(baselineKW * (energyPrice - (150+internal)/2) / 1000)
	baselines := 0
	for i, bid := range bids {
		a.wantNear("the cost", bid.ExpectedCostUSD, bid.EnergyCostUSD-bid.ReserveCreditUSD+bid.TrackingCostUSD-bid.UtilityUSD, 1e-9)
		a.wantNear("the credit", bid.ReserveCreditUSD, host.Figure(bid.ReserveKW*reservePrice/1000), 1e-9)
		a.wantNear("the net benefit", bid.NetBenefitUSD, baselineUSD-bid.ExpectedCostUSD, 1e-9)
		if i > 0 && bid.Eligible && (!bids[i-1].Eligible || bids[i-1].ExpectedCostUSD > bid.ExpectedCostUSD) {
			a.Errorf("bid %d is out of order", i)
		}
		if bid.NetBenefitP5USD > bid.NetBenefitUSD || bid.Eligible == (bid.Reason != "") {
			a.Errorf("%+v is not consistent", bid)
		}
		if bid.ReserveKW == 0 {
			baselines++
			a.wantNear("the baseline's energy", host.Figure(bid.EnergyKW), host.Figure(baselineKW), 1e-6)
			a.wantNear("the baseline's losses", bid.TrackingCostUSD+bid.TrackingErrorKW+bid.UtilityLossUSD, 0, 0)
		}
	}
	if baselines != 1 || reservePrice <= 0 && bids[0].ReserveKW != 0 {
		a.Errorf("at a reserve price of %v there are %d baselines, and the best bid is %+v", reservePrice, baselines, bids[0])
	}
}

// A [judge] makes the host simulate what it would otherwise compute.
func TestSimulationAgreesWithTheExactFigures(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		building            string
		energyKW, reserveKW float64
		method              string
		slack               float64
	}{
		"campus":  {campusText, 700, 200, "exact", 0},
		"normal":  {strings.Replace(campusText, "uniform", "normal", 1), 500, 300, "exact", 0},
		"lattice": {strings.NewReplacer("= 5\n", "= 0.05\n", "= 200", "= 20000").Replace(campusText), 500, 300, "lattice", 0.01},
	} {
		a := newAnalyst(t)
		scenario := "[simulation]\nhours = 1000\n[bids]\npenalty = 0.002\n" + c.building
		prices := []any{"--energy-price", 60, "--reserve-price", 45}
		exact := a.evaluate(scenario, c.energyKW, c.reserveKW, prices...)
		simulated := a.evaluate("[judge]\nplugin = \"tdmc\"\n"+scenario, c.energyKW, c.reserveKW, prices...)
		if string(exact.Method) != c.method || simulated.Method != "simulated" {
			t.Fatalf("%s: the methods are %s and %s", name, exact.Method, simulated.Method)
		}
		near := func(figure string, got, want host.Figure, standardError float64) {
			a.wantNear(name+": "+figure, got, want, max(3.5*standardError, c.slack*math.Abs(float64(want))))
			if !(standardError <= 0.01*math.Abs(float64(want))) {
				t.Errorf("%s: the standard error of %s, %g, is too large to test anything", name, figure, standardError)
			}
		}
		errors := simulated.StandardErrors
		near("tracking error", simulated.TrackingErrorKW, exact.TrackingErrorKW, errors.TrackingErrorKW)
		near("utility loss", simulated.UtilityLossUSD, exact.UtilityLossUSD, errors.UtilityLossUSD)
		near("mean load", simulated.MeanLoadKW, exact.MeanLoadKW, errors.MeanLoadKW)
		near("score", simulated.Score, exact.Score, errors.Score)
		near("net benefit", simulated.NetBenefitUSD, exact.NetBenefitUSD, errors.NetBenefitUSD)
	}
}

func TestThePenaltyIsTheCheapestThatQualifies(t *testing.T) {
	t.Parallel()
	a := newAnalyst(t)
	scenario := "[simulation]\nhours = 25\n" + campusText
	for _, reservePrice := range []float64{5, 45, 400} {
		prices := []any{"--energy-price", 45, "--reserve-price", reservePrice}
		chosen := a.evaluate(scenario, 700, 300, prices...)
		for _, factor := range []host.Figure{0.3, 0.7, 1, 1.4, 3, 100} {
			other := a.evaluate(scenario, 700, 300, append(prices, "--penalty", factor*chosen.Penalty)...)
			if factor == 1 {
				a.wantSame("the chosen penalty, typed back", other.ExpectedCostUSD, chosen.ExpectedCostUSD)
			}
			if other.Eligible && !(other.NetBenefitUSD <= 1.01*chosen.NetBenefitUSD+0.01) {
				t.Errorf("at %v $/MW the penalty %v gains %v, but %v was chosen and gains %v",
					reservePrice, other.Penalty, other.NetBenefitUSD, chosen.Penalty, chosen.NetBenefitUSD)
			}
		}
	}
}

func TestTheChanceOfAnUnpaidIntervalCanBeCapped(t *testing.T) {
	t.Parallel()
	a := newAnalyst(t)
	market, prices := "[market]\nmin_score = 0\nforfeit_score = 0.8\n", []any{"--energy-price", 45, "--reserve-price", 1}
	free := a.evaluate(market+quickText+campusText, 500, 300, prices...)
	capped := a.evaluate(market+"max_forfeit_chance = 0.02\n"+quickText+campusText, 500, 300, prices...)
	if !(free.ForfeitChance > 0.02 && capped.Eligible && capped.ForfeitChance <= 0.02 && capped.Penalty > free.Penalty) {
		t.Errorf("without the cap: %+v\nwith it: %+v", free, capped)
	}
	if never := a.evaluate(market+"max_forfeit_chance = 0.02\n"+quickText+campusText, 800, 100); !strings.Contains(never.Reason, "unpaid") {
		t.Errorf("a bid that cannot meet the cap gives %+v", never)
	}
}
