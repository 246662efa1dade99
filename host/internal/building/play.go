package building

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/regbid/regbid/host/internal/signal"
	"github.com/regbid/regbid/sdk"
)

// Run is what one building is asked to do for an hour.
type Run struct {
	Place
	From Carryover
	// Order is nil where no reserve is sold. The dispatched classes are then left alone, but for any Holds, one for each link.
	Order *Order
	Holds []Hold
	// IdleUSDPerMWh is broadcast where there is no policy.
	IdleUSDPerMWh float64
	Signal        signal.Window
	// Detail asks for every reading of the dispatched classes.
	Detail bool
}

// Equal reports whether two runs of one place and signal would go alike.
func (r *Run) Equal(other *Run) bool {
	a, b := r.Order, other.Order
	if a == nil || b == nil {
		return a == b && r.IdleUSDPerMWh == other.IdleUSDPerMWh && slices.Equal(r.Holds, other.Holds) && r.From.Equal(other.From)
	}
	return a.EnergyKW == b.EnergyKW && a.ReserveKW == b.ReserveKW && a.Shape == b.Shape && a.Policy == b.Policy &&
		slices.Equal(a.Links, b.Links) && r.From.Equal(other.From)
}

// leaning returns the run with its signal as its order meets it.
func (r Run) leaning() Run {
	if r.Order != nil {
		r.Signal.Lean = r.Order.Lean
	}
	return r
}

// Hour is what came of a run.
type Hour struct {
	Run
	// LoadKW is the building's as each step begins, and then after the last.
	LoadKW []float64
	// Classes has one for each class. For a class that is steered by price only LoadKW is set.
	Classes []sdk.Record
	// Priced is those classes together, or nil if there are none.
	Priced *Trace
	End    Carryover
}

// Play takes each building through one hour.
func (b *Building) Play(ctx context.Context, runs []Run) ([]Hour, error) {
	hours, undoneKW := make([]Hour, len(runs)), make([][]float64, len(runs))
	for i, run := range runs {
		run = run.leaning()
		hours[i] = Hour{Run: run, Classes: make([]sdk.Record, len(b.Classes)), End: Carryover{State: make(State, len(b.Classes))}}
		if run.Order != nil && b.HasDispatched() {
			undoneKW[i] = run.Signal.Late(b.timing.DelaySeconds/b.timing.StepSeconds, run.Order.ReserveKW)
			floats.AddConst(run.Order.ShiftKW(run.Order.ReserveKW), undoneKW[i])
		}
	}
	if len(runs) > 0 && b.HasPriced() {
		if err := b.playPriced(ctx, hours, undoneKW); err != nil {
			return nil, err
		}
	}
	for link := 0; link < len(b.Chain) && len(runs) > 0; link++ {
		if err := b.playLink(ctx, link, hours, undoneKW); err != nil {
			return nil, b.Classes[b.Chain[link]].Plugin.Blame(err)
		}
	}
	for i := range hours {
		b.passGate(&hours[i])
	}
	return hours, nil
}

func (b *Building) playPriced(ctx context.Context, hours []Hour, undoneKW [][]float64) error {
	var course sdk.Course
	var seeds []uint64
	var starts []State
	aroundKW := make([]float64, len(hours))
	for i := range hours {
		hour := &hours[i]
		policy, states := ConstantPolicy(hour.IdleUSDPerMWh, 1), []int(nil)
		if order := hour.Order; order != nil && order.Policy != nil {
			policy, aroundKW[i] = *order.Policy, order.PricedEnergyKW
		}
		if policy.SignalStates > 1 {
			states = hour.Signal.LateStates(b.timing.DelaySteps())
		} else {
			states = make([]int, hour.Signal.Steps)
		}
		course.Policies, course.SignalStates = append(course.Policies, policy), append(course.SignalStates, states)
		seeds, starts = append(seeds, hour.hourSeed(pricedStream)), append(starts, hour.From.State)
	}
	fleet, err := b.Start(ctx, seeds, 0, starts)
	if err != nil {
		return err
	}
	defer fleet.Close()
	traces, err := fleet.Follow(ctx, course, aroundKW)
	if err != nil {
		return err
	}
	ends, err := fleet.Save(ctx)
	if err != nil {
		return err
	}
	for i := range hours {
		hour := &hours[i]
		hour.setPriced(b, &traces[i])
		hour.End.State = ends[i]
		if undoneKW[i] == nil {
			continue
		}
		// Their noise cannot be foreseen, so the later classes mend only what the controller expects of them.
		response, err := b.responseAround(ctx, hour.Order.PricedEnergyKW)
		if err != nil {
			return err
		}
		floats.Sub(undoneKW[i], response.nextLoadsKW(&traces[i].Trace))
		floats.AddConst(hour.Order.PricedEnergyKW, undoneKW[i])
	}
	return nil
}

