package store

import (
	"cmp"
	"context"
	"database/sql"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
)

const (
	hourMS      = 3600 * 1000
	sampleBytes = 8
	// No block is longer than this: its samples start within one hour, and a step is at most an hour.
	longestBlockMS = 2 * hourMS
)

// block is a row of signal_blocks, without its samples.
type block struct {
	id, importID           int64
	startMS, endMS, stepMS int64
	sha256                 []byte
}

// piece is the part [fromMS, toMS) of a block, cut at its samples' edges.
type piece struct {
	*block
	fromMS, toMS int64
}

func (p piece) count() int  { return int((p.toMS - p.fromMS) / p.stepMS) }
func (p piece) whole() bool { return p.fromMS == p.startMS && p.toMS == p.endMS }

// startingIn keeps the samples that start in [fromMS, toMS).
func (p piece) startingIn(fromMS, toMS int64) piece {
	edge := func(ms int64) int64 {
		ms = min(max(ms, p.fromMS), p.toMS)
		return p.fromMS + (ms-p.fromMS+p.stepMS-1)/p.stepMS*p.stepMS
	}
	return piece{p.block, edge(fromMS), edge(toMS)}
}

// samples reads the piece's samples, still encoded.
func (p piece) samples(ctx context.Context, q querier) ([]byte, error) {
	var encoded []byte
	if err := q.QueryRowContext(ctx, `SELECT samples FROM signal_blocks WHERE id = ?`, p.id).Scan(&encoded); err != nil {
		return nil, err
	}
	if int64(len(encoded))*p.stepMS != (p.endMS-p.startMS)*sampleBytes {
		return nil, fmt.Errorf("signal block %d is damaged: remove import %d and import it again", p.id, p.importID)
	}
	return encoded[(p.fromMS-p.startMS)/p.stepMS*sampleBytes:][:p.count()*sampleBytes], nil
}

func appendEncoded(encoded []byte, values []float64) []byte {
	for _, value := range values {
		encoded = binary.LittleEndian.AppendUint64(encoded, math.Float64bits(value))
	}
	return encoded
}

func appendDecoded(values []float64, encoded []byte) []float64 {
	for ; len(encoded) >= sampleBytes; encoded = encoded[sampleBytes:] {
		values = append(values, math.Float64frombits(binary.LittleEndian.Uint64(encoded)))
	}
	return values
}

// signalPieces returns, in order, the samples in force that start in [fromMS, toMS).
func signalPieces(ctx context.Context, q querier, name string, fromMS, toMS int64) ([]piece, error) {
	blocks, err := queryAll(ctx, q, func(rows *sql.Rows, b *block) error {
		return rows.Scan(&b.id, &b.importID, &b.startMS, &b.endMS, &b.stepMS, &b.sha256)
	}, `SELECT id, import_id, start_unix_ms, end_unix_ms, step_ms, sha256 FROM signal_blocks
		WHERE signal = ? AND start_unix_ms > ? AND start_unix_ms < ? ORDER BY start_unix_ms`,
		name, fromMS-longestBlockMS, toMS+hourMS)
	var pieces []piece
	for len(blocks) > 0 {
		n, endMS := 1, blocks[0].endMS
		for ; n < len(blocks) && blocks[n].startMS < endMS; n++ {
			endMS = max(endMS, blocks[n].endMS)
		}
		for _, p := range latestPieces(blocks[:n]) {
			if p = p.startingIn(fromMS, toMS); p.count() > 0 {
				pieces = append(pieces, p)
			}
		}
		blocks = blocks[n:]
	}
	return pieces, err
}

// latestPieces cuts out of each block the samples that a later import overlaps.
func latestPieces(blocks []block) []piece {
	var all []piece
	for i := range blocks {
		b := &blocks[i]
		rest := piece{b, b.startMS, b.endMS}
		for _, other := range blocks { // They are in order of start.
			if other.importID > b.importID && other.startMS < rest.toMS && other.endMS > rest.fromMS {
				all = append(all, rest.startingIn(rest.fromMS, other.startMS-b.stepMS+1))
				rest = rest.startingIn(other.endMS, rest.toMS)
			}
		}
		all = append(all, rest)
	}
	slices.SortFunc(all, func(a, b piece) int { return cmp.Compare(a.fromMS, b.fromMS) })
	return all
}

// gapFree groups pieces into runs that follow one another without a gap.
func gapFree(pieces []piece) [][]piece {
	var runs [][]piece
	for len(pieces) > 0 {
		n := 1
		for n < len(pieces) && pieces[n].fromMS == pieces[n-1].toMS {
			n++
		}
		runs, pieces = append(runs, pieces[:n]), pieces[n:]
	}
	return runs
}
