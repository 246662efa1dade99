package sdk

import (
	"context"
	"sync"

	"github.com/regbid/regbid/sdk/internal/pb"
	"github.com/regbid/regbid/sdk/internal/wire"
)

// servedFleet has a lock because a call that the host gave up on may still be
// running when the next arrives.
type servedFleet struct {
	sync.Mutex
	fleet Fleet
}

func withFleet[Reply any](s *server, id uint64, use func(Fleet) (*Reply, error)) (*Reply, error) {
	served, err := lookUp[*servedFleet](s, id)
	if err != nil {
		return nil, err
	}
	served.Lock()
	defer served.Unlock()
	return use(served.fleet)
}

func (s *server) Start(ctx context.Context, request *pb.StartRequest) (*pb.StartReply, error) {
	class, err := lookUp[Appliance](s, request.Id)
	if err != nil {
		return nil, err
	}
	fleet, err := class.Start(ctx, decodeStart(request))
	if err != nil {
		return nil, err
	}
	return &pb.StartReply{LoadKw: fleet.LoadKW(), Id: s.keep(&servedFleet{fleet: fleet}), FollowsBeside: true}, nil
}

func decodeStart(request *pb.StartRequest) StartRequest {
	return StartRequest{
		Seeds: request.GetSeeds(), PriceUSDPerMWh: request.GetPriceUsdPerMwh(), States: wire.DecodeTable(request.GetStates()), Rough: request.GetRough(),
	}
}

func (s *server) Step(ctx context.Context, request *pb.PricesRequest) (*pb.Flows, error) {
	return withFleet(s, request.Id, func(fleet Fleet) (*pb.Flows, error) {
		flows, err := fleet.Step(ctx, request.PricesUsdPerMwh)
		if err != nil {
			return nil, err
		}
		return encodeFlows(fleet.LoadKW(), flows), nil
	})
}

func (s *server) Follow(ctx context.Context, request *pb.FollowRequest) (*pb.FollowReply, error) {
	course := Course{Policies: wire.Map(request.Policies, decodePolicy), SignalStates: wire.DecodeIndices(request.SignalStates)}
	return withFleet(s, request.Id, func(fleet Fleet) (*pb.FollowReply, error) {
		if len(request.Classes) > 0 {
			return followBeside(ctx, fleet, course, request.Classes)
		}
		traces, err := Follow(ctx, fleet, course)
		return &pb.FollowReply{Buildings: wire.Map(traces, func(t Trace) *pb.Flows { return encodeFlows(t.LoadKW, t.Flows) })}, err
	})
}

func (s *server) Save(ctx context.Context, handle *pb.Handle) (*pb.Table, error) {
	return withFleet(s, handle.Id, func(fleet Fleet) (*pb.Table, error) {
		states, err := fleet.Save(ctx)
		return wire.EncodeTable(states), err
	})
}

func decodePolicy(p *pb.Policy) Policy {
	return Policy{FirstKW: p.FirstKw, StepKW: p.StepKw, SignalStates: int(p.SignalStates), PricesUSDPerMWh: p.PricesUsdPerMwh}
}

func encodeFlows(loadKW []float64, f Flows) *pb.Flows {
	return &pb.Flows{LoadKw: loadKW, UtilityUsdPerH: f.UtilityUSDPerH, DemandKw: f.DemandKW, OutsideComfort: f.OutsideComfort, StartsPerH: f.StartsPerH}
}
