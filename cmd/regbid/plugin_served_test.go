//go:build unix

package main

import (
	"database/sql"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

func TestServedPlugins(t *testing.T) {
	t.Parallel()
	program := buildPlugin(t, t.TempDir(), "./testdata/plugin")
	newUser := func(t *testing.T) pluginUser {
		u := newPluginUser(t)
		u.write("served.toml", servedScenario(program, servedFinite)+fmt.Sprintf("[solver]\nplugin = 'continuous'\npath = %q\n", program)+onePluginBid)
		return u
	}
	u := newUser(t)
	u.write("builtin.toml", servedScenario("", servedFinite)+onePluginBid)
	want := u.rank("builtin.toml")

	t.Run("one process gives the figures of the built-ins", func(t *testing.T) {
		u := newUser(t)
		if got := u.rank("served.toml"); got != want {
			t.Errorf("served:\n%s\nin process:\n%s", got, want)
		}
		wantOnePluginEnded(u, 0)
	})
	t.Run("a dispatched class gives the figures of the built-in", func(t *testing.T) {
		u := newUser(t)
		const battery = "[market]\nrules = 'pjm'\n[bids]\nreserve_kw = [200]\n[[appliance]]\nplugin = 'battery'\npower_kw = 250\nenergy_kwh = 100\nround_trip = 0.88\n"
		u.write("builtin.toml", battery)
		u.write("served.toml", battery+fmt.Sprintf("path = %q\n", program))
		if got, want := u.rank("served.toml"), u.rank("builtin.toml"); got != want {
			t.Errorf("served:\n%s\nin process:\n%s", got, want)
		}
		wantOnePluginEnded(u, 0)
	})
	t.Run("faults", func(t *testing.T) { testPluginFaults(t, newUser(t), program, want) })
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGKILL} {
		t.Run("the host gets "+signal.String(), func(t *testing.T) { testSignalledHost(t, newUser(t), signal) })
	}
}

// All faults meet one store, which must then give the right figures.
func testPluginFaults(t *testing.T, u pluginUser, program, want string) {
	faults := map[string]string{"solver crash": "exit status 3", "appliance hang": "no answer", "signal flood": "printed more than"}
	for _, kind := range []string{"signal", "utility", "appliance", "solver"} {
		faults[kind+" nan"], faults[kind+" negative"], faults[kind+" short"] = "NaN", "-2", "regbid: "
	}
	for fault, cause := range faults {
		faulty := u.with("REGBID_PLUGIN_FAULT=" + fault)
		if fault == "appliance hang" {
			faulty = faulty.with("REGBID_PLUGIN_TIMEOUT=2s")
		}
		kind, _, _ := strings.Cut(fault, " ")
		faulty.fail(pluginRankArgs("served.toml"), "the "+kind+" plugin", program, cause, "the plugin's own words")
		wantOnePluginEnded(u, 0)
	}
	db, err := sql.Open("sqlite", filepath.Join(u.dir, defaultStore))
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	var state string
	if err := db.QueryRow("PRAGMA integrity_check").Scan(&state); state != "ok" {
		t.Errorf("the store is %q: %v", state, err)
	}
	if got := u.rank("served.toml"); got != want {
		t.Errorf("after the faults:\n%s\nin a fresh store:\n%s", got, want)
	}
}

func testSignalledHost(t *testing.T, u pluginUser, signal syscall.Signal) {
	host := u.with("REGBID_PLUGIN_FAULT=appliance hang").command(pluginRankArgs("served.toml")...)
	var stderr strings.Builder
	host.Stderr = &stderr
	if err := host.Start(); err != nil {
		t.Fatal(err)
	}
	if !holdsWithin(30*time.Second, func() bool { _, err := os.Stat(filepath.Join(u.dir, "starts.hung")); return err == nil }) {
		t.Error("the plugin was never called")
	}
	_ = host.Process.Signal(signal)
	_ = host.Wait()
	if signal == syscall.SIGINT && !strings.Contains(stderr.String(), "interrupted") {
		t.Errorf("the host said %q", stderr.String())
	}
	wantOnePluginEnded(u, 10*time.Second)
}

// wantOnePluginEnded checks that the plugin started once since the last look, and has ended.
func wantOnePluginEnded(u pluginUser, patience time.Duration) {
	u.t.Helper()
	starts := u.read("starts")
	u.write("starts", "")
	pid, err := strconv.Atoi(strings.TrimSpace(starts))
	if err != nil {
		u.t.Fatalf("the plugin's starts were %q, want one", starts)
	}
	if !holdsWithin(patience, func() bool {
		// In a container, nothing may reap an orphan.
		stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
		return syscall.Kill(pid, 0) != nil || strings.Contains(string(stat), ") Z ")
	}) {
		u.t.Errorf("the plugin's process %d is left", pid)
	}
}

func holdsWithin(patience time.Duration, condition func() bool) bool {
	for deadline := time.Now().Add(patience); !condition(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			return false
		}
	}
	return true
}
