package client

import (
	"context"
	"runtime"

	"github.com/hashicorp/go-plugin"

	"github.com/regbid/regbid/sdk/internal/wire"
)

// offersTLS is set where a plugin listens on a port that other users can reach,
// and not on a socket in a private folder. Every Go plugin takes up the offer.
var offersTLS = runtime.GOOS == "windows"

// dropDeclinedTLS lets the host reach a plugin that answered the offer with no
// certificate. That answer came through a pipe, so nobody else can have changed it.
func dropDeclinedTLS(config *plugin.ClientConfig) {
	if config.TLSConfig != nil && config.TLSConfig.RootCAs == nil {
		config.TLSConfig = nil
	}
}

// token goes with every call, so that a plugin without TLS can tell its host from others.
type token string

func (t token) GetRequestMetadata(context.Context, ...string) (map[string]string, error) {
	return map[string]string{wire.TokenHeader: string(t)}, nil
}

func (token) RequireTransportSecurity() bool { return false }
