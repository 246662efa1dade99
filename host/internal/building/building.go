// Package building joins the appliance classes into one building: its steady
// state at each price, the one class that it is planned as, and its simulation.
package building

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/regbid/regbid/host/internal/component"
	"github.com/regbid/regbid/host/internal/registry"
	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/store"
)

// Building is safe for concurrent use.
type Building struct {
	Classes []Class
	// PeakKW bounds A + R.
	PeakKW float64
	// LongestRunMin sets how long a simulation takes to forget its start.
	LongestRunMin float64
	Steady        Steady

	groups      []group
	stepSeconds float64
}

// Class is one [[appliance]] table.
type Class struct {
	Label           string
	Plugin, Utility component.Bound

	appliance sdk.Appliance
	curve     sdk.Curve
	plan      sdk.Plan // at price zero
}

// Open makes the scenario's classes, and finds the building's steady states.
func Open(ctx context.Context, db *store.Store, plugins *registry.Registry, sc *scenario.Scenario) (*Building, error) {
	b := &Building{stepSeconds: sc.Market.StepSeconds}
	for _, named := range sc.Appliances {
		class, err := openClass(ctx, plugins, named, b.stepSeconds)
		if err != nil {
			return nil, err
		}
		b.Classes = append(b.Classes, class)
		b.LongestRunMin = max(b.LongestRunMin, class.plan.MeanRunMin)
		if b.PeakKW += class.plan.PeakKW; class.plan.PeakKW == 0 {
			b.PeakKW += class.plan.CapacityKW()
		}
	}
	var err error
	if b.groups, err = groupClasses(b.Classes, b.stepSeconds); err != nil {
		return nil, err
	}
	b.Steady, err = b.findSteady(ctx, db, sc.Seed)
	return b, err
}

func openClass(ctx context.Context, plugins *registry.Registry, named scenario.Appliance, stepSeconds float64) (c Class, err error) {
	c.Label = named.Label
	if c.Utility, err = component.Bind(ctx, plugins, named.Utility); err != nil {
		return c, err
	}
	if c.Plugin, err = component.Bind(ctx, plugins, named.Component); err != nil {
		return c, err
	}
	distribution, err := c.Utility.Entry.NewUtility(ctx, c.Utility.Config(stepSeconds))
	if err == nil {
		c.curve, err = sdk.Tabulate(ctx, distribution)
	}
	if err != nil {
		return c, c.Utility.Blame(err)
	}
	config := c.Plugin.Config(stepSeconds)
	config.Utility = c.curve
	if c.appliance, err = c.Plugin.Entry.NewAppliance(ctx, config); err != nil {
		return c, c.Plugin.Blame(err)
	}
	if c.plan, err = c.planAt(ctx, 0); err != nil {
		return c, err
	}
	if runSeconds := 60 * c.plan.MeanRunMin; runSeconds < stepSeconds {
		err = fmt.Errorf("an appliance runs for %.4g s, which is less than a step of %g s; shorten [market] step_seconds", runSeconds, stepSeconds)
	}
	return c, c.Plugin.Blame(err)
}

func (c *Class) planAt(ctx context.Context, priceUSDPerMWh float64) (sdk.Plan, error) {
	if c.plan.Exact {
		return c.plan, nil
	}
	plan, err := c.appliance.Plan(ctx, min(priceUSDPerMWh, c.curve.MaxUSDPerMWh))
	if err == nil {
		err = plan.Validate()
	}
	return plan, c.Plugin.Blame(err)
}

func (c *Class) identity() [2]component.Identity {
	return [2]component.Identity{c.Plugin.Identity(), c.Utility.Identity()}
}

// Identity returns what results are cached under.
func (b *Building) Identity() []component.Identity {
	var all []component.Identity
	for _, class := range b.Classes {
		identity := class.identity()
		all = append(all, identity[:]...)
	}
	return all
}

// IsExact reports whether the planning model is the whole truth about the building.
func (b *Building) IsExact() bool { return len(b.groups) == 1 && b.groups[0].exact }

// HasSimulatedSteady reports whether some steady states were found by simulation.
func (b *Building) HasSimulatedSteady() bool {
	return slices.ContainsFunc(b.Classes, func(c Class) bool { return !c.plan.Exact && c.plan.Steady == nil })
}

// Describe returns the assumptions about the building.
func (b *Building) Describe() string {
	var classes []string
	for _, class := range b.Classes {
		text := fmt.Sprintf("%s, valued as %s", class.Plugin, class.Utility)
		if len(b.Classes) > 1 {
			text = class.Label + " is " + text
		}
		classes = append(classes, text)
	}
	return fmt.Sprintf("Building: a capacity of %.10g kW; %s.", math.Round(b.PeakKW*1000)/1000, strings.Join(classes, "; "))
}
