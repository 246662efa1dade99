package appliance

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/sdktest"
)

var heaters = keys{"count": 1500, "power_kw": 4.5, "tank_litres": 190, "draw_litres_per_day": 200}

func TestHeatersDrawTheirDrawsPlusLosses(t *testing.T) {
	const days, step = 8, 20
	for _, given := range []keys{
		heaters,
		with(heaters, keys{"count": 100_000, "setpoint_c": 60, "inlet_c": 10, "standing_loss_kw": 0.08, "tank_litres": 300}),
		with(heaters, keys{"draw_litres_per_day": 0, "deadband_c": 1}),
	} {
		s := must(sdk.Resolve(waterHeater().Settings, given))
		wantKWh := s.Number("count") * (s.Number("draw_litres_per_day")*4186*(s.Number("setpoint_c")-s.Number("inlet_c"))/3.6e6 + 24*s.Number("standing_loss_kw"))
		record := leaveAlone(must(buildDirect(waterHeater(), given, step)), sdk.Origin{Seed: 1, Time: monday}, days*86400/step)
		near(t, fmt.Sprint("a day's energy of ", given), drawnKWh(record, step)/days, wantKWh, 0.01)
	}
}

func TestHeatersKeepTheContract(t *testing.T) {
	for _, count := range []int{3, 1500} {
		sdktest.Run(t, waterHeater(), sdktest.Options{Settings: with(heaters, keys{"count": count})})
	}
}

func TestHeatersKeepTheirLimits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		step := rapid.SampledFrom([]float64{0.5, 4, 7, 60, 300}).Draw(t, "step")
		runMin, restMin := rapid.Float64Range(0, 8).Draw(t, "run"), rapid.Float64Range(0, 20).Draw(t, "rest")
		given := with(heaters, keys{
			"count": rapid.SampledFrom([]int{1, 2, 12, 31, 5000}).Draw(t, "count"), "min_run_min": runMin, "min_off_min": restMin,
			"tank_litres": rapid.Float64Range(50, 300).Draw(t, "tank"), "draw_litres_per_day": rapid.Float64Range(0, 2000).Draw(t, "draws"),
		})
		config := configOf(waterHeater(), given)
		config.StepSeconds = step
		class := must(newHeaterClass(config, 12))
		var wasOn [12]bool
		var since [12]int
		whole, twin := driveHard(t, class, anyOrigin(t), step, 600, func(now int, plant sdk.Plant) {
			f, heat := plant.(*heaterFleet), int64(0)
			for i := range f.tanks {
				tank := &f.tanks[i]
				if now > 0 && tank.isOn != wasOn[i] {
					leastMin := map[bool]float64{true: runMin, false: restMin}[wasOn[i]]
					if since[i] > 0 && float64(now-since[i])*step < 60*leastMin-1e-6 {
						t.Fatalf("tank %d switched at steps %d and %d", i, since[i], now)
					}
					since[i] = now
				}
				if wasOn[i], heat = tank.isOn, heat+f.heatAt(tank, f.step); f.heatAt(tank, f.step) > f.full {
					t.Fatalf("tank %d is overheated at step %d", i, now)
				}
			}
			if heat != f.heat {
				t.Fatalf("the tanks hold %d quanta, but the fleet counts %d", heat, f.heat)
			}
		})
		// What is wanted is used or missed, at the default price of $2 a kWh.
		wantedKWh := func(p sdk.Plant) float64 { return p.Totals().UsedKWh + p.Totals().DiscomfortUSD/2 }
		within(t, "the heat wanted, against the twin's", wantedKWh(whole), wantedKWh(twin), wantedKWh(twin))
	})
}

func TestThermostatsTakeOverAtTheEdges(t *testing.T) {
	class, origin := direct(waterHeater(), heaters), sdk.Origin{Time: monday}
	fullKWh := 1500 * 190 * 4186 * 40 / 3.6e6
	near(t, "the heat when pushed up", lastReading(steer(class, origin, constant(1e9, 2*hourSteps))).StoredKWh, fullKWh, 0.02)
	starved := steer(class, origin, constant(0, 48*hourSteps))
	near(t, "the heat when held down", lastReading(starved).StoredKWh, fullKWh/2, 0.06)
	alone := leaveAlone(class, origin, 48*hourSteps).Totals
	if !(alone.OutsideComfortH < 48*1e-4 && starved.Totals.OutsideComfortH > 48*1e-3 && starved.Totals.DiscomfortUSD > 10*alone.DiscomfortUSD) {
		t.Errorf("left alone %+v, and held down %+v", alone, starved.Totals)
	}
}

