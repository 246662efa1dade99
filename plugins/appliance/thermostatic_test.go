package appliance

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/regbid/regbid/sdk"
)

// offices need half of their 2,000 kW to hold 22 °C.
var offices = keys{
	"count": 500, "power_kw": 4, "outdoor_c": 32, "comfort_low_c": 21, "comfort_high_c": 23,
	"steady_c_per_kw": 5, "time_constant_h": 4, "mean_run_min": 8,
}

var winter = with(offices, keys{"mode": "heating", "outdoor_c": 12})

func meanTemperatureC(fleet sdk.Fleet) (mean float64) {
	states := must(fleet.Save(background))
	for _, state := range states {
		for i := 1; i < len(state); i += 2 {
			mean += state[i] / float64(len(states)*(len(state)/2))
		}
	}
	return mean
}

// Heat stored = heat from outdoors + heat pumped, under any prices.
func TestThermostaticConservesEnergy(t *testing.T) {
	for _, c := range []struct {
		given            keys
		outdoorC, cPerKW float64
	}{{offices, 32, -5}, {winter, 12, 5}} {
		fleet := start(must(build(thermostatic(), with(c.given, keys{"count": 50}))), 1, 90)
		firstC := meanTemperatureC(fleet)
		beforeC, leakedC, pumpedC := firstC, 0.0, 0.0
		for step := range 1000 {
			must(fleet.Step(background, []float64{20 + 20*math.Sin(float64(step)/40)}))
			afterC := meanTemperatureC(fleet)
			leakedC += (c.outdoorC - (beforeC+afterC)/2) * stepSeconds / (4 * 3600)
			pumpedC += c.cPerKW * fleet.LoadKW()[0] / 50 * stepSeconds / (4 * 3600)
			beforeC = afterC
		}
		near(t, "the stored heat", beforeC-firstC, leakedC+pumpedC, 1e-6)
	}
}

func TestThermostaticHasTheDutyCycleOfItsHeatBalance(t *testing.T) {
	for _, c := range []struct {
		given keys
		// noise is four standard errors of the mean load, which a heavy building takes long to even out.
		noise float64
	}{{offices, 0.01}, {winter, 0.01}, {with(offices, keys{"time_constant_h": 60, "outdoor_c": 26}), 0.03}} {
		given := c.given
		class := must(build(thermostatic(), given))
		for _, price := range []float64{0, 25, 50, 100} {
			fleet := start(class, 8, price)
			got := hold(fleet, price, 2700)
			balanceKW := 500 * math.Abs(float64(given["outdoor_c"].(int))-meanTemperatureC(fleet)) / 5
			near(t, "the load", got.loadKW, balanceKW, c.noise)
			near(t, "the demand", got.demandKW, balanceKW, 0.003)
			near(t, "the demand at the start", hold(start(class, 8, price), price, 1).demandKW, got.demandKW, 0.003)
			if share, _ := uniform.At(price); share > 0 && share < 1 {
				near(t, "the planned load", must(class.Plan(background, price)).CapacityKW()*share, balanceKW, 0.003)
			}
		}
	}
}

func TestThermostaticValuesEnergyAtThePrice(t *testing.T) {
	for _, given := range []keys{offices, winter} {
		class := must(build(thermostatic(), with(given, keys{"time_constant_h": 20})))
		cheap, dear := hold(start(class, 8, 30), 30, 900), hold(start(class, 8, 50), 50, 900)
		marginal := 1000 * (cheap.utilityUSDPerH - dear.utilityUSDPerH) / (cheap.demandKW - dear.demandKW)
		near(t, "the marginal value", marginal, 40, 0.1)
	}
}

func TestThermostaticKeepsItsRunTimes(t *testing.T) {
	described := with(offices, keys{"count": 1, "steady_c_per_kw": nil, "duty_cycle": 0.3, "duty_cycle_at_c": offices["outdoor_c"], "time_constant_h": 20})
	fleet := start(must(build(thermostatic(), described)), 1, 50)
	const steps = 400_000
	var runs []int
	running, total := 0, 0
	for range steps {
		if must(fleet.Step(background, []float64{50})); fleet.LoadKW()[0] > 0 {
			running, total = running+1, total+1
		} else if running > 0 {
			runs, running = append(runs, running), 0
		}
	}
	near(t, "the shortest run", float64(slices.Min(runs[1:])*stepSeconds), 180, 0)
	near(t, "the mean run", float64(total*stepSeconds)/float64(len(runs)), 480, 0.1)
	near(t, "the duty cycle", float64(total)/steps, 0.3, 0.01)
}

func TestThermostaticReportsDiscomfort(t *testing.T) {
	at := func(outdoorC int) means {
		return hold(start(must(build(thermostatic(), with(offices, keys{"outdoor_c": outdoorC}))), 1, 50), 50, 900)
	}
	if got := at(32); !(got.outside <= 0.01) {
		t.Errorf("on a usual day %.3g of the zones are outside the band", got.outside)
	}
	heatwave := at(45)
	near(t, "the share outside in a heatwave", heatwave.outside, 1, 1e-9)
	near(t, "the load in a heatwave", heatwave.loadKW, 2000, 1e-9)
	near(t, "the load on a cold day", at(10).loadKW, 0, 0)
}

func TestThermostaticStateCarriesOverToOtherSettings(t *testing.T) {
	fleet := start(must(build(thermostatic(), offices)), 1, 80)
	hold(fleet, 20, 37)
	for _, c := range []struct {
		changes  keys
		loadGain float64
	}{
		{keys{}, 1},
		{keys{"count": 1000}, 2},
		{keys{"outdoor_c": 38, "comfort_low_c": 18, "look_seconds": 20, "min_run_min": 1}, 1},
	} {
		class := must(build(thermostatic(), with(offices, c.changes)))
		resumed := must(class.Start(background, sdk.StartRequest{Seeds: []uint64{1}, States: must(fleet.Save(background))}))
		near(t, "the temperature", meanTemperatureC(resumed), meanTemperatureC(fleet), 1e-12)
		near(t, "the load", resumed.LoadKW()[0], c.loadGain*fleet.LoadKW()[0], 0)
	}
}

func TestThermostaticIsSoundInAnyWeather(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		class := must(build(thermostatic(), with(offices, keys{
			"count":           rapid.IntRange(1, 40).Draw(t, "count"),
			"mode":            rapid.SampledFrom([]string{"cooling", "heating"}).Draw(t, "mode"),
			"outdoor_c":       rapid.Float64Range(-30, 50).Draw(t, "outdoor"),
			"steady_c_per_kw": rapid.Float64Range(0.01, 100).Draw(t, "strength"),
			"time_constant_h": rapid.Float64Range(0.05, 100).Draw(t, "time constant"),
			"look_seconds":    rapid.Float64Range(1, 120).Draw(t, "look"),
		})))
		price := rapid.Float64Range(0, 100).Draw(t, "price")
		if err := must(class.Plan(background, price)).Validate(); err != nil {
			t.Fatal(err)
		}
		hold(start(class, 2, price), 100-price, 100)
	})
}
