package appliance

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/draw"
)

// trial is a class that is driven hard, both in one go and saved and restored on the way.
type trial struct {
	stepSeconds float64
	readings    []sdk.Reading
}

func (r trial) stepH() float64 { return r.stepSeconds / 3600 }

func within(t *rapid.T, what string, got, low, high float64) {
	t.Helper()
	if slack := 1e-9 * max(1, math.Abs(low), math.Abs(high)); !(got >= low-slack && got <= high+slack) {
		t.Fatalf("%s is %v, outside %v to %v", what, got, low, high)
	}
}

// try checks what every dispatched class promises.
func try(t *rapid.T, component sdk.Component, given keys) trial {
	r := trial{stepSeconds: rapid.SampledFrom([]float64{0.5, 2, 4, 7, 60, 300}).Draw(t, "step")}
	class := must(buildDirect(component, given, r.stepSeconds))
	must(0, class.Equipment().Validate())
	origin := sdk.Origin{Seed: rapid.Uint64().Draw(t, "seed"), Steered: rapid.Bool().Draw(t, "steered")}
	stream, peakKW := draw.New(origin.Seed), class.Equipment().PeakKW
	whole, resumed := must(class.Start(background, origin)), must(class.Start(background, origin))
	r.readings = []sdk.Reading{whole.Reading()}
	var setpointKW, drawnKWh float64
	var pieces sdk.Totals
	addPiece := func() {
		piece := resumed.Totals()
		pieces.Starts += piece.Starts
		pieces.UsedKWh += piece.UsedKWh
		pieces.OutsideComfortH += piece.OutsideComfortH
	}
	steered, changeShare := true, rapid.SampledFrom([]float64{0.005, 0.05, 1}).Draw(t, "changes")
	for range 1000 {
		if stream.Float64() < changeShare {
			setpointKW, steered = peakKW*(3*stream.Float64()-1.3), stream.Float64() < 0.8
		}
		if stream.Float64() < 0.01 {
			addPiece()
			resumed = must(class.Start(background, sdk.Origin{State: resumed.Save()}))
			must(0, resumed.Outlook(sdk.Wait{Hours: 35.0 / 60, Steered: steered, ExtraKW: setpointKW / 4}).Validate())
		}
		before, after := whole.Reading(), whole.Step(setpointKW, steered)
		if again := resumed.Step(setpointKW, steered); again != after {
			t.Fatalf("restored, it reads %+v and not %+v", again, after)
		}
		within(t, "the load", after.LoadKW, before.LowKW, before.HighKW)
		within(t, "the load", after.LoadKW, -peakKW, peakKW)
		drawnKWh += before.LoadKW * r.stepH()
		r.readings = append(r.readings, after)
	}
	addPiece()
	totals := whole.Totals()
	scaleKWh := peakKW*1000*r.stepH() + math.Abs(r.readings[0].StoredKWh)
	within(t, "the energy lost track of", (totals.UsedKWh+whole.Reading().StoredKWh-r.readings[0].StoredKWh-drawnKWh)/scaleKWh, 0, 0)
	within(t, "the energy used, in pieces", (pieces.UsedKWh-totals.UsedKWh)/scaleKWh, 0, 0)
	within(t, "the starts, in pieces", pieces.Starts, totals.Starts, totals.Starts)
	within(t, "the time outside, in pieces", pieces.OutsideComfortH, totals.OutsideComfortH-1e-6, totals.OutsideComfortH+1e-6)
	within(t, "the time outside", totals.OutsideComfortH, 0, 1000*r.stepH())
	if !reflect.DeepEqual(whole.Save(), resumed.Save()) {
		t.Fatal("restored, it ends in another state")
	}
	return r
}

func TestBatteryKeepsItsLimits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		energyKWh := rapid.Float64Range(0.01, 500).Draw(t, "energy")
		r := try(t, battery(), with(cells, keys{"energy_kwh": energyKWh, "round_trip": rapid.Float64Range(0.3, 1).Draw(t, "round trip")}))
		for _, reading := range r.readings {
			within(t, "the charge", reading.StoredKWh, 0, energyKWh)
		}
	})
}

