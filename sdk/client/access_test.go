//go:build unix

package client_test

import (
	"context"
	"crypto/tls"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/metadata"

	"github.com/regbid/regbid/sdk/client"
	"github.com/regbid/regbid/sdk/internal/pb"
	"github.com/regbid/regbid/sdk/internal/wire"
)

// strangerIsServed calls a plugin that the test has started, without the host's secrets.
func strangerIsServed(t *testing.T, program *client.Program) (served bool) {
	address := client.Address(program)
	dial := func(context.Context, string) (net.Conn, error) { return net.Dial(address.Network(), address.String()) }
	for _, transport := range []credentials.TransportCredentials{insecure.NewCredentials(), credentials.NewTLS(&tls.Config{InsecureSkipVerify: true})} {
		conn, err := grpc.NewClient("passthrough:///plugin", grpc.WithContextDialer(dial), grpc.WithTransportCredentials(transport))
		if err != nil {
			t.Fatal(err)
		}
		defer conn.Close()
		for _, ctx := range []context.Context{t.Context(), metadata.AppendToOutgoingContext(t.Context(), wire.TokenHeader, "wrong")} {
			for _, method := range []string{pb.Plugin_Describe_FullMethodName, "/plugin.GRPCController/Shutdown"} {
				served = served || conn.Invoke(ctx, method, &pb.Empty{}, &pb.Empty{}) == nil
			}
		}
	}
	return served
}

func pythonPlugin(t *testing.T, environmentChanges ...string) client.Options {
	const interpreter = "/usr/bin/python3"
	if err := exec.Command(interpreter, "-c", "import grpc").Run(); err != nil {
		if os.Getenv("REGBID_REQUIRE_ALL") == "1" {
			t.Fatalf("install python3-grpcio: %v", err)
		}
		t.Skip("this needs /usr/bin/python3 with gRPC: install python3-grpcio")
	}
	command := append(append([]string{"env"}, environmentChanges...), interpreter, "served.py")
	return client.Options{Command: command, Dir: filepath.Join("..", "python", "testdata")}
}

func TestOnlyItsHostMayCallAPlugin(t *testing.T) {
	client.OfferTLS(t)
	t.Run("Go", func(t *testing.T) {
		program := start(t, client.Options{})
		if strangerIsServed(t, program) {
			t.Error("a stranger was served")
		}
		newFaulty(t, program, "")
	})
	t.Run("Python on a port", func(t *testing.T) {
		program := start(t, pythonPlugin(t, "-u", "PLUGIN_UNIX_SOCKET_DIR"))
		if network := client.Address(program).Network(); network != "tcp" || strangerIsServed(t, program) {
			t.Errorf("it listens on %s, or a stranger was served", network)
		}
	})
	t.Run("one that knows of neither secret still works", func(t *testing.T) {
		if !strangerIsServed(t, start(t, pythonPlugin(t, "-u", wire.TokenKey))) {
			t.Error("the stranger's calls fail even where nothing checks them")
		}
	})
}

func TestAPythonPluginStartsWhateverTheTemporaryFolderIsCalled(t *testing.T) {
	options := pythonPlugin(t)
	parent, err := os.MkdirTemp("", "") // t.TempDir is too long for a socket.
	if err != nil {
		t.Fatal(err)
	}
	defer os.RemoveAll(parent)
	for _, name := range []string{"%41", "a:b", "a|b", "a?b#c", "a\nb", "é ['$,;&=]"} {
		dir := filepath.Join(parent, name)
		if err := os.Mkdir(dir, 0o700); err != nil {
			t.Fatal(err)
		}
		t.Setenv("TMPDIR", dir)
		start(t, options).Close()
	}
}
