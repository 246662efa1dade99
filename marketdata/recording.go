package marketdata

import (
	"iter"
	"time"

	"github.com/regbid/regbid/marketdata/internal/signals"
)

// Recording is the signal in a file. The samples of a long one wait in a
// temporary file until the Contents are closed.
type Recording struct {
	Name    string
	Step    time.Duration
	Covered []Span // in order, with a gap between each two

	signal *signals.Signal
}

func newRecording(name string, signal *signals.Signal) *Recording {
	r := &Recording{Name: name, Step: time.Duration(signal.StepMS) * time.Millisecond, signal: signal}
	for _, run := range signal.Runs {
		r.Covered = extend(r.Covered, Span{time.UnixMilli(run.StartMS).UTC(), time.UnixMilli(run.EndMS(signal.StepMS)).UTC()})
	}
	return r
}

// Segments yields the samples in order, at most an hour of them at a time.
// The caller must not change them.
func (r *Recording) Segments() iter.Seq2[Segment, error] {
	return func(yield func(Segment, error) bool) {
		for _, run := range r.signal.Runs {
			values, err := r.signal.Values(run)
			if !yield(Segment{Start: time.UnixMilli(run.StartMS).UTC(), Step: r.Step, Values: values}, err) || err != nil {
				return
			}
		}
	}
}
