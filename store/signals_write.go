package store

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/regbid/regbid/marketdata"
)

func (in *importer) storeSignal(ctx context.Context, signal marketdata.Signal) (Changes, error) {
	var changes Changes
	if err := checkSignal(signal); err != nil || len(signal.Segments) == 0 {
		return changes, err
	}
	storedStep, err := signalStep(ctx, in.tx, signal.Name)
	if err != nil {
		return changes, err
	}
	if step := signal.Segments[0].Step; storedStep != 0 && storedStep != step {
		return changes, fmt.Errorf("it is stored with a step of %v, and this one has %v: give it another name", storedStep, step)
	}
	insert, err := in.tx.PrepareContext(ctx, `INSERT INTO signal_blocks
		(signal, start_unix_ms, end_unix_ms, step_ms, import_id, sha256, samples) VALUES (?, ?, ?, ?, ?, ?, ?)`)
	if err != nil {
		return changes, err
	}
	defer insert.Close()
	var encoded []byte
	for _, hour := range splitByHour(signal.Segments) {
		changes.Added += len(hour.Values)
		if storedStep != 0 {
			if err := in.compareSamples(ctx, signal.Name, hour, &changes); err != nil {
				return changes, err
			}
		}
		encoded = appendEncoded(encoded[:0], hour.Values)
		sum := sha256.Sum256(encoded)
		_, err := insert.ExecContext(ctx, signal.Name, hour.Start.UnixMilli(), hour.End().UnixMilli(),
			hour.Step.Milliseconds(), in.id, sum[:], encoded)
		if err != nil {
			return changes, err
		}
	}
	return changes, nil
}

func checkSignal(signal marketdata.Signal) error {
	if signal.Name == "" {
		return errors.New("it has no name")
	}
	for i, segment := range signal.Segments {
		switch {
		case segment.Step <= 0 || segment.Step > time.Hour || segment.Step%time.Millisecond != 0:
			return fmt.Errorf("its step of %v must be whole milliseconds, and at most an hour", segment.Step)
		case segment.Step != signal.Segments[0].Step:
			return fmt.Errorf("its step changes at %v", segment.Start)
		case segment.Start.Unix() < 0:
			return fmt.Errorf("it starts at %v, before 1970", segment.Start)
		case i > 0 && segment.Start.Before(signal.Segments[i-1].End()):
			return fmt.Errorf("the segment at %v is out of order or overlaps the one before", segment.Start)
		}
		for _, value := range segment.Values {
			if math.IsNaN(value) || math.IsInf(value, 0) {
				return fmt.Errorf("the segment at %v holds %v", segment.Start, value)
			}
		}
	}
	return nil
}

// splitByHour cuts segments so that the samples of each start in one UTC hour.
func splitByHour(segments []marketdata.Segment) []marketdata.Segment {
	var hours []marketdata.Segment
	for _, rest := range segments {
		for len(rest.Values) > 0 {
			left := rest.Start.Truncate(time.Hour).Add(time.Hour).Sub(rest.Start)
			n := min(int((left+rest.Step-1)/rest.Step), len(rest.Values))
			hour := marketdata.Segment{Start: rest.Start, Step: rest.Step, Values: rest.Values[:n]}
			hours = append(hours, hour)
			rest.Start, rest.Values = hour.End(), rest.Values[n:]
		}
	}
	return hours
}

// compareSamples moves the samples that meet stored ones out of changes.Added.
func (in *importer) compareSamples(ctx context.Context, name string, hour marketdata.Segment, changes *Changes) error {
	startMS := hour.Start.UnixMilli()
	pieces, err := signalPieces(ctx, in.tx, name, startMS, hour.End().UnixMilli())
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
			if sameKind && sameTimes && old == hour.Values[int(first)+i] {
				changes.Unchanged++
			} else {
				changes.Replaced++
			}
		}
	}
	return nil
}