// With no draws, a tank cycles through its deadband in a time that is known.
func TestHeatersCountTheirStarts(t *testing.T) {
	class := must(buildDirect(waterHeater(), with(heaters, keys{"draw_litres_per_day": 0, "standing_loss_kw": 0.5, "wear_usd_per_start": 0.01}), 10))
	bandKWh, totals := 190*4186*6/3.6e6, leaveAlone(class, sdk.Origin{}, 100*360).Totals
	near(t, "the starts", totals.Starts, 1500*100/(bandKWh/0.5+bandKWh/4), 0.015)
	near(t, "the wear", totals.WearUSD, totals.Starts/100, 1e-12)
}

func TestHeatersOutlookForeseesEachHour(t *testing.T) {
	wantHoursForeseen(t, with(heaters, keys{"count": 100_000}), 200, 0.07)
	// These elements nearly fall behind in the morning.
	wantHoursForeseen(t, with(heaters, keys{"count": 100_000, "power_kw": 2, "tank_litres": 300, "draw_litres_per_day": 500}), 500, 0.15)
}

func wantHoursForeseen(t *testing.T, given keys, dailyLitres, shareOfGreatest float64) {
	const days = 10
	class, loadsKW := must(buildDirect(waterHeater(), given, 30)), [24]float64{}
	for step, loadKW := range leaveAlone(class, sdk.Origin{Time: monday}, days*24*120).LoadKW[1:] {
		loadsKW[step/120%24] += loadKW / 120 / days
	}
	baseKWh := 0.0
	for hour, loadKW := range loadsKW {
		o := outlookFrom(class, sdk.Origin{Time: monday.Add(time.Duration(hour) * time.Hour)}, sdk.Wait{})
		if baseKWh += o.BaseKW; !(math.Abs(o.UsualKW-loadKW) < shareOfGreatest*slices.Max(loadsKW[:])) {
			t.Errorf("at %d:00 the usual load is foreseen as %.0f kW, and is %.0f", hour, o.UsualKW, loadKW)
		}
	}
	near(t, "a day's base", baseKWh, 100_000*(dailyLitres*4186*40/3.6e6+1.2), 1e-9)
}

func TestHeatersFollowTheRealSignalAsEveryTankWould(t *testing.T) {
	class := direct(waterHeater(), heaters)
	wantNote(t, class, "approximated by 400 representative tanks")
	few := sellEveryHour(t, class, monday, 10, 100)
	if !(few.hours == 240 && few.score > few.flawlessScore-0.02 && few.worstScore > 0.75 && few.OutsideComfortH < 240*1e-4) {
		t.Errorf("the fleet sold %+v", few)
	}
	all := sellEveryHour(t, must(newHeaterClass(configOf(waterHeater(), heaters), 1500)), monday, 10, 100)
	near(t, "the score", few.score, all.score, 0.02)
	near(t, "the reserve", few.reserveKW, all.reserveKW, 0.02)
	near(t, "the starts", few.Starts, all.Starts, 0.02)
	near(t, "the energy", few.UsedKWh, all.UsedKWh, 0.02)
}

func TestFleetsGoOnUnderOtherSettings(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		component, given := waterHeater(), heaters
		if rapid.Bool().Draw(t, "vehicles") {
			component, given = evCharging(), with(vans, keys{"energy_kwh": 30})
		}
		origin := anyOrigin(t)
		for range 3 {
			changes := keys{"count": rapid.SampledFrom([]int{1, 30, 900}).Draw(t, "count"), "power_kw": rapid.Float64Range(3, 20).Draw(t, "power")}
			class := must(buildDirect(component, with(given, changes), 120))
			outlookFrom(class, origin, sdk.Wait{Hours: 0.5})
			record := steer(class, origin, constant(class.Equipment().PeakKW*rapid.Float64Range(0, 0.4).Draw(t, "set point"), 30))
			riseKWh := lastReading(record).StoredKWh - record.Readings[0].StoredKWh
			within(t, "the energy lost track of", (drawnKWh(record, 120)-record.Totals.UsedKWh-riseKWh)/1000, 0, 0)
			origin.Time, origin.State = origin.Time.Add(time.Hour), record.State
		}
		if _, err := direct(component, given).Start(background, sdk.Origin{State: append(origin.State, 1)}); err == nil {
			t.Fatal("it took a state of the wrong length")
		}
	})
}

func TestBadHeatersNameTheSlip(t *testing.T) {
	for want, changes := range map[string]keys{
		"not °F":           {"setpoint_c": 130},
		"below setpoint_c": {"inlet_c": 59},
		"not W:":           {"power_kw": 4500},
		"not W or kWh":     {"standing_loss_kw": 3},
		"not the fleet's":  {"draw_litres_per_day": 30_000},
		"write 50 %":       {"min_hot_share": 50},
		"has room for":     {"min_run_min": 60},
		"lets a tank fall": {"deadband_c": 30},
		"1/500":            {"shower_litres": 1, "draw_litres_per_day": 900},
	} {
		wantRefusal(t, waterHeater(), with(heaters, changes), want)
	}
}
