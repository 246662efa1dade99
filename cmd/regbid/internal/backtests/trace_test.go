package backtests

import (
	"bytes"
	"encoding/csv"
	"math"
	"slices"
	"strconv"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/store"
)

// Buildings that are quick to assess, at steps of 10 s.
const (
	stepsPerHour = 360
	plainMarket  = "market = {rules = 'pjm-2025', step_seconds = 10}\nsimulation = {hours = 25}\nsignal = {plugin = 'regd', levels = 5}\n"
	fans         = `{name = "fans", plugin = "variable-speed", load_kw = 400, min_kw = 300, max_kw = 500, lag_seconds = 15, storage_kwh = 60}`
	meteredFans  = `{name = "fans", plugin = "variable-speed", meter_share = 0.4, min_kw = 200, max_kw = 650, lag_seconds = 15, storage_kwh = 60}`
	battery      = `{name = "battery", plugin = "battery", power_kw = 250, energy_kwh = 200, round_trip = 0.81, wear_usd_per_mwh = 20}`
	pumps        = `{name = "pumps", plugin = "duty-cycle", power_kw = 10, max_starts_per_min = 50, mean_run_min = 1}`
	zones        = `{name = "zones", plugin = "thermostatic", count = 100, power_kw = 8, outdoor_c = 32, comfort_low_c = 21, comfort_high_c = 24, ` +
		`duty_cycle = 0.5, duty_cycle_at_c = 32, time_constant_h = 2, mean_run_min = 8}`
	uniformUtility = "utility = {plugin = 'uniform', max_usd_per_mwh = 150}\n"
)

// columns has a trace's by name, without the time.
type columns map[string][]float64

func readTrace(b *bench, text *bytes.Buffer) columns {
	b.Helper()
	rows, err := csv.NewReader(text).ReadAll()
	b.must(err)
	trace := columns{}
	for _, row := range rows[1:] {
		for i, cell := range row[1:] {
			x, err := strconv.ParseFloat(cell, 64)
			b.must(err)
			trace[rows[0][i+1]] = append(trace[rows[0][i+1]], x)
		}
	}
	return trace
}

func (b *bench) traced(request host.BacktestRequest) (*host.Backtest, columns) {
	b.Helper()
	var text bytes.Buffer
	request.Trace = &text
	return b.run(request), readTrace(b, &text)
}

func (c columns) hour(name string, hour int) []float64 {
	return c[name][hour*stepsPerHour:][:stepsPerHour]
}

func mean(values []float64) float64 { return floats.Sum(values) / float64(len(values)) }

// paidShare works out PJM's 2025 score of each half hour from the trace alone, and returns the part of the credit that is paid.
func (c columns) paidShare(hour int) (paid float64) {
	energyKW, reserveKW := c.hour("energy_kw", hour)[0], c.hour("reserve_kw", hour)[0]
	for first := hour * stepsPerHour; first < (hour+1)*stepsPerHour && reserveKW > 0; first += 180 {
		var asked, now, late float64
		for step := first; step < first+180; step++ {
			requestKW := -c["signal"][step] * reserveKW
			asked += math.Abs(requestKW) / 180
			now += math.Abs(c["load_kw"][step]-energyKW-requestKW) / 180
			late += math.Abs(c["load_kw"][min(step+1, len(c["load_kw"])-1)]-energyKW-requestKW) / 180
		}
		if score := 1 - min(now, late)/(asked/2+reserveKW/2); score >= 0.25 {
			paid += score / 2
		}
	}
	return paid
}

func peakKW(loadKW ...[]float64) (peak float64) {
	for first := 0; first < len(loadKW[0]); first += stepsPerHour / 4 {
		siteKW := 0.0
		for _, part := range loadKW {
			siteKW += mean(part[first:][:stepsPerHour/4])
		}
		peak = max(peak, siteKW)
	}
	return peak
}

// storeReadings stores a value for each hour from start.
func (b *bench) storeReadings(kind, name string, start time.Time, values []float64) {
	b.Helper()
	readings := marketdata.Readings{Kind: kind, Name: name, Zone: time.UTC}
	for i, value := range values {
		readings.Intervals = append(readings.Intervals, marketdata.Interval{Start: hoursAfter(start, i), End: hoursAfter(start, i+1), Value: value})
	}
	_, err := b.db.Import(b.Context(), store.ImportRequest{Generated: true, Readings: &readings})
	b.must(err)
}

// officeKW is a made-up meter that swings daily about 1,000 kW.
func officeKW(seed uint64, hours int) []float64 {
	values := uniform(seeded(seed), hours, 980, 1020)
	for i := range values {
		values[i] += 150 * math.Sin(2*math.Pi*float64(i)/24)
	}
	return values
}

