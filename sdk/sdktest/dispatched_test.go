package sdktest_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/sdktest"
)

// heater warms a leaky store through a lag. It is sound unless it is named for a fault.
type heater struct {
	fault string
	stepH float64
}

func (h heater) Equipment() sdk.Equipment {
	e := sdk.Equipment{PeakKW: 100, Stores: h.fault != "hides its store", CycleHours: 168}
	switch h.fault {
	case "has no peak":
		e.PeakKW = 0
	case "understates its peak":
		e.PeakKW = 90
	}
	return e
}

func (h heater) Start(_ context.Context, origin sdk.Origin) (sdk.Plant, error) {
	p := &heaterPlant{heater: h, loadKW: 40, aimKW: 40, origin: origin, random: rand.New(rand.NewPCG(origin.Seed, uint64(origin.Time.Unix())))}
	if state := origin.State; len(state) > 0 && h.fault != "starts afresh" {
		p.loadKW, p.storedKWh, p.aimKW = state[0], state[1], state[2]
		switch h.fault {
		case "forgets its aim":
			p.aimKW = 40
		case "writes to its origin":
			state[0]++
		}
	}
	return p, nil
}

type heaterPlant struct {
	heater
	origin                            sdk.Origin
	random                            *rand.Rand
	loadKW, aimKW, storedKWh, usedKWh float64
}

func (p *heaterPlant) Reading() sdk.Reading {
	reading := sdk.Reading{LoadKW: p.loadKW, LowKW: max(0, p.loadKW-10), HighKW: min(100, p.loadKW+10), StoredKWh: p.storedKWh}
	if p.fault == "understates its ramp" {
		reading.HighKW = p.loadKW + 9.9
	}
	return reading
}

func (p *heaterPlant) Step(setpointKW float64, steered bool) sdk.Reading {
	lossKWh := (40 + p.storedKWh/10) * p.stepH
	switch p.fault {
	case "meets random draws":
		lossKWh *= 2 * p.random.Float64()
		p.aimKW += p.random.Float64() - 0.5
	case "ignores its seed":
		lossKWh *= 2 * rand.Float64()
	case "is not a number":
		lossKWh = math.NaN()
	case "loses energy on Saturdays":
		if p.origin.Time.Weekday().String() == "Saturday" {
			p.storedKWh -= 1e-3 * p.stepH
		}
	case "ignores the set point":
		setpointKW = 40
	case "takes the set point as a change":
		setpointKW += 40
	case "goes the wrong way":
		setpointKW = 80 - setpointKW
	case "is always steered":
		steered = true
	case "stops short":
		setpointKW = min(setpointKW, 75)
	}
	if !steered {
		setpointKW = 40
	}
	heldKW := p.loadKW
	p.aimKW += (max(0, min(100, setpointKW)) - p.aimKW) / 2
	p.loadKW = max(0, p.loadKW-10, min(100, p.loadKW+10, p.aimKW))
	if p.fault == "moves before the step" {
		heldKW = p.loadKW
	}
	p.storedKWh, p.usedKWh = p.storedKWh+heldKW*p.stepH-lossKWh, p.usedKWh+lossKWh
	return p.Reading()
}

func (p *heaterPlant) Totals() sdk.Totals { return sdk.Totals{UsedKWh: p.usedKWh} }
func (p *heaterPlant) Save() []float64    { return []float64{p.loadKW, p.storedKWh, p.aimKW} }

func (p *heaterPlant) Outlook(wait sdk.Wait) sdk.Outlook {
	o := sdk.Outlook{UsualKW: 40, BaseKW: 40, HighKW: 100}
	switch p.fault {
	case "has its base out of range":
		o.BaseKW += 7 * wait.ExtraKW
	case "promises more than its peak":
		o.HighKW = 110
	case "foresees at random":
		o.RestoreKW = rand.Float64()
	}
	return o
}

// peeking answers for whole runs, and so can act on a set point a step early.
type peeking struct{ heater }

func (p peeking) Drive(ctx context.Context, runs []sdk.Run) ([]sdk.Record, error) {
	runs = slices.Clone(runs)
	for i, run := range runs {
		if len(run.SetpointsKW) > 0 {
			runs[i].SetpointsKW = slices.Concat(run.SetpointsKW[1:], run.SetpointsKW[run.Steps-1:])
		}
	}
	return sdk.Drive(ctx, p.heater, runs)
}

