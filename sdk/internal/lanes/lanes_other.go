//go:build !amd64 || purego

package lanes

func combine(dst *Block, src []float64, stride int, weights []float64) {
	combinePortable(dst, src, stride, weights)
}

func slide(dst *Block, src []float64, stride int, weights []float64) {
	slidePortable(dst, src, stride, weights)
}

func spread(mass *Block, dst []float64, stride int, weights []float64) {
	spreadPortable(mass, dst, stride, weights)
}

func gather(dst, base, scale, rate *Block, src []float64, stride, terms int) {
	gatherPortable(dst, base, scale, rate, src, stride, terms)
}

func scatter(mass, scale, rate *Block, dst []float64, stride, terms int) {
	scatterPortable(mass, scale, rate, dst, stride, terms)
}
