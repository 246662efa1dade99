package response

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/marketdata"
)

var noon = time.Date(2025, 11, 3, 17, 0, 0, 0, time.UTC)

// wave is the share of the reserve by which the load should rise.
func wave(seconds float64) float64 {
	return 0.6*math.Sin(2*math.Pi*seconds/900) + 0.4*math.Sin(2*math.Pi*seconds/370)
}

// recordOf has a row every 2 s, for a bid of 400 kW and 100 kW.
func recordOf(rules string, seconds int, response func(seconds float64) float64) Request {
	m, _ := scenario.MarketOf(rules)
	r := Request{Market: m, Zone: time.UTC, EnergyKW: new(400.0), ReserveKW: new(100.0)}
	for at := 0.0; at < float64(seconds); at += 2 {
		r.Samples = append(r.Samples, marketdata.TelemetrySample{UnixMS: noon.UnixMilli() + int64(1000*at), Signal: -wave(at), LoadKW: 400 + 100*response(at)})
	}
	return r
}

func scored(t *testing.T, r Request) *Outcome {
	t.Helper()
	outcome, err := Score(t.Context(), r)
	if err != nil {
		t.Fatal(err)
	}
	return outcome
}

// The values were computed from PJM's definitions by another program.
func TestScoresMatchTheCheckValues(t *testing.T) {
	for _, c := range []struct{ gain, lateSeconds, want2012, want2025 float64 }{
		{1, 10, 1, 1}, {0.8, 0, 0.933333, 0.880295}, {0.5, 0, 0.833333, 0.700738}, {1, 60, 0.776533, 0.683639},
	} {
		for rules, want := range map[string]float64{"pjm-2012": c.want2012, "pjm-2025": c.want2025} {
			got := scored(t, recordOf(rules, 4200, func(at float64) float64 { return c.gain * wave(at-c.lateSeconds) }))
			if !scalar.EqualWithinAbs(got.Intervals[0].Score, want, 1e-6) || got.Qualifies != (want > 0.75) {
				t.Errorf("%s, %+v: got %v, which qualifies: %v", rules, c, got.Intervals[0].Score, got.Qualifies)
			}
		}
	}
}

// drive steps a load as a scenario's variable-speed class does, and returns it as each step begins and after the last.
func drive(targetsKW []float64, stepSeconds float64, delaySteps int, lagSeconds float64) []float64 {
	loadsKW := []float64{targetsKW[0]}
	for k := range targetsKW {
		loadsKW = append(loadsKW, loadsKW[k]-math.Expm1(-stepSeconds/lagSeconds)*(targetsKW[max(k-delaySteps, 0)]-loadsKW[k]))
	}
	return loadsKW
}

func wander(random *rand.Rand, steps int, stepSeconds float64) (path []float64) {
	y, speed := 0.0, 0.0
	for range steps {
		speed += stepSeconds*(-speed/20-y/3000) + 0.003*math.Sqrt(stepSeconds)*random.NormFloat64()
		y += stepSeconds * speed
		path = append(path, min(max(y, -1), 1))
	}
	return path
}

func TestATraceScoresAsItsBacktestAndGivesBackItsDynamics(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	bids := []struct{ energyKW, reserveKW float64 }{{400, 100}, {380, 0}, {-20, 300}, {-20, 300}}
	for _, c := range []struct {
		rules                   string
		stepSeconds, lagSeconds float64
		delaySteps              int
	}{{"pjm-2025", 4, 15, 3}, {"pjm-2012", 4, 0, 2}, {"pjm-2012", 6, 40, 0}, {"isone", 0.5, 7, 50}} {
		steps := int(3600 / c.stepSeconds)
		signal := wander(random, len(bids)*steps, c.stepSeconds)
		var targetsKW []float64
		for k, y := range signal {
			targetsKW = append(targetsKW, bids[k/steps].energyKW+bids[k/steps].reserveKW*y)
		}
		loadsKW := drive(targetsKW, c.stepSeconds, c.delaySteps, c.lagSeconds)

		r := recordOf(c.rules, 0, nil)
		r.EnergyKW, r.ReserveKW = nil, nil
		for k, y := range signal {
			r.Samples = append(r.Samples, marketdata.TelemetrySample{UnixMS: noon.UnixMilli() + int64(1000*c.stepSeconds)*int64(k), Signal: -y, LoadKW: loadsKW[k]})
		}
		var want []float64
		for h, bid := range bids {
			r.Bids = append(r.Bids, marketdata.TelemetryBid{UnixMS: r.Samples[h*steps].UnixMS, EnergyKW: bid.energyKW, ReserveKW: bid.reserveKW})
			if scorer := (market.Scorer{Terms: market.RulesAt(r.Market, noon).Terms, EnergyKW: bid.energyKW, ReserveKW: bid.reserveKW, StepSeconds: c.stepSeconds}); bid.reserveKW > 0 {
				want = append(want, scorer.Hour(signal[h*steps:][:steps], loadsKW[h*steps:][:steps+1])...)
			}
		}
		got := scored(t, r)
		if len(got.Intervals) != len(want) || len(got.Warnings) > 0 {
			t.Fatalf("%+v: %d intervals, want %d; %q", c, len(got.Intervals), len(want), got.Warnings)
		}
		for i, x := range got.Intervals {
			// The last lacks the load at its end, which is one sample of 180.
			if last := i == len(want)-1; x.Score != want[i] && !(last && scalar.EqualWithinAbs(x.Score, want[i], 0.003)) {
				t.Errorf("%+v: interval %d scores %v, and in the simulation %v", c, i, x.Score, want[i])
			}
		}
		if *got.DelaySeconds != c.stepSeconds*float64(c.delaySteps) || *got.LagSeconds != c.lagSeconds {
			t.Errorf("%+v: fitted %v s and %v s", c, *got.DelaySeconds, *got.LagSeconds)
		}
	}
}

