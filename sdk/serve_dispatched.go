package sdk

import (
	"context"
	"errors"

	"github.com/regbid/regbid/sdk/internal/pb"
	"github.com/regbid/regbid/sdk/internal/wire"
)

func encodeSteering(c Component) pb.Steering {
	switch {
	case c.NewDispatched == nil:
		return pb.Steering_STEERING_PRICE
	case c.NewAppliance == nil:
		return pb.Steering_STEERING_DISPATCH
	}
	return pb.Steering_STEERING_EITHER
}

// newClass makes an appliance class. Only a dispatched one has equipment.
func newClass(ctx context.Context, c Component, config Config, dispatched bool) (any, *pb.Equipment, error) {
	if !dispatched && c.NewAppliance == nil {
		return nil, nil, errors.New("the class is dispatched, and this regbid steers only by price; use a later regbid")
	}
	if !dispatched {
		class, err := c.NewAppliance(ctx, config)
		return class, nil, err
	}
	class, err := c.NewDispatched(ctx, config)
	if err != nil {
		return nil, nil, err
	}
	if class == nil {
		return nil, nil, errors.New("NewDispatched returned neither a class nor an error; return one")
	}
	e := class.Equipment()
	return class, &pb.Equipment{
		PeakKw: e.PeakKW, ResponseSeconds: e.ResponseSeconds, MoveUsdPerMwh: e.MoveUSDPerMWh, Units: int64(e.Units),
		Stores: e.Stores, HasComfort: e.HasComfort, CycleHours: int64(e.CycleHours), Notes: e.Notes,
	}, nil
}

func (s *server) Drive(ctx context.Context, request *pb.DriveRequest) (*pb.DriveReply, error) {
	class, err := lookUp[Dispatched](s, request.Id)
	if err != nil {
		return nil, err
	}
	records, err := Drive(ctx, class, wire.Map(request.Runs, func(r *pb.Run) Run {
		return Run{Origin: decodeOrigin(r.Origin), Steps: int(r.Steps), SetpointsKW: r.SetpointsKw, GateStep: int(r.GateStep), Detail: r.Detail}
	}))
	return &pb.DriveReply{Records: wire.Map(records, encodeRecord)}, err
}

func (s *server) Foresee(ctx context.Context, request *pb.ForeseeRequest) (*pb.ForeseeReply, error) {
	class, err := lookUp[Dispatched](s, request.Id)
	if err != nil {
		return nil, err
	}
	outlooks, err := Foresee(ctx, class, wire.Map(request.Queries, func(q *pb.Query) Query {
		return Query{Origin: decodeOrigin(q.Origin), Wait: Wait{Hours: q.Wait.GetHours(), Steered: q.Wait.GetSteered(), ExtraKW: q.Wait.GetExtraKw()}}
	}))
	return &pb.ForeseeReply{Outlooks: wire.Map(outlooks, func(o Outlook) *pb.Outlook {
		return &pb.Outlook{UsualKw: o.UsualKW, BaseKw: o.BaseKW, RestoreKw: o.RestoreKW, LowKw: o.LowKW, HighKw: o.HighKW}
	})}, err
}

func decodeOrigin(o *pb.Origin) Origin {
	return Origin{Seed: o.GetSeed(), Time: wire.DecodeTime(o.GetTime()), State: o.GetState(), Steered: o.GetSteered()}
}

func encodeRecord(r Record) *pb.Record {
	readings := make([]float64, 0, 4*len(r.Readings))
	for _, reading := range r.Readings {
		readings = append(readings, reading.LoadKW, reading.LowKW, reading.HighKW, reading.StoredKWh)
	}
	t := r.Totals
	return &pb.Record{LoadKw: r.LoadKW, Readings: readings, State: r.State, GateState: r.GateState, Totals: &pb.Totals{
		UsedKwh: t.UsedKWh, WearUsd: t.WearUSD, DiscomfortUsd: t.DiscomfortUSD, Starts: t.Starts, OutsideComfortH: t.OutsideComfortH,
	}}
}
