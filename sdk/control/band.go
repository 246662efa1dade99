package control

import (
	"gonum.org/v1/gonum/floats"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/internal/counts"
	"github.com/regbid/regbid/sdk/internal/lanes"
)

// band is a matrix over the rows of a table, whose entries in each row are adjacent.
type band []bandRow

type bandRow struct {
	first   int
	weights []float64
}

// thinningBand gives, for each of rows counts from the window's first, the
// law of the row that its survivors fall in.
func thinningBand(window sdk.Window, rows int, stop float64) band {
	thinning := make(band, rows)
	var law counts.Law
	for row := range thinning {
		law = counts.Binomial(law.Weights, window.First+row, 1-stop, stop)
		clamp := func(i int) int { return min(max(law.Lowest+i-window.First, 0), window.Rows-1) }
		first := clamp(0)
		thinning[row] = bandRow{first, make([]float64, clamp(len(law.Weights)-1)-first+1)}
		for i, weight := range law.Weights {
			thinning[row].weights[clamp(i)-first] += weight
		}
	}
	return thinning
}

// normalised scales weights to sum to one. It adds them in order: a vectorised
// sum's order follows the slice's alignment, which can change from run to run.
func normalised(weights []float64) []float64 {
	total := 0.0
	for _, weight := range weights {
		total += weight
	}
	floats.Scale(1/total, weights)
	return weights
}

func (b band) transpose(columns int) band {
	transposed, ends := make(band, columns), make([]int, columns)
	for row, entries := range b {
		for column := entries.first; column < entries.first+len(entries.weights); column++ {
			if ends[column] == 0 {
				transposed[column].first = row
			}
			ends[column] = row + 1
		}
	}
	for column, end := range ends {
		transposed[column].weights = make([]float64, end-transposed[column].first)
	}
	for row, entries := range b {
		for i, weight := range entries.weights {
			column := &transposed[entries.first+i]
			column.weights[row-column.first] = weight
		}
	}
	return transposed
}

func (b band) apply(l *layout, dst, src []float64) {
	for block := range l.blocks {
		b.applyWithin(l, dst, src, block, 0, len(src)/l.stride)
	}
}

// applyWithin multiplies one block of src, which is zero outside the rows from low to end.
func (b band) applyWithin(l *layout, dst, src []float64, block, low, end int) {
	for row, entries := range b {
		from, to := max(entries.first, low), min(entries.first+len(entries.weights), end)
		result := blockAt(dst, l.at(row, block))
		if from >= to {
			*result = lanes.Block{}
			continue
		}
		lanes.Combine(result, src[l.at(from, block):], l.stride, entries.weights[from-entries.first:to-entries.first])
	}
}
