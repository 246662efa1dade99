package store

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"iter"
	"math"
	"time"

	"github.com/regbid/regbid/marketdata"
)

// signalToStore is a Signal or a Recording.
type signalToStore struct {
	name     string
	segments iter.Seq2[marketdata.Segment, error]
}

func (in *importer) signals() []signalToStore {
	var all []signalToStore
	for _, signal := range in.Signals {
		all = append(all, signalToStore{signal.Name, func(yield func(marketdata.Segment, error) bool) {
			for _, segment := range signal.Segments {
				if !yield(segment, nil) {
					return
				}
			}
		}})
	}
	if in.Recording != nil {
		all = append(all, signalToStore{in.Recording.Name, in.Recording.Segments()})
	}
	return all
}

func (in *importer) compareSignal(ctx context.Context, signal signalToStore) (Changes, error) {
	var changes Changes
	if signal.name == "" {
		return changes, errors.New("it has no name")
	}
	storedStep, err := signalStep(ctx, in.tx, signal.name)
	if err != nil {
		return changes, err
	}
	previous := marketdata.Segment{Start: time.Unix(0, 0), Step: storedStep}
	for segment, err := range signal.segments {
		if err = cmp.Or(err, ctx.Err(), checkSegment(segment, previous)); err != nil {
			return changes, err
		}
		if changes.Added += len(segment.Values); storedStep != 0 {
			if err := in.compareSamples(ctx, signal.name, segment, &changes); err != nil {
				return changes, err
			}
		}
		previous = segment
	}
	return changes, nil
}

func (in *importer) storeSignal(ctx context.Context, signal signalToStore) error {
	insert, err := in.tx.PrepareContext(ctx, `INSERT INTO signal_blocks
		(signal, start_unix_ms, end_unix_ms, step_ms, import_id, sha256, samples) VALUES (?, ?, ?, ?, ?, ?, ?)`)
	if err != nil {
		return err
	}
	defer insert.Close()
	var encoded []byte
	for segment, err := range signal.segments {
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		for _, hour := range splitByHour(segment) {
			encoded = appendEncoded(encoded[:0], hour.Values)
			sum := sha256.Sum256(encoded)
			_, err := insert.Exec(signal.name, hour.Start.UnixMilli(), hour.End().UnixMilli(), hour.Step.Milliseconds(), in.id, sum[:], encoded)
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func checkSegment(segment, previous marketdata.Segment) error {
	switch {
	case segment.Step <= 0 || segment.Step > time.Hour || segment.Step%time.Millisecond != 0:
		return fmt.Errorf("its step of %v must be whole milliseconds, and at most an hour", segment.Step)
	case previous.Step != 0 && segment.Step != previous.Step:
		return fmt.Errorf("it has a step of %v already, and these samples have %v: give them another name", previous.Step, segment.Step)
	case segment.Start.Before(previous.End()):
		return fmt.Errorf("the segment at %v is out of order, overlaps the one before, or lies before 1970", segment.Start)
	}
	for _, value := range segment.Values {
		if math.IsNaN(value) || math.IsInf(value, 0) {
			return fmt.Errorf("the segment at %v holds %v", segment.Start, value)
		}
	}
	return nil
}

// splitByHour cuts a segment so that the samples of each part start in one UTC hour.
func splitByHour(rest marketdata.Segment) []marketdata.Segment {
	var hours []marketdata.Segment
	for len(rest.Values) > 0 {
		left := rest.Start.Truncate(time.Hour).Add(time.Hour).Sub(rest.Start)
		n := min(int((left+rest.Step-1)/rest.Step), len(rest.Values))
		hour := marketdata.Segment{Start: rest.Start, Step: rest.Step, Values: rest.Values[:n]}
		hours = append(hours, hour)
		rest.Start, rest.Values = hour.End(), rest.Values[n:]
	}
	return hours
}

// compareSamples moves the samples that meet stored ones out of changes.Added.
func (in *importer) compareSamples(ctx context.Context, name string, segment marketdata.Segment, changes *Changes) error {
	startMS := segment.Start.UnixMilli()
	pieces, err := signalPieces(ctx, in.tx, name, startMS, segment.End().UnixMilli())
	if err != nil {
		return err
	}
	for _, p := range pieces {
		sameKind, err := in.sameKind(p.importID)
		if err != nil {
			return err
		}
		encoded, err := p.samples(ctx, in.tx)
		if err != nil {
			return err
		}
		first, sameTimes := (p.fromMS-startMS)/p.stepMS, (p.fromMS-startMS)%p.stepMS == 0
		for i, old := range appendDecoded(nil, encoded) {
			changes.Added--
			if sameKind && sameTimes && old == segment.Values[int(first)+i] {
				changes.Unchanged++
			} else {
				changes.Replaced++
			}
		}
	}
	return nil
}
