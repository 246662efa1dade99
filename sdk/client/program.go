// Package client is the host's end of the plugin protocol. It starts a plugin's
// program and presents what that serves as ordinary components.
package client

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/hashicorp/go-plugin"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/internal/pb"
	"github.com/regbid/regbid/sdk/internal/process"
)

const (
	defaultStartTimeout = 10 * time.Second
	defaultCallTimeout  = time.Minute
	// exitPatience is how long a program gets to exit by itself.
	exitPatience = time.Second
)

// Options says what to run.
type Options struct {
	// Command is the program and its arguments. No shell reads it.
	Command []string
	// Name stands for the program in errors. The default is Command[0].
	Name string
	// Dir is the program's working directory.
	Dir string
	// StartTimeout bounds the time until the program has described itself, and
	// CallTimeout each later call. Zero means the variable
	// REGBID_PLUGIN_START_TIMEOUT or REGBID_PLUGIN_TIMEOUT, or else 10 s and 60 s.
	StartTimeout, CallTimeout time.Duration
}

// Program is a running plugin. It is safe for concurrent use. Once it has
// crashed, hung or flooded its output, it is dead and every call says why.
type Program struct {
	options     Options
	output      *process.Output
	process     *process.Process
	plugin      *plugin.Client
	service     pb.PluginClient
	components  []sdk.Component
	codeFiles   []string
	scratchDir  string
	token       token
	life        context.Context // its cause is why the program is dead
	endLife     context.CancelCauseFunc
	closingOnce sync.Once
	atWork      workingComponents
}

// Start runs a program and asks what it offers. The context bounds the start
// alone; the program runs until Close, or until this process ends.
func Start(ctx context.Context, options Options) (*Program, error) {
	options, err := withDefaults(options)
	if err != nil {
		return nil, err
	}
	p := &Program{options: options, token: token(rand.Text())}
	p.life, p.endLife = context.WithCancelCause(context.Background())
	p.output = &process.Output{Flooded: func() {
		p.kill(fmt.Errorf("it printed more than %d MiB and was stopped; make it print less", process.MaxOutputBytes>>20))
	}}
	p.process = process.New(p.output)
	if err := p.start(ctx); err != nil {
		p.kill(err)
		p.Close()
		return nil, cmp.Or(ctx.Err(), p.Blame(context.Cause(p.life)))
	}
	return p, nil
}

// Components returns what the program offers. Their answers are passed on as
// they come, so validate them. A fleet of theirs is an [sdk.Follower].
func (p *Program) Components() []sdk.Component { return slices.Clone(p.components) }

// CodeFiles returns the files from which the program says it was loaded.
func (p *Program) CodeFiles() []string { return slices.Clone(p.codeFiles) }

// Blame adds the program's name and the end of its output to an error, unless
// it has them. The errors of the program's components have.
func (p *Program) Blame(err error) error {
	if _, isBlamed := errors.AsType[*programError](err); isBlamed || err == nil {
		return err
	}
	return &programError{name: p.options.Name, cause: err, tail: p.output.Tail()}
}

type programError struct {
	name  string
	cause error
	tail  []string
}

func (e *programError) Unwrap() error { return e.cause }

func (e *programError) Error() string {
	message := e.name + ": " + e.cause.Error()
	if len(e.tail) > 0 {
		message += "\nThe end of its stderr and stdout:\n  " + strings.Join(e.tail, "\n  ")
	}
	return message
}

// kill ends the program. The first cause given is the one that calls report.
func (p *Program) kill(cause error) {
	p.atWork.freeze()
	p.endLife(cause)
	_ = p.process.Kill(context.Background())
}

// Close ends the program, by force after a second, and waits for it.
func (p *Program) Close() {
	p.closingOnce.Do(func() {
		closed := errors.New("it has been closed")
		p.endLife(closed)
		// go-plugin's polite shutdown waits for ever on a frozen program.
		defer time.AfterFunc(exitPatience, func() { p.kill(closed) }).Stop()
		p.plugin.Kill()
		p.removeScratchDir()
	})
}