// HourOf returns the hour that a trace of a building with no dispatched class holds, from a step on.
func (b *Building) HourOf(run Run, whole *Trace, first int) Hour {
	hour := Hour{Run: run.leaning(), Classes: make([]sdk.Record, len(b.Classes))}
	hour.setPriced(b, whole.part(first, run.Signal.Steps))
	return hour
}

func (h *Hour) setPriced(b *Building, trace *Trace) {
	h.Priced, h.LoadKW = trace, trace.LoadKW
	for k, g := range b.groups {
		loadKW := trace.LoadKW
		if trace.groupsKW != nil {
			loadKW = trace.groupsKW[k]
		}
		for _, member := range g.members {
			if h.Classes[member].LoadKW = loadKW; len(g.members) > 1 {
				h.Classes[member].LoadKW = floats.ScaleTo(make([]float64, len(loadKW)), g.shareOf(&b.Classes[member]), loadKW)
			}
		}
	}
}

func (b *Building) playLink(ctx context.Context, link int, hours []Hour, undoneKW [][]float64) error {
	class, runs := b.Chain[link], make([]sdk.Run, len(hours))
	_, gateStep := b.timing.gatesAhead()
	for i := range hours {
		hour := &hours[i]
		runs[i] = sdk.Run{Origin: hour.origin(class, hour.From.State), Steps: hour.Signal.Steps, GateStep: gateStep, Detail: hour.Detail}
		if hour.Order != nil {
			runs[i].SetpointsKW = make([]float64, len(undoneKW[i]))
			for step, kW := range undoneKW[i] {
				runs[i].SetpointsKW[step] = hour.Order.Links[link].SetpointKW(kW)
			}
		} else if hour.Holds != nil && hour.Holds[link].Held {
			runs[i].SetpointsKW = slices.Repeat([]float64{hour.Holds[link].KW}, hour.Signal.Steps)
		}
	}
	records, err := sdk.Drive(ctx, b.Classes[class].dispatched, runs)
	if err != nil {
		return err
	}
	for i, record := range records {
		hour := &hours[i]
		if err := checkEnergy(&record, b.Classes[class].Equipment); err != nil {
			return err
		}
		hour.Classes[class], hour.End.State[class] = record, record.State
		if hour.LoadKW == nil {
			hour.LoadKW = record.LoadKW
		} else {
			hour.LoadKW = floats.AddTo(make([]float64, len(record.LoadKW)), hour.LoadKW, record.LoadKW)
		}
		if hour.Order != nil && link+1 < len(b.Chain) {
			floats.Sub(undoneKW[i], record.LoadKW[1:])
			floats.AddConst(hour.Order.Links[link].BaseKW, undoneKW[i])
		}
	}
	return nil
}

// checkEnergy refuses an hour whose energy does not add up, as a ranking's bill rests on the energy used.
func checkEnergy(record *sdk.Record, equipment sdk.Equipment) error {
	const tolerance = 0.01
	drawnKWh, storedKWh := Mean(record.LoadKW[:len(record.LoadKW)-1]), record.Readings[len(record.Readings)-1].StoredKWh-record.Readings[0].StoredKWh
	if math.Abs(drawnKWh-record.Totals.UsedKWh-storedKWh) > tolerance*equipment.PeakKW {
		return fmt.Errorf("in an hour it drew %.6g kWh, but used %.6g kWh and stored %.6g kWh; energy must be conserved, which `regbid plugin check` tests",
			drawnKWh, record.Totals.UsedKWh, storedKWh)
	}
	return nil
}

// passGate notes how the building stood at the gate that fell in an hour.
func (b *Building) passGate(hour *Hour) {
	if !b.HasDispatched() {
		return
	}
	ahead, gateStep := b.timing.gatesAhead()
	gate := Gate{State: make(State, len(b.Classes))}
	for link, class := range b.Chain {
		if gate.State[class] = hour.Classes[class].GateState; gateStep == 0 {
			gate.State[class] = hour.From.State[class]
		}
		if hour.Order != nil {
			gate.ExtraKW = append(gate.ExtraKW, hour.Order.Links[link].ExtraKW)
		} else if hour.Holds != nil {
			gate.ExtraKW = append(gate.ExtraKW, hour.Holds[link].ExtraKW)
		}
	}
	gates := hour.From.Gates
	hour.End.Gates = append(slices.Clone(gates[max(len(gates)+1-ahead, 0):]), gate)
}

// SteadyHour returns the hour of a building with no dispatched class that rests in a steady state.
func (b *Building) SteadyHour(run Run, point Point) Hour {
	constant := func(kW float64) []float64 { return slices.Repeat([]float64{kW}, run.Signal.Steps+1) }
	hour := Hour{Run: run, LoadKW: constant(point.LoadKW)}
	for _, class := range b.SteadyUsage(point).Classes {
		hour.Classes = append(hour.Classes, sdk.Record{LoadKW: constant(class.MeteredKWh)})
	}
	return hour
}
