package backtests

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/marketdata"
)

func wantWarning(t *testing.T, audit host.Audit, words string) {
	t.Helper()
	if !strings.Contains(strings.Join(audit.Warnings, " "), words) {
		t.Errorf("no warning has %q: %q", words, audit.Warnings)
	}
}

// The site draws 1,000 kW, but 1,100 kW in one hour of each of two months. The battery
// is asked for 160 kW in one quarter of an hour in November, and for 80 kW in December.
func TestAWorkedDemandCharge(t *testing.T) {
	const hours = 31 * 24
	b, start := newBench(t), time.Date(2025, 11, 1, 4, 0, 0, 0, time.UTC)
	b.storeHours("rt", "energy", "DOM", start, make([]float64, hours)...)
	b.storeHours("rt", "reg_capacity", "", start, make([]float64, hours)...)
	meter, published := uniform(seeded(1), hours, 1000, 1000.001), make([]float64, hours*stepsPerHour)
	meter[100], meter[730] = 1100, 1100
	for step := range stepsPerHour / 4 {
		published[300*stepsPerHour+step-1], published[735*stepsPerHour+step-1] = -0.8, -0.4
	}
	b.storeReadings(marketdata.Meter, "hq", start, meter)
	b.storeSignal(start, published)
	result := b.run(host.BacktestRequest{From: start, To: hoursAfter(start, hours), Strategies: []string{"fixed"}, Seeds: 1, Fixed: &host.FixedBid{ReserveKW: 200},
		Scenario: b.scenario(plainMarket + "site = {meter = 'hq'}\ntariff = {demand_usd_per_kw_month = 14}\n" +
			`appliance = [{plugin = "battery", power_kw = 250, energy_kwh = 500, round_trip = 1}]`)})
	months := result.Strategies["fixed"].Months
	near(t, "November's charge", float64(months[0].DemandChangeUSD), 14*(1160-1100), 0.02)
	near(t, "November's cash", float64(months[0].CashUSD), -14*(1160-1100), 0.02)
	near(t, "December's charge", float64(months[1].DemandChangeUSD), 0, 1e-9)
}

func TestBidsWeighTheDemandCharge(t *testing.T) {
	const earlier, hours = 40 * 24, 10 * 24
	b, start := newBench(t), hoursAfter(november, -earlier)
	b.storeHours("rt", "energy", "DOM", hoursAfter(november, -48), slices.Repeat([]float64{30}, 48+hours)...)
	b.storeHours("rt", "reg_capacity", "", hoursAfter(november, -48), slices.Repeat([]float64{30}, 48+hours)...)
	b.storeReadings(marketdata.Meter, "hq", start, officeKW(1, earlier+hours))
	result := b.run(host.BacktestRequest{From: november, To: hoursAfter(november, hours), Strategies: []string{"ranked", "fixed"}, Seeds: 1,
		Fixed: &host.FixedBid{ReserveKW: 200}, Scenario: b.scenario(plainMarket + "site = {meter = 'hq'}\ntariff = {demand_usd_per_kw_month = 14}\nappliance = [" + battery + "]")})
	ranked, blind := result.Strategies["ranked"], result.Strategies["fixed"]
	if !(blind.DemandChangeUSD > 1000 && ranked.DemandChangeUSD < 0.2*ranked.PaymentUSD && ranked.CashUSD > max(blind.CashUSD, 100)) {
		t.Errorf("ranked makes %+v, and a bid that is blind to the peak %+v", ranked.Cash, blind.Cash)
	}
}

