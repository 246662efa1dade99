//go:build unix

package registry

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/regbid/regbid/sdk"
)

// TestMain lets this test binary be a plugin that offers solvers of the given names.
func TestMain(m *testing.M) {
	if len(os.Args) > 2 && os.Args[1] == "serve" {
		fmt.Fprintln(os.Stderr, "its own words")
		sdk.Serve(solvers(os.Args[2:]...)...)
	}
	m.Run()
}

func solvers(names ...string) (components []sdk.Component) {
	for _, name := range names {
		components = append(components, sdk.Component{Name: name, Version: "1",
			NewSolver: func(context.Context, sdk.Config) (sdk.Solver, error) { return nil, errors.New("no solver today") }})
	}
	return components
}

func writeFile(t *testing.T, path, text string) string {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(text), 0o700)); err != nil {
		t.Fatal(err)
	}
	return path
}

// writePlugin writes a script that serves solvers, and counts its starts.
func writePlugin(t *testing.T, dir, file, names string) string {
	executable, _ := os.Executable()
	return writeFile(t, filepath.Join(dir, file), fmt.Sprintf("#!/bin/sh\nprintf x >>\"$0.starts\"\nexec '%s' serve %s\n", executable, names))
}

func starts(plugin string) int {
	marks, _ := os.ReadFile(plugin + ".starts")
	return len(marks)
}

// open returns a registry with one built-in and a home of its own, and its warnings.
func open(t *testing.T, dirs ...string) (*Registry, *strings.Builder) {
	home, warnings := t.TempDir(), new(strings.Builder)
	t.Setenv("HOME", home)
	t.Setenv("XDG_CONFIG_HOME", home)
	r := New(Options{Builtins: solvers("inner"), Dirs: dirs, Warnings: warnings})
	t.Cleanup(func() { r.Close() })
	return r, warnings
}

func find(t *testing.T, r *Registry, reference Reference) Entry {
	t.Helper()
	reference.Kind = sdk.KindSolver
	entry, err := r.Find(t.Context(), reference)
	if err != nil {
		t.Fatal(err)
	}
	return entry
}

func refuse(t *testing.T, r *Registry, reference Reference, parts ...string) {
	t.Helper()
	reference.Kind = sdk.KindSolver
	_, err := r.Find(t.Context(), reference)
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("%+v gave the error %v, want one with %q", reference, err, part)
		}
	}
}

func TestOnlyWhatWasAskedForIsRun(t *testing.T) {
	named, current := t.TempDir(), t.TempDir()
	plugin, tool := writePlugin(t, named, "regbid-plugin-a", "a"), writePlugin(t, named, "cleanup.sh", "b")
	stray := writePlugin(t, current, "regbid-plugin-b", "b")
	t.Chdir(current)
	t.Setenv("PATH", ".:"+os.Getenv("PATH"))
	r, warnings := open(t, "", filepath.Join(named, "missing"), named)
	if find(t, r, Reference{Name: "inner"}); starts(plugin) > 0 || warnings.Len() > 0 {
		t.Errorf("a built-in set off a search: %s", warnings)
	}
	refuse(t, r, Reference{Name: "b"}, `no solver plugin "b"`, "inner, a", "cleanup.sh\" was not run", "missing")
	refuse(t, r, Reference{Command: []string{"regbid-plugin-b"}}, "not on the PATH")
	if starts(tool)+starts(stray) > 0 {
		t.Error("a program that nobody named was run")
	}
}

func TestDirectoriesAreSearchedInOrder(t *testing.T) {
	first, second := t.TempDir(), t.TempDir()
	r, warnings := open(t, first, second)
	want := map[string]string{
		"a": writePlugin(t, first, "regbid-plugin-a", "a inner twice"),
		"b": writePlugin(t, second, "folder/regbid-plugin-b", "a b"),
		"c": writePlugin(t, UserDir(), "regbid-plugin-c", "b c"),
	}
	writePlugin(t, first, "regbid-plugin-twice", "twice")
	writeFile(t, filepath.Join(first, "regbid-plugin-broken"), "#!/bin/sh\necho oh dear >&2\nexit 1\n")
	for name, source := range want {
		if got := find(t, r, Reference{Name: name}).Source; got != source {
			t.Errorf("%s came from %s, want %s", name, got, source)
		}
	}
	refuse(t, r, Reference{Name: "twice"}, "regbid-plugin-a and", "regbid-plugin-twice")
	if entries, err := r.List(t.Context()); err != nil || len(entries) != 5 {
		t.Errorf("got %d entries and %v, want inner, a, twice, b and c", len(entries), err)
	}
	if text := warnings.String(); strings.Count(text, "oh dear") != 1 || !strings.Contains(text, "name of another (built-in)") {
		t.Errorf("the warnings are\n%s", text)
	}
}

