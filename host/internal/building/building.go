// Package building joins the appliance classes into one building, and plays it through an hour.
//
// The signal is passed down a chain. The classes that are steered by price come first, as one link that
// follows its policy. Each dispatched class, slowest first, is then told its share of what is left undone.
package building

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/regbid/regbid/host/internal/component"
	"github.com/regbid/regbid/host/internal/registry"
	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/store"
)

// Building is safe for concurrent use.
type Building struct {
	Classes []Class
	// Chain has the indices of the dispatched classes, in the order in which they are asked.
	Chain []int
	// CycleHours is 24 or 168 if some class keeps a timetable, and otherwise 0.
	CycleHours int
	// Usual says that the baseline leaves every class alone. Otherwise it follows the energy price.
	Usual bool

	// These describe the classes that are steered by price. PeakKW bounds their A + R,
	// and LongestRunMin sets how long a simulation takes to forget its start.
	PeakKW        float64
	LongestRunMin float64
	Steady        Steady

	groups []group
	// responses keeps the planned response at each mean load.
	responses *sync.Map
	timing    Timing
	isRough   bool
}

// Timing is when things happen within an hour.
type Timing struct {
	StepSeconds, DelaySeconds float64
	// GateHours is how long before its hour a bid is due.
	GateHours float64
}

func (t Timing) stepsPerHour() int { return int(math.Round(3600 / t.StepSeconds)) }

// DelaySteps returns the delay in whole steps, as the classes that are steered by price meet it.
func (t Timing) DelaySteps() int { return int(math.Round(t.DelaySeconds / t.StepSeconds)) }

// Open makes the scenario's classes, and finds the steady states of those that are steered by price.
func Open(ctx context.Context, db *store.Store, plugins *registry.Registry, sc *scenario.Scenario) (*Building, error) {
	b := &Building{responses: new(sync.Map), timing: Timing{StepSeconds: sc.Market.StepSeconds, DelaySeconds: sc.DelaySeconds}}
	for i, named := range sc.Appliances {
		class, err := openClass(ctx, plugins, sc, named)
		if err != nil {
			return nil, err
		}
		for base, n := class.Name, 2; slices.ContainsFunc(b.Classes, func(c Class) bool { return c.Name == class.Name }); n++ {
			class.Name = fmt.Sprint(base, " ", n)
		}
		b.Classes = append(b.Classes, class)
		if class.IsDispatched() {
			b.Chain, b.CycleHours = append(b.Chain, i), max(b.CycleHours, class.Equipment.CycleHours)
			b.timing.GateHours = sc.Gates.Bid.Hours()
			continue
		}
		b.LongestRunMin = max(b.LongestRunMin, class.plan.MeanRunMin)
		b.PeakKW += cmp.Or(class.plan.PeakKW, class.plan.CapacityKW())
	}
	b.sortChain()
	b.Usual = sc.Operation == scenario.Usual || sc.Operation == "" && b.HasDispatched()
	var err error
	if b.groups, err = groupClasses(b.Classes, b.timing.StepSeconds); err != nil {
		return nil, err
	}
	b.Steady, err = b.findSteady(ctx, db, sc.Seed)
	return b, err
}

func (b *Building) sortChain() {
	slices.SortStableFunc(b.Chain, func(i, j int) int {
		first, second := b.Classes[i].Equipment, b.Classes[j].Equipment
		return cmp.Or(cmp.Compare(second.ResponseSeconds, first.ResponseSeconds), cmp.Compare(first.MoveUSDPerMWh, second.MoveUSDPerMWh))
	})
}

// Under returns the building with its dispatched classes in other conditions. The rest stay as they are.
func (b *Building) Under(ctx context.Context, conditions scenario.Conditions) (*Building, error) {
	changed := *b
	changed.Classes = slices.Clone(b.Classes)
	for _, i := range b.Chain {
		if class := &changed.Classes[i]; class.meterShare > 0 || class.followsWeather {
			for name, value := range class.following(conditions) {
				class.Plugin = class.Plugin.With(name, value)
			}
			if err := class.makeDispatched(ctx, b.timing.StepSeconds); err != nil {
				return nil, err
			}
		}
	}
	return &changed, nil
}

// Dispatched returns the building without the classes that are steered by price.
func (b *Building) Dispatched() *Building {
	part := *b
	part.groups, part.PeakKW = nil, 0
	return &part
}

