package registry

import (
	"context"
	"fmt"
	"strings"

	"github.com/regbid/regbid/sdk/client"
)

// program is one plugin process, or the reason why it did not start.
type program struct {
	cancel context.CancelFunc
	// The other fields are set when ready is closed.
	ready   chan struct{}
	running *client.Program
	entries []Entry
	err     error
}

// run returns a program's components, and starts it if nobody has. A program
// that does not match the pin is not started.
func (r *Registry) run(ctx context.Context, l launch, pin string) ([]Entry, error) {
	if pin != "" {
		digest, err := fileDigest(l.source)
		if err != nil {
			return nil, err
		}
		if err := checkPin(l.source, digest, pin); err != nil {
			return nil, err
		}
	}
	p, err := r.program(l)
	if err != nil {
		return nil, err
	}
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case <-p.ready:
	}
	if p.err != nil {
		return nil, p.err
	}
	// The file may have been another when the program started.
	if err := checkPin(l.source, p.entries[0].SHA256, pin); err != nil {
		return nil, err
	}
	return p.entries, nil
}

func (r *Registry) program(l launch) (*program, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.isClosed {
		return nil, errClosed
	}
	key := strings.Join(l.command, "\x00")
	if len(l.command) > 1 {
		key += "\x00" + l.dir // Arguments may be relative paths.
	}
	if r.programs[key] == nil {
		// Others may come to need the program, so only Close cancels its start.
		ctx, cancel := context.WithCancel(context.Background())
		p := &program{cancel: cancel, ready: make(chan struct{})}
		r.programs[key] = p
		go func() {
			defer close(p.ready)
			p.err = p.start(ctx, l, r.options)
		}()
	}
	return r.programs[key], nil
}

func (p *program) start(ctx context.Context, l launch, options Options) error {
	identity, err := newIdentity(l)
	if err != nil {
		return err
	}
	p.running, err = client.Start(ctx, client.Options{
		Command: l.command, Name: l.source, Dir: l.dir, StartTimeout: options.StartTimeout, CallTimeout: options.CallTimeout,
	})
	if err != nil {
		return fmt.Errorf("the plugin %w", err)
	}
	checksum, err := identity.checksum(p.running.CodeFiles())
	if err != nil {
		return fmt.Errorf("the plugin %w", p.running.Blame(err))
	}
	for _, component := range p.running.Components() {
		p.entries = append(p.entries, Entry{
			Component: component, Source: l.source, Checksum: checksum, SHA256: identity.sourceDigest, program: p.running,
		})
	}
	return nil
}

func (p *program) close() {
	p.cancel()
	<-p.ready
	if p.running != nil {
		p.running.Close()
	}
}
