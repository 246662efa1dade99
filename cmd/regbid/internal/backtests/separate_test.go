package backtests

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/marketdata"
)

const apart = "market = {iso = 'pjm', rules = 'up-down', step_seconds = 10, min_score = 0.6}\nsimulation = {hours = 25}\n" + quickSignal

func TestEveryKindOfClassSellsUpAndDownApart(t *testing.T) {
	const hours = 48
	for name, building := range map[string]string{
		"dispatched":       "bids = {separate = true}\nappliance = [" + fans + ", " + battery + "]",
		"steered by price": uniformUtility + "bids = {separate = true, reserve_kw = [100, 300], energy_kw = [150, 350]}\nappliance = [" + pumps + "]",
		"mixed":            uniformUtility + "bids = {separate = true, penalty = 0.01, reserve_kw = [100, 400]}\nappliance = [" + pumps + ", " + battery + "]",
		"zones":            uniformUtility + "bids = {separate = true, penalty = 0.01, reserve_kw = 150, energy_kw = [375, 425]}\nappliance = [" + zones + "]",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := newBench(t)
			b.storeHours("rt", "energy", "DOM", november, slices.Repeat([]float64{75}, hours)...)
			b.storeHours("rt", "reg_up", "", november, slices.Concat(slices.Repeat([]float64{90}, hours/2), slices.Repeat([]float64{-20}, hours/2))...)
			b.storeHours("rt", "reg_down", "", november, slices.Concat(slices.Repeat([]float64{-20}, hours/2), slices.Repeat([]float64{90}, hours/2))...)
			result, trace := b.traced(host.BacktestRequest{Scenario: b.scenario(apart + building), From: november, To: hoursAfter(november, hours),
				Strategies: []string{"hindsight"}, Seeds: 1})
			for i, hour := range result.Hours {
				upKW, downKW := hour.ReserveUpKW, hour.ReserveDownKW
				if (upKW > downKW) != (i < hours/2) || upKW == downKW || hour.ReserveKW != (upKW+downKW)/2 {
					t.Fatalf("hour %d sells %v kW up and %v kW down", i, upKW, downKW)
				}
				near(t, "payment", hour.PaymentUSD, (upKW**hour.UpUSDPerMW+downKW**hour.DownUSDPerMW)/1000, 1e-9)
				// The ISO's positive signal calls up, and so asks for less load.
				errorKW, loadKW := 0.0, trace.hour("load_kw", i)
				for step, published := range trace.hour("signal", i)[:stepsPerHour-1] {
					errorKW += math.Abs(loadKW[step+1]-hour.EnergyKW+upKW*max(published, 0)+downKW*min(published, 0)) / (stepsPerHour - 1)
				}
				near(t, "tracking error", hour.TrackingErrorKW, errorKW, 0.02*errorKW+0.3)
			}
			totals := result.Strategies["hindsight"]
			near(t, "score", float64(totals.Realised.Score), float64(totals.Predicted.Score), 0.03)
		})
	}
}

// A battery that sells only up charges while it is not called, so that it stays half full.
func TestAOneSidedBidKeepsItsStoreOnCourse(t *testing.T) {
	b := newBench(t)
	ranking, err := b.session.Rank(t.Context(), host.RankRequest{Prices: &host.Prices{EnergyUSDPerMWh: 30, ReserveUSDPerMW: 60}, UpUSDPerMW: new(70.0),
		Scenario: b.scenario(plainMarket + "bids = {separate = true}\nappliance = [" + battery + "]")})
	b.must(err)
	best := ranking.Bids[0]
	if !(best.ReserveUpKW == 300 && best.ReserveDownKW == 0 && best.EnergyKW > 50 && best.Score > 0.85) {
		t.Errorf("the best bid buys %v kW, sells %v kW up and %v kW down, and scores %v", best.EnergyKW, best.ReserveUpKW, best.ReserveDownKW, best.Score)
	}
	near(t, "its mean load", float64(best.MeanLoadKW), 0, 20)
	near(t, "its payment", float64(best.PaymentUSD), 0.3*70*float64(best.Score), 1e-9)
}