// Fifty vehicles draw 1,000 kW for four and a half hours when left alone, or 375 kW at an even pace.
func TestVehiclesThatSellSetNoNewPeak(t *testing.T) {
	const earlier, days = 20, 3
	const vans = `{plugin = "ev-charging", count = 50, power_kw = 20, stay_h = 12, energy_kwh = 90, wear_usd_per_start = 0.01, arrival_hour = %d}`
	for name, c := range map[string]struct {
		classes string
		// The site draws 2,400 kW in some hours after they come, and 1,500 kW otherwise. Reserve has a price for paidHours.
		arrival, peakFrom, peakUntil, paidHours int
		sells                                   bool
	}{
		"the price falls while they are half charged":   {vans, 18, 0, 4, 7, true},
		"beside another class, with the price lasting":  {vans + ", " + strings.Replace(battery, "250", "20", 1), 18, 0, 4, 12, true},
		"the site's peak outlasts their usual charging": {vans, 18, 0, 7, 7, false},
		"the rest of their stay is the site's peak":     {vans, 7, 4, 13, 4, false},
	} {
		t.Run(name, func(t *testing.T) {
			b, start := newBench(t), time.Date(2025, 11, 3, c.arrival-4, 0, 0, 0, eastern)
			siteKW, reservePrices := uniform(seeded(1), 24*(earlier+days), 1500, 1501), make([]float64, 24*(earlier+days))
			first := hoursAfter(start, -24*earlier)
			for i := range siteKW {
				since := (hoursAfter(first, i).In(eastern).Hour() + 24 - c.arrival) % 24
				if since >= c.peakFrom && since < c.peakUntil {
					siteKW[i] += 900
				}
				if since < c.paidHours {
					reservePrices[i] = 60
				}
			}
			b.storeHours("rt", "energy", "DOM", first, slices.Repeat([]float64{30}, len(siteKW))...)
			b.storeHours("rt", "reg_capacity", "", first, reservePrices...)
			b.storeReadings(marketdata.Meter, "hq", first, siteKW)
			scenario := plainMarket + "site = {meter = 'hq'}\ntariff = {demand_usd_per_kw_month = 14}\nappliance = [" + fmt.Sprintf(c.classes, c.arrival) + "]"
			totals := b.run(host.BacktestRequest{Scenario: b.scenario(scenario), From: start, To: hoursAfter(start, 24*days),
				Strategies: []string{"hindsight"}, Seeds: 1}).Strategies["hindsight"]
			if c.sells != (totals.HoursSold >= 3*days) || !(totals.DemandChangeUSD < 1) {
				t.Errorf("it sells in %d hours, and makes %+v", totals.HoursSold, totals.Cash)
			}
			near(t, "the energy that the vehicles get", totals.Classes[0].MeanLoadKW*24*days, days*50*90, 1)
		})
	}
}

// A battery alone has no peak to hide under. A higher one pays over a month at a high price, and never at a low one.
func TestAHigherPeakIsBoughtOnlyIfTheMonthPaysForIt(t *testing.T) {
	const hours = 30 * 24
	start := time.Date(2025, 11, 1, 4, 0, 0, 0, time.UTC)
	for price, pays := range map[float64]bool{15: false, 60: true} {
		b := newBench(t)
		b.storeHours("rt", "energy", "DOM", hoursAfter(start, -48), slices.Repeat([]float64{30}, 48+hours)...)
		b.storeHours("rt", "reg_capacity", "", hoursAfter(start, -48), slices.Repeat([]float64{price}, 48+hours)...)
		totals := b.run(host.BacktestRequest{From: start, To: hoursAfter(start, hours), Strategies: []string{"ranked"}, Seeds: 1,
			Scenario: b.scenario(plainMarket + "tariff = {demand_usd_per_kw_month = 14}\nappliance = [" + battery + "]")}).Strategies["ranked"]
		if pays != (totals.HoursSold > hours/2) || pays != (totals.CashUSD > 0) || totals.CashUSD < 0 {
			t.Errorf("at %v $/MW it sells in %d hours and makes %+v", price, totals.HoursSold, totals.Cash)
		}
	}
}

// The meter sets the fans' load and the month's peak, and the signal the stored energy and the peak too.
func TestLaterReadingsAndSignalChangeNoEarlierBid(t *testing.T) {
	const earlier, hours = 20 * 24, 72
	b, random, start := newBench(t), seeded(1), hoursAfter(november, -earlier)
	b.storeHours("rt", "energy", "DOM", hoursAfter(november, -48), uniform(random, 48+hours, 20, 40)...)
	b.storeHours("rt", "reg_capacity", "", hoursAfter(november, -48), uniform(random, 48+hours, 30, 90)...)
	b.storeReadings(marketdata.Meter, "hq", start, officeKW(1, earlier+hours))
	b.storeSignal(november, wander(random, hours*stepsPerHour))
	request := host.BacktestRequest{From: november, To: hoursAfter(november, hours), Seeds: 1,
		Scenario: b.scenario(plainMarket + "site = {meter = 'hq', reading_delay_hours = 0}\ntariff = {demand_usd_per_kw_month = 14}\nappliance = [" + meteredFans + ", " + battery + "]")}
	before := b.run(request)
	for _, hour := range []int{50, 31, 12} {
		// A reading tells of its whole hour, so the cut is where one starts.
		cut, later := hoursAfter(november, hour), officeKW(uint64(hour), earlier+hours)[earlier+hour:]
		later[0] += 300
		b.storeReadings(marketdata.Meter, "hq", cut, later)
		b.storeSignal(cut, wander(random, (hours-hour)*stepsPerHour))
		after := b.run(request)
		if compareBids(t, before, after, cut) < 10 {
			t.Errorf("few bids after hour %d changed, so the test shows little", hour)
		}
		if !reflect.DeepEqual(before.Hours[:hour], after.Hours[:hour]) {
			t.Errorf("data from hour %d changed an earlier hour", hour)
		}
		before = after
	}
}

