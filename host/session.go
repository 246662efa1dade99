// Package host ranks, evaluates and backtests a building's bids. It is handed
// its plugins and its store, and keeps each result as a run that can be audited.
package host

import (
	"io"
	"time"

	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/host/internal/registry"
	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/store"
)

// Options is what a session works with. Only Store is required.
type Options struct {
	Store *store.Store
	// Builtins run in this process. Other plugins are looked for in PluginDirs and the user's own plugin directory.
	Builtins   []sdk.Component
	PluginDirs []string
	// ProgramVersion is recorded with each run.
	ProgramVersion string
	Warnings       io.Writer
	// Progress may be called from several goroutines.
	Progress func(task string, done, total int)
}

// Session holds the plugin processes that its calls have started.
type Session struct {
	services       bidding.Services
	programVersion string
}

// NewSession starts no plugin until a scenario needs it.
func NewSession(options Options) *Session {
	plugins := registry.New(registry.Options{Builtins: options.Builtins, Dirs: options.PluginDirs, Warnings: options.Warnings})
	return &Session{bidding.Services{Store: options.Store, Plugins: plugins, Progress: options.Progress}, options.ProgramVersion}
}

// Close stops the session's plugins. The store stays open.
func (s *Session) Close() error { return s.services.Plugins.Close() }

// Scenario describes a building and its market.
type Scenario struct{ parsed *scenario.Scenario }

// LoadScenario reads a scenario file. An empty path gives the built-in example.
func LoadScenario(path string) (Scenario, error) {
	parsed, err := scenario.Load(path)
	return Scenario{parsed}, err
}

// Zone returns the local time of the scenario's ISO, or UTC if it names none.
func (s Scenario) Zone() *time.Location { return s.parsed.Market.Zone }

// ExampleScenario returns the text of the default example, with its comments.
func ExampleScenario() string {
	text, _ := scenario.ExampleText(scenario.DefaultExample) // It is built in.
	return text
}

// ExampleNames lists the built-in scenarios, the default first.
func ExampleNames() []string { return scenario.ExampleNames() }

// LoadExample returns a built-in scenario.
func LoadExample(name string) (Scenario, error) {
	parsed, err := scenario.Example(name)
	return Scenario{parsed}, err
}

// Text returns the scenario as it is written, with its comments.
func (s Scenario) Text() string { return s.parsed.Text }
