package web

import (
	"context"
	"net/http"
	"sync"
	"time"
)

const (
	maxUploadBytes = 512 << 20
	uploadPatience = 10 * time.Minute
	// maxBodyBytes has room for the largest scenario, escaped.
	maxBodyBytes = 2 << 20
	maxUploads   = 4
	maxJobs      = 4
	// maxAnswers bounds the requests that are computed while their clients wait.
	maxAnswers = 32
)

func errTooLarge(limitBytes int64) *Problem {
	return refuse(http.StatusRequestEntityTooLarge, "the request is past the limit of %d MiB; split or zip a large file, or use `regbid import`", limitBytes>>20)
}

type slots chan struct{}

// take refuses at once when all are taken.
func (s slots) take(what string) (release func(), err error) {
	select {
	case s <- struct{}{}:
		return func() { <-s }, nil
	default:
		return nil, refuse(http.StatusTooManyRequests, "%d %s are under way, which is the limit; try again when one has ended", cap(s), what)
	}
}

// firstComers lets the first request for a building assess its bids alone, so that others find them stored and do not repeat the work.
type firstComers struct {
	mu   sync.Mutex
	done map[[32]byte]chan struct{}
}

func (f *firstComers) wait(ctx context.Context, building [32]byte) (release func()) {
	const remembered = 1000
	f.mu.Lock()
	done, isKnown := f.done[building]
	if !isKnown {
		if f.done == nil || len(f.done) >= remembered {
			f.done = map[[32]byte]chan struct{}{}
		}
		done = make(chan struct{})
		f.done[building] = done
	}
	f.mu.Unlock()
	if !isKnown {
		return func() { close(done) }
	}
	select {
	case <-done:
	case <-ctx.Done():
	}
	return func() {}
}