func TestAWrongForecastCostsScore(t *testing.T) {
	const earlier, hours = 20 * 24, 6
	score := func(surpriseKW float64) float64 {
		b, meter := newBench(t), officeKW(1, earlier+hours)
		for i := range hours {
			meter[earlier+i] += surpriseKW
		}
		b.storeHours("rt", "energy", "DOM", november, uniform(seeded(1), hours, 20, 40)...)
		b.storeHours("rt", "reg_capacity", "", november, uniform(seeded(1), hours, 80, 90)...)
		b.storeReadings(marketdata.Meter, "hq", hoursAfter(november, -earlier), meter)
		result, trace := b.traced(host.BacktestRequest{From: november, To: hoursAfter(november, hours), Strategies: []string{"hindsight"}, Seeds: 1,
			Scenario: b.scenario(plainMarket + "site = {meter = 'hq', reading_delay_hours = 24}\nappliance = [" + meteredFans + "]")})
		near(t, "the fans' usual load", mean(trace.hour("baseline_load_kw", 3)), 0.4*meter[earlier+3], 0.5)
		near(t, "the first bid's energy", result.Hours[0].EnergyKW, 400, 15)
		return float64(result.Strategies["hindsight"].MeanScore)
	}
	if right, wrong := score(0), score(-300); !(wrong < right-0.05) {
		t.Errorf("the score is %v as forecast, and %v with 300 kW less", right, wrong)
	}
}

func TestZonesFollowTheWeather(t *testing.T) {
	b := newBench(t)
	outdoorC := slices.Concat(slices.Repeat([]float64{15}, 3), slices.Repeat([]float64{27.25}, 12), slices.Repeat([]float64{32}, 12))
	b.storeReadings(marketdata.Weather, "dca", november, outdoorC)
	b.storeHours("rt", "energy", "DOM", november, uniform(seeded(1), 30, 20, 40)...)
	b.storeHours("rt", "reg_capacity", "", november, uniform(seeded(1), 30, 80, 90)...)
	class := strings.Replace(zones, "outdoor_c = 32", `control = "direct"`, 1)
	result := b.run(host.BacktestRequest{From: november, To: hoursAfter(november, 30), Strategies: []string{"hindsight"}, Seeds: 1,
		Scenario: b.scenario(plainMarket + "site = {weather = 'dca'}\nappliance = [" + class + "]")})
	// Half of 800 kW holds 22.5 °C against 32 °C, so a quarter holds it against 27.25 °C.
	for hour, wantKW := range map[int]float64{1: 0, 14: 200, 26: 400} {
		near(t, "the energy bought", result.Hours[hour].EnergyKW, wantKW, 0.15*wantKW)
	}
	if len(result.Missing) != 1 || result.Missing[0].Series != "weather" || !strings.Contains(strings.Join(result.Assumptions, " "), "stands in for its forecast") {
		t.Errorf("the gaps are %+v, and the assumptions %q", result.Missing, result.Assumptions)
	}
}

