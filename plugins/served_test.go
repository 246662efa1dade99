package plugins_test

import (
	"context"
	"fmt"
	"maps"
	"math"
	"os"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/regbid/regbid/plugins"
	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/client"
	"github.com/regbid/regbid/sdk/control"
	"github.com/regbid/regbid/sdk/sdktest"
)

// TestMain lets this test binary be the plugin too.
func TestMain(m *testing.M) {
	if slices.Contains(os.Args, "serve-builtins") {
		sdk.Serve(plugins.Builtins()...)
	}
	m.Run()
}

// typicalSettings has what each built-in requires, unless its examples will do.
var typicalSettings = map[string]map[string]any{
	"uniform":     {"max_usd_per_mwh": 150},
	"triangular":  {"max_usd_per_mwh": 150},
	"normal":      {"max_usd_per_mwh": 150},
	"exponential": {"max_usd_per_mwh": 150},
	"empirical":   {"table": [][]float64{{20, 0.9}, {60, 0.3}, {150, 0}}},
	"duty-cycle":  {"power_kw": 5, "max_starts_per_min": 200, "mean_run_min": 1},
	"finite":      {"count": 300, "power_kw": 5, "mean_run_min": 1, "duty_cycle": 0.5},
	"thermostatic": {"count": 60, "power_kw": 3, "outdoor_c": 32, "comfort_low_c": 21, "comfort_high_c": 24,
		"duty_cycle": 0.5, "duty_cycle_at_c": 32, "time_constant_h": 3, "mean_run_min": 8},
	"ev-charging": {"count": 60, "arrival_hour": 8, "stay_h": 20, "energy_kwh": 90},
}

func serveBuiltins(t testing.TB) *client.Program {
	executable, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	program, err := client.Start(t.Context(), client.Options{Command: []string{executable, "serve-builtins"}})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(program.Close)
	return program
}

func TestBuiltinsKeepTheContractAndGiveTheSameFiguresServed(t *testing.T) {
	program := serveBuiltins(t)
	for i, builtin := range plugins.Builtins() {
		served := program.Components()[i]
		t.Run(builtin.Name, func(t *testing.T) {
			t.Parallel()
			sdktest.Run(t, builtin, sdktest.Options{Settings: typicalSettings[builtin.Name]})
			// As "regbid plugin check" would, with no settings.
			sdktest.Run(t, served, sdktest.Options{})
			here, there := figures(t, builtin), figures(t, served)
			for name := range here {
				if !reflect.DeepEqual(here[name], there[name]) {
					t.Errorf("the %s differs when served", name)
				}
			}
		})
	}
}

// must fails by a panic, which keeps a chain of calls readable.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// typicalConfig gives each required setting its typical value, or else its example.
func typicalConfig(c sdk.Component) sdk.Config {
	given := map[string]any{}
	for _, setting := range c.Settings {
		if setting.Default == nil && !setting.Optional {
			given[setting.Name] = setting.Example
		}
	}
	maps.Copy(given, typicalSettings[c.Name])
	return sdk.Config{Settings: must(sdk.Resolve(c.Settings, given)), StepSeconds: 4}
}

// figures makes every call that a component's kind has.
func figures(t *testing.T, c sdk.Component) map[string]any {
	ctx := t.Context()
	config := typicalConfig(c)
	uniform := sdk.Curve{MaxUSDPerMWh: 150, Shares: []float64{1, 0.5, 0}, ValuesUSDPerMWh: []float64{75, 56.25, 0}}
	found := map[string]any{"description": []any{c.Name, c.Version, c.Summary, c.Kind(), config.Settings}}
	for _, s := range c.Settings {
		found["slip of "+s.Name] = []any{s.Slip, s.LikelyMin, s.LikelyMax}
	}
	switch c.Kind() {
	case sdk.KindSignal:
		recorded := make([]float64, 5000)
		for i := range recorded {
			recorded[i] = 0.6*math.Sin(float64(i)/40) + 0.3*math.Sin(float64(i)/11) + 0.05*math.Sin(float64(i*i))
		}
		config.History = []sdk.Segment{{Values: recorded}}
		model := must(c.NewSignal(ctx, config))
		found["chain"] = must(model.Chain(ctx))
		found["sample"] = must(model.Sample(ctx, sdk.SampleRequest{Seed: math.MaxUint64, Paths: 3, Steps: 500}))
		found["path of states"] = must(model.States(ctx, [][]float64{recorded}))
	case sdk.KindUtility:
		found["curve"] = must(sdk.Tabulate(ctx, must(c.NewUtility(ctx, config))))
	case sdk.KindAppliance:
		found["steering"] = []bool{c.NewAppliance != nil, c.NewDispatched != nil}
		if c.NewDispatched != nil {
			addDispatchedFigures(ctx, newDispatched(ctx, c), found)
		}
		if c.NewAppliance != nil {
			config.Utility = uniform
			addApplianceFigures(ctx, must(c.NewAppliance(ctx, config)), found)
		}
	case sdk.KindSolver:
		problem := sdk.Problem{
			EnergyKW: 50, ReserveKW: 15, Penalty: 0.1, ShadowUSDPerMWh: 70, StepSeconds: 4, Utility: uniform,
			Class: sdk.Plan{PowerKW: 1, MaxStartsPerMin: 100, MeanRunMin: 1},
			Signal: sdk.Chain{Values: []float64{-0.5, 0.5}, Directions: []int{-1, 1}, Moves: [][]sdk.Move{
				{{To: 0, Probability: 0.9}, {To: 1, Probability: 0.1}}, {{To: 0, Probability: 0.2}, {To: 1, Probability: 0.8}}}},
		}
		problem.Window = control.ChooseWindow(problem)
		found["solution"] = must(must(c.NewSolver(ctx, config)).Solve(ctx, problem))
	}
	return found
}

