package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"regbid": main})
}

// realDataDir returns the folder of real ISO files, and whether it is there.
func realDataDir() (string, bool) {
	dir := os.Getenv("REGBID_TEST_DATA")
	if dir == "" {
		dir = filepath.Join("..", "..", "..", "shared", "data")
	}
	dir, err := filepath.Abs(dir)
	if err == nil {
		_, err = os.Stat(filepath.Join(dir, "expected.csv"))
	}
	return dir, err == nil
}

func requireAll() bool { return os.Getenv("REGBID_REQUIRE_ALL") == "1" }

// TestScripts runs testdata/script/*.txtar. There $DATA is the folder of real
// ISO files, [realdata] holds when it exists, and "status N PROGRAM ARGS..." is
// exec with a check of the exit status.
func TestScripts(t *testing.T) {
	t.Parallel()
	dataDir, haveData := realDataDir()
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join("testdata", "script"),
		Setup: func(env *testscript.Env) error {
			env.Setenv("DATA", dataDir)
			return nil
		},
		Condition: func(condition string) (bool, error) {
			if condition != "realdata" {
				return false, fmt.Errorf("unknown condition %q", condition)
			}
			if !haveData && requireAll() {
				return false, fmt.Errorf("the real ISO files are not in %s", dataDir)
			}
			return haveData, nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": execWithStatus},
	})
}

func execWithStatus(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: status N PROGRAM ARGS...")
	}
	want, err := strconv.Atoi(args[0])
	ts.Check(err)
	got := 0
	err = ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got, err = exit.ExitCode(), nil
	}
	ts.Check(err)
	if got != want {
		ts.Fatalf("exit status %d, want %d", got, want)
	}
}
