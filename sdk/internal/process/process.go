// Package process runs a plugin's program for go-plugin. Unlike go-plugin's
// own runner it bounds the output, and ends everything that the program
// started, even when the host is killed.
package process

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/netip"
	"os"
	"os/exec"
	"strings"
	"sync"
	"time"
	"unicode/utf8"
)

// Process is a go-plugin runner.
type Process struct {
	cmd    *exec.Cmd
	output *Output
	// scratchDir is removed if the host is killed.
	scratchDir string
	handshake  *io.PipeReader
	exited     chan struct{}
	status     string // set before exited closes

	mu       sync.Mutex
	stop     func() // nil unless the program is running
	isKilled bool
}

// running is a program with all that it has started.
type running struct {
	kill func()
	// wait says how the program ended, as "exit status 1" or "signal: killed".
	wait func() string
}

// started describes a command that is this process's own child.
func started(cmd *exec.Cmd, killGroup func()) running {
	return running{
		kill: func() { killGroup(); _ = cmd.Process.Kill() },
		wait: func() string { _ = cmd.Wait(); return cmd.ProcessState.String() },
	}
}

// New returns a process that has not started, whose output will go to output.
func New(output *Output) *Process { return &Process{output: output, exited: make(chan struct{})} }

// Prepare says what Start will run.
func (p *Process) Prepare(cmd *exec.Cmd, scratchDir string) { p.cmd, p.scratchDir = cmd, scratchDir }

// Start starts the program.
func (p *Process) Start(context.Context) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.isKilled {
		return context.Canceled
	}
	// The program's standard input is a pipe that closes when the host ends.
	stdin, lifeline, err := os.Pipe()
	if err != nil {
		return err
	}
	defer stdin.Close()
	reader, writer := io.Pipe()
	stdout := &handshakeFilter{handshake: writer, rest: p.output}
	p.handshake, p.cmd.Stdin, p.cmd.Stdout, p.cmd.Stderr = reader, stdin, stdout, p.output
	// A child of the program may hold its pipes open after it has exited.
	p.cmd.WaitDelay = 200 * time.Millisecond
	program, err := startGuarded(p.cmd, p.scratchDir)
	if err != nil {
		_ = lifeline.Close()
		return err
	}
	p.stop = sync.OnceFunc(func() {
		program.kill()
		_ = lifeline.Close()
	})
	go func() {
		p.status = program.wait()
		p.stop()
		stdout.finish()
		close(p.exited)
	}()
	return nil
}

// Kill ends the program and its children at once, or keeps it from starting.
func (p *Process) Kill(context.Context) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.isKilled = true
	if p.stop != nil {
		p.stop()
	}
	return nil
}

// Wait returns when the program has exited and its output has been read.
func (p *Process) Wait(context.Context) error {
	<-p.exited
	return nil
}

// ExitStatus waits a while for the program to end, and says how it did.
func (p *Process) ExitStatus(patience time.Duration) (status string, hasExited bool) {
	select {
	case <-p.exited:
		return p.status, true
	case <-time.After(patience):
		return "", false
	}
}

// Stdout has the handshake line alone.
func (p *Process) Stdout() io.ReadCloser { return p.handshake }

// Stderr is empty, since [Output] has the real one.
func (p *Process) Stderr() io.ReadCloser { return io.NopCloser(strings.NewReader("")) }

// Name returns the program's path.
func (p *Process) Name() string { return p.cmd.Path }

// ID is "" unless the program has started, which is all that go-plugin reads from it.
func (p *Process) ID() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.stop == nil {
		return ""
	}
	return p.Name()
}

// Diagnose has nothing to add to the output.
func (p *Process) Diagnose(context.Context) string { return "" }

// PluginToHost accepts only an address on this machine.
func (p *Process) PluginToHost(network, address string) (string, string, error) {
	if parsed, err := netip.ParseAddrPort(address); network != "unix" && (err != nil || !parsed.Addr().IsLoopback()) {
		return "", "", fmt.Errorf("it listens on %q, which is neither a Unix socket nor a loopback address", address)
	}
	return network, address, nil
}

// HostToPlugin is never needed, as the host serves nothing.
func (p *Process) HostToPlugin(string, string) (string, string, error) {
	return "", "", errors.ErrUnsupported
}

// ScratchParent returns where to make the folder of the program's socket and
// Python's SDK. The socket's path may have about a hundred bytes, and must pass
// unchanged through the handshake line, a gRPC address and PYTHONPATH.
func ScratchParent() string {
	dir := os.TempDir()
	if os.PathSeparator != '/' {
		if cache, err := os.UserCacheDir(); err == nil && strings.ContainsRune(dir, os.PathListSeparator) {
			return cache
		}
		return dir
	}
	if len(dir) > 60 || !strings.HasPrefix(dir, "/") || strings.ContainsAny(dir, "|\r\n%?#:") || !utf8.ValidString(dir) {
		return "/tmp"
	}
	return dir
}
