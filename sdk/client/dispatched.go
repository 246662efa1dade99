package client

import (
	"context"
	"fmt"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/internal/pb"
	"github.com/regbid/regbid/sdk/internal/wire"
)

// dispatched is an [sdk.Driver], so a batch of runs is one round trip.
type dispatched struct {
	*object
	equipment   sdk.Equipment
	stepSeconds float64
}

func dispatchedMaker(p *Program, index uint32) func(context.Context, sdk.Config) (sdk.Dispatched, error) {
	return func(ctx context.Context, config sdk.Config) (sdk.Dispatched, error) {
		request := encodeConfig(index, config)
		request.Dispatched = true
		reply, err := call(ctx, &object{Program: p, of: index}, "New", p.service.New, request)
		if err != nil {
			return nil, err
		}
		e := reply.Equipment
		return &dispatched{object: p.newObject(reply.Id, index), stepSeconds: config.StepSeconds, equipment: sdk.Equipment{
			PeakKW: e.GetPeakKw(), ResponseSeconds: e.GetResponseSeconds(), MoveUSDPerMWh: e.GetMoveUsdPerMwh(), Units: int(e.GetUnits()),
			Stores: e.GetStores(), HasComfort: e.GetHasComfort(), CycleHours: int(e.GetCycleHours()), Notes: e.GetNotes(),
		}}, nil
	}
}

func (d *dispatched) Equipment() sdk.Equipment { return d.equipment }

func (d *dispatched) Drive(ctx context.Context, runs []sdk.Run) ([]sdk.Record, error) {
	reply, err := call(ctx, d.object, "Drive", d.service.Drive, &pb.DriveRequest{Id: d.id, Runs: wire.Map(runs, func(r sdk.Run) *pb.Run {
		return &pb.Run{Origin: encodeOrigin(r.Origin), Steps: int64(r.Steps), SetpointsKw: r.SetpointsKW, GateStep: int64(r.GateStep), Detail: r.Detail}
	})})
	for _, record := range reply.GetRecords() {
		if len(record.Readings)%4 != 0 {
			return nil, d.Blame(fmt.Errorf("a record's readings have %d numbers; give four for each reading", len(record.Readings)))
		}
	}
	return wire.Map(reply.GetRecords(), decodeRecord), err
}

func (d *dispatched) Foresee(ctx context.Context, queries []sdk.Query) ([]sdk.Outlook, error) {
	reply, err := call(ctx, d.object, "Foresee", d.service.Foresee, &pb.ForeseeRequest{Id: d.id, Queries: wire.Map(queries, func(q sdk.Query) *pb.Query {
		return &pb.Query{Origin: encodeOrigin(q.Origin), Wait: &pb.Wait{Hours: q.Wait.Hours, Steered: q.Wait.Steered, ExtraKw: q.Wait.ExtraKW}}
	})})
	return wire.Map(reply.GetOutlooks(), func(o *pb.Outlook) sdk.Outlook {
		return sdk.Outlook{UsualKW: o.UsualKw, BaseKW: o.BaseKw, RestoreKW: o.RestoreKw, LowKW: o.LowKw, HighKW: o.HighKw}
	}), err
}

func encodeOrigin(o sdk.Origin) *pb.Origin {
	return &pb.Origin{Seed: o.Seed, Time: wire.EncodeTime(o.Time), State: o.State, Steered: o.Steered}
}

func decodeRecord(r *pb.Record) sdk.Record {
	readings := make([]sdk.Reading, len(r.Readings)/4)
	for i := range readings {
		x := r.Readings[4*i:]
		readings[i] = sdk.Reading{LoadKW: x[0], LowKW: x[1], HighKW: x[2], StoredKWh: x[3]}
	}
	t := r.Totals
	return sdk.Record{LoadKW: r.LoadKw, Readings: readings, State: r.State, GateState: r.GateState, Totals: sdk.Totals{
		UsedKWh: t.GetUsedKwh(), WearUSD: t.GetWearUsd(), DiscomfortUSD: t.GetDiscomfortUsd(), Starts: t.GetStarts(), OutsideComfortH: t.GetOutsideComfortH(),
	}}
}
