package control

import (
	"math/bits"
	"sync"

	"github.com/regbid/regbid/sdk/internal/lanes"
)

// layout is the shape of a process's tables: a row for each count, padded
// with zeros to whole blocks of signal states. It also lends their memory,
// since a search makes hundreds of processes.
type layout struct {
	rows, states   int
	blocks, stride int
	borrowed       []*[]float64
}

// pools[k] holds slices with a capacity of 2^k.
var pools [bits.UintSize]sync.Pool

func newLayout(rows, states int) *layout {
	blocks := (states + lanes.Width - 1) / lanes.Width
	// The extra cache line keeps a block's rows out of each other's cache sets.
	return &layout{rows: rows, states: states, blocks: blocks, stride: blocks*lanes.Width + 8}
}

// size is the length of a table, in whole blocks.
func (l *layout) size() int { return (l.rows*l.stride + lanes.Width - 1) / lanes.Width * lanes.Width }

func (l *layout) table() []float64 { return l.borrow(l.size()) }

// borrow returns zeros that stay valid until release.
func (l *layout) borrow(length int) []float64 {
	class := bits.Len(uint(length - 1))
	slice, reused := pools[class].Get().(*[]float64)
	if reused {
		clear((*slice)[:length])
	} else {
		fresh := make([]float64, 1<<class)
		slice = &fresh
	}
	l.borrowed = append(l.borrowed, slice)
	return (*slice)[:length:length]
}

func (l *layout) release() {
	for _, slice := range l.borrowed {
		pools[bits.Len(uint(len(*slice)-1))].Put(slice)
	}
	l.borrowed = nil
}

func (l *layout) row(table []float64, row int) []float64 {
	return table[row*l.stride:][:l.states]
}

// at returns the index of a block's first entry in a row.
func (l *layout) at(row, block int) int { return row*l.stride + block*lanes.Width }

func blockAt(table []float64, index int) *lanes.Block { return (*lanes.Block)(table[index:]) }

func (l *layout) compact(table []float64) []float64 {
	compact := make([]float64, 0, l.rows*l.states)
	for row := range l.rows {
		compact = append(compact, l.row(table, row)...)
	}
	return compact
}

func (l *layout) spread(table, compact []float64) {
	for row := range l.rows {
		copy(l.row(table, row), compact[row*l.states:])
	}
}

func fill(values []float64, x float64) {
	for i := range values {
		values[i] = x
	}
}
