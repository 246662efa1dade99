package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/regbid/regbid/host"
)

// Each folder of testdata/frozen holds what one release wrote or promised. It is never edited.
var freeze = flag.String("freeze", "", "write regbid.db, outputs.json and names.txt into this new folder of testdata/frozen")

// frozenWrites make a store with generated data and each kind of run.
var frozenWrites = []string{
	"generate --from 2025-06-01 --to 2025-06-02",
	"generate --from 2025-06-01 --to 2025-06-02 --seed 2",
	"rank -s scenario.toml --hour 2025-06-01T15:00",
	"evaluate -s scenario.toml --energy-kw 600 --reserve-kw 300",
	"rank -s scenario.toml --day 2025-06-01",
	"calibrate -s scenario.toml",
	"backtest -s scenario.toml --from 2025-06-01T12:00 --to 2025-06-02",
}

// frozenReads, and `runs show` of each run, must give every field that they gave at the release, with the same value.
var frozenReads = []string{
	"runs", "data", "data imports", "prices --iso pjm --market rt --series energy", "prices --iso pjm --market rt --series reg_capacity",
}

// withMore adds the commands that a later release lists in a file of its folder.
func withMore(t *testing.T, lines []string, file string) []string {
	if _, err := os.Stat(file); err != nil {
		return slices.Clone(lines)
	}
	return slices.Concat(lines, slices.Collect(strings.Lines(readPage(t, file))))
}

// frozenCopy makes a copy of a release's folder the working directory.
func frozenCopy(t *testing.T, dir string) analyst {
	a := newAnalyst(t)
	if err := os.CopyFS(a.dir, os.DirFS(dir)); err != nil {
		t.Fatal(err)
	}
	t.Chdir(a.dir)
	return a
}

func (a analyst) runLine(line string) []byte {
	a.Helper()
	var args []any
	for word := range strings.FieldsSeq(line) {
		args = append(args, word)
	}
	return a.run(args...)
}

func eachRelease(t *testing.T, check func(t *testing.T, dir string)) {
	dirs, err := filepath.Glob(filepath.Join("testdata", "frozen", "*"))
	if err != nil || len(dirs) == 0 {
		t.Fatal("no frozen release: ", err)
	}
	for _, dir := range dirs {
		absolute, _ := filepath.Abs(dir)
		t.Run(filepath.Base(dir), func(t *testing.T) { check(t, absolute) })
	}
}

func TestFrozenStoresOpenWhole(t *testing.T) {
	if *freeze != "" {
		t.Run("freeze", writeRelease)
	}
	eachRelease(t, func(t *testing.T, dir string) {
		a := frozenCopy(t, dir)
		var outputs map[string]any
		if err := json.Unmarshal([]byte(readPage(t, "outputs.json")), &outputs); err != nil {
			t.Fatal(err)
		}
		for _, line := range slices.Sorted(maps.Keys(outputs)) {
			var got any
			if err := json.Unmarshal(a.runLine(line+" --format json"), &got); err != nil {
				t.Fatal(err)
			}
			wantWithin(t, line, got, outputs[line])
			if id, shows := strings.CutPrefix(line, "runs show "); shows {
				a.runLine(line)
				a.runLine("report " + id + " -o report.html")
			}
		}
		// The old scenario still runs on the old data, and the first import's prices and signal return.
		a.runLine("data remove 2")
		last := a.query("SELECT max(id) FROM runs")
		for _, line := range withMore(t, frozenWrites[2:], "more-writes.txt") {
			a.runLine(line)
		}
		// A field that is no longer written is no longer read, and old reports would show zero for it.
		const fields = "SELECT kind, key FROM runs, json_tree(detail) WHERE typeof(key) = 'text' AND runs.id "
		if lost := a.query(fmt.Sprint("SELECT count(*) FROM (", fields, "<= ", last, " EXCEPT ", fields, "> ", last, ")")); lost > 0 {
			t.Errorf("%v fields of runs.detail are gone", lost)
		}
	})
}