// With uniform values up to U, a capacity C at a price Π draws C·(1 − Π/U), and its occupants give up C·Π²/2U.
func TestTheUsualBaselineShowsTheTwoGainsApart(t *testing.T) {
	b := newBench(t)
	following, usual := b.rank(quick, 90, 60), b.rank(quick+"baseline = {operation = 'usual'}", 90, 60)
	wantWarning(t, following.Audit, "baseline sheds half")
	best := usual.Bids[0]
	near(t, "the cash from following the price", float64(best.FollowingCashUSD), 0.6*90, 1e-3)
	near(t, "its net benefit", float64(best.FollowingBenefitUSD), 0.6*90-90*90/300., 1e-3)
	near(t, "the gain from selling", float64(best.NetBenefitUSD-best.FollowingBenefitUSD), float64(following.Bids[0].NetBenefitUSD), 1e-9)
	near(t, "the offer price", float64(best.BreakevenUSDPerMW), float64(following.Bids[0].BreakevenUSDPerMW), 1e-9)
	near(t, "the bill", float64(best.BillChangeUSD), float64(best.MeanLoadKW-1000)*0.09, 1e-6)

	b.storeHours("rt", "energy", "DOM", november, 90, 90, 30)
	b.storeHours("rt", "reg_capacity", "", november, 0, 0, 0)
	result := b.run(host.BacktestRequest{Scenario: b.scenario(quick + "baseline = {operation = 'usual'}"), From: november, To: hoursAfter(november, 3), Strategies: []string{"hindsight"}})
	totals := result.Strategies["hindsight"]
	near(t, "the backtest's cash", float64(totals.CashUSD), 2*0.6*90+0.2*30, 1e-3)
	near(t, "its part from following", totals.FollowingCashUSD, float64(totals.CashUSD), 1e-9)
	near(t, "the occupants' cost", float64(totals.OccupantCostUSD), (2*90*90+30*30)/300., 1e-3)
	wantWarning(t, result.Audit, "in 2 of 3 hours")
}

func TestAnOfferBreaksEvenAfterTheProvidersShare(t *testing.T) {
	b := newBench(t)
	const text = plainMarket + "tariff = {energy_usd_per_mwh = 110, provider_share = 0.3}\nbids = {reserve_kw = 200, penalty = 1}\nappliance = [" + battery + "]"
	bid := b.rank(text, 30, 80).Bids[0]
	near(t, "fee", float64(bid.FeeUSD), 0.3*0.2*80*float64(bid.Score), 1e-9)
	near(t, "cash", float64(bid.CashUSD), float64(bid.PaymentUSD-bid.BillChangeUSD-bid.WearUSD-bid.FeeUSD), 1e-9)
	// The market's price of energy is not the owner's, and so changes nothing.
	near(t, "net benefit at the offer price", float64(b.rank(text, 500, float64(bid.BreakevenUSDPerMW)+1e-6).Bids[0].NetBenefitUSD), 1e-7, 1e-7-1e-9)
}

func TestAMarginKeepsBidsAboveTheMinimum(t *testing.T) {
	b := newBench(t)
	best := func(margin string) host.Bid {
		return b.rank("market = {step_seconds = 10, score_margin = "+margin+"}\n"+quickSignal+uniformUtility+
			"bids = {energy_kw = 250, reserve_kw = 200}\nappliance = ["+pumps+"]", 75, 4).Bids[1]
	}
	bare, safe := best("0"), best("0.05")
	near(t, "the bare score", float64(bare.Score), 0.755, 0.006)
	near(t, "the safe score", float64(safe.Score), 0.805, 0.006)
	if !(bare.ShortChance > 0.3 && safe.ShortChance < bare.ShortChance/2) {
		t.Errorf("the chance of an interval below the minimum is %v with no margin, and %v with one", bare.ShortChance, safe.ShortChance)
	}
}

func TestBothClearingsAreGiven(t *testing.T) {
	b := newBench(t)
	b.storeMarket(seeded(4), june, 96)
	run := func(clearing string) *host.Backtest {
		return b.run(host.BacktestRequest{From: june, To: hoursAfter(june, 96), Strategies: []string{"offered"}, Seeds: 1,
			Scenario: b.scenario(strings.Replace(quick, "rules = 'pjm'", "clearing = '"+clearing+"'", 1))})
	}
	settled, forecast := run("settled").Strategies["offered"], run("forecast")
	for _, hour := range forecast.Hours {
		if hour.OfferedKW > 0 && (hour.ReserveKW > 0) != (*hour.ForecastReserveUSDPerMW >= *hour.OfferUSDPerMW) {
			t.Fatalf("the hour is not cleared on its forecast: %+v", hour)
		}
	}
	lower := forecast.Strategies["offered"]
	near(t, "the upper bound", lower.Clearing.Settled.NetBenefitUSD, settled.NetBenefitUSD, 1e-9)
	near(t, "the lower bound", settled.Clearing.Forecast.CashUSD, float64(lower.CashUSD), 1e-9)
	if !(lower.NetBenefitUSD < settled.NetBenefitUSD) {
		t.Errorf("the bounds are %+v", settled.Clearing)
	}
}

