// Package plugins lists the components that are built into regbid. They
// implement the same interfaces as any other plugin.
package plugins

import (
	"slices"

	"github.com/regbid/regbid/plugins/appliance"
	"github.com/regbid/regbid/plugins/signal"
	"github.com/regbid/regbid/plugins/solver"
	"github.com/regbid/regbid/plugins/utility"
	"github.com/regbid/regbid/sdk"
)

// Builtins returns every built-in component.
func Builtins() []sdk.Component {
	return slices.Concat(
		signal.Components(),
		utility.Components(),
		appliance.Components(),
		solver.Components(),
	)
}