func (p peeking) Foresee(ctx context.Context, queries []sdk.Query) ([]sdk.Outlook, error) {
	return sdk.Foresee(ctx, p.heater, queries)
}

func heaterComponent(fault string) sdk.Component {
	return sdk.Component{Name: "test", Version: "1", NewDispatched: func(_ context.Context, config sdk.Config) (sdk.Dispatched, error) {
		class := heater{fault, config.StepSeconds / 3600}
		if fault == "looks ahead" {
			return peeking{class}, nil
		}
		return class, nil
	}}
}

func TestSoundDispatchedClassesPassAtAnyStep(t *testing.T) {
	for _, stepSeconds := range []float64{0.5, 4, 7, 300} {
		sdktest.Run(t, heaterComponent(""), sdktest.Options{StepSeconds: stepSeconds})
		sdktest.Run(t, heaterComponent("meets random draws"), sdktest.Options{StepSeconds: stepSeconds})
	}
}

func TestEachDispatchedFaultFailsItsCheck(t *testing.T) {
	for fault, want := range map[string]struct{ check, remedy string }{
		"has no peak":                     {"its equipment is sound", "above zero"},
		"is not a number":                 {"readings, totals and states are finite", "finite number"},
		"loses energy on Saturdays":       {"energy is conserved", "count each loss as used"},
		"moves before the step":           {"energy is conserved", "the load that it began with"},
		"hides its store":                 {"energy is conserved", "that it stores energy"},
		"understates its ramp":            {"the load keeps to its stated range and peak", "keep the load within it"},
		"understates its peak":            {"the load keeps to its stated range and peak", "state a higher peak"},
		"has its base out of range":       {"its outlook is sound in every state", "BaseKW lie from"},
		"promises more than its peak":     {"its outlook is sound in every state", "state a higher peak"},
		"ignores the set point":           {"the load moves towards the set point", "as near the set point"},
		"takes the set point as a change": {"the load moves towards the set point", "not a change"},
		"goes the wrong way":              {"the load moves towards the set point", "as near the set point"},
		"stops short":                     {"the outlook's range can be reached", "state only loads that it can hold"},
		"is always steered":               {"left alone, it draws its usual load", "not steered"},
		"ignores its seed":                {"the same question gets the same answer", "two courses"},
		"foresees at random":              {"the same question gets the same answer", "two outlooks"},
		"writes to its origin":            {"the same question gets the same answer", "work on a copy"},
		"looks ahead":                     {"a later set point changes no earlier step", "never look ahead"},
		"starts afresh":                   {"a saved plant goes on as before", "but resumed at"},
		"forgets its aim":                 {"a saved plant goes on as before", "if it was never stopped"},
	} {
		report := sdktest.Check(t.Context(), heaterComponent(fault), sdktest.Options{})
		first := slices.IndexFunc(report.Results, func(r sdktest.Result) bool { return r.Err != nil })
		if first < 0 || report.Results[first].Name != want.check || !strings.Contains(report.Results[first].Err.Error(), want.remedy) {
			t.Errorf("a class that %s gave %v, want first %+v", fault, report.Err(), want)
		}
	}
}

func TestAClassWithBothControlsIsCheckedBothWays(t *testing.T) {
	component := heaterComponent("stops short")
	component.NewAppliance = func(_ context.Context, config sdk.Config) (sdk.Appliance, error) {
		return sdk.DutyCycle(sdk.Plan{PowerKW: 1, MaxStartsPerMin: 100, MeanRunMin: 1}, config)
	}
	expect(t, component, `declare a text setting "control"`)
	component.Settings = []sdk.Setting{{Name: "control", Type: sdk.Text, Default: "price", Choices: []string{"price", "direct"}}}
	for control, want := range map[string][2]bool{"": {true, true}, "price": {true, false}, "Direct": {false, true}} {
		var options sdktest.Options
		if control != "" {
			options.Settings = map[string]any{"control": control}
		}
		report := sdktest.Check(t.Context(), component, options)
		byPrice := slices.Contains(report.Results, sdktest.Result{Name: "its plan is sound at every price (control = price)"})
		direct := report.Err() != nil && strings.Contains(report.Err().Error(), "range can be reached (control = ")
		if [2]bool{byPrice, direct} != want {
			t.Errorf("with the control %q the results are %v", control, report.Results)
		}
	}
}
