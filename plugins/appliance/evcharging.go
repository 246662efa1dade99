package appliance

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/regbid/regbid/sdk"
)

const (
	daySeconds = 86400
	// leastPowerShare is the usual least power of a charger: 6 A of about 30.
	leastPowerShare = 0.2
	// overstaySteps is the longest that whole steps keep a vehicle with no time to spare past its departure.
	overstaySteps = 3
)

func evCharging() sdk.Component {
	const clockSlip, hoursSlip = "write hours after midnight: 18:30 is 18.5", "write hours, not minutes: 30 minutes is 0.5"
	const energySlip = "write one vehicle's kWh, not Wh or the fleet's"
	return sdk.Component{
		Name: "ev-charging", Version: version,
		Summary: "chargers whose vehicles each leave with the energy that they would have had anyway",
		Settings: []sdk.Setting{
			{Name: "power_kw", Type: sdk.Number, Unit: "kW", Example: 19.2, Min: 0.1, Max: 3000, LikelyMin: 1, LikelyMax: 1000,
				Help: "the most that one charger draws", Slip: "write one charger's kW, not W: 6,600 W is 6.6"},
			{Name: "min_power_kw", Type: sdk.Number, Unit: "kW", Optional: true, Max: 3000,
				Help: "the least that a charger draws unless it is off; a fifth of power_kw if left out", Slip: "write kW, not W or amperes: 6 A at 240 V is 1.44"},
			{Name: "sessions", Type: sdk.Table, Optional: true, Columns: []string{"arrival_clock_seconds", "departure_clock_seconds", "energy_kwh"},
				Help: "a log of charging sessions, in place of the keys that describe them"},
			{Name: "count", Type: sdk.Integer, Optional: true, Example: 60, Min: 1, Max: 100_000, Help: "how many vehicles come on each day"},
			{Name: "arrival_hour", Type: sdk.Number, Unit: "h", Optional: true, Example: 18, Max: 24,
				Help: "when they plug in on average, on the site's clock", Slip: clockSlip},
			{Name: "arrival_spread_h", Type: sdk.Number, Unit: "h", Optional: true, Max: 4,
				Help: fmt.Sprintf("the standard deviation of that time; %g if left out", usualArrivalSpreadH), Slip: hoursSlip},
			{Name: "departure_hour", Type: sdk.Number, Unit: "h", Optional: true, Example: 6, Max: 24,
				Help: "when they next leave on average, on the site's clock", Slip: clockSlip},
			{Name: "stay_h", Type: sdk.Number, Unit: "h", Optional: true, Min: 0.05, Max: 24,
				Help: "in place of departure_hour: how long they stay on average", Slip: hoursSlip},
			{Name: "departure_spread_h", Type: sdk.Number, Unit: "h", Optional: true, Max: 4,
				Help: "the standard deviation of the departure, or of the stay; 0 if left out", Slip: hoursSlip},
			{Name: "energy_kwh", Type: sdk.Number, Unit: "kWh", Optional: true, Example: 90, AboveMin: true, Max: 5000, LikelyMin: 1, LikelyMax: 1000,
				Help: "what one vehicle draws in a stay, on average", Slip: energySlip},
			{Name: "energy_spread_kwh", Type: sdk.Number, Unit: "kWh", Optional: true, Max: 2000,
				Help: "the standard deviation of that energy; 0 if left out", Slip: energySlip},
			{Name: "days", Type: sdk.Text, Optional: true,
				Help: `the days on which they arrive: "all" (if left out), "weekdays", "weekends", or a list such as "mon-thu, sat"`},
			wearPerStartSetting(),
		},
		NewDispatched: func(_ context.Context, config sdk.Config) (sdk.Dispatched, error) {
			return newChargerClass(config, simulatedVehicles)
		},
	}
}

// session is a vehicle's stay. Its times are clock seconds: they count from 1970 on the site's wall clock.
type session struct{ arrivalS, departureS, kWh float64 }

// A timetable says which vehicles come. Its spans leave out their start and take in their end.
type timetable interface {
	// arrivals visits the sessions that begin in a span. They depend on the seed alone.
	arrivals(seed uint64, fromS, toS float64, visit func(session))
	// expected visits typical sessions for a span, each with the number of vehicles that it stands for.
	// It uses nothing that happens after the span's start.
	expected(fromS, toS float64, visit func(s session, vehicles float64))
}

type chargerClass struct {
	timetable timetable
	// weight is how many vehicles a simulated one stands for.
	weight           float64
	powerKW, leastKW float64
	longestStayS     float64
	stepSeconds      float64
	wearUSDPerStart  float64
	equipment        sdk.Equipment
}

func newChargerClass(config sdk.Config, mostVehicles int) (sdk.Dispatched, error) {
	settings := config.Settings
	powerKW := settings.Number("power_kw")
	c := &chargerClass{
		weight: 1, powerKW: powerKW, leastKW: numberOr(settings, "min_power_kw", leastPowerShare*powerKW),
		stepSeconds: config.StepSeconds, wearUSDPerStart: settings.Number("wear_usd_per_start"),
	}
	if c.leastKW > powerKW {
		return nil, faultIn(settings, "min_power_kw", "but must be at most power_kw, which is %g; write kW, not W or amperes", powerKW)
	}
	c.equipment = sdk.Equipment{
		ResponseSeconds: config.StepSeconds, MoveUSDPerMWh: startWearUSDPerMWh(c.wearUSDPerStart, powerKW), Stores: true,
		Notes: []string{
			fmt.Sprintf("A charger is off or draws %.4g to %.4g kW, at once and with no taper as the battery fills.", c.leastKW, powerKW),
			"Each vehicle's departure and energy are taken to be known when it plugs in. Stored energy is minus what the vehicles are still owed.",
		},
	}
	err := either(settings, "sessions", "count")
	switch {
	case err != nil:
	case settings.Has("count"):
		err = c.readDescription(settings, mostVehicles)
	default:
		err = c.readLog(settings)
	}
	if err != nil {
		return nil, err
	}
	c.equipment.Notes = slices.Clip(c.equipment.Notes)
	return c, nil
}

func (c *chargerClass) Equipment() sdk.Equipment { return c.equipment }

func (c *chargerClass) notef(format string, values ...any) {
	c.equipment.Notes = append(c.equipment.Notes, fmt.Sprintf(format, values...))
}

func clockSeconds(t time.Time) float64 {
	_, offset := t.Zone()
	return float64(t.UnixMilli())/1000 + float64(offset)
}

// instantMS returns the Unix milliseconds at which a zone's clock first shows a time, or jumps past it.
func instantMS(clockS float64, zone *time.Location) int64 {
	clockMS := int64(math.Round(clockS * 1000))
	for t := time.UnixMilli(clockMS - 1000*daySeconds).In(zone); ; {
		_, offset := t.Zone()
		_, end := t.ZoneBounds()
		if ms := max(clockMS-1000*int64(offset), t.UnixMilli()); !end.After(t) || ms < end.UnixMilli() {
			return ms
		}
		t = end
	}
}