func addApplianceFigures(ctx context.Context, class sdk.Appliance, found map[string]any) {
	found["plan"] = must(class.Plan(ctx, 60))
	request := sdk.StartRequest{Seeds: []uint64{1, math.MaxUint64}, PriceUSDPerMWh: 60}
	fleet := must(class.Start(ctx, request))
	defer fleet.Close()
	course := sdk.Course{
		Policies: []sdk.Policy{
			{FirstKW: 10, StepKW: 900, SignalStates: 2, PricesUSDPerMWh: []float64{0, 40, 110, 150}},
			{FirstKW: 50, StepKW: 500, SignalStates: 2, PricesUSDPerMWh: []float64{20, 70, 90, 130}},
		},
		SignalStates: [][]int{slices.Repeat([]int{0, 0, 1}, 100), slices.Repeat([]int{1, 1, 0}, 100)},
	}
	found["course"] = must(sdk.Follow(ctx, fleet, course))
	found["stepped course"] = must(sdk.Follow(ctx, struct{ sdk.Fleet }{fleet}, course))
	request.States = must(fleet.Save(ctx))
	resumed := must(class.Start(ctx, request))
	defer resumed.Close()
	found["resumed course"] = must(sdk.Follow(ctx, resumed, course))
}

func newDispatched(ctx context.Context, c sdk.Component) sdk.Dispatched {
	config := typicalConfig(c)
	if c.NewAppliance != nil {
		config.Settings["control"] = "direct"
	}
	return must(c.NewDispatched(ctx, config))
}

// hourRuns asks buildings to follow a wave for an hour.
func hourRuns(class sdk.Dispatched, start time.Time, buildings int) []sdk.Run {
	setpointsKW, runs := make([]float64, 900), make([]sdk.Run, buildings)
	for step := range setpointsKW {
		setpointsKW[step] = class.Equipment().PeakKW * (0.3 + 0.4*math.Sin(float64(step)/40))
	}
	for i := range runs {
		runs[i] = sdk.Run{Origin: sdk.Origin{Seed: math.MaxUint64 - uint64(i), Time: start, Steered: true}, Steps: 900, SetpointsKW: setpointsKW, GateStep: 375}
	}
	return runs
}

func addDispatchedFigures(ctx context.Context, class sdk.Dispatched, found map[string]any) {
	// Printing makes an empty list equal to none, and keeps every digit.
	add := func(name string, figures any) { found[name] = fmt.Sprint(figures) }
	add("equipment", class.Equipment())
	zone := must(time.LoadLocation("America/New_York"))
	// The clocks go back during the second.
	for _, start := range []time.Time{time.Date(2020, 7, 20, 10, 0, 0, 0, zone), time.Date(2020, 11, 1, 1, 0, 0, 0, zone)} {
		runs := hourRuns(class, start, 3)
		runs[1].Detail, runs[2].SetpointsKW, runs[2].Origin.Steered = true, nil, false
		records := must(sdk.Drive(ctx, class, runs))
		add("record of "+start.String(), records)
		runs[0].Origin.Time, runs[0].Origin.State = start.Add(time.Hour), records[0].State
		add("resumed record of "+start.String(), must(sdk.Drive(ctx, class, runs[:1])))
		gate := sdk.Origin{Seed: 1, Time: start.Add(25 * time.Minute), State: records[0].GateState}
		add("outlook of "+start.String(), must(sdk.Foresee(ctx, class, []sdk.Query{
			{Origin: runs[1].Origin}, {Origin: gate, Wait: sdk.Wait{Hours: 35.0 / 60, Steered: true, ExtraKW: 7}},
		})))
	}
}

// BenchmarkServedHours drives an hour of a batch of buildings in process and served, and reports the ratio of the times.
func BenchmarkServedHours(b *testing.B) {
	served := serveBuiltins(b).Components()
	for i, builtin := range plugins.Builtins() {
		if builtin.NewDispatched == nil {
			continue
		}
		classes := []sdk.Dispatched{newDispatched(b.Context(), builtin), newDispatched(b.Context(), served[i])}
		for _, buildings := range []int{1, 100} {
			runs := hourRuns(classes[0], time.Date(2020, 7, 20, 10, 0, 0, 0, time.UTC), buildings)
			b.Run(fmt.Sprintf("%s/%d", builtin.Name, buildings), func(b *testing.B) {
				var spent [2]time.Duration
				for b.Loop() {
					for way, class := range classes {
						began := time.Now()
						must(sdk.Drive(b.Context(), class, runs))
						spent[way] += time.Since(began)
					}
				}
				b.ReportMetric(float64(spent[0].Microseconds())/float64(b.N*buildings), "µs/hour-in-process")
				b.ReportMetric(spent[1].Seconds()/spent[0].Seconds(), "served/in-process")
			})
		}
	}
}
