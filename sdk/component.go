package sdk

import (
	"context"
	"errors"
	"fmt"
	"regexp"
)

// Kind is the role of a component.
type Kind string

// The four kinds of component.
const (
	KindSignal    Kind = "signal"
	KindUtility   Kind = "utility"
	KindAppliance Kind = "appliance"
	KindSolver    Kind = "solver"
)

// Component describes one plugin and makes it. Exactly one of the New
// functions is set, and it decides the kind; only an appliance class that can be
// steered either way has both NewAppliance and NewDispatched.
type Component struct {
	// Name is what a scenario's plugin key says: letters, digits, ".", "_" and "-".
	Name string
	// Version is stored with every run, and is part of the key of cached results.
	Version string
	// Summary is one line for listings.
	Summary  string
	Settings []Setting

	NewSignal    func(context.Context, Config) (SignalModel, error)
	NewUtility   func(context.Context, Config) (Distribution, error)
	NewAppliance func(context.Context, Config) (Appliance, error)
	NewSolver    func(context.Context, Config) (Solver, error)

	NewDispatched func(context.Context, Config) (Dispatched, error)
}

// IsDispatched reports whether NewDispatched makes the class. One that can be
// steered either way is dispatched when its setting "control" is "direct".
func (c Component) IsDispatched(settings Settings) bool {
	return c.NewDispatched != nil && (c.NewAppliance == nil || settings.Text("control") == "direct")
}

// Config is what a component is made from.
type Config struct {
	// Settings has been checked against the component's declarations, and
	// holds their defaults.
	Settings Settings
	// StepSeconds is the time between two signal values, and two prices.
	StepSeconds float64
	// History is the recorded signal to fit, oldest first. Only signal models
	// get it, and it is empty when the scenario names none.
	History []Segment
	// Utility is the class's distribution. Only appliance classes that are steered by price get it.
	Utility Curve
}

// Kind returns the component's kind, or "" unless exactly one New function is set.
func (c Component) Kind() Kind {
	var found Kind
	for kind, isSet := range map[Kind]bool{
		KindSignal:    c.NewSignal != nil,
		KindUtility:   c.NewUtility != nil,
		KindAppliance: c.NewAppliance != nil || c.NewDispatched != nil,
		KindSolver:    c.NewSolver != nil,
	} {
		if isSet && found != "" {
			return ""
		}
		if isSet {
			found = kind
		}
	}
	return found
}

// Validate reports the first fault in the component's description.
func (c Component) Validate() error {
	if ok, _ := regexp.MatchString(`^[A-Za-z0-9][A-Za-z0-9._-]*$`, c.Name); !ok {
		return fmt.Errorf(`the name %q must be made of letters, digits, ".", "_" and "-"`, c.Name)
	}
	if c.Version == "" {
		return errors.New("the version is empty; set one, such as 1.0.0")
	}
	if c.Kind() == "" {
		return errors.New("set exactly one of NewSignal, NewUtility, NewAppliance or NewDispatched, and NewSolver")
	}
	seen := map[string]bool{}
	for _, setting := range c.Settings {
		if seen[setting.Name] {
			return fmt.Errorf("the setting %q is declared twice", setting.Name)
		}
		seen[setting.Name] = true
		if err := setting.validate(); err != nil {
			return fmt.Errorf("the setting %q: %w", setting.Name, err)
		}
	}
	return nil
}
