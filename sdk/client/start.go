package client

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/go-plugin"
	"github.com/hashicorp/go-plugin/runner"
	"google.golang.org/grpc"

	"github.com/regbid/regbid/sdk/internal/pb"
	"github.com/regbid/regbid/sdk/internal/process"
	"github.com/regbid/regbid/sdk/internal/wire"
	"github.com/regbid/regbid/sdk/python"
)

func (p *Program) start(ctx context.Context) error {
	ctx, cancel := context.WithTimeoutCause(ctx, p.options.StartTimeout, fmt.Errorf(
		"it did not start serving within %v; see that it calls the SDK's serve function, or raise %s",
		p.options.StartTimeout, startTimeoutVariable))
	defer cancel()
	defer context.AfterFunc(ctx, func() { p.kill(context.Cause(ctx)) })()

	config := p.pluginConfig()
	p.plugin = plugin.NewClient(config)
	if _, err := p.plugin.Start(); err != nil {
		return p.explainStart(err)
	}
	dropDeclinedTLS(config)
	protocol, err := p.plugin.Client()
	if err != nil {
		return fmt.Errorf("cannot connect to it: %w", err)
	}
	service, err := protocol.Dispense(wire.ServiceName)
	if err != nil {
		return err
	}
	p.service = service.(pb.PluginClient)
	description, err := p.service.Describe(p.life, &pb.Empty{})
	if err != nil {
		return p.explainCall("Describe", err, nil)
	}
	return p.adopt(description)
}

func (p *Program) pluginConfig() *plugin.ClientConfig {
	return &plugin.ClientConfig{
		HandshakeConfig:  wire.Handshake(),
		Plugins:          wire.PluginSet(nil),
		AllowedProtocols: []plugin.Protocol{plugin.ProtocolGRPC},
		RunnerFunc:       p.prepare,
		SkipHostEnv:      true,
		AutoMTLS:         offersTLS,
		StartTimeout:     2 * p.options.StartTimeout, // Ours comes first, and has the better message.
		Logger:           hclog.NewNullLogger(),
		SyncStdout:       p.output,
		SyncStderr:       p.output,
		UnixSocketConfig: &plugin.UnixSocketConfig{TempDir: process.ScratchParent()},
		GRPCDialOptions: []grpc.DialOption{
			grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(wire.MaxMessageBytes), grpc.MaxCallSendMsgSize(wire.MaxMessageBytes)),
			grpc.WithInitialWindowSize(wire.WindowBytes), grpc.WithInitialConnWindowSize(wire.WindowBytes),
			grpc.WithReadBufferSize(wire.BufferBytes), grpc.WithWriteBufferSize(wire.BufferBytes),
			grpc.WithDisableRetry(), grpc.WithPerRPCCredentials(p.token),
		},
	}
}

// prepare gets go-plugin's variables in a blank command, and a private folder for the socket.
func (p *Program) prepare(_ hclog.Logger, blank *exec.Cmd, scratchDir string) (runner.Runner, error) {
	p.scratchDir = scratchDir
	// Any program may turn out to run Python, which then needs nothing installed but gRPC.
	pythonDir := filepath.Join(scratchDir, "python")
	if err := os.CopyFS(pythonDir, python.Source()); err != nil {
		return nil, err
	}
	cmd := exec.Command(p.options.Command[0], p.options.Command[1:]...)
	cmd.Dir, cmd.Env = p.options.Dir, append(environment(pythonDir), blank.Env...)
	cmd.Env = append(cmd.Env, wire.TokenKey+"="+string(p.token))
	p.process.Prepare(cmd, scratchDir)
	return p.process, nil
}

// removeScratchDir is needed because go-plugin leaves the folder when the program never started.
func (p *Program) removeScratchDir() {
	if p.scratchDir != "" {
		_ = os.RemoveAll(p.scratchDir)
	}
}

// explainStart rewords go-plugin's errors, which have no types to tell them by.
func (p *Program) explainStart(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok && pathError.Op == "fork/exec" {
		if _, statErr := os.Stat(pathError.Path); statErr == nil && errors.Is(err, fs.ErrNotExist) {
			return errors.New("cannot run it: the interpreter that it names is missing; check its first line, which must not end in CR LF")
		}
		return fmt.Errorf("cannot run it: %w; it must be a script that starts with #!, or a program for this system", pathError.Err)
	}
	if version := regexp.MustCompile(`incompatible API version.*Plugin version: (\d+)`).FindStringSubmatch(err.Error()); version != nil {
		return fmt.Errorf("it speaks version %s of the plugin protocol, and this regbid speaks version %d; "+
			"rebuild it with this regbid's SDK, or change regbid to match", version[1], wire.Version)
	}
	if regexp.MustCompile(`exited before|Failed to read any lines`).MatchString(err.Error()) {
		status, _ := p.process.ExitStatus(exitPatience)
		if status == "exit status 0" {
			return errors.New("it ended without serving; a plugin must call the SDK's serve function")
		}
		return fmt.Errorf("it ended (%s) before it started serving", status)
	}
	return fmt.Errorf("cannot start it: %w", err)
}
