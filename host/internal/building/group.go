package building

import (
	"slices"

	"github.com/regbid/regbid/sdk"
)

// group is what is simulated as one fleet. Exact classes with the same power
// and run time are one M/M/∞ queue, so splitting a class changes no figure.
type group struct {
	members   []int // indices of classes
	exact     bool
	plan      sdk.Plan
	curve     sdk.Curve
	appliance sdk.Appliance
}

// shareOf returns a member's part of the group.
func (g group) shareOf(member *Class) float64 {
	return member.plan.MaxStartsPerMin / g.plan.MaxStartsPerMin
}

func groupClasses(classes []Class, stepSeconds float64) ([]group, error) {
	var groups []group
	for i, class := range classes {
		if class.IsDispatched() {
			continue
		}
		twin := slices.IndexFunc(groups, func(g group) bool {
			return g.exact && class.plan.Exact && g.plan.PowerKW == class.plan.PowerKW && g.plan.MeanRunMin == class.plan.MeanRunMin
		})
		if twin < 0 {
			groups = append(groups, group{[]int{i}, class.plan.Exact, class.plan, class.curve, class.appliance})
			continue
		}
		groups[twin].members = append(groups[twin].members, i)
		groups[twin].plan.MaxStartsPerMin += class.plan.MaxStartsPerMin
	}
	for i := range groups {
		g := &groups[i]
		if !g.exact {
			continue
		}
		var parts []weightedCurve
		for _, member := range g.members {
			parts = append(parts, weightedCurve{classes[member].curve, classes[member].plan.CapacityKW()})
		}
		g.curve = mix(parts)
		var err error
		if g.appliance, err = sdk.DutyCycle(g.plan, sdk.Config{StepSeconds: stepSeconds, Utility: g.curve}); err != nil {
			return nil, err
		}
	}
	return groups, nil
}