// Zones that follow the energy price store cold in the cheap hours, so their bill is below what the steady states would cost.
func TestTheBaselineKeepsItsGainFromStoringHeat(t *testing.T) {
	const hours = 24
	b := newBench(t)
	b.storeHours("rt", "energy", "DOM", november, slices.Repeat([]float64{20, 130}, hours/2)...)
	b.storeHours("rt", "reg_capacity", "", november, make([]float64, hours)...)
	result, trace := b.traced(host.BacktestRequest{From: november, To: hoursAfter(november, hours), Strategies: []string{"fixed"}, Seeds: 1,
		Fixed: &host.FixedBid{EnergyKW: 400, ReserveKW: 100}, Scenario: b.scenario(plainMarket + uniformUtility + "bids = {penalty = 0.01}\nappliance = [" + zones + "]")})
	var swingKWh float64
	for i, hour := range result.Hours {
		near(t, "the baseline's energy", hour.BaselineMeteredKWh, mean(trace.hour("baseline_load_kw", i)), 1.5)
		near(t, "the energy cost", hour.EnergyCostUSD, mean(trace.hour("load_kw", i))*hour.EnergyUSDPerMWh/1000, 0.1)
		swingKWh += hour.BaselineMeteredKWh * float64(1-2*(i%2)) / (hours / 2)
	}
	// Steady states differ by at most the band's part of the heat balance: 400 kW × 3 °C / 9.5 °C.
	if totals := result.Strategies["fixed"]; !(swingKWh > 1.5*126 && float64(totals.BillChangeUSD) > 0.04*swingKWh*hours/2) {
		t.Errorf("the baseline draws %v kWh more in a cheap hour, and holding the load adds $%v to the bill", swingKWh, totals.BillChangeUSD)
	}
}

func TestAModelOfRegDIsWarnedOfAfterItsEnd(t *testing.T) {
	b := newBench(t)
	b.storeMarket(seeded(1), june, 2)
	b.storeMarket(seeded(1), november, 2)
	run := func(start time.Time) *host.Backtest {
		return b.run(host.BacktestRequest{Scenario: b.scenario(plainMarket + "appliance = [" + battery + "]"), From: start, To: hoursAfter(start, 2), Strategies: []string{"hindsight"}})
	}
	wantWarning(t, run(november).Audit, "PJM ended RegD")
	if warnings := run(june).Warnings; strings.Contains(strings.Join(warnings, " "), "RegD") {
		t.Errorf("June warns %q", warnings)
	}
}

func TestEnergyThatIsStillOwedIsSaid(t *testing.T) {
	b := newBench(t)
	b.storeHours("rt", "energy", "DOM", november, 100)
	b.storeHours("rt", "reg_capacity", "", november, 10)
	b.storeSignal(november, slices.Repeat([]float64{0.3}, stepsPerHour))
	result := b.run(host.BacktestRequest{Scenario: b.scenario(plainMarket + "bids = {penalty = 10}\nappliance = [" + battery + "]"),
		From: november, To: hoursAfter(november, 1), Strategies: []string{"fixed"}, Fixed: &host.FixedBid{ReserveKW: 200}})
	near(t, "the worth of the charge given", result.Strategies["fixed"].UnsettledUSD, -0.1*60/0.9, 0.05)
	wantWarning(t, result.Audit, "still to be bought")
}

func TestClassesThatDrawMoreThanTheirMeterAreWarnedOf(t *testing.T) {
	b, siteKW := newBench(t), officeKW(1, 24*10)
	siteKW[len(siteKW)-1] = 300
	b.storeMarket(seeded(1), hoursAfter(november, -48), 52)
	b.storeReadings(marketdata.Meter, "hq", hoursAfter(november, 4-len(siteKW)), siteKW)
	result := b.run(host.BacktestRequest{From: november, To: hoursAfter(november, 4), Seeds: 1, Scenario: b.scenario(plainMarket + `site = {meter = 'hq'}
tariff = {demand_usd_per_kw_month = 1}
appliance = [{plugin = "variable-speed", load_kw = 400, min_kw = 250, max_kw = 550, lag_seconds = 15}]`)})
	wantWarning(t, result.Audit, "In 1 of 4 hours the classes, left alone, draw more than the meter hq")
}
