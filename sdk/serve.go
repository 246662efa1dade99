package sdk

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"strings"
	"sync"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"

	"github.com/regbid/regbid/sdk/internal/wire"
)

// Serve offers the components to the regbid that started this program, and
// ends the program when regbid has finished. It is all that a plugin's main
// function needs. What the plugin prints is shown only with an error.
func Serve(components ...Component) {
	if err := validateOffer(components); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	if os.Getenv(wire.CookieKey) != wire.CookieValue {
		fmt.Fprintf(os.Stderr, "This is a plugin, which regbid starts. To test it, run: regbid plugin check %s\n", os.Args[0])
		os.Exit(1)
	}
	go exitWithHost()
	plugin.Serve(&plugin.ServeConfig{
		HandshakeConfig: wire.Handshake(),
		Plugins:         wire.PluginSet(&server{components: components}),
		Logger:          hclog.New(&hclog.LoggerOptions{Level: hclog.Error, Output: os.Stderr}),
		GRPCServer: func(options []grpc.ServerOption) *grpc.Server {
			return grpc.NewServer(append(options,
				grpc.MaxRecvMsgSize(wire.MaxMessageBytes), grpc.MaxSendMsgSize(wire.MaxMessageBytes),
				grpc.InitialWindowSize(wire.WindowBytes), grpc.InitialConnWindowSize(wire.WindowBytes),
				grpc.ReadBufferSize(wire.BufferBytes), grpc.WriteBufferSize(wire.BufferBytes),
				grpc.ChainUnaryInterceptor(keepOutput(os.Stdout, os.Stderr), reportFailure))...)
		},
	})
	os.Exit(0)
}

func validateOffer(components []Component) error {
	if len(components) == 0 {
		return errors.New("there is nothing to serve; pass sdk.Serve at least one component")
	}
	for _, component := range components {
		if err := component.Validate(); err != nil {
			return fmt.Errorf("the component %q: %w", component.Name, err)
		}
	}
	return nil
}

// exitWithHost waits on standard input, a pipe that closes however the host ends.
func exitWithHost() {
	_, _ = io.Copy(io.Discard, os.Stdin)
	os.Exit(0)
}

// keepOutput undoes go-plugin's forwarding of output over gRPC, which loses
// what a plugin prints just before it dies.
func keepOutput(stdout, stderr *os.File) grpc.UnaryServerInterceptor {
	restore := sync.OnceFunc(func() { os.Stdout, os.Stderr = stdout, stderr })
	return func(ctx context.Context, request any, _ *grpc.UnaryServerInfo, handle grpc.UnaryHandler) (any, error) {
		restore()
		return handle(ctx, request)
	}
}

// reportFailure turns a component's error or panic into a status that the host can take apart.
func reportFailure(ctx context.Context, request any, _ *grpc.UnaryServerInfo, handle grpc.UnaryHandler) (reply any, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			fmt.Fprintf(os.Stderr, "panic: %v\n%s", cause, componentFrames(string(debug.Stack())))
			err = status.Error(codes.Unknown, fmt.Sprint("panic: ", cause))
		}
	}()
	if reply, err = handle(ctx, request); err == nil {
		return reply, nil
	}
	if setting, ok := errors.AsType[*SettingError](err); ok {
		_ = grpc.SetTrailer(ctx, metadata.Pairs(wire.SettingNameTrailer, setting.Name, wire.SettingProblemTrailer, setting.Problem))
	}
	if errors.Is(err, context.Canceled) {
		return nil, status.Error(codes.Canceled, err.Error())
	}
	return nil, status.Error(codes.Unknown, err.Error())
}

// componentFrames keeps the part of a stack between the panic and the server,
// since the host shows only the last lines.
func componentFrames(stack string) string {
	if _, after, found := strings.Cut(stack, "\npanic("); found {
		stack = strings.SplitN(after, "\n", 3)[2]
	}
	stack, _, _ = strings.Cut(stack, "github.com/regbid/regbid/sdk.(*server)")
	return stack
}
