package backtests

import (
	"math/rand/v2"
	"reflect"
	"testing"
	"time"

	"github.com/regbid/regbid/host"
)

const lookaheadHours = 96

// rewriteAfter replaces all that is published after a time: real-time prices 5 minutes
// after their hour, day-ahead ones at 13:30 the day before, and the signal as it runs.
func (b *bench) rewriteAfter(random *rand.Rand, cut time.Time) {
	unknown := max(int(cut.Add(-5*time.Minute).Sub(june).Hours()), 0)
	b.storeMarket(random, hoursAfter(june, unknown), lookaheadHours-unknown)
	for day := range lookaheadHours / 24 {
		if midnight := hoursAfter(june, 24*day); midnight.Add(-10*time.Hour - 30*time.Minute).After(cut) {
			b.storeHours("da", "energy", "DOM", midnight, uniform(random, 24, 20, 90)...)
		}
	}
	if cut.Before(june) {
		cut = june
	}
	b.storeSignal(cut, wander(random, int(hoursAfter(june, lookaheadHours).Sub(cut).Seconds()/10)))
}

func bidOf(hour host.BacktestHour) []any {
	return []any{hour.EnergyKW, hour.OfferedKW, hour.OfferUSDPerMW, hour.ForecastEnergyUSDPerMWh, hour.ForecastReserveUSDPerMW}
}

func TestNothingAfterAGateChangesABid(t *testing.T) {
	for i, c := range []struct{ name, rules, forecast string }{
		{"blend", "pjm", "blend"}, {"persistence", "pjm", "persistence"}, {"profile", "pjm", "profile"},
		// These rules pay for the signal model's mileage, so the fit reaches the forecast too.
		{"day-ahead and mileage", "isone", "day-ahead"},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			b, random := newBench(t), seeded(uint64(i))
			request := host.BacktestRequest{From: june, To: hoursAfter(june, lookaheadHours), Forecast: c.forecast, Seeds: 1, Scenario: b.scenario(
				"market = {iso = 'pjm', rules = '" + c.rules + "', step_seconds = 10, min_score = 0.5}\nsimulation = {hours = 25}\n" +
					"signal = {plugin = 'tdmc', levels = 5, history = 'pjm/regd'}\nbacktest = {refit_days = 1}\n" + quickCampus)}
			b.rewriteAfter(random, hoursAfter(june, -48))
			before, changed := b.run(request), 0
			for _, day := range []int{3, 2, 1} {
				// A cut that falls on a gate is the hardest case.
				cut := hoursAfter(june, 24*day-random.IntN(24)).Add(-35 * time.Minute)
				b.rewriteAfter(random, cut)
				after := b.run(request)
				changed += compareBids(t, before, after, cut)
				before = after
			}
			if changed < 50 {
				t.Errorf("only %d bids after the cuts changed, so the test shows little", changed)
			}
		})
	}
}

// compareBids returns how many of the bids made after the cut differ.
func compareBids(t *testing.T, before, after *host.Backtest, cut time.Time) (changed int) {
	for _, strategy := range []string{"ranked", "offered", "fixed"} {
		for i, was := range before.Ledgers[strategy] {
			is := after.Ledgers[strategy][i]
			same := reflect.DeepEqual(bidOf(was), bidOf(is))
			if was.ReserveKW > 0 && is.ReserveKW > 0 {
				same = same && was.Penalty == is.Penalty && was.PredictedScore == is.PredictedScore
			}
			if !same && !was.Start.Add(-35*time.Minute).After(cut) {
				t.Fatalf("data after %v changed the bid of %s from\n%+v to\n%+v", cut, strategy, was, is)
			} else if !same {
				changed++
			}
			year, month, day := was.Start.In(eastern).Date()
			offerGate := time.Date(year, month, day-1, 14, 15, 0, 0, eastern)
			if was.OfferUSDPerMW != nil && is.OfferUSDPerMW != nil && !offerGate.After(cut) && *was.OfferUSDPerMW != *is.OfferUSDPerMW {
				t.Fatalf("data after %v changed the offer price for %v, which was due at %v", cut, was.Start, offerGate)
			}
		}
	}
	return changed
}

func TestALaterLocationChangesNoEarlierBid(t *testing.T) {
	b, random := newBench(t), seeded(1)
	b.storeMarket(random, june, 60)
	request := host.BacktestRequest{Scenario: b.scenario(quick), From: hoursAfter(june, 48), To: hoursAfter(june, 60), Seeds: 1}
	before := b.run(request)
	b.storeHours("rt", "energy", "PJM-RTO", request.From, uniform(random, 12, 20, 90)...)
	if changed := compareBids(t, before, b.run(request), request.From.Add(30*time.Minute)); changed == 0 {
		t.Error("the system-wide price never came to be used")
	}
}

func TestADayAheadBidIsMadeBeforeItsPriceIsKnown(t *testing.T) {
	b := newBench(t)
	for day, price := range []float64{0, 80, 0} {
		b.storeHours("da", "energy", "DOM", hoursAfter(june, 24*day), uniform(seeded(1), 24, 45, 45)...)
		b.storeHours("da", "reg_capacity", "", hoursAfter(june, 24*day), uniform(seeded(1), 24, price, price)...)
	}
	result := b.run(host.BacktestRequest{Scenario: b.scenario(quick), From: june, To: hoursAfter(june, 72), Forecast: "persistence", Seeds: 1})
	for i, hour := range result.Hours {
		// It has nothing on the first day, and then the day before's price.
		if want := []string{"no_forecast", "declined", "sold"}[i/24]; hour.Status != want {
			t.Fatalf("hour %d is %s, want %s", i, hour.Status, want)
		}
	}
}
