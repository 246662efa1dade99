// Package lanes has the inner loops of a transition step. Each works on
// a block of neighbouring signal states at once, down the rows of a table.
package lanes

// Width is the number of signal states in a block.
const Width = 32

// MaxTerms is the longest series that Gather and Scatter sum.
const MaxTerms = 1024

// Block is one value for each of Width signal states.
type Block = [Width]float64

// reciprocals[k] is 1/k.
var reciprocals = func() (table [MaxTerms + 1]float64) {
	for k := 1; k <= MaxTerms; k++ {
		table[k] = 1 / float64(k)
	}
	return table
}()

// Combine sets dst[i] = Σ weights[k]·src[k·stride + i].
func Combine(dst *Block, src []float64, stride int, weights []float64) {
	if len(weights) == 0 {
		*dst = Block{}
		return
	}
	_ = src[(len(weights)-1)*stride+Width-1]
	combine(dst, src, stride, weights)
}

// Slide sets dst[i] = Σ weights[k·Width + i]·src[k·stride + i]. There must be at least one block of weights.
func Slide(dst *Block, src []float64, stride int, weights []float64) {
	_, _ = src[(len(weights)/Width-1)*stride+Width-1], weights[Width-1]
	slide(dst, src, stride, weights)
}

// Spread is the transpose of Slide: it adds weights[k·Width + i]·mass[i] to dst[k·stride + i].
func Spread(mass *Block, dst []float64, stride int, weights []float64) {
	_, _ = dst[(len(weights)/Width-1)*stride+Width-1], weights[Width-1]
	spread(mass, dst, stride, weights)
}

// Gather sets dst[i] = base[i] + scale[i]·Σ rate[i]^k/k!·src[k·stride + i], for k below terms.
func Gather(dst, base, scale, rate *Block, src []float64, stride, terms int) {
	_, _ = src[(terms-1)*stride+Width-1], reciprocals[1:][terms-1]
	gather(dst, base, scale, rate, src, stride, terms)
}

// Scatter is the transpose of Gather: it adds mass[i]·scale[i]·rate[i]^k/k! to dst[k·stride + i].
func Scatter(mass, scale, rate *Block, dst []float64, stride, terms int) {
	_, _ = dst[(terms-1)*stride+Width-1], reciprocals[1:][terms-1]
	scatter(mass, scale, rate, dst, stride, terms)
}

func combinePortable(dst *Block, src []float64, stride int, weights []float64) {
	for i := 0; i < Width; i += 8 {
		var a, b, c, d, e, f, g, h float64
		for k, w := range weights {
			x := (*[8]float64)(src[k*stride+i:])
			a, b, c, d = a+w*x[0], b+w*x[1], c+w*x[2], d+w*x[3]
			e, f, g, h = e+w*x[4], f+w*x[5], g+w*x[6], h+w*x[7]
		}
		*(*[8]float64)(dst[i:]) = [8]float64{a, b, c, d, e, f, g, h}
	}
}

func slidePortable(dst *Block, src []float64, stride int, weights []float64) {
	*dst = Block{}
	for k := range len(weights) / Width {
		w := (*Block)(weights[k*Width:])
		for i, x := range (*Block)(src[k*stride:]) {
			dst[i] += w[i] * x
		}
	}
}

func spreadPortable(mass *Block, dst []float64, stride int, weights []float64) {
	for k := range len(weights) / Width {
		row, w := (*Block)(dst[k*stride:]), (*Block)(weights[k*Width:])
		for i := range row {
			row[i] += w[i] * mass[i]
		}
	}
}

func gatherPortable(dst, base, scale, rate *Block, src []float64, stride, terms int) {
	sum := *(*Block)(src[(terms-1)*stride:])
	for k := terms - 1; k > 0; k-- {
		reciprocal := reciprocals[k]
		for i, x := range (*Block)(src[(k-1)*stride:]) {
			sum[i] = x + sum[i]*(rate[i]*reciprocal)
		}
	}
	for i := range dst {
		dst[i] = base[i] + scale[i]*sum[i]
	}
}

func scatterPortable(mass, scale, rate *Block, dst []float64, stride, terms int) {
	var term Block
	for i := range term {
		term[i] = mass[i] * scale[i]
	}
	for k := range terms {
		row, reciprocal := (*Block)(dst[k*stride:]), reciprocals[k+1]
		for i := range row {
			row[i] += term[i]
			term[i] *= rate[i] * reciprocal
		}
	}
}
