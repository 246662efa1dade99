package appliance

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/draw"
)

func unsteered(class sdk.Dispatched, state []float64, hours int) sdk.Record {
	return must(sdk.Drive(background, class, []sdk.Run{{Origin: sdk.Origin{State: state}, Steps: hours * hourSteps}}))[0]
}

func outlookOf(class sdk.Dispatched, origin sdk.Origin, wait sdk.Wait) sdk.Outlook {
	return must(sdk.Foresee(background, class, []sdk.Query{{Origin: origin, Wait: wait}}))[0]
}

// A thermostat rests for τ·ln((T − low)/(T − high)) where an idle zone heads for T, and runs likewise.
func TestZonesLeftAloneCycleAcrossTheBand(t *testing.T) {
	for _, outdoorC := range []float64{24.5, 27, 32, 38} {
		restH, runH := 4*math.Log((outdoorC-21)/(outdoorC-24)), 4*math.Log((24-outdoorC+19)/(21-outdoorC+19))
		for _, changes := range []keys{
			{"outdoor_c": outdoorC},
			{"outdoor_c": outdoorC - 5, "duty_cycle_at_c": 27, "gains_c": 5, "count": 4000},
			{"outdoor_c": 45 - outdoorC, "duty_cycle_at_c": 13, "mode": "heating"},
		} {
			class := direct(thermostatic(), with(rooftops, with(changes, keys{"wear_usd_per_start": 0.02})))
			record, count := unsteered(class, nil, 12), float64(class.Equipment().Units)
			usualKW := 4 * count * runH / (restH + runH)
			near(t, "the load", stat.Mean(record.LoadKW, nil), usualKW, 0.005)
			near(t, "the peak", slices.Max(record.LoadKW), usualKW, 0.05)
			near(t, "the usual load", outlookOf(class, sdk.Origin{}, sdk.Wait{}).UsualKW, usualKW, 1e-9)
			near(t, "the wear", record.Totals.WearUSD, 0.02*12*count/(restH+runH), 0.01)
			near(t, "the time outside", record.Totals.OutsideComfortH, 0, 0)
		}
	}
}

func TestZonesInWeatherThatLeavesNoRoom(t *testing.T) {
	usual := unsteered(direct(thermostatic(), rooftops), nil, 1).State
	for outdoorC, want := range map[int]struct{ loadKW, outsideH float64 }{10: {0, 0}, 22: {0, 0}, 50: {2000, 1}} {
		class := direct(thermostatic(), with(rooftops, keys{"outdoor_c": outdoorC}))
		for _, state := range [][]float64{nil, unsteered(class, usual, 12).State} {
			record, outlook := unsteered(class, state, 1), outlookOf(class, sdk.Origin{State: state}, sdk.Wait{Hours: 0.5})
			near(t, "the load", stat.Mean(record.LoadKW, nil), want.loadKW, 0)
			near(t, "the time outside", record.Totals.OutsideComfortH, want.outsideH, 1e-9)
			near(t, "the usual load", outlook.UsualKW, want.loadKW, 1e-9)
			near(t, "the room", min(outlook.BaseKW-outlook.LowKW, outlook.HighKW-outlook.BaseKW), 0, 0)
		}
	}
}

// Runs of 100 min overshoot the band, and a zone is too cold both before its unit stops and after.
func TestOvercoolingCountsAsInAPlainSimulation(t *testing.T) {
	given := with(rooftops, keys{"count": 10, "min_run_min": 100, "min_off_min": 0})
	_, plain := plainZones(given, 300*hourSteps, nil)
	got := unsteered(direct(thermostatic(), with(given, keys{"count": 1})), nil, 300).Totals
	near(t, "the time outside", got.OutsideComfortH/300, plain.outside, 0.02)
	near(t, "the starts", got.Starts/300, plain.starts, 0.02)
}

// The oracle is a fleet whose zones differ in time constant, strength and gains. Without scattering the peak is 400 kW.
func TestZonesLeftAloneHaveThePeakOfADiverseFleet(t *testing.T) {
	type room struct {
		c, keep, gainsC, pullC float64
		on                     bool
	}
	random, rooms := rand.New(draw.New(1)), make([]room, 100)
	for i := range rooms {
		rooms[i] = room{22, math.Exp(-1 / (240 * math.Exp(0.25*random.NormFloat64()))), random.NormFloat64(), 19 * math.Exp(0.15*random.NormFloat64()), false}
	}
	var state []float64
	var peakKW, diversePeakKW, kWh, diverseKWh float64
	for hour := range 10 * 24 {
		outdoorC := 24 - 8*math.Cos(2*math.Pi*float64(hour)/24)
		record := unsteered(direct(thermostatic(), with(rooftops, keys{"count": 100, "outdoor_c": outdoorC})), state, 1)
		state = record.State
		for quarter := range slices.Chunk(record.LoadKW[:hourSteps], hourSteps/4) {
			diverseKW := 0.0
			for minute := range 15 * len(rooms) {
				r := &rooms[minute%len(rooms)]
				targetC := outdoorC + r.gainsC - r.pullC*float64(oneIf(r.on))
				diverseKW += 4.0 / 15 * float64(oneIf(r.on))
				r.c = targetC + (r.c-targetC)*r.keep
				r.on = r.c >= 24 || r.on && r.c > 21
			}
			peakKW, kWh = max(peakKW, stat.Mean(quarter, nil)), kWh+stat.Mean(quarter, nil)/4
			diversePeakKW, diverseKWh = max(diversePeakKW, diverseKW), diverseKWh+diverseKW/4
		}
	}
	t.Logf("peaks of %.0f and %.0f kW, and %.0f and %.0f kWh", peakKW, diversePeakKW, kWh, diverseKWh)
	near(t, "the peak", peakKW, diversePeakKW, 0.15)
	near(t, "the energy", kWh, diverseKWh, 0.05)
}

func TestZonesForeseeTheirUsualLoad(t *testing.T) {
	class := direct(thermostatic(), rooftops)
	for _, setpointKW := range []float64{700, 1000, 1300} {
		state := steer(class, sdk.Origin{Steered: true}, constant(setpointKW, hourSteps)).State
		later := unsteered(class, unsteered(class, state, 1).State, 1)
		near(t, "the usual load", outlookOf(class, sdk.Origin{State: state}, sdk.Wait{Hours: 1}).UsualKW, stat.Mean(later.LoadKW, nil), 0.05)
	}
}

func TestGainsAreAddedToBothTemperaturesUnderAPrice(t *testing.T) {
	described := with(offices, keys{"steady_c_per_kw": nil, "duty_cycle": 0.5})
	plan := func(changes keys) float64 {
		return must(must(build(thermostatic(), with(described, changes))).Plan(background, 50)).CapacityKW()
	}
	near(t, "the capacity", plan(keys{"outdoor_c": 20, "duty_cycle_at_c": 28, "gains_c": 6}), plan(keys{"outdoor_c": 26, "duty_cycle_at_c": 34}), 1e-12)
}

func TestPriceControlRefusesWhatNeedsDirectControl(t *testing.T) {
	for name, value := range (keys{"min_off_min": 5, "wear_usd_per_start": 0.1, "mean_run_min": nil, "count": 20_000}) {
		_, err := build(thermostatic(), with(offices, keys{name: value}))
		if err == nil || !strings.HasPrefix(err.Error(), name) || !strings.Contains(err.Error(), `control = "direct"`) {
			t.Errorf("%s = %v: got %v", name, value, err)
		}
	}
}
