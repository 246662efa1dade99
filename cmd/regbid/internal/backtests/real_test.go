package backtests

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/store"
)

// openReal opens a file of the real data, or of the folders beside it, or skips the test.
func (b *bench) openReal(path string) *os.File {
	b.Helper()
	file, err := os.Open(filepath.Join(cmp.Or(os.Getenv("REGBID_TEST_DATA"), "../../../../../shared/data"), path))
	if err != nil && os.Getenv("REGBID_REQUIRE_ALL") != "1" {
		b.Skipf("set REGBID_TEST_DATA to the folder of real ISO files: %v", err)
	}
	b.must(err)
	b.Cleanup(func() { file.Close() })
	return file
}

func (b *bench) importReal(options marketdata.ReadOptions, paths ...string) {
	b.Helper()
	for _, path := range paths {
		contents, err := marketdata.Read(b.Context(), path, b.openReal(path), options)
		b.must(err)
		_, err = b.db.Import(b.Context(), store.ImportRequest{File: path, SHA256: contents.SHA256, Prices: contents.Prices, Recording: contents.Signal})
		b.must(cmp.Or(err, contents.Close()))
	}
}

func (b *bench) localDay(date string) time.Time {
	day, err := time.ParseInLocation(time.DateOnly, date, eastern)
	b.must(err)
	return day
}

func TestRealJuly(t *testing.T) {
	b := newBench(t)
	b.importReal(marketdata.ReadOptions{ISO: "pjm"}, "pjm/analyst_dom_rt_lmp_2018-22.csv", "pjm/reg_zone_prelim_bill_2020-21.csv")
	b.importReal(marketdata.ReadOptions{Signal: "pjm/regd"}, "pjm/signal_regd_2020-07.csv", "../sites/signal/regd_2020-07_reconstructed.csv")
	rows, err := csv.NewReader(b.openReal("../reference/dispatch.csv")).ReadAll()
	b.must(err)
	number := func(text string) float64 {
		x, err := strconv.ParseFloat(text, 64)
		b.must(err)
		return x
	}
	for _, row := range rows[1:] {
		day, floor := b.localDay(row[1]), number(row[5])
		text := fmt.Sprintf("appliance = [{%s}]\ncontrol = {delay_seconds = %s}\nmarket = {rules = 'pjm-2025', reserve_step_kw = 0}\n", row[0], row[2])
		replayed := b.evaluate(text+fmt.Sprintf("judge = {replay = 'pjm/regd', history_from = %s, history_to = %s}", row[1], day.AddDate(0, 0, 1).Format(time.DateOnly)),
			number(row[3]), number(row[4]))
		played := b.run(host.BacktestRequest{Scenario: b.scenario(text), From: day, To: day.AddDate(0, 0, 1), Strategies: []string{"fixed"}, Seeds: 1,
			Fixed: &host.FixedBid{EnergyKW: number(row[3]), ReserveKW: number(row[4])}}).Strategies["fixed"]
		// With the energy held, as the reference holds it, the two must agree. A replay restores its stores, and may do better.
		near(t, row[0], float64(played.MeanScore), floor, 0.005)
		if !(float64(replayed.Score) >= floor-0.02) || played.HoursSold != 24 || row[6] != "" && !(max(*replayed.OutsideComfort, float64(played.OutsideComfort)) <= 0.02) {
			t.Errorf("%s: the replay scores %v against a floor of %v, and %d hours were sold", row[0], replayed.Score, floor, played.HoursSold)
		}
	}
	for _, name := range host.ExampleNames()[1:] {
		example, err := host.LoadExample(name)
		b.must(err)
		// A timetable is assessed for each of its hours, so fewer simulated hours save much time.
		example = b.scenario(example.Text() + "\n[simulation]\nhours = 25")
		totals := b.run(host.BacktestRequest{Scenario: example, From: b.localDay("2020-07-20"), To: b.localDay("2020-07-27"), Strategies: []string{"ranked"}, Seeds: 1}).Strategies["ranked"]
		near(t, name+"'s score", float64(totals.Realised.Score), float64(totals.Predicted.Score), 0.03)
		near(t, name+"'s payment over that predicted", float64(*totals.Realised.PaymentUSD / *totals.Predicted.PaymentUSD), 1, 0.05)
	}
}

// RegA is not energy neutral, so it drains zones over hours. A replay must meet that as a backtest does.
func TestAReplayCarriesZonesFromHourToHour(t *testing.T) {
	b := newBench(t)
	b.importReal(marketdata.ReadOptions{Signal: "pjm/rega"}, "pjm/signal_rega_2017-08.csv")
	info, err := b.db.SignalInfo(t.Context(), "pjm/rega", time.Time{}, time.Time{})
	b.must(err)
	const text = "market = {rules = 'pjm-2025'}\nsignal = {levels = 10}\nsimulation = {hours = 25}\nbids = {penalty = 0.01}\n" + uniformUtility +
		`appliance = [{plugin = "thermostatic", count = 250, power_kw = 4, outdoor_c = 30, comfort_low_c = 21, comfort_high_c = 24, ` +
		"duty_cycle = 0.5, duty_cycle_at_c = 32, time_constant_h = 4, mean_run_min = 8}]\n"
	replayed := b.evaluate(text+"judge = {replay = 'pjm/rega'}", 400, 300)
	var scores []float64
	for _, span := range info.Covered {
		from, hours := span.Start, int(span.End.Sub(span.Start).Hours())
		b.storeHours("rt", "energy", "DOM", from, slices.Repeat([]float64{75}, hours)...)
		b.storeHours("rt", "reg_capacity", "", from, slices.Repeat([]float64{40}, hours)...)
		for _, hour := range b.run(host.BacktestRequest{Scenario: b.scenario(text), From: from, To: hoursAfter(from, hours), Strategies: []string{"fixed"},
			Seeds: 1, Fixed: &host.FixedBid{EnergyKW: 400, ReserveKW: 300}}).Hours {
			scores = append(scores, hour.Score)
		}
	}
	near(t, "the replay's score", float64(replayed.Score), mean(scores), 0.02)
	if replayed.Eligible {
		t.Errorf("the bid is called eligible, with a score of %v", replayed.Score)
	}
}
