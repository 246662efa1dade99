package client

import (
	"context"
	"fmt"
	"runtime"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/internal/pb"
	"github.com/regbid/regbid/sdk/internal/wire"
)

// object stands for something that lives in the program.
type object struct {
	*Program
	id uint64
	// of is the index of its component.
	of uint32
}

// newObject has the program forget the object once the host has, since the
// interfaces have no Close and a backtest makes many models.
func (p *Program) newObject(id uint64, of uint32) *object {
	o := &object{p, id, of}
	runtime.AddCleanup(o, func(id uint64) { go p.service.Release(p.life, &pb.Handle{Id: id}) }, id)
	return o
}

// call makes one call about an object, within the time limit.
func call[Request, Reply any](ctx context.Context, o *object, name string,
	method func(context.Context, Request, ...grpc.CallOption) (*Reply, error), request Request,
) (*Reply, error) {
	defer runtime.KeepAlive(o)
	if o.life.Err() != nil {
		return nil, o.Blame(o.withSuspects(context.Cause(o.life)))
	}
	defer o.atWork.begin(o.of)()
	callCtx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(o.life, cancel)()
	defer time.AfterFunc(o.options.CallTimeout, func() {
		// If the host was suspended, the answer may be waiting to be read.
		select {
		case <-callCtx.Done():
		case <-time.After(250 * time.Millisecond):
			o.kill(fmt.Errorf("it gave no answer to %s within %v and was stopped; if it needs longer, raise %s",
				name, o.options.CallTimeout, callTimeoutVariable))
		}
	}).Stop()

	var trailer metadata.MD
	reply, err := method(callCtx, request, grpc.Trailer(&trailer))
	switch {
	case err == nil:
		return reply, nil
	case ctx.Err() != nil:
		return nil, ctx.Err()
	}
	return nil, o.Blame(o.withSuspects(o.explainCall(name, err, trailer)))
}

func (p *Program) explainCall(name string, err error, trailer metadata.MD) error {
	failure := status.Convert(err)
	if failure.Code() == codes.Unavailable && p.life.Err() == nil {
		if exit, hasExited := p.process.ExitStatus(exitPatience); hasExited {
			p.kill(fmt.Errorf("it crashed (%s) before it answered %s", exit, name))
		} else {
			p.kill(fmt.Errorf("the connection to it failed in %s: %s", name, failure.Message()))
		}
	}
	if p.life.Err() != nil {
		return context.Cause(p.life)
	}
	remote := &remoteError{message: name + " failed: " + failure.Message()}
	setting, problem := trailer.Get(wire.SettingNameTrailer), trailer.Get(wire.SettingProblemTrailer)
	if len(setting) == 1 && len(problem) == 1 {
		remote.message, remote.kind = failure.Message(), &sdk.SettingError{Name: setting[0], Problem: problem[0]}
	} else if failure.Code() == codes.Canceled {
		remote.kind = context.Canceled
	}
	return remote
}

// remoteError is a component's own error. Its kind, if any, is there for errors.Is and errors.As.
type remoteError struct {
	message string
	kind    error
}

func (e *remoteError) Error() string { return e.message }
func (e *remoteError) Unwrap() error { return e.kind }
