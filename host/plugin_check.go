package host

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/regbid/regbid/host/internal/registry"
	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/sdktest"
)

// PluginCheckRequest says what to hold to the contract.
type PluginCheckRequest struct {
	Search PluginSearch
	// Command is a program and its arguments. A single word is a path or, if
	// there is no such file, the name of a component that the search finds.
	Command []string
	// Name, if set, picks one of the program's components.
	Name string
	// Settings go to each component that declares them.
	Settings map[string]any
	// StepSeconds is 4 if zero.
	StepSeconds float64
}

// PluginCheck is the outcome for one component.
type PluginCheck struct {
	Plugin PluginDescription
	Report sdktest.Report
	// Err is nil if every check passed. Otherwise it names the plugin and ends
	// with its output, unless the report has that.
	Err error
}

// CheckPlugin runs the conformance suite. Its error says that the suite could not be run.
func CheckPlugin(ctx context.Context, request PluginCheckRequest) ([]PluginCheck, error) {
	plugins := request.Search.open()
	defer plugins.Close()
	entries, err := entriesToCheck(ctx, plugins, request)
	if err != nil {
		return nil, err
	}
	var checks []PluginCheck
	for _, entry := range entries {
		settings := maps.Clone(request.Settings)
		// A key that no component declares stays, so that the suite suggests another.
		maps.DeleteFunc(settings, func(key string, _ any) bool {
			declares := func(e registry.Entry) bool {
				return slices.ContainsFunc(e.Settings, func(s sdk.Setting) bool { return s.Name == key })
			}
			return !declares(entry) && slices.ContainsFunc(entries, declares)
		})
		check := PluginCheck{Plugin: describePlugin(entry)}
		check.Report = sdktest.Check(ctx, entry.Component, sdktest.Options{Settings: settings, StepSeconds: request.StepSeconds})
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if failures := check.Report.Err(); failures != nil {
			check.Err = entry.Blame(failedChecks{failures})
		}
		checks = append(checks, check)
	}
	return checks, nil
}

// failedChecks does not repeat the failures, which the report lists.
type failedChecks struct{ failures error }

func (failedChecks) Error() string   { return "it did not pass every check" }
func (b failedChecks) Unwrap() error { return b.failures }

func entriesToCheck(ctx context.Context, plugins *registry.Registry, request PluginCheckRequest) ([]registry.Entry, error) {
	reference := registry.Reference{Command: request.Command}
	if len(request.Command) == 1 {
		word := request.Command[0]
		if _, err := os.Stat(word); errors.Is(err, os.ErrNotExist) && filepath.Base(word) == word {
			if entries, err := plugins.List(ctx); err != nil || len(entriesNamed(entries, word)) > 0 {
				return entriesNamed(entries, word), err
			}
		}
		reference = registry.Reference{Path: word}
	}
	entries, err := plugins.Open(ctx, reference)
	if err != nil || request.Name == "" {
		return entries, err
	}
	if named := entriesNamed(entries, request.Name); len(named) > 0 {
		return named, nil
	}
	return nil, fmt.Errorf("%s offers no component %q; leave the name out to check all that it offers", entries[0].Source, request.Name)
}

func entriesNamed(entries []registry.Entry, name string) []registry.Entry {
	return slices.DeleteFunc(slices.Clone(entries), func(e registry.Entry) bool { return e.Name != name })
}
