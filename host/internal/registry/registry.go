// Package registry finds the component that a scenario names: among the
// built-ins, in a program that the scenario gives, or in the plugin directories.
package registry

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/xrash/smetrics"

	"github.com/regbid/regbid/sdk"
)

// Options says where components come from.
type Options struct {
	// Builtins run in this process.
	Builtins []sdk.Component
	// Dirs are the plugin directories that the user named. [UserDir] is searched after them.
	Dirs []string
	// Warnings may be nil.
	Warnings io.Writer
	// StartTimeout and CallTimeout are as in client.Options: zero leaves them to the environment.
	StartTimeout, CallTimeout time.Duration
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
	// SHA256, if not empty, is the checksum that the program, or its script, must have.
	SHA256 string
}

// Registry is safe for concurrent use. It starts each program at most once.
type Registry struct {
	options Options

	mu       sync.Mutex
	programs map[string]*program
	warned   map[string]bool
	isClosed bool
}

// New returns a registry. It starts nothing until a component is asked for.
func New(options Options) *Registry {
	return &Registry{options: options, programs: map[string]*program{}, warned: map[string]bool{}}
}

// Find returns the component that a reference names.
func (r *Registry) Find(ctx context.Context, reference Reference) (Entry, error) {
	if reference.Path != "" || len(reference.Command) > 0 {
		return r.findInProgram(ctx, reference)
	}
	if err := validatePin(reference.SHA256); err != nil {
		return Entry{}, err
	}
	builtins := r.builtins()
	if found := matching(builtins, reference); len(found) > 0 {
		if reference.SHA256 != "" {
			return Entry{}, fmt.Errorf("the %s plugin %q is built in and has no file to check; "+
				"remove sha256, or give the path of your own plugin", reference.Kind, reference.Name)
		}
		return found[0], nil
	}
	return r.findInDirs(ctx, reference, builtins)
}

// Open returns every component of the program that a reference gives by Path or Command.
func (r *Registry) Open(ctx context.Context, reference Reference) ([]Entry, error) {
	if err := validatePin(reference.SHA256); err != nil {
		return nil, err
	}
	launch, err := resolve(reference)
	if err != nil {
		return nil, err
	}
	return r.run(ctx, launch, reference.SHA256)
}

func (r *Registry) findInProgram(ctx context.Context, reference Reference) (Entry, error) {
	entries, err := r.Open(ctx, reference)
	if err != nil {
		return Entry{}, err
	}
	source, names := entries[0].Source, namesOf(entries, reference.Kind)
	if len(names) == 1 && reference.Name == "" {
		reference.Name = names[0]
	}
	reference.Name = asOffered(reference.Name, names)
	switch found := matching(entries, reference); {
	case len(found) > 0:
		return found[0], nil
	case len(names) == 0:
		return Entry{}, fmt.Errorf("%s offers no %s plugin; it offers the %s plugin %q",
			source, reference.Kind, entries[0].Kind(), entries[0].Name)
	case reference.Name == "":
		return Entry{}, fmt.Errorf("%s offers several %s plugins; set plugin to one of %s",
			source, reference.Kind, strings.Join(names, ", "))
	}
	return Entry{}, fmt.Errorf("%s offers no %s plugin %q%s", source, reference.Kind, reference.Name, suggest(reference.Name, names))
}

func (r *Registry) builtins() []Entry {
	entries := make([]Entry, len(r.options.Builtins))
	for i, component := range r.options.Builtins {
		entries[i] = Entry{Component: component, Source: "built-in"}
	}
	return entries
}

func matching(entries []Entry, reference Reference) []Entry {
	return slices.DeleteFunc(slices.Clone(entries), func(e Entry) bool {
		return e.Name != reference.Name || e.Kind() != reference.Kind
	})
}

func namesOf(entries []Entry, kind sdk.Kind) []string {
	var names []string
	for _, entry := range entries {
		if entry.Kind() == kind && !slices.Contains(names, entry.Name) {
			names = append(names, entry.Name)
		}
	}
	return names
}

// asOffered corrects the case of a name, where that leaves no doubt.
func asOffered(name string, offered []string) string {
	alike := slices.DeleteFunc(slices.Clone(offered), func(other string) bool { return !strings.EqualFold(other, name) })
	if len(alike) != 1 {
		return name
	}
	return alike[0]
}

func suggest(unknown string, names []string) string {
	if len(names) == 0 {
		return ""
	}
	distance := func(name string) int { return smetrics.WagnerFischer(unknown, name, 1, 1, 2) }
	nearest := slices.MinFunc(names, func(a, b string) int { return distance(a) - distance(b) })
	return fmt.Sprintf("; did you mean %q? The choices are %s", nearest, strings.Join(names, ", "))
}

// warn says each thing once.
func (r *Registry) warn(message string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.options.Warnings != nil && !r.warned[message] {
		r.warned[message] = true
		fmt.Fprintf(r.options.Warnings, "warning: %s\n", message)
	}
}

var errClosed = errors.New("the plugins have been closed")

// Close stops whatever the registry started.
func (r *Registry) Close() error {
	r.mu.Lock()
	r.isClosed = true
	programs := r.programs
	r.mu.Unlock()
	var stopping sync.WaitGroup
	for _, p := range programs {
		stopping.Go(p.close)
	}
	stopping.Wait()
	return nil
}
