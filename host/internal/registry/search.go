package registry

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"
)

// UserDir returns the user's own plugin directory, or "" if there is no home.
func UserDir() string {
	dir, err := os.UserConfigDir()
	if err != nil || !filepath.IsAbs(dir) {
		return ""
	}
	return filepath.Join(dir, "regbid", "plugins")
}

// dirs returns the directories in the order of search.
func (r *Registry) dirs() []string {
	named := slices.Clone(r.options.Dirs)
	if _, err := os.Stat(UserDir()); err == nil {
		named = append(named, UserDir())
	}
	var dirs []string
	for _, dir := range named {
		if absolute, err := filepath.Abs(dir); err == nil && dir != "" && !slices.Contains(dirs, absolute) {
			dirs = append(dirs, absolute)
		}
	}
	return dirs
}

// survey is what one directory holds.
type survey struct {
	entries []Entry
	// faults are plugins that did not start, and passed are programs that were not run.
	faults, passed []error
}

// survey starts the plugins in a directory, side by side. With a pin, it starts only a file that matches.
func (r *Registry) survey(ctx context.Context, dir, pin string) (survey, error) {
	plugins, others, err := candidates(dir, 1)
	if err != nil {
		return survey{faults: []error{err}}, nil
	}
	entries, faults := make([][]Entry, len(plugins)), make([]error, len(plugins))
	var starting sync.WaitGroup
	for i, path := range plugins {
		starting.Go(func() { entries[i], faults[i] = r.Open(ctx, Reference{Path: path, SHA256: pin}) })
	}
	starting.Wait()
	s := survey{entries: slices.Concat(entries...), faults: slices.DeleteFunc(faults, func(err error) bool { return err == nil })}
	for _, path := range others {
		s.passed = append(s.passed, fmt.Errorf("%q was not run, as it does not look like a plugin; "+
			"if it is one, start its name with %s", path, namePrefix))
	}
	return s, ctx.Err()
}

func (r *Registry) findInDirs(ctx context.Context, reference Reference, known []Entry) (Entry, error) {
	var faults, passed []error
	for _, dir := range r.dirs() {
		s, err := r.survey(ctx, dir, reference.SHA256)
		if err != nil {
			return Entry{}, err
		}
		known, faults, passed = append(known, s.entries...), append(faults, s.faults...), append(passed, s.passed...)
		found := matching(s.entries, reference)
		if len(found) == 0 {
			continue
		}
		if i := slices.IndexFunc(found, func(e Entry) bool { return e.Checksum != found[0].Checksum }); i >= 0 {
			return Entry{}, fmt.Errorf("both %s and %s offer the %s plugin %q; remove one, or choose one with path",
				found[0].Source, found[i].Source, reference.Kind, reference.Name)
		}
		// One that failed may be the one that the user meant. With a pin there is no doubt.
		if reference.SHA256 == "" {
			r.warnOf(faults)
		}
		return found[0], nil
	}
	if name := asOffered(reference.Name, namesOf(known, reference.Kind)); name != reference.Name {
		reference.Name = name
		return r.Find(ctx, reference)
	}
	missing := fmt.Errorf("there is no %s plugin %q%s", reference.Kind, reference.Name, suggest(reference.Name, namesOf(known, reference.Kind)))
	return Entry{}, errors.Join(slices.Concat([]error{missing}, faults, passed[:min(len(passed), 5)])...)
}

// List returns every component: the built-ins, then those in the plugin
// directories. It warns of a plugin that does not start, or that another hides.
func (r *Registry) List(ctx context.Context) ([]Entry, error) {
	entries := r.builtins()
	for _, dir := range r.dirs() {
		s, err := r.survey(ctx, dir, "")
		if err != nil {
			return nil, err
		}
		r.warnOf(slices.Concat(s.faults, s.passed))
		for _, entry := range s.entries {
			earlier := matching(entries, Reference{Kind: entry.Kind(), Name: entry.Name})
			if len(earlier) == 0 {
				entries = append(entries, entry)
			} else if earlier[0].Checksum != entry.Checksum {
				r.warn(fmt.Sprintf("the %s plugin %q of %s has the name of another (%s); rename it, or choose it with path",
					entry.Kind(), entry.Name, entry.Source, earlier[0].Source))
			}
		}
	}
	return entries, nil
}

func (r *Registry) warnOf(faults []error) {
	for _, fault := range faults {
		r.warn(fault.Error())
	}
}
