// Package wire has what both ends of the plugin protocol share. Package sdk
// imports it, so it cannot name that package's types.
package wire

import (
	"context"

	"github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"

	"github.com/regbid/regbid/sdk/internal/pb"
)

// The handshake. The cookie tells a plugin that regbid started it; it is no secret.
const (
	Version     = 1
	CookieKey   = "REGBID_PLUGIN_COOKIE"
	CookieValue = "regulation-reserve"
)

// The host gives a plugin a new secret in the variable TokenKey, and sends it with every call as TokenHeader.
const (
	TokenKey    = "REGBID_HOST_TOKEN"
	TokenHeader = "regbid-token"
)

const (
	// MaxMessageBytes replaces gRPC's 4 MiB, which a month of history exceeds.
	MaxMessageBytes = 1 << 30
	// WindowBytes and BufferBytes let a large table cross in few system calls,
	// without waiting for flow control.
	WindowBytes = 16 << 20
	BufferBytes = 256 << 10
)

// The trailers of a call that failed because of one setting.
const (
	SettingNameTrailer    = "regbid-setting-bin"
	SettingProblemTrailer = "regbid-problem-bin"
)

// ServiceName is the key of the one service in a [PluginSet].
const ServiceName = "regbid"

// Handshake returns go-plugin's form of the handshake.
func Handshake() plugin.HandshakeConfig {
	return plugin.HandshakeConfig{ProtocolVersion: Version, MagicCookieKey: CookieKey, MagicCookieValue: CookieValue}
}

// PluginSet binds the service to go-plugin. The host passes no server.
func PluginSet(server pb.PluginServer) plugin.PluginSet {
	return plugin.PluginSet{ServiceName: binding{server: server}}
}

type binding struct {
	plugin.NetRPCUnsupportedPlugin
	server pb.PluginServer
}

func (b binding) GRPCServer(_ *plugin.GRPCBroker, server *grpc.Server) error {
	pb.RegisterPluginServer(server, b.server)
	return nil
}

func (binding) GRPCClient(_ context.Context, _ *plugin.GRPCBroker, conn *grpc.ClientConn) (any, error) {
	return pb.NewPluginClient(conn), nil
}
