package store

import (
	"context"
	"crypto/sha256"
	"database/sql"
	"encoding/hex"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/regbid/regbid/marketdata"
)

// SignalInfo describes the samples of a stored signal within a span of time.
type SignalInfo struct {
	Name      string
	Step      time.Duration
	Samples   int
	Covered   []marketdata.Span // in order, with a gap between each two
	Sources   []Source          // the imports that the samples came from, oldest first
	Generated bool              // some of the samples are made up, not an ISO's
	// Digest changes whenever a sample in the span or its time does, and does
	// not depend on the samples outside it.
	Digest string
}

// SignalNames returns the names of the stored signals, in order.
func (s *Store) SignalNames(ctx context.Context) ([]string, error) {
	names, err := signalNames(ctx, s.db)
	return names, s.explain(err)
}

func signalNames(ctx context.Context, q querier) ([]string, error) {
	return queryAll(ctx, q, scanOne[string], `SELECT DISTINCT signal FROM signal_blocks ORDER BY signal`)
}

// SignalInfo describes the samples that start in [from, to), reading only
// those of an hour that the span cuts. A zero time leaves that end open. For
// an unknown name the error is a *SignalNotFoundError.
func (s *Store) SignalInfo(ctx context.Context, name string, from, to time.Time) (SignalInfo, error) {
	var info SignalInfo
	err := s.read(ctx, func(tx *sql.Tx) error {
		step, pieces, err := findSignal(ctx, tx, name, from, to)
		if err != nil {
			return err
		}
		info = SignalInfo{Name: name, Step: step}
		for _, run := range gapFree(pieces) {
			span, samples := extent(run)
			info.Covered = append(info.Covered, span)
			info.Samples += samples
		}
		if info.Sources, err = sourcesOf(ctx, tx, pieces); err != nil {
			return err
		}
		info.Generated = slices.ContainsFunc(info.Sources, func(source Source) bool { return source.Generated })
		info.Digest, err = digestOf(ctx, tx, pieces)
		return err
	})
	return info, err
}

// SignalSegments returns the samples that start in [from, to), as they were
// published, in runs without a gap. A zero time leaves that end open. For an
// unknown name the error is a *SignalNotFoundError.
func (s *Store) SignalSegments(ctx context.Context, name string, from, to time.Time) ([]marketdata.Segment, error) {
	var segments []marketdata.Segment
	err := s.read(ctx, func(tx *sql.Tx) error {
		step, pieces, err := findSignal(ctx, tx, name, from, to)
		if err != nil {
			return err
		}
		for _, run := range gapFree(pieces) {
			span, samples := extent(run)
			values := make([]float64, 0, samples)
			for _, p := range run {
				encoded, err := p.samples(ctx, tx)
				if err != nil {
					return err
				}
				values = appendDecoded(values, encoded)
			}
			segments = append(segments, marketdata.Segment{Start: span.Start, Step: step, Values: values})
		}
		return nil
	})
	return segments, err
}

func findSignal(ctx context.Context, q querier, name string, from, to time.Time) (time.Duration, []piece, error) {
	step, err := signalStep(ctx, q, name)
	if err != nil {
		return 0, nil, err
	}
	if step == 0 {
		names, err := signalNames(ctx, q)
		if err != nil {
			return 0, nil, err
		}
		return 0, nil, &SignalNotFoundError{Name: name, Stored: nearestFirst(names, name)}
	}
	fromMS, toMS := boundsMS(from, to)
	pieces, err := signalPieces(ctx, q, name, fromMS, toMS)
	return step, pieces, err
}

// signalStep returns the step of a signal, or 0 if none is stored under that name.
func signalStep(ctx context.Context, q querier, name string) (time.Duration, error) {
	var stepMS int64
	err := q.QueryRowContext(ctx, `SELECT step_ms FROM signal_blocks WHERE signal = ? LIMIT 1`, name).Scan(&stepMS)
	if errors.Is(err, sql.ErrNoRows) {
		return 0, nil
	}
	return time.Duration(stepMS) * time.Millisecond, err
}

func extent(run []piece) (span marketdata.Span, samples int) {
	fromMS, toMS := run[0].fromMS, run[len(run)-1].toMS
	span = marketdata.Span{Start: time.UnixMilli(fromMS).UTC(), End: time.UnixMilli(toMS).UTC()}
	return span, int((toMS - fromMS) / run[0].stepMS)
}

func sourcesOf(ctx context.Context, q querier, pieces []piece) ([]Source, error) {
	byID, err := sourcesByID(ctx, q)
	used := map[int64]bool{}
	for _, p := range pieces {
		used[p.importID] = true
	}
	var sources []Source
	for _, id := range slices.Sorted(maps.Keys(used)) {
		sources = append(sources, byID[id])
	}
	return sources, err
}

// digestOf hashes each UTC hour of each run by itself, so that the result does
// not depend on how imports divided the samples, and whole blocks stay unread.
func digestOf(ctx context.Context, q querier, pieces []piece) (string, error) {
	digest := sha256.New()
	for _, run := range gapFree(pieces) {
		for len(run) > 0 {
			n := 1
			for n < len(run) && run[n].fromMS/hourMS == run[0].fromMS/hourMS {
				n++
			}
			sum, err := checksumOf(ctx, q, run[:n])
			if err != nil {
				return "", err
			}
			fmt.Fprintf(digest, "%d %d %x\n", run[0].fromMS, run[0].stepMS, sum)
			run = run[n:]
		}
	}
	return hex.EncodeToString(digest.Sum(nil)), nil
}

func checksumOf(ctx context.Context, q querier, pieces []piece) ([]byte, error) {
	if len(pieces) == 1 && pieces[0].whole() {
		return pieces[0].sha256, nil
	}
	sum := sha256.New()
	for _, p := range pieces {
		encoded, err := p.samples(ctx, q)
		if err != nil {
			return nil, err
		}
		sum.Write(encoded)
	}
	return sum.Sum(nil), nil
}
