package sdk

import (
	"context"
	"fmt"
	"time"
)

// Dispatched is one class of flexible load that is told what to draw, where an [Appliance] is told a price.
type Dispatched interface {
	Equipment() Equipment
	// Start makes the class's equipment in one building.
	Start(ctx context.Context, origin Origin) (Plant, error)
}

// Equipment is what holds of a dispatched class whatever its state.
type Equipment struct {
	// PeakKW is the most that the class can draw.
	PeakKW float64
	// ResponseSeconds is about how long it takes to make a large move. Slower classes are asked first.
	ResponseSeconds float64
	// MoveUSDPerMWh is the typical wear and discomfort of a MWh drawn off the base point, either way.
	// It only guides the sharing of the signal: what is charged is in [Totals].
	MoveUSDPerMWh float64
	// Units counts those that start and stop, and is 0 for a class that is not switched.
	Units int
	// Stores says that Reading.StoredKWh has a meaning, and HasComfort that Totals.OutsideComfortH has.
	Stores, HasComfort bool
	// CycleHours is 24 for a class that depends on the time of day, 168 if on the weekday too, and otherwise 0.
	CycleHours int
	// Notes say what the class assumes or approximates, each in a sentence. Results list them.
	Notes []string
}

// Origin is where a building's equipment begins.
type Origin struct {
	// Seed is the building's, and the same in every hour: mix Time into it. Random events must not depend
	// on the set points, so that a building and its twin that sells nothing meet the same ones.
	Seed uint64
	// Time is on the site's clock.
	Time time.Time
	// State, if not empty, is what [Plant.Save] returned. The settings may have changed in between.
	State []float64
	// Steered says that, with no State, it has long been held at its base point. Otherwise it has long been left alone.
	Steered bool
}

// Plant is a dispatched class in one building, used by one goroutine at a time.
type Plant interface {
	// Reading returns the present.
	Reading() Reading
	// Step lets one step pass at the present load, and then moves the load as near the set point
	// as the equipment allows. Unless steered, it moves as it would with no bid. It returns the new reading.
	Step(setpointKW float64, steered bool) Reading
	// Totals returns the sums since Start.
	Totals() Totals
	// Outlook foresees a coming hour from the present state, and from no random event that has yet to happen.
	Outlook(wait Wait) Outlook
	// Save returns the state, as finite numbers.
	Save() []float64
}

// Reading is a plant as a step begins.
type Reading struct {
	// LoadKW holds throughout the step. It is negative for power given.
	LoadKW float64
	// LowKW and HighKW bound the next step's load, whatever the set point.
	LowKW, HighKW float64
	// StoredKWh is the electric energy that is held as charge, heat or cold, from any fixed datum.
	StoredKWh float64
}

// Totals are a plant's sums over some steps.
type Totals struct {
	// UsedKWh has been put to use or lost. Energy is conserved: the energy drawn is this plus the rise in StoredKWh.
	UsedKWh float64
	// WearUSD is paid by the owner, and DiscomfortUSD borne by the occupants.
	WearUSD, DiscomfortUSD float64
	// Starts counts those of all units.
	Starts float64
	// OutsideComfortH is the share of zones outside their comfort band, times the hours.
	OutsideComfortH float64
}

// Wait is the time from a bid's gate to its hour.
type Wait struct {
	Hours float64
	// Steered says that reserve is sold meanwhile, around a base point that is ExtraKW above the outlook's BaseKW.
	Steered bool
	ExtraKW float64
}

// Outlook is what a plant expects of an hour.
type Outlook struct {
	// UsualKW is its mean load if it is left alone.
	UsualKW float64
	// BaseKW is the mean load to sell reserve around: the one that would keep its stored energy on course.
	BaseKW float64
	// RestoreKW, added to that, would bring its stored energy back towards the middle. The host adds what there is room for.
	RestoreKW float64
	// LowKW and HighKW are the loads that it can reach for minutes on end. BaseKW lies between them.
	LowKW, HighKW float64
}

// hugeKW bounds every figure of a plant.
const hugeKW = 1e15

// Validate reports the first way in which the equipment breaks its contract.
func (e Equipment) Validate() error {
	switch {
	case !(e.PeakKW > 0 && e.PeakKW < hugeKW):
		return fmt.Errorf("the equipment's peak is %v kW, but must be a finite number above zero", e.PeakKW)
	case !(min(e.ResponseSeconds, e.MoveUSDPerMWh) >= 0 && max(e.ResponseSeconds, e.MoveUSDPerMWh) < hugeKW) || e.Units < 0:
		return fmt.Errorf("the equipment has a response of %v s, a cost of %v $/MWh and %d units; each must be a finite number, zero or more",
			e.ResponseSeconds, e.MoveUSDPerMWh, e.Units)
	case e.CycleHours != 0 && e.CycleHours != 24 && e.CycleHours != 168:
		return fmt.Errorf("the equipment's cycle is %d hours, but must be 0, 24 or 168", e.CycleHours)
	}
	return nil
}

// Validate reports the first way in which the outlook breaks its contract.
func (o Outlook) Validate() error {
	if !allWithin(-hugeKW, hugeKW, o.UsualKW, o.BaseKW, o.RestoreKW, o.LowKW, o.HighKW) || o.BaseKW < o.LowKW || o.BaseKW > o.HighKW {
		return fmt.Errorf("the outlook is %+v; each figure must be finite, and BaseKW lie from LowKW to HighKW", o)
	}
	return nil
}

func allWithin(low, high float64, values ...float64) bool {
	for _, x := range values {
		if !(x >= low && x <= high) {
			return false
		}
	}
	return true
}