func TestTheFitBearsNoiseUnevenRowsAndDropouts(t *testing.T) {
	for seed := range uint64(12) {
		random := rand.New(rand.NewPCG(seed, 3))
		delaySeconds, lagSeconds, gain := random.IntN(90), float64(random.IntN(80)), 0.6+0.4*random.Float64()
		r, signal := recordOf("pjm-2025", 0, nil), wander(random, 3600, 2)
		var targetsKW []float64
		for second := range 7200 {
			targetsKW = append(targetsKW, 400+100*gain*signal[second/2])
		}
		loadsKW := drive(targetsKW, 1, delaySeconds, lagSeconds)
		for k, y := range signal {
			row := marketdata.TelemetrySample{UnixMS: noon.UnixMilli() + 2000*int64(k) + random.Int64N(400), Signal: -y, LoadKW: loadsKW[2*k] + 3*random.NormFloat64()}
			if k > 900 && k < 960 {
				row.LoadKW = 0
			}
			if random.Float64() > 0.1 && (k < 2000 || k > 2200) {
				r.Samples = append(r.Samples, row)
			}
		}
		got := scored(t, r)
		if got.DelaySeconds == nil || !scalar.EqualWithinAbs(*got.DelaySeconds, float64(delaySeconds), 3) ||
			!scalar.EqualWithinAbs(*got.LagSeconds, lagSeconds, 4) || !scalar.EqualWithinAbs(*got.Gain, gain, 0.03) {
			t.Errorf("seed %d: want %d s, %g s and %.2f: %s %q", seed, delaySeconds, lagSeconds, gain, got.Fit(), got.Warnings)
		}
	}
}

func TestFaultsInARecordAreNamed(t *testing.T) {
	each := func(change func(*marketdata.TelemetrySample)) func(*Request) {
		return func(r *Request) {
			for i := range r.Samples {
				change(&r.Samples[i])
			}
		}
	}
	for want, spoil := range map[string]func(*Request){
		"a gap of 10 min from 2025-11-03 17:03:20": func(r *Request) { r.Samples = slices.Delete(r.Samples, 100, 400) },
		"Only partly covered: 1 of 2":              func(r *Request) { r.Samples = r.Samples[:1200] },
		"Not scored":                               func(r *Request) { r.Samples = r.Samples[:1000] },
		"no interval has the 5 minutes":            func(r *Request) { r.Samples = r.Samples[:100] },
		"the load has fewer than two":              each(func(x *marketdata.TelemetrySample) { x.LoadKW = math.NaN() }),
		"add --invert":                             each(func(x *marketdata.TelemetrySample) { x.Signal *= -1 }),
		"add --scale 0.1":                          each(func(x *marketdata.TelemetrySample) { x.Signal /= 10 }),
		"kW above its target":                      each(func(x *marketdata.TelemetrySample) { x.LoadKW += 60 }),
		"does not move":                            each(func(x *marketdata.TelemetrySample) { x.LoadKW = 400 }),
		"about 60 s apart":                         each(func(x *marketdata.TelemetrySample) { x.UnixMS += 29 * (x.UnixMS - noon.UnixMilli()) }),
		"a finer step":                             each(func(x *marketdata.TelemetrySample) { x.UnixMS += 449 * (x.UnixMS - noon.UnixMilli()) }),
		"times the reserve":                        func(r *Request) { r.SignalInKW, r.ReserveKW = true, new(0.5) },
		"needs --energy-kw":                        func(r *Request) { r.ReserveKW = nil },
		"no reserve is sold":                       func(r *Request) { r.Bids = []marketdata.TelemetryBid{{EnergyKW: 400}} },
		"used in its place":                        func(r *Request) { r.Bids = []marketdata.TelemetryBid{{EnergyKW: 400, ReserveKW: 200}} },
	} {
		r := recordOf("pjm-2025", 3600, wave)
		spoil(&r)
		var said string
		if outcome, err := Score(t.Context(), r); err != nil {
			said = err.Error()
		} else {
			said = strings.Join(outcome.Warnings, "\n")
		}
		if !strings.Contains(said, want) {
			t.Errorf("want %q, got %q", want, said)
		}
	}
}

func TestTheMeanWeighsIntervalsByTheirScoredTime(t *testing.T) {
	// PJM's rules changed at this midnight, from hours to half hours.
	r := recordOf("pjm", 3600+1800+900, func(at float64) float64 { return wave(at) * (1 - at/20000) })
	for i := range r.Samples {
		r.Samples[i].UnixMS += time.Date(2025, 10, 1, 3, 0, 0, 0, time.UTC).Sub(noon).Milliseconds()
	}
	got := scored(t, r)
	x := got.Intervals
	if len(x) != 3 || got.Rules != "pjm-2012 and pjm-2025" || !scalar.EqualWithinAbs(got.Score, (4*x[0].Score+2*x[1].Score+x[2].Score)/7, 1e-12) {
		t.Errorf("got %+v", got.Result)
	}
}

func TestAScoreJustShortIsNotShownAsEnough(t *testing.T) {
	if got := (Result{Score: 0.74999, MinScore: 0.75}).Verdict(); !strings.Contains(got, "0.7499") {
		t.Error(got)
	}
}
