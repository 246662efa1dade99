package main

import (
	"context"
	"fmt"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/draw"
)

// fleet is a batch of independent depots.
type fleet struct {
	*depot
	yards  []yard
	loadKW []float64
	flows  sdk.Flows
}

// yard is the state of one depot. The other vehicles are away.
type yard struct {
	random            *draw.Stream
	waiting, charging int
}

func (d *depot) Start(_ context.Context, request sdk.StartRequest) (sdk.Fleet, error) {
	size := len(request.Seeds)
	f := &fleet{
		depot: d, yards: make([]yard, size), loadKW: make([]float64, size),
		flows: sdk.Flows{UtilityUSDPerH: make([]float64, size), DemandKW: make([]float64, size)},
	}
	share, _ := d.utility.At(request.PriceUSDPerMWh)
	waiting, charging := d.steady(share)
	for i, seed := range request.Seeds {
		y := yard{random: draw.New(seed)}
		switch {
		case len(request.States) == 0:
			y.charging = y.random.Binomial(d.vehicles, charging)
			y.waiting = y.random.Binomial(d.vehicles-y.charging, min(1, waiting/(1-charging)))
		case i < len(request.States) && len(request.States[i]) == 2:
			// The depot may have had more vehicles when it was saved.
			y.charging = min(int(request.States[i][1]), d.vehicles)
			y.waiting = min(int(request.States[i][0]), d.vehicles-y.charging)
		default:
			return nil, fmt.Errorf("the saved state of depot %d is not a count of waiting and of charging vehicles", i)
		}
		f.yards[i], f.loadKW[i] = y, float64(y.charging)*d.chargerKW
	}
	return f, nil
}

func (f *fleet) LoadKW() []float64 { return f.loadKW }

func (f *fleet) Step(_ context.Context, pricesUSDPerMWh []float64) (sdk.Flows, error) {
	for i, price := range pricesUSDPerMWh {
		y := &f.yards[i]
		share, value := f.utility.At(price)
		// Expected flows have less noise than those of the starts that are drawn.
		offeredKW := f.offeredKW(float64(y.waiting))
		f.flows.UtilityUSDPerH[i], f.flows.DemandKW[i] = offeredKW*value/1000, offeredKW*max(share, 0)

		returned := y.random.Binomial(f.vehicles-y.waiting-y.charging, f.returns)
		started := y.random.Binomial(y.waiting, f.looks*share)
		stopped := y.random.Binomial(y.charging, f.stops)
		full := y.random.Binomial(stopped, f.fills)
		y.waiting += returned - started + stopped - full
		y.charging += started - stopped
		f.loadKW[i] = float64(y.charging) * f.chargerKW
	}
	return f.flows, nil
}

func (f *fleet) Save(context.Context) ([][]float64, error) {
	states := make([][]float64, len(f.yards))
	for i, y := range f.yards {
		states[i] = []float64{float64(y.waiting), float64(y.charging)}
	}
	return states, nil
}

func (f *fleet) Close() error { return nil }