// Rough returns the building as it is simulated to screen bids.
func (b *Building) Rough() *Building {
	rough := *b
	rough.isRough = true
	return &rough
}

// HasDispatched reports whether some class is told what to draw.
func (b *Building) HasDispatched() bool { return len(b.Chain) > 0 }

// HasPriced reports whether some class is steered by price.
func (b *Building) HasPriced() bool { return len(b.groups) > 0 }

// Follows reports whether some class follows the site's meter, and its weather.
func (b *Building) Follows() (meter, weather bool) {
	for i := range b.Classes {
		meter, weather = meter || b.Classes[i].meterShare > 0, weather || b.Classes[i].followsWeather
	}
	return meter, weather
}

// Timing returns when things happen within an hour.
func (b *Building) Timing() Timing { return b.timing }

// Identity returns what results are cached under.
func (b *Building) Identity() (all []component.Identity) {
	for _, class := range b.Classes {
		all = append(all, class.identity()...)
	}
	return all
}

// PricedIdentity returns what policies are cached under.
func (b *Building) PricedIdentity() (all []component.Identity) {
	for _, class := range b.Classes {
		if !class.IsDispatched() {
			all = append(all, class.identity()...)
		}
	}
	return all
}

// plansExactly reports whether the planning model is the whole truth about the classes that are steered by price.
func (b *Building) plansExactly() bool { return len(b.groups) == 1 && b.groups[0].exact }

// IsExact reports whether the planning model is the whole truth about the building and its control.
func (b *Building) IsExact() bool {
	return b.plansExactly() && !b.HasDispatched() && b.timing.DelaySteps() == 0
}

// StepsAServedClass reports whether simulating the classes that are steered by price calls another program.
func (b *Building) StepsAServedClass() bool {
	return slices.ContainsFunc(b.groups, func(g group) bool { return !g.exact && b.Classes[g.members[0]].Plugin.Entry.Checksum != "" })
}

// HasSimulatedSteady reports whether some steady states were found by simulation.
func (b *Building) HasSimulatedSteady() bool {
	return slices.ContainsFunc(b.Classes, func(c Class) bool { return !c.IsDispatched() && !c.plan.Exact && c.plan.Steady == nil })
}

// Describe returns the assumptions about the building.
func (b *Building) Describe() []string {
	var classes, notes []string
	capacityKW, names := b.PeakKW, map[string][]string{}
	for _, class := range b.Classes {
		text := class.describe()
		if len(b.Classes) > 1 {
			text = class.Label + " is " + text
		}
		classes, capacityKW = append(classes, text), capacityKW+class.Equipment.PeakKW
		for _, note := range slices.Concat(class.Plugin.Notes, class.Equipment.Notes) {
			if names[note] = append(names[note], class.Name); len(names[note]) == 1 {
				notes = append(notes, note)
			}
		}
	}
	for i, note := range notes {
		notes[i] = fmt.Sprintf("Class %s: %s.", strings.Join(names[note], " and class "), strings.TrimSuffix(note, "."))
	}
	whole := fmt.Sprintf("Building: a capacity of %.10g kW; %s.", math.Round(capacityKW*1000)/1000, strings.Join(classes, "; "))
	return slices.Concat([]string{whole}, notes, b.describeControl())
}

func (b *Building) describeControl() []string {
	text := "Control: the equipment acts on the signal at once; set [control] delay_seconds if it does not."
	if delay := b.timing.DelaySeconds; delay > 0 {
		text = fmt.Sprintf("Control: the equipment acts on the signal %g s late.", delay)
		if b.HasDispatched() {
			text += " The controller is taken to predict a dispatched class's own state over that time without error."
		}
		if b.HasPriced() {
			text += fmt.Sprintf(" Prices are set on the load predicted from a reading %g s old.", float64(b.timing.DelaySteps())*b.timing.StepSeconds)
		}
	}
	return []string{text + " Regulation is measured at the equipment, not at the site's meter."}
}

// Warnings names the likely slips in the classes' settings.
func (b *Building) Warnings() (warnings []string) {
	for _, class := range b.Classes {
		for _, warning := range slices.Concat(class.Plugin.Warnings, class.Utility.Warnings) {
			if !slices.Contains(warnings, warning) {
				warnings = append(warnings, warning)
			}
		}
	}
	return warnings
}
