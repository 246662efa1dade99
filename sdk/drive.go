package sdk

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
)

// Run is what one building's plant is asked to do.
type Run struct {
	Origin Origin
	Steps  int
	// SetpointsKW has one for each step, or is empty to leave the plant alone.
	SetpointsKW []float64
	// GateStep, from 1 to Steps, asks for the state after that many steps.
	GateStep int
	// Detail asks for every reading.
	Detail bool
}

// Record is what a plant did on a run.
type Record struct {
	// LoadKW is the load as each step begins, and then after the last.
	LoadKW []float64
	// Readings has one for each load if the run asked for detail, and otherwise the first and the last.
	Readings         []Reading
	Totals           Totals
	State, GateState []float64
}

// Query asks for one building's outlook.
type Query struct {
	Origin Origin
	Wait   Wait
}

// Driver is a [Dispatched] class that answers for a batch of buildings in one call. A plugin need not
// implement it: the host's proxy for a served class does, to save a round trip for each step.
type Driver interface {
	Drive(ctx context.Context, runs []Run) ([]Record, error)
	Foresee(ctx context.Context, queries []Query) ([]Outlook, error)
}

// Drive steps a plant through each run, and validates what it did. A plant never sees a later set point.
func Drive(ctx context.Context, class Dispatched, runs []Run) (records []Record, err error) {
	for _, run := range runs {
		if len(run.SetpointsKW) != 0 && len(run.SetpointsKW) != run.Steps || run.GateStep < 0 || run.GateStep > run.Steps {
			return nil, fmt.Errorf("a run of %d steps has %d set points, and its gate at step %d", run.Steps, len(run.SetpointsKW), run.GateStep)
		}
	}
	if driver, ok := class.(Driver); ok {
		records, err = driver.Drive(ctx, runs)
	} else {
		records, err = eachPlant(ctx, class, runs, func(run Run) Origin { return run.Origin }, drive)
	}
	if err == nil && len(records) != len(runs) {
		err = fmt.Errorf("it gave %d records for %d runs", len(records), len(runs))
	}
	for i := 0; err == nil && i < len(runs); i++ {
		err = records[i].validate(runs[i])
	}
	return records, err
}

// Foresee returns each query's outlook, validated.
func Foresee(ctx context.Context, class Dispatched, queries []Query) (outlooks []Outlook, err error) {
	if driver, ok := class.(Driver); ok {
		outlooks, err = driver.Foresee(ctx, queries)
	} else {
		outlooks, err = eachPlant(ctx, class, queries, func(query Query) Origin { return query.Origin },
			func(plant Plant, query Query) Outlook { return plant.Outlook(query.Wait) })
	}
	if err == nil && len(outlooks) != len(queries) {
		err = fmt.Errorf("it gave %d outlooks for %d queries", len(outlooks), len(queries))
	}
	for i := 0; err == nil && i < len(outlooks); i++ {
		err = outlooks[i].Validate()
	}
	return outlooks, err
}

func eachPlant[Q, A any](ctx context.Context, class Dispatched, questions []Q, origin func(Q) Origin, answer func(Plant, Q) A) ([]A, error) {
	answers := make([]A, len(questions))
	for i, question := range questions {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		plant, err := class.Start(ctx, origin(question))
		if err != nil {
			return nil, err
		}
		answers[i] = answer(plant, question)
	}
	return answers, nil
}

func drive(plant Plant, run Run) Record {
	reading, steered := plant.Reading(), len(run.SetpointsKW) > 0
	record := Record{LoadKW: make([]float64, run.Steps+1), Readings: append(make([]Reading, 0, 2), reading)}
	record.LoadKW[0] = reading.LoadKW
	for step := range run.Steps {
		setpointKW := 0.0
		if steered {
			setpointKW = run.SetpointsKW[step]
		}
		reading = plant.Step(setpointKW, steered)
		record.LoadKW[step+1] = reading.LoadKW
		if run.Detail {
			record.Readings = append(record.Readings, reading)
		}
		if step+1 == run.GateStep {
			record.GateState = slices.Clone(plant.Save())
		}
	}
	if !run.Detail {
		record.Readings = append(record.Readings, reading)
	}
	record.Totals, record.State = plant.Totals(), plant.Save()
	return record
}

func (r *Record) validate(run Run) error {
	readings := 2
	if run.Detail {
		readings = run.Steps + 1
	}
	if len(r.LoadKW) != run.Steps+1 || len(r.Readings) != readings {
		return fmt.Errorf("it gave %d loads and %d readings for %d steps", len(r.LoadKW), len(r.Readings), run.Steps)
	}
	for step, loadKW := range r.LoadKW {
		if !(math.Abs(loadKW) <= hugeKW) {
			return fmt.Errorf("the load at step %d is %v kW, but must be a finite number", step, loadKW)
		}
	}
	for _, reading := range r.Readings {
		if !allWithin(-hugeKW, hugeKW, reading.LowKW, reading.HighKW, reading.StoredKWh) {
			return fmt.Errorf("a reading is %+v, but each figure must be a finite number", reading)
		}
	}
	if t := r.Totals; !allWithin(-hugeKW, hugeKW, t.UsedKWh, t.DiscomfortUSD) || !allWithin(0, hugeKW, t.WearUSD, t.Starts, t.OutsideComfortH) {
		return fmt.Errorf("the totals are %+v; each must be finite, and wear, starts and time not negative", t)
	}
	if !allWithin(-math.MaxFloat64, math.MaxFloat64, r.State...) || !allWithin(-math.MaxFloat64, math.MaxFloat64, r.GateState...) {
		return errors.New("the saved state has a number that is not finite")
	}
	return nil
}