func TestDriveKeepsItsLimits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		given := with(fans, keys{
			"load_kw": rapid.Float64Range(250, 550).Draw(t, "load"), "lag_seconds": rapid.Float64Range(0, 300).Draw(t, "lag"),
			"time_constant_h": rapid.Float64Range(0.05, 100).Draw(t, "time constant"),
		})
		rampKWPerMin, storageKWh := 1e9, 0.0
		if rapid.Bool().Draw(t, "ramps") {
			rampKWPerMin = rapid.Float64Range(1, 600).Draw(t, "ramp")
			given["ramp_kw_per_min"] = rampKWPerMin
		}
		if rapid.Bool().Draw(t, "stores") {
			storageKWh = rapid.Float64Range(0.01, 60).Draw(t, "storage")
			given["storage_kwh"] = storageKWh
		}
		r := try(t, variableSpeed(), given)
		for step, reading := range r.readings[1:] {
			within(t, "the load", reading.LoadKW, 250, 550)
			within(t, "the store", reading.StoredKWh, -storageKWh, storageKWh)
			within(t, "the ramp", math.Abs(reading.LoadKW-r.readings[step].LoadKW), 0, rampKWPerMin*r.stepSeconds/60)
		}
	})
}

func anyZones(t *rapid.T) keys {
	return with(rooftops, keys{
		"mode":       rapid.SampledFrom([]string{"cooling", "heating"}).Draw(t, "mode"),
		"outdoor_c":  rapid.SampledFrom([]float64{-20, 5, 14, 20.95, 21, 22.5, 23.5, 24, 30, 36, 50}).Draw(t, "outdoor"),
		"duty_cycle": nil, "duty_cycle_at_c": nil, "steady_c_per_kw": rapid.Float64Range(0.5, 20).Draw(t, "strength"),
		"time_constant_h": rapid.Float64Range(0.05, 30).Draw(t, "time constant"),
		"min_run_min":     rapid.Float64Range(0, 20).Draw(t, "run"), "min_off_min": rapid.Float64Range(0, 20).Draw(t, "rest"),
	})
}

// The load alone shows a broken lock: the units that have started within a minimum run must all be running.
func TestZonesKeepTheirLimits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		count := rapid.SampledFrom([]int{1, 1, 2, 9, 700}).Draw(t, "count")
		given := with(anyZones(t), keys{"count": count})
		r := try(t, thermostatic(), given)
		for sign, name := range map[float64]string{1: "min_run_min", -1: "min_off_min"} {
			lockSteps := int(math.Ceil(given[name].(float64)*60/r.stepSeconds - 1e-9))
			entered := []float64{0}
			for step := 1; step < len(r.readings); step++ {
				units := r.readings[step].LoadKW / 4
				entered = append(entered, entered[step-1]+max(0, sign*(units-r.readings[step-1].LoadKW/4)))
				within(t, "the units held by "+name, entered[step]-entered[max(0, step-lockSteps)], 0, sign*units+float64(count)*(1-sign)/2)
			}
		}
	})
}

// storedInZonesKWh works the store out from each zone's own temperature.
func storedInZonesKWh(plant sdk.Plant) (kWh float64) {
	p := plant.(*zonePlant)
	for side := range p.stacks {
		for zones := range p.stacks[side].cohorts {
			kWh += p.class.kWhPerBand * float64(zones.units) * (0.5 - urgeOf(side, p.stacks[side].urge(zones, p.keep)))
		}
	}
	return kWh
}

func TestZonesHoldWhatTheyReportUnderChangingSettings(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var state []float64
		stream := draw.New(rapid.Uint64().Draw(t, "seed"))
		for range 4 {
			count := rapid.IntRange(1, 2000).Draw(t, "count")
			plant := must(direct(thermostatic(), with(anyZones(t), keys{"count": count})).Start(background, sdk.Origin{State: state}))
			must(0, plant.Outlook(sdk.Wait{Hours: 0.5}).Validate())
			for range 300 {
				plant.Step(4*float64(count)*stream.Float64(), true)
			}
			within(t, "the heat lost track of", (plant.Reading().StoredKWh-storedInZonesKWh(plant))/float64(count), -1e-7, 1e-7)
			state = plant.Save()
			within(t, "the count", float64(savedUnits(state)), float64(count), float64(count))
		}
	})
}

func TestDispatchedClassesRefuseForeignStates(t *testing.T) {
	for _, class := range []sdk.Dispatched{direct(battery(), cells), direct(variableSpeed(), fans), direct(thermostatic(), rooftops)} {
		state := must(class.Start(background, sdk.Origin{})).Save()
		for _, bad := range [][]float64{state[1:], append(slices.Clone(state), 1), append([]float64{math.NaN()}, state[1:]...)} {
			if _, err := class.Start(background, sdk.Origin{State: bad}); err == nil {
				t.Errorf("%T took a state of %d numbers that begins with %v", class, len(bad), bad[0])
			}
		}
	}
}
