package sdk

import (
	"context"
	"fmt"
)

// Appliance is one class of flexible load, steered by a broadcast price.
type Appliance interface {
	// Plan returns the duty-cycle model that best describes the class around
	// its steady state at a constant price. Policies are planned on it.
	Plan(ctx context.Context, priceUSDPerMWh float64) (Plan, error)
	// Start makes a batch of independent buildings of this class.
	Start(ctx context.Context, request StartRequest) (Fleet, error)
}

// MaxAppliances bounds the capacity of a [Plan], counted in appliances.
const MaxAppliances = 5_000_000

// Plan is an M/M/∞ model of a class: appliances start at the rate
// MaxStartsPerMin·share(u), and each runs for an exponential time.
type Plan struct {
	PowerKW         float64
	MaxStartsPerMin float64
	MeanRunMin      float64
	// Exact says that this model is the whole truth, at every price. The host
	// then computes the class's figures, and never calls Start.
	Exact bool
	// PeakKW is the most that the class can draw for minutes on end, which
	// bounds A + R. Zero means CapacityKW. The host reads it at price zero.
	PeakKW float64
	// Steady, if the class knows it exactly, is its long-run state at this
	// price. Without it the host finds that state by simulation.
	Steady *Steady
	// Units, unless zero, is how many appliances there are, and lets results say how often each starts. A class
	// that is not exact then gives its starts in [Flows] and [Steady]. The host reads it at price zero.
	Units int
}

// Steady is the long-run mean of a class at a constant price.
type Steady struct {
	LoadKW         float64
	UtilityUSDPerH float64
	// StartsPerH is over all units, and may be left out.
	StartsPerH float64
}

// CapacityKW returns C = λ_M·r/μ, the model's mean load at price zero.
func (p Plan) CapacityKW() float64 { return p.PowerKW * p.MaxStartsPerMin * p.MeanRunMin }

// Validate reports the first way in which the plan breaks its contract.
func (p Plan) Validate() error {
	if !(p.PowerKW > 0 && p.MaxStartsPerMin > 0 && p.MeanRunMin > 0 && isFinite(p.CapacityKW())) {
		return fmt.Errorf("the plan has a power of %v kW, %v starts a minute and a run of %v min; "+
			"each must be a finite number above zero", p.PowerKW, p.MaxStartsPerMin, p.MeanRunMin)
	}
	if count := p.MaxStartsPerMin * p.MeanRunMin; count > MaxAppliances {
		return fmt.Errorf("%.4g appliances could run at once, past the limit of %d; check the settings' units, "+
			"or describe fewer and larger appliances", count, MaxAppliances)
	}
	if !(p.PeakKW >= 0 && isFinite(p.PeakKW)) {
		return fmt.Errorf("the plan's peak is %v kW, but must be a finite number, zero or more", p.PeakKW)
	}
	if s := p.Steady; s != nil && !(s.LoadKW >= 0 && isFinite(s.LoadKW) && isFinite(s.UtilityUSDPerH)) {
		return fmt.Errorf("the plan's steady state is %v kW and %v $/h; both must be finite, and the load not negative",
			s.LoadKW, s.UtilityUSDPerH)
	}
	if s := p.Steady; s != nil && !(s.StartsPerH >= 0 && isFinite(s.StartsPerH)) {
		return fmt.Errorf("the plan's steady state has %v starts an hour, but must have a finite number, zero or more", s.StartsPerH)
	}
	if p.Units < 0 {
		return fmt.Errorf("the plan has %d units; give their number, or zero if it is not known", p.Units)
	}
	return nil
}

// StartRequest describes a batch of buildings.
type StartRequest struct {
	// Seeds has one entry a building. A building's course depends on its own
	// seed, state and prices alone, and not on the rest of the batch.
	Seeds []uint64
	// PriceUSDPerMWh is the constant price in whose steady state buildings begin.
	PriceUSDPerMWh float64
	// States, if not empty, has what [Fleet.Save] returned for each building,
	// which begins there instead. The settings may have changed in between.
	States [][]float64
	// Rough says that the fleet only serves to screen bids. A class may then
	// save time by an approximation that keeps its mean response and its noise.
	Rough bool
}

// Fleet is a batch of buildings, used by one goroutine at a time. Slices have
// one entry a building, and need stay valid only until the next Step.
type Fleet interface {
	// LoadKW returns what each building draws now.
	LoadKW() []float64
	// Step holds each building's price for one step.
	Step(ctx context.Context, pricesUSDPerMWh []float64) (Flows, error)
	// Save returns each building's state, without its random stream.
	Save(ctx context.Context) ([][]float64, error)
	Close() error
}

// Flows is what each building did during one step.
type Flows struct {
	// UtilityUSDPerH is the rate at which occupants gained value. Its expected
	// value given the state and price serves best, as it has less noise. Only
	// differences count, so a constant may be added.
	UtilityUSDPerH []float64
	// DemandKW may be empty. A class that credits utility when an appliance
	// starts gives here the energy that those starts commit, as a rate. It has
	// the load's long-run mean, and its noise cancels that of the utility.
	DemandKW []float64
	// OutsideComfort may be empty. It is the share of zones outside their comfort band.
	OutsideComfort []float64
	// StartsPerH may be empty. It is the rate at which units started, or its expected value, and goes with [Plan.Units].
	StartsPerH []float64
}

// Validate reports the first way in which the flows, and the loads read after
// them, break their contract for a batch of the given size.
func (f Flows) Validate(loadKW []float64, buildings int) error {
	const huge = 1e15
	if err := validateEach("load", loadKW, buildings, 0, huge); err != nil {
		return err
	}
	if err := validateEach("utility", f.UtilityUSDPerH, buildings, -huge, huge); err != nil {
		return err
	}
	if len(f.DemandKW) > 0 {
		if err := validateEach("demand", f.DemandKW, buildings, 0, huge); err != nil {
			return err
		}
	}
	if len(f.StartsPerH) > 0 {
		if err := validateEach("rate of starts", f.StartsPerH, buildings, 0, huge); err != nil {
			return err
		}
	}
	if len(f.OutsideComfort) > 0 {
		return validateEach("share outside comfort", f.OutsideComfort, buildings, 0, 1)
	}
	return nil
}

func validateEach(name string, values []float64, buildings int, low, high float64) error {
	if len(values) != buildings {
		return fmt.Errorf("the %s has %d entries for %d buildings; give one for each", name, len(values), buildings)
	}
	for building, x := range values {
		if !(x >= low && x <= high) {
			return fmt.Errorf("the %s of building %d is %v, but must lie in [%g, %g]", name, building, x, low, high)
		}
	}
	return nil
}
