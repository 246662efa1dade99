package client

import (
	"context"
	"errors"
	"fmt"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/internal/pb"
	"github.com/regbid/regbid/sdk/internal/wire"
)

type appliance struct{ *object }

func (a appliance) Plan(ctx context.Context, priceUSDPerMWh float64) (sdk.Plan, error) {
	reply, err := call(ctx, a.object, "Plan", a.service.GetPlan, &pb.PlanRequest{Id: a.id, PriceUsdPerMwh: priceUSDPerMWh})
	return sdk.Plan(wire.DecodePlan[sdk.Steady](reply)), err
}

func (a appliance) Start(ctx context.Context, request sdk.StartRequest) (sdk.Fleet, error) {
	fleet, err := a.start(ctx, request)
	if err != nil {
		return nil, err
	}
	return fleet, nil
}

func (a appliance) start(ctx context.Context, request sdk.StartRequest) (*fleet, error) {
	reply, err := call(ctx, a.object, "Start", a.service.Start, encodeStart(a.id, request))
	if err != nil {
		return nil, err
	}
	f := &fleet{object: &object{a.Program, reply.Id, a.of}, loadKW: reply.LoadKw}
	if reply.FollowsBeside {
		f.startAgain = func(ctx context.Context) (*fleet, error) { return a.start(ctx, request) }
	}
	return f, nil
}

func encodeStart(id uint64, request sdk.StartRequest) *pb.StartRequest {
	return &pb.StartRequest{Id: id, Seeds: request.Seeds, PriceUsdPerMwh: request.PriceUSDPerMWh, States: wire.EncodeTable(request.States), Rough: request.Rough}
}

type fleet struct {
	*object
	loadKW []float64
	// startAgain is nil unless the fleet can run ahead, and has not moved yet.
	startAgain func(context.Context) (*fleet, error)
	// ahead is nil unless the program has run ahead of the host.
	ahead *recording
}

func (f *fleet) LoadKW() []float64 { return f.loadKW }

func (f *fleet) Step(ctx context.Context, pricesUSDPerMWh []float64) (sdk.Flows, error) {
	if f.startAgain = nil; f.ahead != nil {
		return f.replay(ctx, pricesUSDPerMWh)
	}
	reply, err := call(ctx, f.object, "Step", f.service.Step, &pb.PricesRequest{Id: f.id, PricesUsdPerMwh: pricesUSDPerMWh})
	if err != nil {
		return sdk.Flows{}, err
	}
	f.loadKW = reply.LoadKw
	return decodeFlows(reply), nil
}

func decodeFlows(f *pb.Flows) sdk.Flows {
	return sdk.Flows{UtilityUSDPerH: f.UtilityUsdPerH, DemandKW: f.DemandKw, OutsideComfort: f.OutsideComfort, StartsPerH: f.StartsPerH}
}

func (f *fleet) Save(ctx context.Context) ([][]float64, error) {
	if err := f.catchUp(ctx); err != nil {
		return nil, err
	}
	reply, err := call(ctx, f.object, "Save", f.service.Save, &pb.Handle{Id: f.id})
	return wire.DecodeTable(reply), err
}

// Close waits only briefly, so that a fleet stuck in an earlier call does not hold up Ctrl-C.
func (f *fleet) Close() error {
	if f.life.Err() != nil {
		return nil
	}
	ctx, cancel := context.WithTimeout(context.Background(), exitPatience)
	defer cancel()
	if _, err := call(ctx, f.object, "Close", f.service.Release, &pb.Handle{Id: f.id}); !errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	return nil
}

// Follow runs the course in the program, and checks what comes back.
func (f *fleet) Follow(ctx context.Context, course sdk.Course) ([]sdk.Trace, error) {
	if err := f.catchUp(ctx); err != nil {
		return nil, err
	}
	traces, _, err := f.follow(ctx, course, nil)
	if err != nil {
		return nil, err
	}
	f.loadKW = make([]float64, len(traces))
	for i, states := range course.SignalStates {
		trace, policy := &traces[i], &course.Policies[min(i, len(course.Policies)-1)]
		trace.PricesUSDPerMWh = make([]float64, len(states))
		for step, state := range states {
			trace.PricesUSDPerMWh[step] = policy.PriceUSDPerMWh(trace.LoadKW[step], state)
		}
		f.loadKW[i] = trace.LoadKW[len(states)]
	}
	return traces, nil
}

// follow returns traces without prices, and the prices that the program claims to have used beside other classes.
func (f *fleet) follow(ctx context.Context, course sdk.Course, classes []*pb.Class) ([]sdk.Trace, [][]float64, error) {
	f.startAgain = nil
	reply, err := call(ctx, f.object, "Follow", f.service.Follow, &pb.FollowRequest{
		Id: f.id, Policies: wire.Map(course.Policies, encodePolicy), SignalStates: wire.EncodeIndices(course.SignalStates), Classes: classes,
	})
	if err != nil {
		return nil, nil, err
	}
	buildings := len(course.SignalStates)
	if len(reply.Buildings) != buildings || len(f.loadKW) != buildings {
		return nil, nil, f.Blame(fmt.Errorf("it gave %d loads and %d traces for %d buildings; give one for each",
			len(f.loadKW), len(reply.Buildings), buildings))
	}
	traces := make([]sdk.Trace, buildings)
	for i, states := range course.SignalStates {
		traces[i] = sdk.Trace{LoadKW: reply.Buildings[i].LoadKw, Flows: decodeFlows(reply.Buildings[i])}
		if err := validateTrace(traces[i], f.loadKW[i], len(states)); err != nil {
			return nil, nil, f.Blame(fmt.Errorf("building %d: %w", i, err))
		}
	}
	return traces, wire.DecodeTable(reply.PricesUsdPerMwh), nil
}

func encodePolicy(p sdk.Policy) *pb.Policy {
	return &pb.Policy{FirstKw: p.FirstKW, StepKw: p.StepKW, SignalStates: int64(p.SignalStates), PricesUsdPerMwh: p.PricesUSDPerMWh}
}

// validateTrace holds a trace to the ranges of [sdk.Flows.Validate].
func validateTrace(t sdk.Trace, firstKW float64, steps int) error {
	const huge = 1e15
	for _, series := range [...]struct {
		name     string
		values   []float64
		length   int
		min, max float64
		optional bool
	}{
		{"load", t.LoadKW, steps + 1, 0, huge, false},
		{"utility", t.UtilityUSDPerH, steps, -huge, huge, false},
		{"demand", t.DemandKW, steps, 0, huge, true},
		{"share outside comfort", t.OutsideComfort, steps, 0, 1, true},
		{"rate of starts", t.StartsPerH, steps, 0, huge, true},
	} {
		if len(series.values) != series.length && !(series.optional && len(series.values) == 0) {
			return fmt.Errorf("the %s has %d entries, but %d steps need %d", series.name, len(series.values), steps, series.length)
		}
		for step, x := range series.values {
			if !(x >= series.min && x <= series.max) {
				return fmt.Errorf("the %s at step %d is %v, but must lie in [%g, %g]", series.name, step, x, series.min, series.max)
			}
		}
	}
	if t.LoadKW[0] != firstKW {
		return fmt.Errorf("the load starts at %v kW, but was last given as %v kW; it may change only in a step", t.LoadKW[0], firstKW)
	}
	return nil
}
