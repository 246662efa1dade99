package host

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/regbid/regbid/host/internal/component"
	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/host/internal/site"
	"github.com/regbid/regbid/host/internal/vary"
)

// explain makes one audit of the rows' own.
func (v *Varied) explain(base *scenario.Scenario, audits []Audit, warnings []string) {
	v.Audit = Audit{
		Scenario: base.Name, Seed: base.Seed, TimeZone: audits[0].TimeZone,
		Generated:   slices.ContainsFunc(audits, func(a Audit) bool { return a.Generated }),
		Plugins:     sharedBy(audits, func(a Audit) []component.Identity { return a.Plugins }),
		PriceInputs: sharedBy(audits, func(a Audit) []market.Input { return a.PriceInputs }),
		Signals:     sharedBy(audits, func(a Audit) []SignalInput { return a.Signals }),
		SiteInputs:  sharedBy(audits, func(a Audit) []site.Input { return a.SiteInputs }),
		Warnings:    slices.Concat(warnings, v.rowWarnings(audits)),
	}
	for _, path := range vary.Idle(&v.Result) {
		v.Warnings = append(v.Warnings, path+" changed no figure. It does not bear on this run, or does so only at other prices or values.")
	}
	v.Assumptions = []string{"Each row is measured against its own baseline. What it costs to buy or change equipment is not counted."}
	if v.Of != kindDay {
		v.Assumptions[0] += " Noise, where shown, is how far other random numbers move the net benefit: one standard deviation."
	}
	shared := sharedBy(audits, func(a Audit) []string { return a.Assumptions })
	for _, assumption := range audits[0].Assumptions {
		if !slices.Contains(shared, assumption) {
			assumption = fmt.Sprintf("In run %d, but not in all: %s", v.Rows[0].Run, assumption)
		}
		v.Assumptions = append(v.Assumptions, assumption)
	}
}

// rowWarnings gives each warning once, with the values that it holds for.
func (v *Varied) rowWarnings(audits []Audit) []string {
	const mostShown = 10
	warnings := sharedBy(audits, func(a Audit) []string { return a.Warnings })
	seen, shown := slices.Clone(warnings), 0
	for i, audit := range audits {
		for _, warning := range audit.Warnings {
			if slices.Contains(seen, warning) {
				continue
			}
			label, others := vary.Label(v.Keys, v.Rows[i].Values), 0
			for _, later := range audits[i+1:] {
				if slices.Contains(later.Warnings, warning) {
					others++
				}
			}
			if others > 0 {
				label += fmt.Sprintf(" (and in %d more of the runs)", others)
			}
			if seen, shown = append(seen, warning), shown+1; shown <= mostShown {
				warnings = append(warnings, "With "+label+": "+warning)
			}
		}
	}
	if shown > mostShown {
		warnings = append(warnings, fmt.Sprintf("%d more warnings are left out; `regbid runs show RUN` gives a row's own.", shown-mostShown))
	}
	return warnings
}

// sharedBy returns the items that every audit has.
func sharedBy[T any](audits []Audit, of func(Audit) []T) []T {
	shared := append([]T{}, of(audits[0])...)
	for _, audit := range audits[1:] {
		shared = slices.DeleteFunc(shared, func(item T) bool {
			return !slices.ContainsFunc(of(audit), func(other T) bool { return reflect.DeepEqual(item, other) })
		})
	}
	return shared
}
