package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/regbid/regbid/cmd/regbid/internal/cmdline"
)

// buildPlugin builds a package of this module into a folder, and returns the program's path.
func buildPlugin(t testing.TB, dir, pkg string) string {
	t.Helper()
	path := filepath.Join(dir, filepath.Base(pkg))
	if runtime.GOOS == "windows" {
		path += ".exe"
	}
	if output, err := exec.Command("go", "build", "-ldflags=-s", "-o", path, pkg).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return path
}

// needPluginPython skips a test unless Debian's Python has gRPC.
func needPluginPython(t *testing.T) {
	t.Helper()
	if err := exec.Command("/usr/bin/python3", "-c", "import grpc, google.protobuf").Run(); err != nil {
		if requireAll() {
			t.Fatalf("install python3-grpcio: %v", err)
		}
		t.Skip("this needs /usr/bin/python3 with gRPC: install python3-grpcio")
	}
}

// pluginUser runs the real program in a folder that is also the user's home.
type pluginUser struct {
	t   testing.TB
	dir string
	env []string
}

func newPluginUser(t testing.TB) pluginUser {
	dir := t.TempDir()
	return pluginUser{t, dir, []string{"XDG_CONFIG_HOME=" + dir, "AppData=" + dir, "REGBID_DB=", "REGBID_PLUGIN_PATH=",
		"REGBID_PLUGIN_LOG=" + filepath.Join(dir, "starts")}}
}

func (u pluginUser) with(variable string) pluginUser {
	u.env = append([]string{variable}, u.env...)
	return u
}

func (u pluginUser) command(args ...string) *exec.Cmd {
	cmd := exec.Command("regbid", args...)
	cmd.Dir, cmd.Env = u.dir, append(os.Environ(), u.env...)
	return cmd
}

func (u pluginUser) run(args ...string) string {
	u.t.Helper()
	output, err := u.command(args...).Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		u.t.Fatalf("regbid %q: %v\n%s%s", args, err, output, exit.Stderr)
	} else if err != nil {
		u.t.Fatal(err)
	}
	return string(output)
}

// fail wants the exit status 1, and each part in the output.
func (u pluginUser) fail(args []string, parts ...string) {
	u.t.Helper()
	cmd := u.command(args...)
	output, _ := cmd.CombinedOutput()
	for _, part := range parts {
		if cmd.ProcessState.ExitCode() != cmdline.ExitFailure || !strings.Contains(string(output), part) {
			u.t.Fatalf("regbid %q ended with %v, want a failure with %q:\n%s", args, cmd.ProcessState, part, output)
		}
	}
}

func (u pluginUser) read(name string) string {
	u.t.Helper()
	text, err := os.ReadFile(filepath.Join(u.dir, name))
	if err != nil {
		u.t.Fatal(err)
	}
	return string(text)
}

func (u pluginUser) write(name, text string) {
	u.t.Helper()
	if err := os.WriteFile(filepath.Join(u.dir, name), []byte(text), 0o700); err != nil {
		u.t.Fatal(err)
	}
}

func pluginRankArgs(scenario string) []string {
	return []string{"rank", "-s", scenario, "--energy-price", "40", "--reserve-price", "30", "--format", "json"}
}

// rank returns the JSON of a scenario's bids.
func (u pluginUser) rank(scenario string) string {
	u.t.Helper()
	var ranking struct{ Bids json.RawMessage }
	if err := json.Unmarshal([]byte(u.run(pluginRankArgs(scenario)...)), &ranking); err != nil || bytes.Count(ranking.Bids, []byte(`"reserve_kw"`)) < 2 {
		u.t.Fatalf("got the bids %s and %v, want the baseline and another", ranking.Bids, err)
	}
	return string(ranking.Bids)
}

const (
	servedDutyCycle = "plugin = 'duty-cycle'\npower_kw = 5\nmax_starts_per_min = 200\nmean_run_min = 1\n"
	servedFinite    = "plugin = 'finite'\npower_kw = 5\ncount = 400\nduty_cycle = 0.5\nmean_run_min = 1\n"
)

// servedScenario has its signal, utility and classes served by the program, if there is one.
func servedScenario(program string, classes ...string) string {
	path := ""
	if program != "" {
		path = fmt.Sprintf("path = %q\n", program)
	}
	text := "[market]\nrules = 'pjm'\n[signal]\nplugin = 'tdmc'\n" + path + "[utility]\nplugin = 'uniform'\nmax_usd_per_mwh = 150\n" + path
	for _, class := range classes {
		text += "[[appliance]]\n" + class + path
	}
	return text
}

const onePluginBid = "[bids]\nenergy_kw = [700]\nreserve_kw = [200]\npenalty = 0.001\n"
