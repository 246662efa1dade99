package sdk

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/regbid/regbid/sdk/draw"
	"github.com/regbid/regbid/sdk/internal/counts"
)

// DutyCycle returns the appliance class for which the plan is the whole
// truth. One step of Δt is the exact M/M/∞ transition, with p = exp(−μΔt):
//
//	n' = Binomial(n, p) + Poisson(λ_M·share(u)·(1 − p)/μ)
func DutyCycle(plan Plan, config Config) (Appliance, error) {
	plan.Exact = true
	if err := plan.Validate(); err != nil {
		return nil, err
	}
	stop := -math.Expm1(-config.StepSeconds / 60 / plan.MeanRunMin)
	return &dutyCycle{plan, config.Utility, stop, counts.NewBinomial(stop)}, nil
}

type dutyCycle struct {
	plan    Plan
	utility Curve
	stop    float64 // 1 − p
	stops   *counts.Sampler
}

func (d *dutyCycle) Plan(context.Context, float64) (Plan, error) { return d.plan, nil }

func (d *dutyCycle) Start(_ context.Context, request StartRequest) (Fleet, error) {
	buildings := len(request.Seeds)
	if len(request.States) != 0 && len(request.States) != buildings {
		return nil, fmt.Errorf("%d saved states were given for %d buildings", len(request.States), buildings)
	}
	fleet := &dutyCycleFleet{
		class:   d,
		streams: make([]rand.PCG, buildings),
		running: make([]int, buildings),
		loadKW:  make([]float64, buildings),
		flows:   Flows{UtilityUSDPerH: make([]float64, buildings), DemandKW: make([]float64, buildings)},
	}
	share, _ := d.utility.At(request.PriceUSDPerMWh)
	for i, seed := range request.Seeds {
		stream := &fleet.streams[i]
		stream.Seed(draw.Seed(seed, 1), draw.Seed(seed, 2))
		if len(request.States) == 0 {
			fleet.running[i] = counts.DrawPoisson(max(share, 0)*d.plan.MaxStartsPerMin*d.plan.MeanRunMin, uint32(stream.Uint64()), stream)
		} else if state := request.States[i]; len(state) == 1 && state[0] >= 0 && state[0] <= 2*MaxAppliances*d.plan.PowerKW {
			fleet.running[i] = int(math.Round(state[0] / d.plan.PowerKW))
		} else {
			return nil, fmt.Errorf("the saved state of building %d is not one load in kW", i)
		}
		fleet.loadKW[i] = float64(fleet.running[i]) * d.plan.PowerKW
	}
	return fleet, nil
}

type dutyCycleFleet struct {
	class   *dutyCycle
	streams []rand.PCG
	running []int
	loadKW  []float64
	flows   Flows
}

func (f *dutyCycleFleet) LoadKW() []float64 { return f.loadKW }

func (f *dutyCycleFleet) Step(_ context.Context, pricesUSDPerMWh []float64) (Flows, error) {
	if len(pricesUSDPerMWh) != len(f.running) {
		return Flows{}, fmt.Errorf("%d prices were given for %d buildings", len(pricesUSDPerMWh), len(f.running))
	}
	class := f.class
	capacityKW := class.plan.CapacityKW()
	// Short loops let the processor look up several buildings' tables at once.
	demandKW := f.flows.DemandKW
	for i, price := range pricesUSDPerMWh {
		share, value := class.utility.At(price)
		if share < 0 {
			share = 0
		}
		demandKW[i], f.flows.UtilityUSDPerH[i] = capacityKW*share, capacityKW*1e-3*value
	}
	startsPerKW := class.stop / class.plan.PowerKW
	for i, running := range f.running {
		stream := &f.streams[i]
		bits := stream.Uint64()
		running += counts.DrawPoisson(startsPerKW*demandKW[i], uint32(bits), stream) - class.stops.Draw(running, uint32(bits>>32), stream)
		f.running[i], f.loadKW[i] = running, float64(running)*class.plan.PowerKW
	}
	return f.flows, nil
}

// Save keeps the load and not the count, so that it carries over to a class of another size.
func (f *dutyCycleFleet) Save(context.Context) ([][]float64, error) {
	states := make([][]float64, len(f.loadKW))
	for i, loadKW := range f.loadKW {
		states[i] = []float64{loadKW}
	}
	return states, nil
}

func (f *dutyCycleFleet) Close() error { return nil }