// wantWithin checks that got has all of want. Objects may have gained fields.
func wantWithin(t *testing.T, path string, got, want any) {
	switch want := want.(type) {
	case map[string]any:
		fields, _ := got.(map[string]any)
		for name, value := range want {
			if _, has := fields[name]; !has {
				t.Fatalf("%s has lost the field %s", path, name)
			}
			wantWithin(t, path+"."+name, fields[name], value)
		}
	case []any:
		items, _ := got.([]any)
		if len(items) != len(want) {
			t.Fatalf("%s has %d items, and had %d", path, len(items), len(want))
		}
		for i := range want {
			wantWithin(t, fmt.Sprintf("%s[%d]", path, i), items[i], want[i])
		}
	default:
		if got != want {
			t.Errorf("%s is %v, and was %v", path, got, want)
		}
	}
}

func TestFrozenPluginsRun(t *testing.T) {
	eachRelease(t, func(t *testing.T, dir string) {
		a := frozenCopy(t, dir)
		sources, _ := filepath.Glob(filepath.Join("*", "main.go"))
		for _, source := range sources {
			name := filepath.Dir(source)
			build := exec.Command("go", "build", "-o", filepath.Join(a.dir, name+".exe"), "./"+name)
			build.Dir = dir
			if output, err := build.CombinedOutput(); err != nil {
				t.Fatalf("%v: %s", err, output)
			}
			a.runLine("plugin check ./" + name + ".exe")
		}
		best := func(scenario string) host.Bid {
			return a.ranking("rank", scenario).Bids[0]
		}
		if bid := best(readPage(t, "go-plugin.toml")); bid.ReserveKW != 300 || !bid.Solver.Converged {
			t.Errorf("the Go plugins give %+v", bid)
		}
		needPluginPython(t)
		builtin := best("[signal]\nlevels = 7\n[bids]\nenergy_kw = 600\nreserve_kw = 300\npenalty = 0.002\n" + campusText)
		a.wantNear("the Python plugin's cost", best(readPage(t, "python-plugin.toml")).ExpectedCostUSD, builtin.ExpectedCostUSD, 1e-6)
		if _, err := os.Stat("dispatched"); err != nil {
			return // The first release had no dispatched classes.
		}
		inGo := best(readPage(t, "go-dispatched.toml"))
		if inGo.ReserveKW != 200 {
			t.Errorf("the dispatched Go plugin gives %+v", inGo)
		}
		a.wantNear("the dispatched Python plugin's cost", best(readPage(t, "python-dispatched.toml")).ExpectedCostUSD, inGo.ExpectedCostUSD, 1e-6)
	})
}

func TestFrozenNamesRemain(t *testing.T) {
	names := promisedNames(t)
	eachRelease(t, func(t *testing.T, dir string) {
		for name := range strings.Lines(readPage(t, filepath.Join(dir, "names.txt"))) {
			if _, found := slices.BinarySearch(names, strings.TrimSuffix(name, "\n")); !found {
				t.Errorf("gone or changed: %s", name)
			}
		}
	})
}

func writeRelease(t *testing.T) {
	dir, _ := filepath.Abs(filepath.Join("testdata", "frozen", *freeze))
	names := strings.Join(promisedNames(t), "\n") + "\n"
	a := frozenCopy(t, dir)
	if _, err := os.Stat(a.storePath()); err == nil {
		t.Fatalf("%s is frozen already; copy its scenarios and plugins to a new folder", dir)
	}
	for _, line := range withMore(t, frozenWrites, "more-writes.txt") {
		a.runLine(line)
	}
	outputs := map[string]json.RawMessage{}
	reads := withMore(t, frozenReads, "more-reads.txt")
	for id := 1; id <= int(a.query("SELECT max(id) FROM runs")); id++ {
		reads = append(reads, fmt.Sprint("runs show ", id))
	}
	for _, line := range reads {
		outputs[strings.TrimSpace(line)] = a.runLine(line + " --format json")
	}
	stored, err := os.ReadFile(a.storePath())
	if err != nil {
		t.Fatal(err)
	}
	for name, content := range map[string]string{"regbid.db": string(stored), "outputs.json": asJSON(outputs) + "\n", "names.txt": names} {
		analyst{t, dir}.write(name, content)
	}
}
