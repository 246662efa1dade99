package host

import (
	"context"

	"github.com/regbid/regbid/host/internal/scaffold"
	"github.com/regbid/regbid/sdk"
)

// PluginScaffoldRequest says what plugin to write.
type PluginScaffoldRequest struct {
	// Kind may also be "dispatched", for an appliance class that is told what to draw.
	Kind sdk.Kind
	// Dir must be new or empty. The plugin is named after it.
	Dir string
	// Language is "go" or "python".
	Language string
	// Checkout is a copy of regbid's source to build a Go plugin against. If it is empty, one is looked for.
	Checkout string
}

// PluginScaffold says what was written.
type PluginScaffold struct {
	Name string `json:"name"`
	// Source is the file to edit, in the request's Dir.
	Source string `json:"source"`
	// Steps are the commands that lead from there to a ranking.
	Steps []string `json:"steps"`
	// Notes say what was assumed, or what the author must see to.
	Notes []string `json:"notes,omitempty"`
}

// ScaffoldPlugin writes a small working plugin, with a test and a scenario that uses it.
func ScaffoldPlugin(ctx context.Context, request PluginScaffoldRequest) (PluginScaffold, error) {
	result, err := scaffold.Write(ctx, scaffold.Request(request))
	return PluginScaffold(result), err
}
