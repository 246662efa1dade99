package building

import (
	"context"
	"slices"

	"github.com/regbid/regbid/host/internal/component"
	"github.com/regbid/regbid/host/internal/registry"
	"github.com/regbid/regbid/host/internal/scenario"
)

// CheckSchedule checks the unscheduled classes, then every key of the schedule
// and every building that it makes. It returns all that these depend on.
func CheckSchedule(ctx context.Context, plugins *registry.Registry, sc *scenario.Scenario) ([]component.Identity, error) {
	if len(sc.Schedule) == 0 {
		return nil, nil
	}
	var identities []component.Identity
	var dispatched []bool
	stages, final := sc.Stages()
	for i, stage := range slices.Concat([]*scenario.Scenario{sc}, stages) {
		for k, named := range stage.Appliances {
			open := bindClass
			// Settings must agree with each other only once every entry has applied.
			if i == 0 || final[i-1] {
				open = openClass
			}
			class, err := open(ctx, plugins, sc, named)
			if err != nil {
				return nil, err
			}
			if i == 0 {
				dispatched = append(dispatched, class.IsDispatched())
			} else if dispatched[k] != class.IsDispatched() {
				return nil, named.Settings.Errorf("control", "cannot change by the hour, as a class's state would be lost; set it under [[appliance]]")
			}
			identities = append(identities, class.identity()...)
		}
	}
	return identities, nil
}

// ForgetsWithinAnHour reports whether an hour at a constant price leaves the
// building in that price's steady state, to a millionth, however it began.
func (b *Building) ForgetsWithinAnHour() bool {
	const runsToForget = 14 // e⁻¹⁴ < 10⁻⁶
	return !b.HasDispatched() && runsToForget*b.LongestRunMin <= 60 && !slices.ContainsFunc(b.groups, func(g group) bool { return !g.exact })
}
