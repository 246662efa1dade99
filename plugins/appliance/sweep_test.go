package appliance

import (
	"flag"
	"math"
	"testing"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/draw"
	"github.com/regbid/regbid/sdk/sdktest"
)

var sweepCases = flag.Int("sweep", 2, "how many random settings of each dispatched class to check")

type dice struct{ *draw.Stream }

// between is uniform on a log scale, and keeps three digits.
func (d dice) between(low, high float64) float64 {
	x := low * math.Pow(high/low, d.Float64())
	scale := math.Pow(10, 2-math.Floor(math.Log10(x)))
	return math.Round(x*scale) / scale
}

func (d dice) oneOf(values ...float64) float64 { return values[int(d.Float64()*float64(len(values)))] }

var randomSettings = map[string]func(dice) keys{
	"battery": func(d dice) keys {
		return keys{"power_kw": d.between(10, 2000), "energy_kwh": d.between(5, 4000), "round_trip": d.between(0.5, 1)}
	},
	"variable-speed": func(d dice) keys {
		given := keys{"load_kw": d.between(200, 600), "min_kw": d.between(50, 300), "max_kw": d.between(350, 900), "lag_seconds": d.between(1, 3600)}
		if d.Float64() < 0.5 {
			given["ramp_kw_per_min"] = d.between(0.5, 500)
		}
		if d.Float64() < 0.7 {
			given["storage_kwh"], given["time_constant_h"] = d.between(0.2, 300), d.between(0.1, 10)
		}
		return given
	},
	"thermostatic": func(d dice) keys {
		return with(rooftops, keys{
			"count": int(d.between(5, 1000)), "outdoor_c": d.between(22, 43), "comfort_high_c": 21 + d.between(0.5, 4), "duty_cycle": d.between(0.3, 0.9),
			"time_constant_h": d.between(0.3, 20), "min_run_min": d.oneOf(0, 3, 5, 10, 20), "min_off_min": d.oneOf(0, 3, 5, 15, 30),
		})
	},
	"water-heater": func(d dice) keys {
		return keys{
			"count": int(d.between(5, 100_000)), "power_kw": d.between(1, 12), "tank_litres": d.between(80, 500), "draw_litres_per_day": d.between(50, 800),
			"shower_litres": d.between(25, 90), "deadband_c": d.between(2, 10), "min_hot_share": d.between(0.3, 0.7),
			"min_run_min": d.oneOf(0, 1, 1, 5, 15), "min_off_min": d.oneOf(0, 1, 1, 5, 20),
		}
	},
	"ev-charging": func(d dice) keys {
		powerKW, stayH := d.between(3, 150), d.between(1, 16)
		kWh := powerKW * stayH * d.between(0.05, 0.95)
		return keys{
			"count": int(d.between(5, 3000)), "power_kw": powerKW, "stay_h": stayH, "energy_kwh": kWh, "energy_spread_kwh": kWh * d.oneOf(0, 0.2, 0.5),
			"arrival_hour": d.oneOf(6.5, 7, 8, 11.8, 12.9, 17, 17.5, 18, 21), "arrival_spread_h": d.oneOf(0, 0.1, 0.5, 2), "departure_spread_h": d.oneOf(0, 0.5, 2),
		}
	},
}

func TestRandomSettingsKeepTheContract(t *testing.T) {
	for _, component := range Components() {
		if component.NewDispatched == nil {
			continue
		}
		t.Run(component.Name, func(t *testing.T) {
			for seed, tried := uint64(0), 0; tried < *sweepCases; seed++ {
				d := dice{draw.New(seed)}
				given, step := randomSettings[component.Name](d), d.oneOf(2, 4, 4, 10, 30, 60, 120, 300, 300)
				if _, err := buildDirect(component, given, step); err == nil {
					wantContractKept(t, component, given, step)
					tried++
				}
			}
		})
	}
}

func TestAwkwardSettingsKeepTheContract(t *testing.T) {
	for _, c := range []struct {
		component   sdk.Component
		given       keys
		stepSeconds float64
	}{
		{waterHeater(), with(heaters, keys{"power_kw": 2, "tank_litres": 300, "draw_litres_per_day": 500}), 10},
		{waterHeater(), heaters, 300},
		{waterHeater(), with(heaters, keys{"count": 401}), 300},
		{waterHeater(), with(heaters, keys{"count": 100_000, "tank_litres": 100, "draw_litres_per_day": 600}), 300},
		{thermostatic(), with(rooftops, keys{"power_kw": 3, "outdoor_c": 38, "time_constant_h": 3, "min_off_min": 15}), 4},
		{thermostatic(), with(rooftops, keys{"comfort_high_c": 22, "time_constant_h": 0.5}), 4},
		{thermostatic(), with(rooftops, keys{"comfort_high_c": 22}), 4},
		{thermostatic(), with(rooftops, keys{"time_constant_h": 0.5}), 4},
		{variableSpeed(), with(fans, keys{"max_kw": 450, "lag_seconds": 600, "storage_kwh": 1}), 4},
		{variableSpeed(), with(fans, keys{"ramp_kw_per_min": 1, "storage_kwh": 5}), 4},
		{evCharging(), with(vans, keys{"count": 800, "arrival_hour": 17.5, "arrival_spread_h": 0.1}), 300},
	} {
		wantContractKept(t, c.component, c.given, c.stepSeconds)
	}
}

func wantContractKept(t *testing.T, component sdk.Component, given keys, stepSeconds float64) {
	t.Helper()
	if err := sdktest.Check(background, component, sdktest.Options{Settings: given, StepSeconds: stepSeconds}).Err(); err != nil {
		t.Errorf("%s at steps of %g s with %v:\n%v", component.Name, stepSeconds, given, err)
	}
}
