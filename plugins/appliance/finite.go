package appliance

import (
	"context"
	"fmt"
	"math"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/draw"
)

func finite() sdk.Component {
	return sdk.Component{
		Name: "finite", Version: version,
		Summary: "a known number of appliances, so that starts slow down as more of them run",
		Settings: []sdk.Setting{
			countSetting(sdk.MaxAppliances, "how many appliances there are"),
			powerSetting(),
			meanRunSetting(),
			shareSlip.on(optional(positive("duty_cycle", "", 0.999, "the share of time that an appliance runs at price zero"))),
			startsSlip.on(optional(positive("max_starts_per_min", "1/min", 1e9, "in place of duty_cycle: starts at price zero when all are idle"))),
		},
		NewAppliance: newFinite,
	}
}

// finiteClass is N appliances that each switch on at the rate α·share(u) and off at the rate μ.
type finiteClass struct {
	count       int
	powerKW     float64
	looksPerMin float64 // α
	stopsPerMin float64 // μ
	stepMin     float64
	utility     sdk.Curve
}

func newFinite(_ context.Context, config sdk.Config) (sdk.Appliance, error) {
	settings := config.Settings
	if err := either(settings, "duty_cycle", "max_starts_per_min"); err != nil {
		return nil, err
	}
	class := &finiteClass{
		count: settings.Integer("count"), powerKW: settings.Number("power_kw"),
		looksPerMin: settings.Number("max_starts_per_min") / settings.Number("count"),
		stopsPerMin: 1 / settings.Number("mean_run_min"),
		stepMin:     config.StepSeconds / 60, utility: config.Utility,
	}
	if duty := settings.Number("duty_cycle"); duty > 0 {
		class.looksPerMin = class.stopsPerMin * duty / (1 - duty)
	}
	return class, nil
}

// dutyCycle returns the long-run share of appliances that run.
func (c *finiteClass) dutyCycle(share float64) float64 {
	return c.looksPerMin * share / (c.looksPerMin*share + c.stopsPerMin)
}

// offeredKW is the energy that idle appliances would commit, as a rate, if every look led to a start.
func (c *finiteClass) offeredKW(idle float64) float64 {
	return c.powerKW * idle * c.looksPerMin / c.stopsPerMin
}

// Plan holds the number of idle appliances at its steady value. That gives the
// true load, response to the price and noise there.
func (c *finiteClass) Plan(_ context.Context, priceUSDPerMWh float64) (sdk.Plan, error) {
	share, value := c.utility.At(priceUSDPerMWh)
	idle := float64(c.count) * c.stopsPerMin / (c.looksPerMin*share + c.stopsPerMin)
	return sdk.Plan{
		PowerKW: c.powerKW, MaxStartsPerMin: idle * c.looksPerMin, MeanRunMin: 1 / c.stopsPerMin,
		PeakKW: c.powerKW * float64(c.count) * c.dutyCycle(1), Units: c.count,
		Steady: &sdk.Steady{
			LoadKW: c.offeredKW(idle) * max(share, 0), UtilityUSDPerH: c.offeredKW(idle) * value / 1000,
			StartsPerH: 60 * idle * c.looksPerMin * max(share, 0),
		},
	}, nil
}

func (c *finiteClass) Start(_ context.Context, request sdk.StartRequest) (sdk.Fleet, error) {
	if err := checkStates(request); err != nil {
		return nil, err
	}
	buildings := len(request.Seeds)
	fleet := &finiteFleet{
		class: c, isRough: request.Rough,
		streams: make([]*draw.Stream, buildings), running: make([]int, buildings), loadKW: make([]float64, buildings),
		flows: sdk.Flows{UtilityUSDPerH: make([]float64, buildings), DemandKW: make([]float64, buildings), StartsPerH: make([]float64, buildings)},
	}
	share, _ := c.utility.At(request.PriceUSDPerMWh)
	for i, seed := range request.Seeds {
		fleet.streams[i] = draw.New(seed)
		if len(request.States) == 0 {
			fleet.running[i] = fleet.streams[i].Binomial(c.count, c.dutyCycle(share))
		} else if state := request.States[i]; len(state) == 1 && state[0] >= 0 {
			fleet.running[i] = int(min(math.Round(state[0]/c.powerKW), float64(c.count)))
		} else {
			return nil, fmt.Errorf("the saved state of building %d is not one load in kW", i)
		}
		fleet.loadKW[i] = float64(fleet.running[i]) * c.powerKW
	}
	return fleet, nil
}

type finiteFleet struct {
	class   *finiteClass
	isRough bool
	streams []*draw.Stream
	running []int
	loadKW  []float64
	flows   sdk.Flows
}

func (f *finiteFleet) LoadKW() []float64 { return f.loadKW }

// Step is exact: within Δt an appliance forgets its state with probability
// 1 − exp(−(α·share + μ)·Δt), and then runs with its long-run probability.
func (f *finiteFleet) Step(_ context.Context, pricesUSDPerMWh []float64) (sdk.Flows, error) {
	if err := checkPrices(pricesUSDPerMWh, len(f.running)); err != nil {
		return sdk.Flows{}, err
	}
	c := f.class
	startsPerKWh := 60 * c.stopsPerMin / c.powerKW
	for i, price := range pricesUSDPerMWh {
		share, value := c.utility.At(price)
		share = max(share, 0)
		decay := (c.looksPerMin*share + c.stopsPerMin) * c.stepMin
		forget, duty := -math.Expm1(-decay), c.dutyCycle(share)

		idle, steadyIdle := c.count-f.running[i], float64(c.count)*(1-duty)
		offeredKW := c.offeredKW(max(0, steadyIdle+(float64(idle)-steadyIdle)*forget/decay))
		f.flows.UtilityUSDPerH[i], f.flows.DemandKW[i] = offeredKW*value/1000, offeredKW*share
		f.flows.StartsPerH[i] = offeredKW * share * startsPerKWh

		f.running[i] += f.netStarts(f.streams[i], idle, forget*duty, f.running[i], forget*(1-duty))
		f.loadKW[i] = float64(f.running[i]) * c.powerKW
	}
	return f.flows, nil
}

// netStarts draws a step's starts less its stops. Where they are many, a rough fleet matches only their mean and variance.
func (f *finiteFleet) netStarts(stream *draw.Stream, idle int, start float64, running int, stop float64) int {
	const leastVariance = 16
	starts, stops := float64(idle)*start, float64(running)*stop
	variance := starts*(1-start) + stops*(1-stop)
	if !f.isRough || variance < leastVariance {
		return stream.Binomial(idle, start) - stream.Binomial(running, stop)
	}
	// Four uniform numbers add up to a bell of variance 1/3, and rounding adds 1/12.
	bits := stream.Uint64()
	bell := float64(bits&0xffff+bits>>16&0xffff+bits>>32&0xffff+bits>>48+2)/(1<<16) - 2
	return min(max(int(math.Round(starts-stops+bell*math.Sqrt(3*variance-0.25))), -running), idle)
}

// Save keeps the load, which a smaller class takes up as far as it can.
func (f *finiteFleet) Save(context.Context) ([][]float64, error) {
	states := make([][]float64, len(f.loadKW))
	for i, loadKW := range f.loadKW {
		states[i] = []float64{loadKW}
	}
	return states, nil
}

func (f *finiteFleet) Close() error { return nil }
