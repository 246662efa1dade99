package client

import (
	"context"
	"errors"
	"slices"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/internal/pb"
	"github.com/regbid/regbid/sdk/internal/wire"
)

// Class is one of those that share a price: a [sdk.DutyCycle] class as it was started, or without a Plan, the served fleet.
type Class struct {
	Plan   *sdk.Plan
	Config sdk.Config
	Start  sdk.StartRequest
}

// RunAhead has a served fleet that has just started run a course in one call, beside its own copies of some classes.
// The caller then steps the fleet as ever, and gets the recorded answers for as long as its prices are the
// recorded ones. So RunAhead changes only the time taken. It does nothing to any other fleet.
func RunAhead(ctx context.Context, served sdk.Fleet, course sdk.Course, classes []Class) error {
	f, ok := served.(*fleet)
	if !ok || f.startAgain == nil || len(course.SignalStates) == 0 {
		return nil
	}
	ahead := &recording{startAgain: f.startAgain, steps: len(course.SignalStates[0])}
	var err error
	ahead.traces, ahead.prices, err = f.follow(ctx, course, wire.Map(classes, func(class Class) *pb.Class {
		curve := class.Config.Utility
		if class.Plan == nil {
			return &pb.Class{Utility: &pb.Curve{MaxUsdPerMwh: curve.MaxUSDPerMWh}}
		}
		return &pb.Class{
			Plan: wire.Plan[sdk.Steady](*class.Plan).Encode(), StepSeconds: class.Config.StepSeconds, Start: encodeStart(0, class.Start),
			Utility: &pb.Curve{MaxUsdPerMwh: curve.MaxUSDPerMWh, Shares: curve.Shares, ValuesUsdPerMwh: curve.ValuesUSDPerMWh},
		}
	}))
	if err != nil {
		return err
	}
	if len(ahead.prices) != len(ahead.traces) || slices.ContainsFunc(ahead.prices, func(row []float64) bool { return len(row) != ahead.steps }) {
		return f.Blame(errors.New("it did not give a price for each building and step"))
	}
	f.ahead, f.loadKW = ahead, slices.Clone(f.loadKW)
	return nil
}

// recording is a course that the program has run, of which the host has taken some steps.
type recording struct {
	traces       []sdk.Trace
	prices       [][]float64
	taken, steps int
	flows        sdk.Flows
	startAgain   func(context.Context) (*fleet, error)
}

func (r *recording) pricesAt(prices []float64, step int) []float64 {
	for _, row := range r.prices {
		prices = append(prices, row[step])
	}
	return prices
}

func (f *fleet) replay(ctx context.Context, pricesUSDPerMWh []float64) (sdk.Flows, error) {
	r := f.ahead
	if r.taken == r.steps || !slices.EqualFunc(pricesUSDPerMWh, r.prices, func(price float64, row []float64) bool { return price == row[r.taken] }) {
		if err := f.catchUp(ctx); err != nil {
			return sdk.Flows{}, err
		}
		return f.Step(ctx, pricesUSDPerMWh)
	}
	take := func(column, series []float64) []float64 {
		if len(series) == 0 {
			return column
		}
		return append(column, series[r.taken])
	}
	flows := sdk.Flows{
		UtilityUSDPerH: r.flows.UtilityUSDPerH[:0], DemandKW: r.flows.DemandKW[:0], OutsideComfort: r.flows.OutsideComfort[:0], StartsPerH: r.flows.StartsPerH[:0],
	}
	for i := range r.traces {
		trace := &r.traces[i]
		flows.UtilityUSDPerH, flows.DemandKW = take(flows.UtilityUSDPerH, trace.UtilityUSDPerH), take(flows.DemandKW, trace.DemandKW)
		flows.OutsideComfort, flows.StartsPerH = take(flows.OutsideComfort, trace.OutsideComfort), take(flows.StartsPerH, trace.StartsPerH)
		f.loadKW[i] = trace.LoadKW[r.taken+1]
	}
	r.flows = flows
	r.taken++
	return flows, nil
}

// catchUp ends a recording. If the program is past the host's step, the fleet is started again and stepped there.
func (f *fleet) catchUp(ctx context.Context) error {
	r := f.ahead
	if f.ahead = nil; r == nil || r.taken == r.steps {
		return nil
	}
	again, err := r.startAgain(ctx)
	if err != nil {
		return err
	}
	err = f.Close()
	*f = *again
	for step := 0; step < r.taken && err == nil; step++ {
		_, err = f.Step(ctx, r.pricesAt(nil, step))
	}
	return err
}
