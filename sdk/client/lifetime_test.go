//go:build unix

package client_test

import (
	"bufio"
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"syscall"
	"testing"
	"time"

	"github.com/regbid/regbid/sdk/client"
)

// watchedScript returns the command of a shell script that first starts a
// child. Both hold a pipe open, as does whatever else the script runs. The
// first function returns once they do, and the second once all have ended.
func watchedScript(t *testing.T, body string) (command []string, waitForStart, waitForEnd func()) {
	dir := t.TempDir()
	fifo, script := filepath.Join(dir, "fifo"), filepath.Join(dir, "script")
	children := "sleep 60 &\n"
	if runtime.GOOS == "linux" {
		// A daemon: it has left the group, lost its parent and its environment, and has a child of its own.
		children += "(setsid env -i /bin/sh -c 'sleep 60 & sleep 60' &)\n"
	}
	text := "#!/bin/sh\nexec 7>\"$1\"\nshift\n" + children + "echo my last words >&2\necho >&7\n" + body + "\n"
	if err := errors.Join(syscall.Mkfifo(fifo, 0o600), os.WriteFile(script, []byte(text), 0o600)); err != nil {
		t.Fatal(err)
	}
	started, ended := make(chan struct{}), make(chan struct{})
	go func() {
		if pipe, err := os.Open(fifo); err == nil {
			defer pipe.Close()
			_, _ = pipe.Read(make([]byte, 1))
			close(started)
			_, _ = io.Copy(io.Discard, pipe)
			close(ended)
		}
	}()
	waitFor := func(event chan struct{}, complaint string) func() {
		return func() {
			t.Helper()
			select {
			case <-event:
			case <-time.After(15 * time.Second):
				t.Fatal(complaint)
			}
		}
	}
	return append([]string{"/bin/sh", script, fifo}, self("serve")...),
		waitFor(started, "the script never ran"), waitFor(ended, "a process of the plugin is left")
}

func TestAFailedStartIsExplainedAndLeavesNoProcess(t *testing.T) {
	for body, want := range map[string]string{
		"sleep 60":       "did not start serving within 1s",
		"exit 4":         "ended (exit status 4) before it started serving",
		"kill -s KILL 0": "ended (signal: killed) before it started serving",
		"exit 0":         "must call the SDK's serve function",
		"yes":            "printed more than 16 MiB",
		`echo "1|2|unix|$PLUGIN_UNIX_SOCKET_DIR/s|grpc"; sleep 60`: "version 2 of the plugin protocol, and this regbid speaks version 1",
		`echo "1|1|unix|$PLUGIN_UNIX_SOCKET_DIR/s|grpc"; sleep 60`: "the connection to it failed",
	} {
		t.Run(want, func(t *testing.T) {
			t.Parallel()
			command, _, waitForEnd := watchedScript(t, body)
			options := client.Options{Command: command, Name: "the-script"}
			if body == "sleep 60" {
				options.StartTimeout = time.Second
			}
			_, err := client.Start(t.Context(), options)
			wantError(t, err, "the-script: ", want)
			if body != "yes" {
				wantError(t, err, "my last words")
			}
			waitForEnd()
		})
	}
}

func TestAFileThatCannotRunIsExplained(t *testing.T) {
	for text, want := range map[string]string{"#!/bin/sh\r\n": "CR LF", "plain text": "starts with #!"} {
		path := filepath.Join(t.TempDir(), "plugin")
		if err := os.WriteFile(path, []byte(text), 0o700); err != nil {
			t.Fatal(err)
		}
		_, err := client.Start(t.Context(), client.Options{Command: []string{path}})
		wantError(t, err, path, want)
	}
}

func TestCancellingAStartLeavesNoProcess(t *testing.T) {
	t.Parallel()
	command, waitForStart, waitForEnd := watchedScript(t, "sleep 60")
	ctx, cancel := context.WithCancel(t.Context())
	result := make(chan error)
	go func() { _, err := client.Start(ctx, client.Options{Command: command}); result <- err }()
	waitForStart()
	cancel()
	if err := <-result; err != context.Canceled {
		t.Errorf("got %v, want the cancellation", err)
	}
	waitForEnd()
}

func TestCloseLeavesNoProcessEvenIfThePluginIsFrozen(t *testing.T) {
	t.Parallel()
	for _, signal := range []syscall.Signal{0, syscall.SIGSTOP} {
		command, _, waitForEnd := watchedScript(t, `"$@"`)
		program := start(t, client.Options{Command: command})
		plan, err := newFaulty(t, program, "").Plan(t.Context(), 0)
		if err != nil {
			t.Fatal(err)
		}
		if err := syscall.Kill(int(plan.PowerKW), signal); err != nil { // The plan carries the plugin's process number.
			t.Fatal(err)
		}
		program.Close()
		waitForEnd()
	}
}

func TestAKilledHostLeavesNoProcessAndNoFile(t *testing.T) {
	t.Parallel()
	for _, body := range []string{`"$@"`, "sleep 60", "kill -s STOP $$"} {
		command, waitForStart, waitForEnd := watchedScript(t, body)
		scratch, err := os.MkdirTemp("", "host") // t.TempDir is too long for a socket.
		if err != nil {
			t.Fatal(err)
		}
		defer os.RemoveAll(scratch)
		host := exec.Command(self("host")[0], append([]string{"host"}, command...)...)
		host.Env = append(os.Environ(), "TMPDIR="+scratch)
		stdout, err := host.StdoutPipe()
		if err = errors.Join(err, host.Start()); err != nil {
			t.Fatal(err)
		}
		if waitForStart(); body == `"$@"` {
			if line, _ := bufio.NewReader(stdout).ReadString('\n'); line != "started\n" {
				t.Errorf("the host said %q", line)
			}
		}
		_ = host.Process.Kill()
		_ = host.Wait()
		waitForEnd()
		if left, _ := os.ReadDir(scratch); len(left) > 0 {
			t.Errorf("%s is left", left[0].Name())
		}
	}
}
