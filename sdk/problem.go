package sdk

import "fmt"

// MaxProblemStates is the most states that a [Problem] may have.
const MaxProblemStates = 2_000_000

// Problem is the control problem of one bid. A state is a count n of running
// appliances and a state of the signal, and a policy sets the price u in each
// so as to minimise the long-run mean, in $/h, of
//
//	g = κ·e² − C·(value(u) − s·share(u))/1000,   e = n'·r − (A + R·y)
//
// where n' is the next count and y the present signal. A table over the
// states has the entry of a window's row and a signal state at
// row·len(Signal.Values) + state.
type Problem struct {
	EnergyKW  float64 // A
	ReserveKW float64 // R
	// Penalty is κ, in $/(kW²·h).
	Penalty float64
	// ShadowUSDPerMWh is s, what energy costs the controller.
	ShadowUSDPerMWh float64
	StepSeconds     float64
	Class           Plan
	Utility         Curve
	Signal          Chain
	Window          Window
}

// Window is the range of counts that a problem keeps: First + row·Spacing for
// each of Rows rows. A step that would leave the window ends at its edge.
type Window struct {
	First, Rows int
	// Spacing is 1 for the exact transition. Above 1 the rows are a coarser
	// lattice, on which a step has the exact mean and variance.
	Spacing int
}

// Count returns the number of running appliances in a row.
func (w Window) Count(row int) float64 { return float64(w.First + row*w.Spacing) }

// States returns the length of a table over the problem's states.
func (p Problem) States() int { return p.Window.Rows * len(p.Signal.Values) }

// Validate reports the first fault that makes the problem unsolvable.
func (p Problem) Validate() error {
	for _, err := range []error{p.Class.Validate(), p.Utility.Validate(), p.Signal.Validate()} {
		if err != nil {
			return err
		}
	}
	switch w := p.Window; {
	case !(p.EnergyKW >= 0 && p.ReserveKW >= 0 && p.Penalty >= 0 && isFinite(p.EnergyKW+p.ReserveKW+p.Penalty+p.ShadowUSDPerMWh)):
		return fmt.Errorf("energy (%v kW), reserve (%v kW) and penalty (%v) must be finite and not negative",
			p.EnergyKW, p.ReserveKW, p.Penalty)
	case !(p.StepSeconds > 0 && p.StepSeconds <= 60*p.Class.MeanRunMin):
		return fmt.Errorf("the step is %v s, but must be above zero and no longer than the mean run of %.4g s; shorten the step",
			p.StepSeconds, 60*p.Class.MeanRunMin)
	case w.First < 0 || w.Rows < 3 || w.Spacing < 1:
		return fmt.Errorf("the window %+v must start at 0 or above, with at least 3 rows and a spacing of at least 1", w)
	case w.Rows > MaxProblemStates/len(p.Signal.Values):
		return fmt.Errorf("the problem has %d load levels × %d signal states, past the limit of %d states; "+
			"use fewer signal levels, a longer step or a smaller reserve", w.Rows, len(p.Signal.Values), MaxProblemStates)
	}
	return nil
}

// ValidatePrices reports whether a table has a price in [0, U_M] for each state.
func (p Problem) ValidatePrices(pricesUSDPerMWh []float64) error {
	if len(pricesUSDPerMWh) != p.States() {
		return fmt.Errorf("the price table has %d entries, but the problem has %d states", len(pricesUSDPerMWh), p.States())
	}
	for state, price := range pricesUSDPerMWh {
		if !(price >= 0 && price <= p.Utility.MaxUSDPerMWh) {
			return fmt.Errorf("the price in state %d is %v, but must lie in [0, %g] $/MWh", state, price, p.Utility.MaxUSDPerMWh)
		}
	}
	return nil
}
