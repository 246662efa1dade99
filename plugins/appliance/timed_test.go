package appliance

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"
	_ "time/tzdata"

	"pgregory.net/rapid"

	"github.com/regbid/regbid/plugins/internal/realdays"
	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/draw"
)

// These serve the tests of classes that follow the clock.

var (
	newYork = must(time.LoadLocation("America/New_York"))
	monday  = time.Date(2020, 7, 20, 0, 0, 0, 0, newYork)
)

func leaveAlone(class sdk.Dispatched, origin sdk.Origin, steps int) sdk.Record {
	return must(sdk.Drive(background, class, []sdk.Run{{Origin: origin, Steps: steps}}))[0]
}

func drawnKWh(record sdk.Record, stepSeconds float64) (kWh float64) {
	for _, loadKW := range record.LoadKW[:len(record.LoadKW)-1] {
		kWh += loadKW * stepSeconds / 3600
	}
	return kWh
}

func outlookFrom(class sdk.Dispatched, origin sdk.Origin, wait sdk.Wait) sdk.Outlook {
	return must(sdk.Foresee(background, class, []sdk.Query{{Origin: origin, Wait: wait}}))[0]
}

// anyOrigin may lie just before a change of the clocks.
func anyOrigin(t *rapid.T) sdk.Origin {
	day := rapid.SampledFrom([]time.Time{monday, time.Date(2020, 3, 7, 12, 0, 0, 0, newYork), time.Date(2020, 10, 31, 12, 0, 0, 0, newYork), {}}).Draw(t, "day")
	return sdk.Origin{
		Seed: rapid.Uint64().Draw(t, "seed"), Steered: rapid.Bool().Draw(t, "steered"),
		Time: day.Add(time.Duration(rapid.IntRange(0, 1440).Draw(t, "minute")) * time.Minute),
	}
}

// driveHard steps a plant through wild set points, beside a copy that is often saved and started again and a twin that
// is left alone. It checks what every class promises, and shows the copy to look after each step.
func driveHard(t *rapid.T, class sdk.Dispatched, origin sdk.Origin, stepSeconds float64, steps int, look func(step int, copied sdk.Plant)) (whole, twin sdk.Plant) {
	whole, twin = must(class.Start(background, origin)), must(class.Start(background, origin))
	copied, first := must(class.Start(background, origin)), whole.Reading()
	stream, peakKW := draw.New(origin.Seed, 1), class.Equipment().PeakKW
	changeShare := rapid.SampledFrom([]float64{0.005, 0.05, 1}).Draw(t, "changes")
	setpointKW, steered, kWh, pieces := 0.0, true, 0.0, sdk.Totals{}
	look(0, copied)
	for step := 1; step <= steps; step++ {
		if stream.Float64() < changeShare {
			setpointKW, steered = peakKW*(1.3*math.Pow(stream.Float64(), 3)-0.1), stream.Float64() < 0.9
		}
		before, after := whole.Reading(), whole.Step(setpointKW, steered)
		twin.Step(0, false)
		copied.Step(setpointKW, steered)
		if stream.Float64() < 0.02 || step == steps {
			pieces = sumOf(pieces, copied.Totals())
			now := origin.Time.Add(time.Duration(float64(step) * stepSeconds * float64(time.Second)))
			copied = must(class.Start(background, sdk.Origin{Seed: origin.Seed, Time: now, State: copied.Save()}))
			must(0, copied.Outlook(sdk.Wait{Hours: 35.0 / 60, Steered: steered, ExtraKW: setpointKW - peakKW/4}).Validate())
		}
		if again := copied.Reading(); again != after {
			t.Fatalf("restored, it reads %+v at step %d and not %+v", again, step, after)
		}
		if slackKW := 1e-12 * peakKW; !(after.LoadKW >= max(0, before.LowKW-slackKW) && after.LoadKW <= min(peakKW, before.HighKW)+slackKW) {
			t.Fatalf("the load is %v kW after %+v, with a peak of %v", after.LoadKW, before, peakKW)
		}
		kWh += before.LoadKW * stepSeconds / 3600
		look(step, copied)
	}
	totals := whole.Totals()
	within(t, "the energy lost track of", (totals.UsedKWh+whole.Reading().StoredKWh-first.StoredKWh-kWh)/peakKW, 0, 0)
	within(t, "the energy used, in pieces", pieces.UsedKWh, totals.UsedKWh, totals.UsedKWh)
	within(t, "the starts, in pieces", pieces.Starts, totals.Starts, totals.Starts)
	within(t, "the discomfort, in pieces", pieces.DiscomfortUSD, totals.DiscomfortUSD, totals.DiscomfortUSD)
	within(t, "the time outside, in pieces", pieces.OutsideComfortH, totals.OutsideComfortH, totals.OutsideComfortH)
	within(t, "the time outside", totals.OutsideComfortH, 0, float64(steps)*stepSeconds/3600)
	return whole, twin
}

func sumOf(a, b sdk.Totals) sdk.Totals {
	return sdk.Totals{
		UsedKWh: a.UsedKWh + b.UsedKWh, WearUSD: a.WearUSD + b.WearUSD, DiscomfortUSD: a.DiscomfortUSD + b.DiscomfortUSD,
		Starts: a.Starts + b.Starts, OutsideComfortH: a.OutsideComfortH + b.OutsideComfortH,
	}
}

