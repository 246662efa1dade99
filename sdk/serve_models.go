package sdk

import (
	"context"

	"github.com/regbid/regbid/sdk/internal/pb"
	"github.com/regbid/regbid/sdk/internal/wire"
)

func (s *server) GetChain(ctx context.Context, handle *pb.Handle) (*pb.Chain, error) {
	model, err := lookUp[SignalModel](s, handle.Id)
	if err != nil {
		return nil, err
	}
	chain, err := model.Chain(ctx)
	return wire.Chain[Move](chain).Encode(), err
}

func (s *server) Sample(ctx context.Context, request *pb.SampleRequest) (*pb.Table, error) {
	model, err := lookUp[SignalModel](s, request.Id)
	if err != nil {
		return nil, err
	}
	paths, err := model.Sample(ctx, SampleRequest{Seed: request.Seed, Paths: int(request.Paths), Steps: int(request.Steps)})
	return wire.EncodeTable(paths), err
}

func (s *server) States(ctx context.Context, request *pb.StatesRequest) (*pb.StatesReply, error) {
	model, err := lookUp[SignalModel](s, request.Id)
	if err != nil {
		return nil, err
	}
	states, err := model.States(ctx, wire.DecodeTable(request.Paths))
	return &pb.StatesReply{Paths: wire.EncodeIndices(states)}, err
}

func (s *server) Evaluate(ctx context.Context, request *pb.PricesRequest) (*pb.EvaluateReply, error) {
	distribution, err := lookUp[Distribution](s, request.Id)
	if err != nil {
		return nil, err
	}
	shares, values, err := distribution.Evaluate(ctx, request.PricesUsdPerMwh)
	return &pb.EvaluateReply{Shares: shares, ValuesUsdPerMwh: values}, err
}

func (s *server) GetPlan(ctx context.Context, request *pb.PlanRequest) (*pb.Plan, error) {
	class, err := lookUp[Appliance](s, request.Id)
	if err != nil {
		return nil, err
	}
	plan, err := class.Plan(ctx, request.PriceUsdPerMwh)
	return wire.Plan[Steady](plan).Encode(), err
}

func (s *server) Solve(ctx context.Context, request *pb.SolveRequest) (*pb.Solution, error) {
	solver, err := lookUp[Solver](s, request.Id)
	if err != nil {
		return nil, err
	}
	solution, err := solver.Solve(ctx, decodeProblem(request))
	return encodeSolution(solution), err
}

func decodeProblem(r *pb.SolveRequest) Problem {
	return Problem{
		EnergyKW: r.EnergyKw, ReserveKW: r.ReserveKw, Penalty: r.Penalty, ShadowUSDPerMWh: r.ShadowUsdPerMwh,
		StepSeconds: r.StepSeconds,
		Class:       Plan(wire.DecodePlan[Steady](r.Plan)),
		Utility:     decodeCurve(r.Utility),
		Signal:      Chain(wire.DecodeChain[Move](r.Signal)),
		Window:      Window{First: int(r.WindowFirst), Rows: int(r.WindowRows), Spacing: int(r.WindowSpacing)},
	}
}

func encodeSolution(s Solution) *pb.Solution {
	encoded := &pb.Solution{
		PricesUsdPerMwh: s.PricesUSDPerMWh, Converged: s.Converged, Status: s.Status,
		Iterations: int64(s.Iterations), Details: s.Details,
	}
	if c := s.Certificate; c != nil {
		encoded.Certificate = &pb.Certificate{
			AverageCostUsdPerH: c.AverageCostUSDPerH, RelativeCosts: c.RelativeCosts, Probabilities: c.Probabilities,
			PrimalResidual: c.PrimalResidual, DualResidual: c.DualResidual, GapUsdPerH: c.GapUSDPerH,
		}
	}
	return encoded
}