func TestAProgramStartsOnce(t *testing.T) {
	dir := t.TempDir()
	plugin := writePlugin(t, dir, "regbid-plugin-ab", "a b")
	r, _ := open(t, dir)
	var finding errgroup.Group
	for _, reference := range []Reference{
		{Name: "a"}, {Name: "b", Path: plugin}, {Name: "a", Path: "regbid-plugin-ab"}, {Name: "b", Command: []string{"./regbid-plugin-ab"}},
	} {
		reference.Kind, reference.BaseDir = sdk.KindSolver, dir
		finding.Go(func() error { _, err := r.Find(t.Context(), reference); return err })
	}
	if err := finding.Wait(); err != nil || starts(plugin) != 1 {
		t.Errorf("it started %d times, with the error %v", starts(plugin), err)
	}
	refuse(t, r, Reference{Path: plugin}, "set plugin to one of a, b")
	refuse(t, r, Reference{Path: plugin, Name: "aa"}, `did you mean "a"`)
	r.Close()
	refuse(t, r, Reference{Path: plugin}, "closed")
}

func TestABadReferenceIsExplained(t *testing.T) {
	dir := t.TempDir()
	r, _ := open(t)
	plain := writePlugin(t, dir, "plain", "a")
	if err := os.Chmod(plain, 0o600); err != nil {
		t.Fatal(err)
	}
	refuse(t, r, Reference{Path: "gone", BaseDir: dir}, filepath.Join(dir, "gone"), "does not exist")
	refuse(t, r, Reference{Path: plain}, plain, "chmod +x")
	refuse(t, r, Reference{Path: dir}, "not a file")
	refuse(t, r, Reference{Path: plain, Command: []string{plain}}, "remove one")
	refuse(t, r, Reference{Command: []string{"sh plain"}}, "each word")
	refuse(t, r, Reference{Path: plain, SHA256: "abc"}, "64 hexadecimal digits")
	refuse(t, r, Reference{Name: "inner", SHA256: strings.Repeat("0", 64)}, "built in")
}

func TestAPinIsEnforcedBeforeAnythingRuns(t *testing.T) {
	dir := t.TempDir()
	plugin := writePlugin(t, dir, "regbid-plugin-a", "a")
	text, _ := os.ReadFile(plugin)
	r, _ := open(t, dir)
	references := []Reference{{Name: "a"}, {Path: plugin}, {Command: []string{"sh", plugin}}}
	for _, reference := range references {
		reference.SHA256 = strings.Repeat("0", 64)
		refuse(t, r, reference, fmt.Sprintf("%s has the SHA-256 %x", plugin, sha256.Sum256(text)))
	}
	if starts(plugin) > 0 {
		t.Error("it ran all the same")
	}
	for _, reference := range references {
		reference.SHA256 = fmt.Sprintf("%X", sha256.Sum256(text))
		find(t, r, reference)
	}
}

func TestTheChecksumFollowsTheCodeAndNotItsPlace(t *testing.T) {
	checksum := func(names, data string, arguments ...string) string {
		dir := t.TempDir()
		writePlugin(t, dir, "script", names)
		writeFile(t, filepath.Join(dir, "data"), data)
		r, _ := open(t)
		return find(t, r, Reference{Name: "a", BaseDir: dir, Command: append([]string{"sh", "script", "--from=data"}, arguments...)}).Checksum
	}
	original := checksum("a", "1")
	if checksum("a", "1") != original {
		t.Error("a copy has another checksum")
	}
	for change, sum := range map[string]string{"script": checksum("a b", "1"), "file": checksum("a", "2"), "argument": checksum("a", "1", "-x")} {
		if sum == original {
			t.Errorf("another %s left the checksum as it was", change)
		}
	}
}

func TestBlameSaysEachThingOnce(t *testing.T) {
	plugin := writePlugin(t, t.TempDir(), "script", "a")
	r, _ := open(t)
	entry := find(t, r, Reference{Path: plugin})
	_, remote := entry.NewSolver(t.Context(), sdk.Config{})
	setting := &sdk.SettingError{Name: "x", Problem: "is wrong"}
	for _, cause := range []error{remote, setting} {
		err := entry.Blame(fmt.Errorf("wrapped: %w", entry.Blame(cause)))
		for _, part := range []string{`the solver plugin "a"`, plugin, "its own words"} {
			if strings.Count(err.Error(), part) != 1 || !errors.Is(err, cause) {
				t.Errorf("want %q once, and the cause, in %v", part, err)
			}
		}
	}
	if entry.Blame(nil) != nil || entry.Blame(context.Canceled) != context.Canceled {
		t.Error("the plugin was blamed for no fault")
	}
}
