package control

import (
	"math"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/internal/lanes"
)

// mixer is the signal's step, with a piece of the signal's matrix for each block of result states.
type mixer struct {
	*layout
	pieces []piece
}

// piece holds the entries that lead to one block: as a dense strip over a
// range of source states and, where they are few, as diagonals too.
type piece struct {
	first     int
	strip     []float64
	offset    int // of the first diagonal's source, from the row's start
	diagonals []float64
}

type entry struct {
	lane, source int
	probability  float64
}

// newMixer returns the step that moves probability forward, or takes expectations backward.
func newMixer(l *layout, chain sdk.Chain, forward bool) *mixer {
	entries := make([][]entry, l.blocks)
	for from, moves := range chain.Moves {
		total := 0.0
		for _, move := range moves {
			total += move.Probability
		}
		for _, move := range moves {
			result, source := from, move.To
			if forward {
				result, source = source, result
			}
			if block := result / lanes.Width; move.Probability > 0 {
				entries[block] = append(entries[block], entry{result % lanes.Width, source, move.Probability / total})
			}
		}
	}
	m := &mixer{layout: l}
	for _, ofBlock := range entries {
		m.pieces = append(m.pieces, newPiece(ofBlock))
	}
	return m
}

func newPiece(entries []entry) piece {
	if len(entries) == 0 {
		return piece{}
	}
	p, last, lastOffset := piece{first: math.MaxInt, offset: math.MaxInt}, 0, math.MinInt
	for _, e := range entries {
		p.first, last = min(p.first, e.source), max(last, e.source)
		p.offset, lastOffset = min(p.offset, e.source-e.lane), max(lastOffset, e.source-e.lane)
	}
	p.strip = make([]float64, (last-p.first+1)*lanes.Width)
	// A diagonal costs two loads where a row of the strip costs one.
	if count := lastOffset - p.offset + 1; 2*count < last-p.first+1 {
		p.diagonals = make([]float64, count*lanes.Width)
	}
	for _, e := range entries {
		p.strip[(e.source-p.first)*lanes.Width+e.lane] += e.probability
		if p.diagonals != nil {
			p.diagonals[(e.source-e.lane-p.offset)*lanes.Width+e.lane] += e.probability
		}
	}
	return p
}

func (m *mixer) apply(dst, src []float64) {
	for block, p := range m.pieces {
		for row := range m.rows {
			result := blockAt(dst, m.at(row, block))
			// Diagonals read a little past their row, with zero weight, so the outer rows use the strip.
			if p.diagonals != nil && row > 0 && row < m.rows-1 {
				lanes.Slide(result, src[row*m.stride+p.offset:], 1, p.diagonals)
			} else {
				lanes.Combine(result, p.strip, lanes.Width, src[row*m.stride+p.first:][:len(p.strip)/lanes.Width])
			}
		}
	}
}
