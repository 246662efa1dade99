// A plugin of each kind, written against the first release. It must keep building and running unchanged.
package main

import (
	"context"
	"slices"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/control"
	"github.com/regbid/regbid/sdk/draw"
)

func main() {
	sdk.Serve(
		sdk.Component{Name: "seesaw", Version: "1", NewSignal: func(context.Context, sdk.Config) (sdk.SignalModel, error) {
			return seesaw{}, nil
		}},
		sdk.Component{
			Name: "even", Version: "1",
			Settings: []sdk.Setting{{Name: "top", Type: sdk.Number, Unit: "$/MWh", Default: 150, Min: 1, Max: 1000}},
			NewUtility: func(_ context.Context, config sdk.Config) (sdk.Distribution, error) {
				return even(config.Settings.Number("top")), nil
			},
		},
		sdk.Component{Name: "pumps", Version: "1", NewAppliance: func(_ context.Context, config sdk.Config) (sdk.Appliance, error) {
			return pumps{config}, nil
		}},
		sdk.Component{Name: "five-rounds", Version: "1", NewSolver: func(context.Context, sdk.Config) (sdk.Solver, error) {
			return fiveRounds{}, nil
		}},
	)
}

type seesaw struct{}

func (seesaw) Chain(context.Context) (sdk.Chain, error) {
	return sdk.Chain{Values: []float64{-0.5, 0.5}, Exact: true, Moves: [][]sdk.Move{
		{{To: 0, Probability: 0.99}, {To: 1, Probability: 0.01}},
		{{To: 0, Probability: 0.01}, {To: 1, Probability: 0.99}},
	}}, nil
}

func (s seesaw) Sample(ctx context.Context, request sdk.SampleRequest) ([][]float64, error) {
	chain, _ := s.Chain(ctx)
	return chain.Sample(request)
}

func (seesaw) States(_ context.Context, paths [][]float64) ([][]int, error) {
	states := make([][]int, len(paths))
	for i, path := range paths {
		states[i] = make([]int, len(path))
		for step, y := range path {
			if y > 0 {
				states[i][step] = 1
			}
		}
	}
	return states, nil
}

type even float64

func (e even) MaxUSDPerMWh() float64 { return float64(e) }

func (e even) Evaluate(_ context.Context, prices []float64) (shares, values []float64, err error) {
	for _, price := range prices {
		share := 1 - price/float64(e)
		shares, values = append(shares, share), append(values, share*(price+float64(e))/2)
	}
	return shares, values, nil
}

// pumps are 5 kW each, and run for a minute.
type pumps struct{ sdk.Config }

func (p pumps) Plan(_ context.Context, price float64) (sdk.Plan, error) {
	share, value := p.Utility.At(price)
	return sdk.Plan{PowerKW: 5, MaxStartsPerMin: 200, MeanRunMin: 1, Steady: &sdk.Steady{LoadKW: 1000 * share, UtilityUSDPerH: value}}, nil
}

func (p pumps) Start(_ context.Context, request sdk.StartRequest) (sdk.Fleet, error) {
	fleet := &pumpFleet{pumps: p}
	share, _ := p.Utility.At(request.PriceUSDPerMWh)
	for i, seed := range request.Seeds {
		stream := draw.New(seed)
		fleet.streams, fleet.loadKW = append(fleet.streams, stream), append(fleet.loadKW, 5*float64(stream.Poisson(200*share)))
		if len(request.States) > 0 {
			fleet.loadKW[i] = request.States[i][0]
		}
	}
	return fleet, nil
}

type pumpFleet struct {
	pumps
	streams []*draw.Stream
	loadKW  []float64
}

func (f *pumpFleet) LoadKW() []float64 { return f.loadKW }

func (f *pumpFleet) Step(_ context.Context, prices []float64) (flows sdk.Flows, err error) {
	stop := f.StepSeconds / 60
	for i, price := range prices {
		share, value := f.Utility.At(price)
		f.loadKW[i] += 5 * float64(f.streams[i].Poisson(200*share*stop)-f.streams[i].Binomial(int(f.loadKW[i]/5), stop))
		flows.UtilityUSDPerH, flows.DemandKW = append(flows.UtilityUSDPerH, value), append(flows.DemandKW, 1000*share)
	}
	return flows, nil
}

func (f *pumpFleet) Save(context.Context) ([][]float64, error) {
	return slices.Collect(slices.Chunk(slices.Clone(f.loadKW), 1)), nil
}

func (f *pumpFleet) Close() error { return nil }

type fiveRounds struct{}

func (fiveRounds) Solve(ctx context.Context, problem sdk.Problem) (sdk.Solution, error) {
	process, err := control.NewProcess(problem)
	if err != nil {
		return sdk.Solution{}, err
	}
	defer process.Close()
	for range 5 {
		process.Improve()
		if _, err := process.Evaluate(ctx, 1e-4); err != nil {
			return sdk.Solution{}, err
		}
	}
	change := process.Improve()
	return sdk.Solution{PricesUSDPerMWh: process.Prices(), Converged: change < 1e-3, Status: "five rounds are done", Iterations: 5}, nil
}
