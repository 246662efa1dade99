package client

import (
	"context"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/internal/pb"
	"github.com/regbid/regbid/sdk/internal/wire"
)

type signalModel struct{ *object }

func (m signalModel) Chain(ctx context.Context) (sdk.Chain, error) {
	reply, err := call(ctx, m.object, "Chain", m.service.GetChain, &pb.Handle{Id: m.id})
	return sdk.Chain(wire.DecodeChain[sdk.Move](reply)), err
}

func (m signalModel) Sample(ctx context.Context, request sdk.SampleRequest) ([][]float64, error) {
	reply, err := call(ctx, m.object, "Sample", m.service.Sample,
		&pb.SampleRequest{Id: m.id, Seed: request.Seed, Paths: int64(request.Paths), Steps: int64(request.Steps)})
	return wire.DecodeTable(reply), err
}

func (m signalModel) States(ctx context.Context, paths [][]float64) ([][]int, error) {
	reply, err := call(ctx, m.object, "States", m.service.States, &pb.StatesRequest{Id: m.id, Paths: wire.EncodeTable(paths)})
	return wire.DecodeIndices(reply.GetPaths()), err
}

type distribution struct {
	*object
	maxUSDPerMWh float64
}

func (d distribution) MaxUSDPerMWh() float64 { return d.maxUSDPerMWh }

func (d distribution) Evaluate(ctx context.Context, pricesUSDPerMWh []float64) (shares, valuesUSDPerMWh []float64, err error) {
	reply, err := call(ctx, d.object, "Evaluate", d.service.Evaluate, &pb.PricesRequest{Id: d.id, PricesUsdPerMwh: pricesUSDPerMWh})
	return reply.GetShares(), reply.GetValuesUsdPerMwh(), err
}

type solver struct{ *object }

func (s solver) Solve(ctx context.Context, p sdk.Problem) (sdk.Solution, error) {
	reply, err := call(ctx, s.object, "Solve", s.service.Solve, &pb.SolveRequest{
		Id: s.id, EnergyKw: p.EnergyKW, ReserveKw: p.ReserveKW, Penalty: p.Penalty, ShadowUsdPerMwh: p.ShadowUSDPerMWh,
		StepSeconds: p.StepSeconds,
		Plan:        wire.Plan[sdk.Steady](p.Class).Encode(),
		Utility:     encodeCurve(p.Utility),
		Signal:      wire.Chain[sdk.Move](p.Signal).Encode(),
		WindowFirst: int64(p.Window.First), WindowRows: int64(p.Window.Rows), WindowSpacing: int64(p.Window.Spacing),
	})
	if err != nil {
		return sdk.Solution{}, err
	}
	solution := sdk.Solution{
		PricesUSDPerMWh: reply.PricesUsdPerMwh, Converged: reply.Converged, Status: reply.Status,
		Iterations: int(reply.Iterations), Details: reply.Details,
	}
	if c := reply.Certificate; c != nil {
		solution.Certificate = &sdk.Certificate{
			AverageCostUSDPerH: c.AverageCostUsdPerH, RelativeCosts: c.RelativeCosts, Probabilities: c.Probabilities,
			PrimalResidual: c.PrimalResidual, DualResidual: c.DualResidual, GapUSDPerH: c.GapUsdPerH,
		}
	}
	return solution, nil
}
