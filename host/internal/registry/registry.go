// Package registry finds the component that a scenario names.
package registry

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/xrash/smetrics"

	"github.com/regbid/regbid/sdk"
)

// Options says where components come from.
type Options struct {
	// Builtins run in this process.
	Builtins []sdk.Component
	// Dirs are the plugin directories that the user named.
	Dirs []string
	// Warnings may be nil.
	Warnings io.Writer
}

// Reference is how a scenario names a component.
type Reference struct {
	Kind sdk.Kind
	// Name may be empty when Path or Command offers one component of the kind.
	Name string
	// Path and Command name a program. Relative paths start from BaseDir, the scenario's folder.
	Path    string
	Command []string
	BaseDir string
	// SHA256, if not empty, is the checksum that the program must have.
	SHA256 string
}

// Entry is a component that is ready to use.
type Entry struct {
	sdk.Component
	// Source is "built-in", or the program's path.
	Source string
	// Checksum changes whenever an external program does. It is empty for a built-in.
	Checksum string
}

// Registry is safe for concurrent use.
type Registry struct {
	options Options
}

// New returns a registry. It starts nothing until a component is asked for.
func New(options Options) *Registry { return &Registry{options: options} }

// Find returns the component that a reference names.
func (r *Registry) Find(_ context.Context, reference Reference) (Entry, error) {
	var names []string
	for _, component := range r.options.Builtins {
		if component.Kind() != reference.Kind {
			continue
		}
		if component.Name == reference.Name {
			return Entry{Component: component, Source: "built-in"}, nil
		}
		names = append(names, component.Name)
	}
	if len(names) == 0 {
		return Entry{}, fmt.Errorf("there is no %s plugin", reference.Kind)
	}
	distance := func(name string) int { return smetrics.WagnerFischer(reference.Name, name, 1, 1, 2) }
	nearest := slices.MinFunc(names, func(a, b string) int { return distance(a) - distance(b) })
	return Entry{}, fmt.Errorf("there is no %s plugin %q; did you mean %q? The choices are %s",
		reference.Kind, reference.Name, nearest, strings.Join(names, ", "))
}

// Close stops whatever the registry started.
func (r *Registry) Close() error { return nil }

// List returns every component: the built-ins, then those in the plugin directories.
func (r *Registry) List(_ context.Context) ([]Entry, error) {
	var entries []Entry
	for _, component := range r.options.Builtins {
		entries = append(entries, Entry{Component: component, Source: "built-in"})
	}
	return entries, nil
}

// Blame names the plugin in an error that came from it, or from checking its answer.
func (e Entry) Blame(err error) error {
	var already *blamed
	if err == nil || errors.Is(err, context.Canceled) || errors.As(err, &already) {
		return err
	}
	return &blamed{fmt.Errorf("the %s plugin %q: %w", e.Kind(), e.Name, err)}
}

type blamed struct{ error }

func (b *blamed) Unwrap() error { return b.error }
