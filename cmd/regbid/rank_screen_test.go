package main

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/regbid/regbid/host"
)

// listedLike returns a [bids] table that has every seller of a ranking assessed in full.
func listedLike(bids []host.Bid) string {
	var energies, reserves []string
	for _, bid := range bids {
		if bid.ReserveKW > 0 {
			energies, reserves = append(energies, fmt.Sprint(bid.EnergyKW)), append(reserves, fmt.Sprint(bid.ReserveKW))
		}
	}
	list := func(items []string) string {
		slices.Sort(items)
		return strings.Join(slices.Compact(items), ", ")
	}
	return fmt.Sprintf("[bids]\nenergy_kw = [%s]\nreserve_kw = [%s]\n", list(energies), list(reserves))
}

func TestScreeningFindsTheBestBidAndComesNearTheOthers(t *testing.T) {
	t.Parallel()
	small := strings.NewReplacer("= 5\n", "= 10\n", "= 200", "= 100").Replace(campusText)
	for name, scenario := range map[string]string{
		"duty-cycle": quickText + small,
		"paper":      "[market]\nrules = \"paper\"\n" + quickText + strings.Replace(small, "150", "15000", 1),
		"finite":     quickText + strings.Replace(small, `"duty-cycle"`, "\"finite\"\ncount = 900", 1),
	} {
		a := newAnalyst(t)
		prices := [][2]float64{{30, 45}, {20, 15}, {60, 25}, {100, 20}, {110, 100}, {35, 300}, {30, 1}, {30, 9000}}
		if name == "paper" {
			prices = [][2]float64{{7000, 20000}}
		}
		compared := a.rankAt(scenario, prices[0][0], prices[0][1])
		if name == "paper" {
			compared = compared[:8] // Any size is taken, so there are too many bids to list them all.
		}
		listed := listedLike(compared) + scenario
		for _, price := range prices {
			searched, full := a.rankAt(scenario, price[0], price[1]), a.rankAt(listed, price[0], price[1])
			a.wantSame(fmt.Sprint(name, ": the best bid at ", price), searched[0], a.find(full, searched[0].EnergyKW, searched[0].ReserveKW))
			screened := 0
			for _, want := range full {
				i := slices.IndexFunc(searched, func(b host.Bid) bool { return b.EnergyKW == want.EnergyKW && b.ReserveKW == want.ReserveKW })
				if want.Method == "screened" || i >= 0 && want.Eligible && !(want.NetBenefitUSD <= searched[0].NetBenefitUSD) {
					t.Errorf("%s at %v: %+v is listed, and the search chose %+v", name, price, want, searched[0])
				}
				if i < 0 || searched[i].Method != "screened" || !want.Eligible || !searched[i].Eligible {
					continue
				}
				screened++
				turnoverUSD := math.Abs(float64(want.UtilityUSD)) + float64(want.ReserveCreditUSD)
				a.wantNear(fmt.Sprint(name, ": the screened cost of ", want.EnergyKW, want.ReserveKW), searched[i].ExpectedCostUSD, want.ExpectedCostUSD, 0.02*turnoverUSD)
				if price[1] >= 300 { // At lower prices a bid near the minimum score magnifies a small error in it.
					a.wantNear(name+": a screened net benefit", searched[i].NetBenefitUSD, want.NetBenefitUSD, 0.02*float64(want.ReserveCreditUSD))
				}
				if searched[i].Penalty == want.Penalty {
					a.wantNear(name+": a screened score", searched[i].Score, want.Score, 0.02*float64(want.Score))
				}
			}
			if screened < 3 {
				t.Errorf("%s at %v: only %d screened bids were compared", name, price, screened)
			}
		}
	}
}

func TestASearchDependsOnNeitherTheCacheNorTheCores(t *testing.T) {
	scenario := quickText + campusText
	used, fresh := newAnalyst(t), newAnalyst(t)
	used.rankAt(scenario, 100, 20)
	used.evaluate(scenario, 650, 300)
	want := used.rankAt(scenario, 30, 45)
	rows := used.query("SELECT max(rowid) FROM assessments")
	used.wantSame("the cached ranking", used.rankAt(scenario, 30, 45), want)
	if now := used.query("SELECT max(rowid) FROM assessments"); now != rows {
		t.Errorf("there were %v assessments, and now there are %v", rows, now)
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	fresh.wantSame("the ranking on one core", fresh.rankAt(scenario, 30, 45), want)

	for _, format := range []string{"table", "csv"} {
		if out := string(used.run("rank", "-s", used.write("s.toml", scenario), "--format", format)); !strings.Contains(out, "screened") {
			t.Errorf("the %s does not mark screened bids:\n%s", format, out)
		}
	}
	// Where no reserve pays, the bid that would pay first is advice too.
	sellers := slices.DeleteFunc(used.rankAt(scenario, 30, 0.5), func(b host.Bid) bool { return !b.Eligible || b.ReserveKW == 0 })
	first := slices.MinFunc(sellers, func(a, b host.Bid) int { return int(1e6 * (a.BreakevenUSDPerMW - b.BreakevenUSDPerMW)) })
	if first.Method != "exact" {
		t.Errorf("the first bid to pay is %+v", first)
	}
}
