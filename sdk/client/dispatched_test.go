package client_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"runtime"
	"sync/atomic"
	"testing"
	"time"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/client"
)

// liveClocks counts the classes that the program still holds.
var liveClocks atomic.Int64

// clockClass draws what it is asked, and saves the wall clock of its origin.
var clockClass = sdk.Component{
	Name: "clock", Version: "1",
	NewDispatched: func(context.Context, sdk.Config) (sdk.Dispatched, error) {
		class := &clock{notes: []string{"a note"}}
		liveClocks.Add(1)
		runtime.AddCleanup(class, func(int) { liveClocks.Add(-1) }, 0)
		return class, nil
	},
}

type clock struct{ notes []string }

func (c *clock) Equipment() sdk.Equipment {
	return sdk.Equipment{PeakKW: 1, ResponseSeconds: 2, MoveUSDPerMWh: 3, Units: 4, HasComfort: true, CycleHours: 24, Notes: c.notes}
}

func (*clock) Start(_ context.Context, origin sdk.Origin) (sdk.Plant, error) {
	if origin.Seed == 13 {
		return nil, errors.New("an unlucky building")
	}
	plant := &clockPlant{time: origin.Time}
	if len(origin.State) > 0 {
		plant.loadKW = origin.State[0]
	}
	return plant, nil
}

type clockPlant struct {
	time          time.Time
	loadKW, steps float64
}

func (p *clockPlant) Reading() sdk.Reading {
	return sdk.Reading{LoadKW: p.loadKW, LowKW: -1, HighKW: 9, StoredKWh: 5}
}

func (p *clockPlant) Step(setpointKW float64, steered bool) sdk.Reading {
	p.time, p.steps = p.time.Add(20*time.Minute), p.steps+1
	if p.loadKW /= 2; steered {
		p.loadKW += setpointKW
	}
	return p.Reading()
}

func (p *clockPlant) Totals() sdk.Totals {
	return sdk.Totals{UsedKWh: p.steps, WearUSD: 2 * p.steps, DiscomfortUSD: 3 * p.steps, Starts: 4 * p.steps, OutsideComfortH: 5 * p.steps}
}

func (p *clockPlant) Outlook(wait sdk.Wait) sdk.Outlook {
	if wait.Hours == 0 {
		runtime.GC()
		return sdk.Outlook{UsualKW: float64(liveClocks.Load())}
	}
	return sdk.Outlook{UsualKW: wait.Hours, BaseKW: p.loadKW, RestoreKW: wait.ExtraKW, LowKW: -1, HighKW: 100 + float64(p.time.Hour())}
}

func (p *clockPlant) Save() []float64 {
	return []float64{p.loadKW, float64(p.time.Unix()), float64(p.time.Nanosecond()), float64(p.time.Weekday()), float64(p.time.Hour()), float64(p.time.Minute())}
}

func newClock(t *testing.T, program *client.Program) sdk.Dispatched {
	t.Helper()
	class, err := program.Components()[3].NewDispatched(t.Context(), sdk.Config{StepSeconds: 1200})
	if err != nil {
		t.Fatal(err)
	}
	return class
}

func TestAServedPlantKeepsTheWallClockAndEveryFigure(t *testing.T) {
	program := start(t, client.Options{})
	if program.Components()[3].NewAppliance != nil || program.Components()[2].NewDispatched != nil {
		t.Error("a class can be steered in a way that it did not offer")
	}
	newYork, err := time.LoadLocation("America/New_York")
	if err != nil {
		t.Fatal(err)
	}
	classes := []sdk.Dispatched{&clock{notes: []string{"a note"}}, newClock(t, program)}
	for _, zone := range []*time.Location{time.UTC, time.Local, newYork, time.FixedZone("", 19800), time.FixedZone("EST", 3600)} {
		var seen [2][]any
		for i, class := range classes {
			// New York's clocks go back during these steps.
			plant, err := class.Start(t.Context(), sdk.Origin{Time: time.Date(2020, 11, 1, 0, 30, 0, 7, zone), State: []float64{3}})
			if err != nil {
				t.Fatal(err)
			}
			seen[i] = []any{class.Equipment(), plant.Reading()}
			for step := range 9 {
				seen[i] = append(seen[i], plant.Step(float64(step), step%7 < 5), plant.Totals(), plant.Save(), plant.Outlook(sdk.Wait{Hours: 1, ExtraKW: 2}))
			}
		}
		if !reflect.DeepEqual(seen[0], seen[1]) {
			t.Errorf("in the zone %q:\nin process %v\nserved     %v", zone, seen[0], seen[1])
		}
	}
}

func TestADispatchedClassReportsFailures(t *testing.T) {
	program := start(t, client.Options{})
	class := newClock(t, program)
	_, err := sdk.Drive(t.Context(), class, []sdk.Run{{}, {Origin: sdk.Origin{Seed: 13}}})
	wantError(t, err, "the-program", "an unlucky building")
	plant, err := class.Start(t.Context(), sdk.Origin{})
	if err != nil {
		t.Fatal(err)
	}
	program.Close()
	if reading := plant.Step(1, true); !math.IsNaN(reading.LoadKW) || !math.IsNaN(plant.Totals().UsedKWh) {
		t.Errorf("a dead program's plant read %+v", reading)
	}
}

func TestTheProgramForgetsClassesThatTheHostHasDropped(t *testing.T) {
	program := start(t, client.Options{})
	kept := newClock(t, program)
	for range 200 {
		newClock(t, program)
	}
	for deadline := time.Now().Add(30 * time.Second); ; time.Sleep(10 * time.Millisecond) {
		runtime.GC()
		outlooks, err := sdk.Foresee(t.Context(), kept, []sdk.Query{{}})
		if err != nil {
			t.Fatal(err)
		}
		if live := outlooks[0].UsualKW; live == 1 {
			return
		} else if time.Now().After(deadline) {
			t.Fatalf("the program still holds %v classes", live)
		}
	}
}
