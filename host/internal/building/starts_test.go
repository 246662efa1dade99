package building

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"testing"

	"github.com/regbid/regbid/host/internal/registry"
	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/host/internal/signal"
	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/store"
)

type uniformValues struct{ sdk.Curve }

func (u uniformValues) MaxUSDPerMWh() float64 { return u.Curve.MaxUSDPerMWh }

func (u uniformValues) Evaluate(_ context.Context, prices []float64) (shares, values []float64, err error) {
	for _, price := range prices {
		share, value := u.At(price)
		shares, values = append(shares, share), append(values, value)
	}
	return shares, values, nil
}

// simulated is a duty-cycle class that does not own to being exact. Unless silent, it gives its starts and a tenth outside comfort.
type simulated struct {
	sdk.Appliance
	sdk.Fleet
	silent bool
}

func (s simulated) Plan(ctx context.Context, price float64) (sdk.Plan, error) {
	plan, err := s.Appliance.Plan(ctx, price)
	plan.Exact = false
	return plan, err
}

func (s simulated) Start(ctx context.Context, request sdk.StartRequest) (_ sdk.Fleet, err error) {
	s.Fleet, err = s.Appliance.Start(ctx, request)
	return s, err
}

func (s simulated) Step(ctx context.Context, prices []float64) (sdk.Flows, error) {
	flows, err := s.Fleet.Step(ctx, prices)
	for i := 0; i < len(prices) && !s.silent; i++ {
		flows.StartsPerH, flows.OutsideComfort = append(flows.StartsPerH, 3*flows.DemandKW[i]), append(flows.OutsideComfort, 0.1)
	}
	return flows, err
}

// pumpClasses have 100 units of 2 kW, which start 120 times an hour in all at price zero, and run for 10 minutes.
func pumpClasses() []sdk.Component {
	all := []sdk.Component{{
		Name: "uniform", Version: "1", Settings: []sdk.Setting{{Name: "top", Type: sdk.Number, Max: 1000}},
		NewUtility: func(_ context.Context, config sdk.Config) (sdk.Distribution, error) {
			top := config.Settings.Number("top")
			return uniformValues{sdk.Curve{MaxUSDPerMWh: top, Shares: []float64{1, 0}, ValuesUSDPerMWh: []float64{top / 2, 0}}}, nil
		},
	}}
	for _, name := range []string{"exact", "uncounted", "simulated", "silent"} {
		all = append(all, sdk.Component{Name: name, Version: "1", NewAppliance: func(_ context.Context, config sdk.Config) (sdk.Appliance, error) {
			plan := sdk.Plan{PowerKW: 2, MaxStartsPerMin: 2, MeanRunMin: 10, Units: 100}
			if name == "uncounted" {
				plan.Units = 0
			}
			class, err := sdk.DutyCycle(plan, config)
			if name == "simulated" || name == "silent" {
				class = simulated{Appliance: class, silent: name == "silent"}
			}
			return class, err
		}})
	}
	return all
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// At 25 $/MWh a class starts 120·(1 − 25/top) times an hour: 0.9 for each unit if its top price is 100, and 0.6 if it is 50.
func TestEachPricedClassStartsAsItsClosedFormSays(t *testing.T) {
	type class struct {
		plugin    string
		top, want float64
	}
	db := must(store.Open(filepath.Join(t.TempDir(), "test.db")))
	defer db.Close()
	plugins := registry.New(registry.Options{Builtins: pumpClasses()})
	for _, classes := range [][]class{
		{{"exact", 100, 0.9}}, {{"simulated", 100, 0.9}}, {{"silent", 100, 0}}, {{"uncounted", 100, 0}},
		{{"exact", 100, 0.9}, {"exact", 50, 0.6}},
		{{"uncounted", 100, 0}, {"simulated", 50, 0.6}, {"silent", 100, 0}, {"exact", 50, 0.6}, {"simulated", 100, 0.9}},
	} {
		text := "[market]\nstep_seconds = 10\n"
		for _, c := range classes {
			text += fmt.Sprintf("[[appliance]]\nplugin = %q\n[appliance.utility]\nplugin = \"uniform\"\ntop = %g\n", c.plugin, c.top)
		}
		b := must(Open(t.Context(), db, plugins, must(scenario.Parse("test.toml", ".", text))))
		from := must(b.Begin(t.Context(), []Place{{}}, 25, false))[0]
		played := b.Usage(&must(b.Play(t.Context(), []Run{{From: from, IdleUSDPerMWh: 25, Signal: signal.Window{Steps: 360}}}))[0])
		usual := b.SteadyUsage(Point{})
		check := func(what string, got *float64, want float64) {
			if (got == nil) != (want == 0) || got != nil && !(math.Abs(*got-want) < 1e-9) {
				t.Errorf("%v: %s is not %g", classes, what, want)
			}
		}
		var total, counted float64
		for i, got := range b.Contributions(AddUsage(played.Classes, played.Classes), usual.Classes) {
			want := classes[i].want
			check("the rate of starts", got.StartsPerUnitHour, want)
			check("the usual rate of starts", got.BaselineStartsPerUnitHour, 1.2*math.Ceil(want))
			check("the time outside comfort", got.OutsideComfort, map[string]float64{"simulated": 0.1}[classes[i].plugin])
			total, counted = total+want, counted+math.Ceil(want)
		}
		check("the building's rate of starts", played.StartsPerUnitHour, total/max(counted, 1))
		check("the building's usual rate of starts", usual.StartsPerUnitHour, 1.2*min(counted, 1))
		check("the steady rate of starts", b.SteadyUsage(Point{PriceUSDPerMWh: 25}).StartsPerUnitHour, total/max(counted, 1))
		if classes[0].plugin == "exact" && len(classes) == 1 {
			check("the rate of starts at 30 kW", b.ExactStartsPerUnitHour(30), 0.9)
		}
	}
}
