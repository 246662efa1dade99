package appliance

import (
	"math"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/draw"
	"github.com/regbid/regbid/sdk/sdktest"
)

var vans = keys{
	"count": 60, "power_kw": 19.2, "arrival_hour": 18, "arrival_spread_h": 1,
	"departure_hour": 6.5, "departure_spread_h": 0.5, "energy_kwh": 90, "energy_spread_kwh": 20,
}

// stay is a row of a log, with its arrival in hours on the clock after a time.
func stay(after time.Time, arrivalH, stayH, kWh float64) []float64 {
	arrivalS := clockSeconds(after) + 3600*arrivalH
	return []float64{arrivalS, arrivalS + 3600*stayH, kWh}
}

func logged(rows ...[]float64) keys { return keys{"power_kw": 10, "sessions": rows} }

// workplace is a generated log of some weeks from Monday.
func workplace(weeks int) (rows [][]float64) {
	stream := draw.New(5)
	for day := range 7 * weeks {
		for range 40 {
			rows = append(rows, stay(monday, float64(24*day)+7+6*stream.Float64(), 1+8*stream.Float64(), 25*stream.Float64()))
		}
	}
	return rows
}

func TestChargersKeepTheContract(t *testing.T) {
	// A log's usual load is foreseen from its earlier weeks, so these are alike. The suite's dates are in the third.
	var weeks [][]float64
	for week := range 3 {
		shiftS := clockSeconds(time.Date(2025, 6, 30+7*week, 0, 0, 0, 0, time.UTC)) - clockSeconds(monday)
		for _, row := range workplace(1) {
			weeks = append(weeks, []float64{row[0] + shiftS, row[1] + shiftS, row[2]})
		}
	}
	for _, given := range []keys{nil, vans, with(vans, keys{"count": 5000, "days": "weekdays", "departure_hour": nil, "stay_h": 9}), logged(weeks...)} {
		sdktest.Run(t, evCharging(), sdktest.Options{Settings: given})
	}
}

func TestEveryVehicleLeavesWithItsEnergy(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const steps = 800
		step, origin := rapid.SampledFrom([]float64{0.5, 4, 7, 60, 300}).Draw(t, "step"), anyOrigin(t)
		origin.Time = origin.Time.AddDate(max(0, 2000-origin.Time.Year()), 0, 0)
		spanH, leastKW := steps*step/3600, rapid.SampledFrom([]float64{0, 2, 7, 10}).Draw(t, "least")
		var rows [][]float64
		wantKWh := 0.0
		for range rapid.IntRange(1, 25).Draw(t, "vehicles") {
			stayH := spanH * rapid.Float64Range(0, 0.45).Draw(t, "stay")
			row := stay(origin.Time, spanH*rapid.Float64Range(0.001, 0.45).Draw(t, "arrival"), stayH, 10*stayH*rapid.Float64Range(0, 1.2).Draw(t, "need"))
			rows, wantKWh = append(rows, row), wantKWh+min(row[2], 10*stayH)
		}
		class := must(buildDirect(evCharging(), with(logged(rows...), keys{"min_power_kw": leastKW}), step))
		whole, twin := driveHard(t, class, origin, step, steps, func(now int, plant sdk.Plant) {
			loadKW := 0.0
			for v := range slices.Chunk(plant.Save()[1:], 3) {
				owedKWh, leftS, kW := v[0], v[1], v[2]
				isLastStep := math.Abs(owedKWh-kW*step/3600) < 1e-9
				if loadKW += kW; !(kW <= 10 && (kW == 0 || kW >= leastKW || isLastStep) && owedKWh > 0 && owedKWh <= 10*leftS/3600+1e-9) {
					t.Fatalf("at step %d a vehicle draws %v kW, and is owed %v kWh in %v s", now, kW, owedKWh, leftS)
				}
			}
			within(t, "the chargers' sum", loadKW, plant.Reading().LoadKW, plant.Reading().LoadKW)
		})
		within(t, "the energy, against the twin's", whole.Totals().UsedKWh, twin.Totals().UsedKWh, twin.Totals().UsedKWh)
		if _, end := origin.Time.ZoneBounds(); end.IsZero() || end.Sub(origin.Time).Hours() > spanH {
			within(t, "the energy still owed", whole.Reading().StoredKWh, 0, 0)
			within(t, "the energy, against the log's", whole.Totals().UsedKWh, wantKWh-1e-4, wantKWh+1e-4)
		}
	})
}

func TestDescribedFleetsKeepTheirLimits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		given := with(vans, keys{
			"count": rapid.SampledFrom([]int{1, 9, 700}).Draw(t, "count"), "energy_kwh": 30,
			"arrival_hour": rapid.SampledFrom([]float64{0, 1.5, 2.5, 18, 24}).Draw(t, "arrival"), "arrival_spread_h": rapid.Float64Range(0, 4).Draw(t, "spread"),
		})
		if rapid.Bool().Draw(t, "by stay") {
			given["departure_hour"], given["stay_h"] = nil, rapid.Float64Range(2, 24).Draw(t, "stay")
		}
		config := configOf(evCharging(), given)
		config.StepSeconds = 300
		whole, twin := driveHard(t, must(newChargerClass(config, 10)), anyOrigin(t), 300, 400, func(int, sdk.Plant) {})
		within(t, "the energy, against the twin's", whole.Totals().UsedKWh, twin.Totals().UsedKWh, twin.Totals().UsedKWh)
	})
}

