package sdk

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/floats"

	"github.com/regbid/regbid/sdk/internal/pb"
	"github.com/regbid/regbid/sdk/internal/wire"
)

// beside is a served fleet with the duty-cycle classes that share its price. It has the loads of all, and the flows of its own.
type beside struct {
	Fleet
	parts        []Fleet
	maxUSDPerMWh []float64
	own          int
	// ownKW has each building's loads so far.
	ownKW          [][]float64
	loadKW, prices []float64
}

func followBeside(ctx context.Context, fleet Fleet, course Course, classes []*pb.Class) (*pb.FollowReply, error) {
	buildings := len(fleet.LoadKW())
	b := &beside{Fleet: fleet, loadKW: make([]float64, buildings), prices: make([]float64, buildings)}
	for k, class := range classes {
		part, curve := fleet, Curve{class.Utility.GetMaxUsdPerMwh(), class.Utility.GetShares(), class.Utility.GetValuesUsdPerMwh()}
		if class.Plan == nil {
			b.own = k
		} else {
			appliance, err := DutyCycle(Plan(wire.DecodePlan[Steady](class.Plan)), Config{StepSeconds: class.StepSeconds, Utility: curve})
			if err == nil {
				part, err = appliance.Start(ctx, decodeStart(class.Start))
			}
			if err != nil {
				return nil, err
			}
		}
		if len(part.LoadKW()) != buildings || len(course.SignalStates) != buildings {
			return nil, errors.New("the classes and the course differ in their number of buildings")
		}
		b.parts, b.maxUSDPerMWh = append(b.parts, part), append(b.maxUSDPerMWh, curve.MaxUSDPerMWh)
		floats.Add(b.loadKW, part.LoadKW())
	}
	for i, loadKW := range fleet.LoadKW() {
		b.ownKW = append(b.ownKW, append(make([]float64, 0, len(course.SignalStates[i])+1), loadKW))
	}
	traces, err := Follow(ctx, b, course)
	reply := &pb.FollowReply{PricesUsdPerMwh: new(pb.Table)}
	for i, trace := range traces {
		for step, price := range trace.PricesUSDPerMWh {
			trace.PricesUSDPerMWh[step] = min(price, b.maxUSDPerMWh[b.own])
		}
		reply.Buildings = append(reply.Buildings, encodeFlows(b.ownKW[i], trace.Flows))
		reply.PricesUsdPerMwh.Rows = append(reply.PricesUsdPerMwh.Rows, &pb.Numbers{Values: trace.PricesUSDPerMWh})
	}
	return reply, err
}

func (b *beside) LoadKW() []float64 { return b.loadKW }

func (b *beside) Step(ctx context.Context, pricesUSDPerMWh []float64) (own Flows, _ error) {
	clear(b.loadKW)
	for k, part := range b.parts {
		for i, price := range pricesUSDPerMWh {
			b.prices[i] = min(price, b.maxUSDPerMWh[k])
		}
		flows, err := part.Step(ctx, b.prices)
		if err == nil && len(part.LoadKW()) != len(b.prices) {
			err = flows.Validate(part.LoadKW(), len(b.prices))
		}
		if err != nil {
			return Flows{}, err
		}
		if floats.Add(b.loadKW, part.LoadKW()); k == b.own {
			own = flows
		}
	}
	for i, loadKW := range b.Fleet.LoadKW() {
		b.ownKW[i] = append(b.ownKW[i], loadKW)
	}
	return own, nil
}