// selling sums up some days of sales. Its means are over the hours sold.
type selling struct {
	hours, reserveKW, score, worstScore float64
	// flawlessScore is that of a load that meets every late set point.
	flawlessScore float64
	sdk.Totals
}

// sellEveryHour bids at each gate, 35 minutes early, all the reserve that the outlook offers if that is
// leastKW or more, and follows the real signal 12 s late.
func sellEveryHour(t *testing.T, class sdk.Dispatched, from time.Time, days int, leastKW float64) selling {
	var signal []float64
	for _, day := range realdays.Read(t)[:days] {
		signal = append(signal, day.Every(stepSeconds)...)
	}
	sum, origin := selling{worstScore: 1}, sdk.Origin{Seed: 3, Time: from}
	gate, wait := origin, sdk.Wait{}
	for hour := range slices.Chunk(signal, hourSteps) {
		o := outlookFrom(class, gate, wait)
		downKW, upKW := o.BaseKW-o.LowKW, o.HighKW-o.BaseKW
		extraKW := clamp(o.RestoreKW, -max(downKW-upKW, downKW/10), max(upKW-downKW, upKW/10))
		s := sale{delaySeconds: 12, energyKW: o.BaseKW + extraKW, reserveKW: min(downKW+extraKW, upKW-extraKW)}
		run := sdk.Run{Origin: origin, Steps: hourSteps, GateStep: 25 * 60 / stepSeconds}
		if wait = (sdk.Wait{Hours: 35.0 / 60}); s.reserveKW >= leastKW {
			run.SetpointsKW, wait.Steered, wait.ExtraKW = s.setpointsKW(hour), true, extraKW
		}
		record := must(sdk.Drive(background, class, []sdk.Run{run}))[0]
		if sum.Totals = sumOf(sum.Totals, record.Totals); wait.Steered {
			score := s.score(hour, record.LoadKW)
			sum.flawlessScore += s.score(hour, append(record.LoadKW[:1:1], run.SetpointsKW...))
			sum.hours, sum.reserveKW, sum.score, sum.worstScore = sum.hours+1, sum.reserveKW+s.reserveKW, sum.score+score, min(sum.worstScore, score)
		}
		gate.Time, gate.State = origin.Time.Add(25*time.Minute), record.GateState
		origin.Time, origin.State = origin.Time.Add(time.Hour), record.State
	}
	sum.reserveKW, sum.score, sum.flawlessScore = sum.reserveKW/sum.hours, sum.score/sum.hours, sum.flawlessScore/sum.hours
	t.Logf("%+.4v", sum)
	return sum
}

func configOf(component sdk.Component, given keys) sdk.Config {
	return sdk.Config{Settings: must(sdk.Resolve(component.Settings, given)), StepSeconds: stepSeconds}
}

func wantRefusal(t *testing.T, component sdk.Component, given keys, want string) {
	t.Helper()
	if _, err := buildDirect(component, given, stepSeconds); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%v: got %v, want %q", given, err, want)
	}
}

func wantNote(t *testing.T, class sdk.Dispatched, want string) {
	t.Helper()
	if notes := strings.Join(class.Equipment().Notes, "\n"); !strings.Contains(notes, want) {
		t.Errorf("no note has %q:\n%s", want, notes)
	}
}

// BenchmarkTimedHour starts a plant from a saved state, steps it for an hour and saves it, for each hour of the day in turn.
func BenchmarkTimedHour(b *testing.B) {
	signal := make([]float64, hourSteps)
	for step := range signal {
		second := float64(step * stepSeconds)
		signal[step] = clamp(0.8*math.Sin(second/143)+0.4*math.Sin(second/59)+0.15*math.Sin(second/9), -1, 1)
	}
	run := func(name string, class sdk.Dispatched) {
		var origins [24]sdk.Origin
		var setpointsKW [24][]float64
		for hour := range origins {
			origins[hour] = sdk.Origin{Time: monday.Add(time.Duration(hour) * time.Hour), Steered: true}
			o := outlookFrom(class, origins[hour], sdk.Wait{})
			setpointsKW[hour] = sale{energyKW: o.BaseKW, reserveKW: min(o.HighKW-o.BaseKW, o.BaseKW-o.LowKW)}.setpointsKW(signal)
			origins[hour].State = must(class.Start(background, origins[hour])).Save()
		}
		for _, treatment := range []string{"alone", "steered"} {
			b.Run(name+"/"+treatment, func(b *testing.B) {
				for i, steered := 0, treatment == "steered"; b.Loop(); i++ {
					plant := must(class.Start(background, origins[i%24]))
					for _, setpointKW := range setpointsKW[i%24] {
						plant.Step(setpointKW, steered)
					}
					plant.Save()
				}
			})
		}
		b.Run(name+"/outlook", func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				must(class.Start(background, origins[i%24])).Outlook(sdk.Wait{Hours: 35.0 / 60, Steered: true})
			}
		})
	}
	for _, count := range []int{40, 150, 400, 1500, 100_000} {
		run(fmt.Sprint("heaters=", count), direct(waterHeater(), with(heaters, keys{"count": count})))
	}
	for _, count := range []int{6, 20, 60, 200, 600, 100_000} {
		run(fmt.Sprint("vehicles=", count), direct(evCharging(), with(vans, keys{"count": count})))
	}
}
