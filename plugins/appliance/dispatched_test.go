package appliance

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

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

func TestDriveUsesItsWholeStoreAndNoMore(t *testing.T) {
	class := direct(variableSpeed(), with(fans, keys{"storage_kwh": 60, "time_constant_h": 2, "ramp_kw_per_min": 120, "discomfort_usd_per_mwh": 10}))
	record := steer(class, sdk.Origin{}, constant(550, 900))
	near(t, "the store", lastReading(record).StoredKWh, 60, 0.005)
	near(t, "the load that makes up for the fading", lastReading(record).LoadKW, 400+60/2, 0.001)
	near(t, "the occupants' cost", record.Totals.DiscomfortUSD, (floats.Sum(record.LoadKW[:900])/900-400)*10/1000, 1e-9)
	// Of the 60 kWh, exp(−1/2) is left after an hour, and 1 kW gathers 2·(1 − exp(−1/2)) kWh.
	restoreKW := -0.5 * 60 * math.Exp(-0.5) / (2 * (1 - math.Exp(-0.5)))
	near(t, "the restoring load", outlookOf(class, sdk.Origin{State: record.State}, sdk.Wait{}).RestoreKW, restoreKW, 0.005)
}

func TestDriveFollowsAnyUsualLoad(t *testing.T) {
	var state []float64
	for _, c := range []struct{ usualKW, lowKW, highKW float64 }{
		{400, 250, 550}, {0, 0, 0}, {100, 100, 100}, {500, 250, 550}, {700, 400, 700}, {260, 250, 550},
	} {
		class := direct(variableSpeed(), with(fans, keys{"load_kw": c.usualKW, "storage_kwh": 60, "discomfort_usd_per_mwh": 10}))
		want := sdk.Outlook{UsualKW: c.usualKW, BaseKW: c.usualKW, LowKW: c.lowKW, HighKW: c.highKW}
		if got := outlookOf(class, sdk.Origin{State: state}, sdk.Wait{Hours: 0.5}); got != want {
			t.Errorf("the outlook is %+v, want %+v", got, want)
		}
		near(t, "the least load", lastReading(steer(class, sdk.Origin{State: state}, constant(-1e4, 30))).LoadKW, c.lowKW, 0.001)
		record := unsteered(class, state, 1)
		state = record.State
		near(t, "the load", lastReading(record).LoadKW, c.usualKW, 1e-9)
		near(t, "the store and the occupants' cost", math.Abs(lastReading(record).StoredKWh)+record.Totals.DiscomfortUSD, 0, 0)
	}
}

func TestBatteryRestoresHalfOfTheGapLeftAfterTheWait(t *testing.T) {
	class, low := direct(battery(), cells), sdk.Origin{State: []float64{70, 0}}
	near(t, "at rest", outlookOf(class, low, sdk.Wait{Hours: 0.5, ExtraKW: 200}).RestoreKW, 90/0.9, 1e-12)
	near(t, "charging meanwhile", outlookOf(class, low, sdk.Wait{Hours: 0.5, Steered: true, ExtraKW: 200}).RestoreKW, 45/0.9, 1e-12)
	near(t, "when full", outlookOf(class, sdk.Origin{State: []float64{500, 0}}, sdk.Wait{}).RestoreKW, -125*0.9, 1e-12)
}
