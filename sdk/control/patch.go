package control

import (
	"math"

	"github.com/regbid/regbid/sdk/internal/lanes"
)

// maxSharedRows is the most rows that a block's stencils may span and still be applied as vectors.
const maxSharedRows = 16

const width = lanes.Width

// patch holds the lattice's stencils for one row and one block of signal
// states. Where the stencils overlap, as they do wherever the price is at a
// bound, they are laid over shared rows. Otherwise each lane keeps its own.
type patch struct {
	weights *[maxSharedRows * width]float64 // a block for each row
	// sharedRows is 0 where each lane has its own first row.
	firstRow, sharedRows int
	lanes                int
	firstRows            [lanes.Width]int32
}

func newPatches(l *layout) []patch {
	const each = maxSharedRows * width
	patches := make([]patch, l.rows*l.blocks)
	memory := l.borrow(len(patches) * each)
	for i := range patches {
		patches[i].weights = (*[each]float64)(memory[i*each:])
	}
	return patches
}

func (p *patch) set(stencils [][stencil]float64, firstRows []int) {
	low, end := math.MaxInt, 0
	for lane := range stencils {
		// A step with little variance has only its three middle weights.
		margin := 0
		if w := &stencils[lane]; w[0] == 0 && w[1] == 0 && w[2] == 0 && w[6] == 0 && w[7] == 0 && w[8] == 0 {
			margin = reach - 1
		}
		low, end = min(low, firstRows[lane]+margin), max(end, firstRows[lane]+stencil-margin)
	}
	p.lanes, p.firstRow, p.sharedRows = len(stencils), low, end-low
	if p.sharedRows > maxSharedRows {
		p.sharedRows = 0
	}
	clear(p.weights[:p.sharedRows*width])
	for lane := range stencils {
		p.firstRows[lane] = int32(firstRows[lane])
		shift := 0
		if p.sharedRows > 0 {
			shift = firstRows[lane] - low
		}
		for k, weight := range &stencils[lane] {
			if weight != 0 || p.sharedRows == 0 {
				p.weights[(shift+k)*width+lane] = weight
			}
		}
	}
}

// gather takes expectations of src, which starts at the block's first lane in row 0.
func (p *patch) gather(dst *lanes.Block, src []float64, stride int) {
	if p.sharedRows > 0 {
		lanes.Slide(dst, src[p.firstRow*stride:], stride, p.weights[:p.sharedRows*width])
		return
	}
	w := p.weights
	for i, first := range p.firstRows[:p.lanes] {
		x := src[int(first)*stride+i:]
		dst[i] = w[i]*x[0] + w[width+i]*x[stride] + w[2*width+i]*x[2*stride] +
			(w[3*width+i]*x[3*stride] + w[4*width+i]*x[4*stride] + w[5*width+i]*x[5*stride]) +
			(w[6*width+i]*x[6*stride] + w[7*width+i]*x[7*stride] + w[8*width+i]*x[8*stride])
	}
}

// scatter adds the block's probability to dst, which starts at its first lane in row 0.
func (p *patch) scatter(mass *lanes.Block, dst []float64, stride int) {
	if p.sharedRows > 0 {
		lanes.Spread(mass, dst[p.firstRow*stride:], stride, p.weights[:p.sharedRows*width])
		return
	}
	for i, first := range p.firstRows[:p.lanes] {
		if math.Abs(mass[i]) > negligibleMass {
			out := dst[int(first)*stride+i:]
			for k := range stencil {
				out[k*stride] += p.weights[k*width+i] * mass[i]
			}
		}
	}
}
