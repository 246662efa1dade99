package client

import (
	"net"
	"testing"
)

// OfferTLS makes the host behave as on Windows. The test must not be parallel.
func OfferTLS(t *testing.T) {
	usual := offersTLS
	offersTLS = true
	t.Cleanup(func() { offersTLS = usual })
}

// Address returns where a running program listens.
func Address(p *Program) net.Addr {
	address, _ := p.plugin.Start()
	return address
}