func TestVehiclesChargeOnArrivalOrAsLateAsTheyCan(t *testing.T) {
	class, origin := direct(evCharging(), logged(stay(monday, 1, 6, 25))), sdk.Origin{Time: monday}
	for _, c := range []struct {
		record sdk.Record
		fromH  float64
	}{{leaveAlone(class, origin, 8*hourSteps), 1}, {steer(class, origin, constant(0, 8*hourSteps)), 4.5}} {
		near(t, "the start", float64(slices.Index(c.record.LoadKW, 10))/hourSteps, c.fromH, 0.002)
		near(t, "the energy", drawnKWh(c.record, stepSeconds), 25, 1e-9)
		near(t, "the starts", c.record.Totals.Starts, 1, 0)
	}
}

func TestLeastLaxityIsServedFirst(t *testing.T) {
	// The second leaves later, but has 2 hours to spare where the first has 3.
	class := direct(evCharging(), logged(stay(monday, 0, 4, 10), stay(monday, 0, 8, 60)))
	state := steer(class, sdk.Origin{Time: monday, Steered: true}, constant(10, hourSteps/2)).State
	near(t, "what the second is owed", state[1], 55, 1e-3)
	near(t, "what the first is owed", state[4], 10, 1e-3)
}

func TestSteeredVehiclesBeginAtTheirEvenPace(t *testing.T) {
	class, origin := direct(evCharging(), logged(stay(monday, 0, 10, 40), stay(monday, 2, 8, 16))), sdk.Origin{Time: monday.Add(3 * time.Hour), Steered: true}
	reading, o := must(class.Start(background, origin)).Reading(), outlookFrom(class, origin, sdk.Wait{})
	near(t, "the energy owed", reading.StoredKWh, -28-14, 1e-6)
	near(t, "the load", reading.LoadKW, 6, 1e-6)
	near(t, "the base", o.BaseKW, 6, 1e-6)
	near(t, "the range", o.HighKW-o.LowKW, 20, 1e-6)
	near(t, "the base after waiting at full power", outlookFrom(class, origin, sdk.Wait{Hours: 1}).BaseKW, (18+4)/6.0, 1e-6)
}

func TestOutlookKnowsNoLaterSession(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		weeks := rapid.IntRange(1, 3).Draw(t, "weeks")
		gateH := float64(24*rapid.IntRange(0, 7*weeks-1).Draw(t, "day")) + rapid.Float64Range(8, 15).Draw(t, "hour")
		// The first row gives both logs the same peak, which bounds an outlook.
		rows := append(slices.Repeat([][]float64{stay(monday, 0, 1, 1)}, 100), workplace(weeks)...)
		origin := sdk.Origin{Time: monday.Add(time.Duration(3600*gateH) * time.Second), Steered: true}
		earlier := slices.DeleteFunc(slices.Clone(rows), func(row []float64) bool { return row[0] > clockSeconds(origin.Time) })
		other := append(earlier, stay(origin.Time, 0.001, 5, 30), stay(origin.Time, 1, 1, 10))
		var outlooks []sdk.Outlook
		for _, log := range [][][]float64{rows, other} {
			class, before := direct(evCharging(), logged(log...)), origin
			before.Time = before.Time.Add(-time.Minute)
			gate := origin
			gate.State = steer(class, before, constant(50, 60/stepSeconds)).State
			outlooks = append(outlooks, outlookFrom(class, gate, sdk.Wait{Hours: 35.0 / 60, Steered: true}))
		}
		if outlooks[0] != outlooks[1] {
			t.Fatalf("later sessions changed the outlook from %+v to %+v", outlooks[0], outlooks[1])
		}
	})
}

func TestLogPlaysItsDatesAndRepeatsItsWeeks(t *testing.T) {
	// Day d of 17 has d + 1 kWh, at an hour that clock changes skip or repeat.
	var rows [][]float64
	for day := range 17 {
		rows = append(rows, stay(monday, float64(24*day)+1.5+float64(day/7), 6, float64(day+1)))
	}
	class := must(buildDirect(evCharging(), logged(rows...), 300))
	wantNote(t, class, "as logged from 2020-07-20 to 2020-08-05. On other dates its first 14 days repeat")
	for day := -150; day < 250; day++ {
		wantKWh := (day%14+14)%14 + 1
		if day >= 0 && day < 17 {
			wantKWh = day + 1
		}
		near(t, "a day's energy", drawnKWh(leaveAlone(class, sdk.Origin{Time: monday.AddDate(0, 0, day)}, 144), 300), float64(wantKWh), 1e-6)
	}
	nights := direct(evCharging(), logged(stay(monday, 23, 8, 70), stay(monday, 6*24+23, 8, 70)))
	near(t, "the first morning", leaveAlone(nights, sdk.Origin{Time: monday}, 1).LoadKW[0], 0, 0)
	near(t, "a week later", leaveAlone(nights, sdk.Origin{Time: monday.AddDate(0, 0, 7)}, 1).LoadKW[0], 10, 0)
}

