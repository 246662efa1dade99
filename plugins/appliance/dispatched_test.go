package appliance

import (
	"math"
	"slices"
	"testing"

	"github.com/regbid/regbid/sdk"
)

var (
	cells = keys{"power_kw": 250, "energy_kwh": 500, "round_trip": 0.81, "wear_usd_per_mwh": 20}
	fans  = keys{"load_kw": 400, "min_kw": 250, "max_kw": 550, "lag_seconds": 15}
	// rooftops need half of their 2,000 kW to hold the middle of the band.
	rooftops = keys{
		"control": "direct", "count": 500, "power_kw": 4, "outdoor_c": 32, "comfort_low_c": 21, "comfort_high_c": 24,
		"duty_cycle": 0.5, "duty_cycle_at_c": 32, "time_constant_h": 4, "min_run_min": 3, "min_off_min": 3,
	}
)

func buildDirect(component sdk.Component, given keys, stepSeconds float64) (sdk.Dispatched, error) {
	settings, err := sdk.Resolve(component.Settings, given)
	if err != nil {
		return nil, err
	}
	return component.NewDispatched(background, sdk.Config{Settings: settings, StepSeconds: stepSeconds})
}

func direct(component sdk.Component, given keys) sdk.Dispatched {
	return must(buildDirect(component, given, stepSeconds))
}

func steer(class sdk.Dispatched, origin sdk.Origin, setpointsKW []float64) sdk.Record {
	return must(sdk.Drive(background, class, []sdk.Run{{Origin: origin, Steps: len(setpointsKW), SetpointsKW: setpointsKW, Detail: true}}))[0]
}

func constant(kW float64, steps int) []float64 { return slices.Repeat([]float64{kW}, steps) }

func lastReading(record sdk.Record) sdk.Reading { return record.Readings[len(record.Readings)-1] }

func TestBatteryGivesBackItsRoundTrip(t *testing.T) {
	class := direct(battery(), cells)
	full := steer(class, sdk.Origin{}, constant(1000, 1800))
	near(t, "the charge", lastReading(full).StoredKWh, 500, 1e-12)
	near(t, "the loss in charging", full.Totals.UsedKWh, 250/0.9-250, 1e-9)
	empty := steer(class, sdk.Origin{State: full.State}, constant(-1000, 2700))
	near(t, "the fastest discharge", slices.Min(empty.LoadKW), -250, 0)
	near(t, "the loss in discharging", empty.Totals.UsedKWh, 50, 1e-9)
	near(t, "the wear", empty.Totals.WearUSD, 0.45*20, 1e-9)
}

func TestDriveAnswersAStepWithItsLag(t *testing.T) {
	for step, loadKW := range steer(direct(variableSpeed(), fans), sdk.Origin{}, constant(500, 30)).LoadKW {
		near(t, "the load", loadKW, 500-100*math.Exp(-float64(step)*stepSeconds/15), 1e-12)
	}
}
