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
	stages, final := sc.Stages()
	for i, stage := range slices.Concat([]*scenario.Scenario{sc}, stages) {
		for _, named := range stage.Appliances {
			for _, part := range []scenario.Component{named.Component, named.Utility} {
				bound, err := component.Bind(ctx, plugins, part)
				if err != nil {
					return nil, err
				}
				identities = append(identities, bound.Identity())
			}
			// Settings must agree with each other only once every entry has applied.
			if i == 0 || final[i-1] {
				if _, err := openClass(ctx, plugins, named, sc.Market.StepSeconds); err != nil {
					return nil, err
				}
			}
		}
	}
	return identities, nil
}

// ForgetsWithinAnHour reports whether an hour at a constant price leaves the
// building in that price's steady state, to a millionth, however it began.
func (b *Building) ForgetsWithinAnHour() bool {
	const runsToForget = 14 // e⁻¹⁴ < 10⁻⁶
	return runsToForget*b.LongestRunMin <= 60 && !slices.ContainsFunc(b.groups, func(g group) bool { return !g.exact })
}
