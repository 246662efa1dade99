package backtests

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/store"
)

// BenchmarkPredictEachDay reports the range, over the ten days of RegD, of each signal model's error on a day that was left out of its fit.
func BenchmarkPredictEachDay(bm *testing.B) {
	const building = "market = {rules = 'paper'}\nutility = {plugin = 'uniform', max_usd_per_mwh = 500}\n" +
		"appliance = [{plugin = 'duty-cycle', power_kw = 1, max_starts_per_min = 600, mean_run_min = 1}]\n"
	b := newBench(bm)
	days := b.realDays()
	for i, day := range days {
		_, err := b.db.Import(b.Context(), store.ImportRequest{File: "split", Signals: []marketdata.Signal{
			{Name: fmt.Sprint("pjm/day", i), Segments: []marketdata.Segment{day}},
			{Name: fmt.Sprint("pjm/others", i), Segments: slices.Delete(slices.Clone(days), i, i+1)},
		}})
		b.must(err)
	}
	for _, model := range []string{"bootstrap", "ar", "markov", "tdmc"} {
		var lossGaps, errorGaps []float64
		for i := range days {
			fitted := building + fmt.Sprintf("signal = {plugin = '%s', history = 'pjm/others%d'}\n", model, i)
			predicted, replayed := b.evaluate(fitted, 200, 120), b.evaluate(fitted+fmt.Sprintf("judge = {replay = 'pjm/day%d'}", i), 200, 120)
			lossGaps = append(lossGaps, 100*float64(predicted.UtilityLossUSD/replayed.UtilityLossUSD-1))
			errorGaps = append(errorGaps, 100*float64(predicted.TrackingErrorKW/replayed.TrackingErrorKW-1))
		}
		bm.Logf("%s: utility loss %s %%, tracking error %s %%", model, spread(lossGaps), spread(errorGaps))
	}
	for _, name := range []string{"campus", "office"} {
		example, err := host.LoadExample(name)
		b.must(err)
		ranking, err := b.session.Rank(b.Context(), host.RankRequest{Scenario: example})
		b.must(err)
		best := ranking.Bids[0]
		var cashUSD, benefitsUSD []float64
		for i := range days {
			replayed := b.evaluate(example.Text()+fmt.Sprintf("\n[judge]\nreplay = 'pjm/day%d'", i), best.EnergyKW, best.ReserveKW)
			cashUSD, benefitsUSD = append(cashUSD, float64(replayed.CashUSD)), append(benefitsUSD, float64(replayed.NetBenefitUSD))
		}
		bm.Logf("%s's best bid: cash %.2f and net benefit %.2f $, and replayed %s and %s $", name, best.CashUSD, best.NetBenefitUSD, spread(cashUSD), spread(benefitsUSD))
	}
}

func spread(values []float64) string {
	return fmt.Sprintf("%.2f to %.2f (mean %.2f)", slices.Min(values), slices.Max(values), mean(values))
}

// realDays returns the three recorded and seven reconstructed days, in order of time.
func (b *bench) realDays() (days []marketdata.Segment) {
	b.importReal(marketdata.ReadOptions{Signal: "pjm/regd"}, "pjm/signal_regd_2020-07.csv", "../sites/signal/regd_2020-07_reconstructed.csv")
	stretches, err := b.db.SignalSegments(b.Context(), "pjm/regd", time.Time{}, time.Time{})
	b.must(err)
	for _, stretch := range stretches {
		start := stretch.Start
		for values := range slices.Chunk(stretch.Values, int(24*time.Hour/stretch.Step)) {
			days, start = append(days, marketdata.Segment{Start: start, Step: stretch.Step, Values: values}), start.Add(24*time.Hour)
		}
	}
	return days
}
