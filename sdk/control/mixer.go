package control

import (
	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/internal/lanes"
)

// mixer is the signal's step. For each block of result states it keeps the
// dense strip of the signal's matrix that has entries.
type mixer struct {
	*layout
	first, count []int
	strips       [][]float64
}

// newMixer returns the step that moves probability forward, or takes expectations backward.
func newMixer(l *layout, chain sdk.Chain, forward bool) *mixer {
	m := &mixer{l, make([]int, l.blocks), make([]int, l.blocks), make([][]float64, l.blocks)}
	eachEntry := func(visit func(block, lane, source int, probability float64)) {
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
				if move.Probability > 0 {
					visit(result/lanes.Width, result%lanes.Width, source, move.Probability/total)
				}
			}
		}
	}
	end := make([]int, l.blocks)
	eachEntry(func(block, _, source int, _ float64) {
		if end[block] == 0 || source < m.first[block] {
			m.first[block] = source
		}
		end[block] = max(end[block], source+1)
	})
	for block := range m.strips {
		m.count[block] = end[block] - m.first[block]
		m.strips[block] = make([]float64, m.count[block]*lanes.Width)
	}
	eachEntry(func(block, lane, source int, probability float64) {
		m.strips[block][(source-m.first[block])*lanes.Width+lane] += probability
	})
	return m
}

func (m *mixer) apply(dst, src []float64) {
	for block, strip := range m.strips {
		for row := range m.rows {
			weights := src[row*m.stride+m.first[block]:][:m.count[block]]
			lanes.Combine(blockAt(dst, m.at(row, block)), strip, lanes.Width, weights)
		}
	}
}