func TestOnePriceAllowsOnlyEqualAmounts(t *testing.T) {
	b := newBench(t)
	b.storeMarket(seeded(1), november, 2)
	// From the second hour on PJM has a price for each.
	b.storeHours("rt", "reg_up", "", hoursAfter(november, 1), 80)
	b.storeHours("rt", "reg_down", "", hoursAfter(november, 1), 0)
	for hour, want := range []bool{false, true} {
		ranking, err := b.session.Rank(t.Context(), host.RankRequest{Hour: hoursAfter(november, hour),
			Scenario: b.scenario(plainMarket + "bids = {separate = true}\nappliance = [" + battery + "]")})
		b.must(err)
		differs := slices.ContainsFunc(ranking.Bids, func(bid host.Bid) bool { return bid.ReserveUpKW != bid.ReserveDownKW })
		if said := strings.Contains(strings.Join(ranking.Assumptions, " "), "only equal amounts"); differs != want || said == want {
			t.Errorf("in hour %d amounts differ: %v; the assumptions are %q", hour, differs, ranking.Assumptions)
		}
	}
}

func TestAProvidersOffersAddUpToTheBreakEvenPrice(t *testing.T) {
	b := newBench(t)
	b.storeMarket(seeded(1), june, 24)
	plan, err := b.session.RankDay(t.Context(), host.DayRequest{Scenario: b.scenario(quick), Day: june})
	b.must(err)
	ratios, err := b.db.Intervals(t.Context(), marketdata.SeriesKey{ISO: "pjm", Market: "rt", Series: "mileage_ratio"}, june, hoursAfter(june, 24))
	b.must(err)
	for i, offer := range plan.Offers {
		if bid := plan.Bids[i]; bid.ReserveKW > 0 {
			// PJM ranks an offer after dividing it by the score.
			near(t, "the adjusted offer", (offer.CapabilityUSDPerMW+offer.MileageUSDPerMW*ratios[i].Value)/float64(bid.Score), float64(bid.OfferUSDPerMW), 0.07)
		}
		if offer.MW != *plan.Bids[i].OfferedKW/1000 || offer.End.Sub(offer.Start) != time.Hour || offer.MW > 0 && offer.MileageUSDPerMW == 0 {
			t.Errorf("hour %d is offered as %+v", i, offer)
		}
	}
}

func TestSeparateAmountsOnERCOTsPrices(t *testing.T) {
	b := newBench(t)
	b.importReal(marketdata.ReadOptions{Locations: []string{"HB_HOUSTON"}}, "ercot/DAMLZHBSPP_2016.zip", "ercot/DAMASMCPC_2016.zip")
	from := time.Date(2016, 7, 1, 5, 0, 0, 0, time.UTC)
	hindsight := func(separate string) *host.Backtest {
		return b.run(host.BacktestRequest{From: from, To: from.AddDate(0, 0, 14), Strategies: []string{"hindsight"}, Seeds: 1,
			Scenario: b.scenario("market = {iso = 'ercot', step_seconds = 10}\nsimulation = {hours = 25}\nbids = {search_step_kw = 100, separate = " + separate + "}\n" +
				quickSignal + uniformUtility + "appliance = [{plugin = 'duty-cycle', power_kw = 10, max_starts_per_min = 100, mean_run_min = 1}]")})
	}
	equal, separate := hindsight("false"), hindsight("true")
	for i, hour := range separate.Hours {
		if !(hour.PredictedNetBenefitUSD >= equal.Hours[i].PredictedNetBenefitUSD) {
			t.Errorf("at %v separate amounts expect $%v, and equal ones $%v", hour.Start, hour.PredictedNetBenefitUSD, equal.Hours[i].PredictedNetBenefitUSD)
		}
	}
	if ratio := separate.Strategies["hindsight"].NetBenefitUSD / equal.Strategies["hindsight"].NetBenefitUSD; !(ratio >= 1.4) {
		t.Errorf("separate amounts win %v times as much", ratio)
	}
}