func TestCashCanBeWorkedOutFromATrace(t *testing.T) {
	const hours = 30
	const tariff = "tariff = {adder_usd_per_mwh = 40, demand_usd_per_kw_month = 0.2, provider_share = 0.2}\ncontrol = {delay_seconds = 10}\n" +
		"schedule = [{hours = '16-19', tariff = {energy_usd_per_mwh = 25}}]\n"
	for name, building := range map[string]string{
		"dispatched":       "site = {meter = 'hq'}\nappliance = [" + meteredFans + ", " + battery + "]",
		"mixed":            uniformUtility + "bids = {penalty = 0.01}\nappliance = [" + pumps + ", " + battery + "]",
		"steered by price": uniformUtility + "bids = {penalty = 0.01, energy_kw = 250, reserve_kw = 200}\nappliance = [" + pumps + "]",
		"zones":            uniformUtility + "bids = {penalty = 0.01, energy_kw = 400, reserve_kw = 200}\nappliance = [" + zones + "]",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b, start := newBench(t), hoursAfter(november, -24*12)
			b.storeHours("rt", "energy", "DOM", november.Add(-time.Hour*5), uniform(seeded(1), hours+5, 10, 60)...)
			b.storeHours("rt", "reg_capacity", "", november.Add(-time.Hour*5), uniform(seeded(2), hours+5, 0, 200)...)
			meter := officeKW(3, 24*12+hours)
			b.storeReadings(marketdata.Meter, "hq", start, meter)
			scenario := b.scenario("market = {rules = 'pjm-2025', step_seconds = 10, min_score = 0.5}\nsimulation = {hours = 25}\n" + quickSignal + tariff + building)
			result, trace := b.traced(host.BacktestRequest{Scenario: scenario, From: november, To: hoursAfter(november, hours), Strategies: []string{"hindsight", "ranked"}, Seeds: 1})

			var paymentUSD, billUSD, wearUSD float64
			for i, hour := range result.Ledgers["hindsight"] {
				price := hour.EnergyUSDPerMWh + 40
				if local := hour.Start.In(scenario.Zone()).Hour(); local >= 16 && local <= 19 {
					price = 65
				}
				paymentUSD += trace.hour("reserve_kw", i)[0] / 1000 * hour.ReserveUSDPerMW * trace.paidShare(i)
				billUSD += price / 1000 * (mean(trace.hour("load_kw", i)) - mean(trace.hour("baseline_load_kw", i)))
				near(t, "net benefit", hour.NetBenefitUSD, hour.CashUSD-hour.OccupantCostUSD, 1e-9)
			}
			for _, kW := range trace["load_kw:battery"] {
				wearUSD += 20 * max(-kW, 0) / 1000 / stepsPerHour
			}
			otherKW, earlierKW := make([]float64, len(trace["load_kw"])), 0.0
			if metered := trace["other_load_kw"]; metered != nil {
				otherKW, earlierKW = metered, slices.Max(meter[24*12-(9*24+13):24*12]) // November began at 04:00 UTC on the 1st.
			}
			demandUSD := 0.2 * (max(peakKW(trace["load_kw"], otherKW), earlierKW) - max(peakKW(trace["baseline_load_kw"], otherKW), earlierKW))

			totals := result.Strategies["hindsight"]
			cashUSD := 0.8*paymentUSD - billUSD - demandUSD - wearUSD
			if totals.HoursSold < hours/3 {
				t.Fatalf("only %d hours were sold", totals.HoursSold)
			}
			near(t, "payment", float64(totals.PaymentUSD), paymentUSD, 0.002*paymentUSD)
			near(t, "demand charge", float64(totals.DemandChangeUSD), demandUSD, 1e-4)
			near(t, "wear", float64(totals.WearUSD), wearUSD, 1e-4)
			near(t, "cash", float64(totals.CashUSD), cashUSD, 0.003*cashUSD)
		})
	}
}

func TestATraceChangesNoFigure(t *testing.T) {
	b := newBench(t)
	b.storeMarket(seeded(1), november, 12)
	for _, text := range []string{quick, plainMarket + "appliance = [" + battery + "]"} {
		request := host.BacktestRequest{Scenario: b.scenario(text), From: november, To: hoursAfter(november, 12), Seeds: 1}
		if traced, _ := b.traced(request); everything(b, traced) != everything(b, b.run(request)) {
			t.Errorf("a trace changes the result of\n%s", text)
		}
	}
}

func TestAnEvaluationsScoreCanBeWorkedOutFromItsTrace(t *testing.T) {
	b := newBench(t)
	var text bytes.Buffer
	request := host.BidRequest{EnergyKW: 400, ReserveKW: 300, Trace: &text}
	request.Scenario = b.scenario(plainMarket + "control = {delay_seconds = 15}\nappliance = [" + fans + ", " + battery + "]")
	result, err := b.session.Evaluate(t.Context(), request)
	b.must(err)
	trace, score := readTrace(b, &text), 0.0
	for hour := range 25 {
		score += trace.paidShare(hour) / 25
	}
	bid := result.Bids[0]
	near(t, "score", float64(bid.Score), score, 1e-4)
	near(t, "the classes' loads", floats.Sum(trace["load_kw:fans"])+floats.Sum(trace["load_kw:battery"]), floats.Sum(trace["load_kw"]), 0.01)
	// What is late or slow is not delivered, so the classes' parts add up to somewhat less than the bid.
	near(t, "the reserve delivered", bid.Classes[0].ReserveKW+bid.Classes[1].ReserveKW, 275, 25)
}
