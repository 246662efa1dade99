//go:build unix

package main

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/regbid/regbid/cmd/regbid/internal/cmdline"
)

func TestCtrlCEndsWorkThatIgnoresIt(t *testing.T) {
	t.Parallel()
	silent := filepath.Join(t.TempDir(), "scenario.toml")
	if err := syscall.Mkfifo(silent, 0o600); err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	var said strings.Builder
	process := exec.CommandContext(ctx, "regbid", "rank", "-s", silent)
	if process.Stderr = &said; process.Start() != nil {
		t.Fatal("cannot start regbid")
	}
	// Opening returns once regbid is reading its scenario, which never comes.
	pipe, err := os.OpenFile(silent, os.O_WRONLY, 0)
	if err != nil {
		t.Fatal(err)
	}
	defer pipe.Close()
	process.Process.Signal(os.Interrupt)
	if process.Wait(); process.ProcessState.ExitCode() != cmdline.ExitFailure || said.String() != "regbid: interrupted\n" {
		t.Errorf("it ended with %v, and said %q", process.ProcessState, said.String())
	}
}