func TestEnergyThatNoStayAllowsIsStated(t *testing.T) {
	wantNote(t, direct(evCharging(), logged(stay(monday, 1, 2, 50), stay(monday, 1, 9, 50))), "1 of the sessions took more energy than 10 kW can give")
	wantNote(t, direct(evCharging(), logged(stay(monday, 1, 2, 50), stay(monday, 1, 9, 50))), "30.0 kWh, 30 % of the log's energy, is left out")
	wantNote(t, direct(evCharging(), with(vans, keys{"energy_kwh": 230})), "too short for their energy")
	wantNote(t, direct(evCharging(), logged(stay(monday, 1, 2, 5), stay(monday, 241, 2, 5))), "no arrival in the 9 days from 2020-07-21")
}

func TestDescribedVehiclesComeOnTheirDays(t *testing.T) {
	for days, want := range map[string]string{"All": "1111111", "weekdays": "1111100", "weekends": "0000011", "Fri-Mon, wednesday": "1010111"} {
		class := must(buildDirect(evCharging(), with(vans, keys{"count": 1000, "days": days, "arrival_hour": 8, "departure_hour": 20}), 300))
		for day := range 7 {
			record := leaveAlone(class, sdk.Origin{Time: monday.AddDate(0, 0, day)}, 288)
			// The mean of 200 energies has a standard error of 1.6 %.
			near(t, days, drawnKWh(record, 300), 90_000*float64(want[day]-'0'), 0.05)
		}
		if cycle := class.Equipment().CycleHours; (cycle == 24) != (days == "All") {
			t.Errorf("%s has a cycle of %d hours", days, cycle)
		}
	}
}

func TestChargersFollowTheRealSignalToTheEndOfAStay(t *testing.T) {
	buses := keys{"count": 40, "power_kw": 50, "arrival_hour": 22, "arrival_spread_h": 0, "departure_hour": 5, "energy_kwh": 250}
	for _, c := range []struct {
		given      keys
		dailyHours float64
	}{{vans, 11}, {buses, 5}} {
		sold := sellEveryHour(t, direct(evCharging(), c.given), monday, 10, 20)
		if !(sold.hours >= 10*c.dailyHours && sold.score > sold.flawlessScore-0.02 && sold.worstScore > 0.75) {
			t.Errorf("the chargers sold %+v", sold)
		}
	}
}

// Only the mean holds: one vehicle that comes unforeseen, with no time to spare, can spoil a small bid's hour.
func TestLoggedChargersFollowTheRealSignal(t *testing.T) {
	if sold := sellEveryHour(t, direct(evCharging(), logged(workplace(4)...)), monday.AddDate(0, 0, 14), 10, 5); !(sold.hours >= 40 && sold.score > 0.9) {
		t.Errorf("the chargers sold %+v", sold)
	}
}

func TestRepresentativeVehiclesSellAsAllWould(t *testing.T) {
	many := with(vans, keys{"count": 600})
	few := sellEveryHour(t, direct(evCharging(), many), monday, 10, 100)
	all := sellEveryHour(t, must(newChargerClass(configOf(evCharging(), many), 600)), monday, 10, 100)
	near(t, "the score", few.score, all.score, 0.02)
	near(t, "the reserve", few.reserveKW*few.hours, all.reserveKW*all.hours, 0.02)
	near(t, "the starts", few.Starts, all.Starts, 0.02)
	near(t, "the energy", few.UsedKWh, all.UsedKWh, 0.02)
}

func TestBadChargersNameTheSlip(t *testing.T) {
	for want, given := range map[string]keys{
		"not W:":                   with(vans, keys{"power_kw": 6600}),
		"not Wh or the fleet's":    with(vans, keys{"energy_kwh": 90_000}),
		"gives only 240 kWh":       with(vans, keys{"energy_kwh": 900}),
		"18:30 is 18.5":            with(vans, keys{"arrival_hour": 1830}),
		"not minutes":              with(vans, keys{"arrival_spread_h": 30}),
		"not W or amperes":         with(vans, keys{"min_power_kw": 32}),
		"same as arrival_hour":     with(vans, keys{"departure_hour": 18}),
		"stay_h cannot go":         with(vans, keys{"stay_h": 8}),
		"arrival_hour is missing":  with(vans, keys{"arrival_hour": nil}),
		"such as \"mon-thu":        with(vans, keys{"days": "mon tue"}),
		"sessions is missing":      {"power_kw": 7},
		"days cannot go":           with(logged(stay(monday, 1, 1, 1)), keys{"days": "all"}),
		"row 2 a departure before": logged(stay(monday, 1, 1, 1), stay(monday, 1, -1, 1)),
		"write kWh, not Wh":        logged(stay(monday, 1, 1, 9000)),
		"not milliseconds":         logged([]float64{1.6e12, 1.7e12, 1}),
	} {
		wantRefusal(t, evCharging(), given, want)
	}
}
