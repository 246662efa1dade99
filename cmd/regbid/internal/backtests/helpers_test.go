// Package backtests tests the host's backtest with the built-in plugins, which only cmd may bring together.
package backtests

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/plugins"
	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/store"
)

// The parts of a scenario that is quick to assess.
const (
	quickMarket = "market = {rules = 'pjm', step_seconds = 10}\nsimulation = {hours = 25}\n"
	quickSignal = "signal = {plugin = 'tdmc', levels = 5}\n"
	quickCampus = `utility = {plugin = "uniform", max_usd_per_mwh = 150}
appliance = [{plugin = "duty-cycle", power_kw = 10, max_starts_per_min = 100, mean_run_min = 1}]
bids = {energy_kw = [500, 700], reserve_kw = 300, penalty = 0.002}
`
	quick = quickMarket + quickSignal + quickCampus
)

var eastern, _ = marketdata.Zone("pjm")

// june is midnight on Monday 2 June 2025 in PJM's time.
var june = time.Date(2025, 6, 2, 4, 0, 0, 0, time.UTC)

func hoursAfter(start time.Time, hours int) time.Time {
	return start.Add(time.Duration(hours) * time.Hour)
}

// bench is a store of made-up data, and a session on it.
type bench struct {
	testing.TB
	db      *store.Store
	session *host.Session
	// progress, if not nil, is told how many hours are done.
	progress func(hours int)
}

func newBench(t testing.TB, extra ...sdk.Component) *bench {
	db, err := store.Open(filepath.Join(t.TempDir(), "test.db"))
	b := &bench{TB: t, db: db}
	b.must(err)
	b.session = host.NewSession(host.Options{Store: db, Builtins: append(plugins.Builtins(), extra...), Progress: func(task string, done, _ int) {
		if strings.HasPrefix(task, "Backtesting") && b.progress != nil {
			b.progress(done)
		}
	}})
	t.Cleanup(func() {
		b.must(b.session.Close())
		b.must(db.Close())
	})
	return b
}

func (b *bench) must(err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

func (b *bench) scenario(text string) host.Scenario {
	b.Helper()
	path := filepath.Join(b.TempDir(), "test.toml")
	b.must(os.WriteFile(path, []byte(text), 0o600))
	scenario, err := host.LoadScenario(path)
	b.must(err)
	return scenario
}

func (b *bench) run(request host.BacktestRequest) *host.Backtest {
	b.Helper()
	result, err := b.session.Backtest(b.Context(), request)
	b.must(err)
	return result
}

// storeHours stores a PJM price for each hour from start, but for those that are NaN.
func (b *bench) storeHours(market, series, location string, start time.Time, values ...float64) {
	b.Helper()
	stored := marketdata.Series{Key: marketdata.SeriesKey{ISO: "pjm", Market: market, Series: series, Location: location}}
	for i, value := range values {
		if !math.IsNaN(value) {
			stored.Intervals = append(stored.Intervals, marketdata.Interval{Start: hoursAfter(start, i), End: hoursAfter(start, i+1), Value: value})
		}
	}
	_, err := b.db.Import(b.Context(), store.ImportRequest{File: "made up", Generated: true, Prices: []marketdata.Series{stored}})
	b.must(err)
}

// storeSignal stores values at steps of 10 s, with the ISO's sign.
func (b *bench) storeSignal(start time.Time, values []float64) {
	b.Helper()
	signal := marketdata.Signal{Name: "pjm/regd", Segments: []marketdata.Segment{{Start: start, Step: 10 * time.Second, Values: values}}}
	_, err := b.db.Import(b.Context(), store.ImportRequest{File: "made up", Generated: true, Signals: []marketdata.Signal{signal}})
	b.must(err)
}

// storeMarket stores random real-time prices.
func (b *bench) storeMarket(random *rand.Rand, start time.Time, hours int) {
	b.storeHours("rt", "energy", "DOM", start, uniform(random, hours, 20, 90)...)
	b.storeHours("rt", "reg_capacity", "", start, uniform(random, hours, 0, 30)...)
	b.storeHours("rt", "reg_mileage", "", start, uniform(random, hours, 0, 2)...)
	b.storeHours("rt", "mileage_ratio", "", start, uniform(random, hours, 1, 4)...)
}

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 1)) }

func uniform(random *rand.Rand, count int, low, high float64) []float64 {
	values := make([]float64, count)
	for i := range values {
		values[i] = low + (high-low)*random.Float64()
	}
	return values
}

// wander returns a signal that keeps its direction for a while.
func wander(random *rand.Rand, steps int) []float64 {
	values := make([]float64, steps)
	y, speed := 0.0, 0.0
	for i := range values {
		speed = 0.9*speed + 0.03*random.NormFloat64() - 0.02*y
		y = min(max(y+speed, -1), 1)
		values[i] = y
	}
	return values
}

func near(t testing.TB, name string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %v, want %v ± %v", name, got, want, tolerance)
	}
}

func steps(count int) time.Duration { return time.Duration(count) * 10 * time.Second }
