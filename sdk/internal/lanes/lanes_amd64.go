//go:build !purego

package lanes

import "golang.org/x/sys/cpu"

// The AVX2 and AVX-512 loops do the same operations in the same order, so they agree to the bit.
var (
	useAVX512 = cpu.X86.HasAVX512F
	useAVX2   = cpu.X86.HasAVX2 && cpu.X86.HasFMA
)

// An AVX2 call covers half a block.
const half = Width / 2

func combine(dst *Block, src []float64, stride int, weights []float64) {
	switch {
	case useAVX512:
		combineAVX512(&dst[0], &src[0], stride, &weights[0], len(weights))
	case useAVX2:
		combineAVX2(&dst[0], &src[0], stride, &weights[0], len(weights))
		combineAVX2(&dst[half], &src[half], stride, &weights[0], len(weights))
	default:
		combinePortable(dst, src, stride, weights)
	}
}

func slide(dst *Block, src []float64, stride int, weights []float64) {
	switch {
	case useAVX512:
		slideAVX512(&dst[0], &src[0], stride, &weights[0], len(weights)/Width)
	case useAVX2:
		slideAVX2(&dst[0], &src[0], stride, &weights[0], len(weights)/Width)
		slideAVX2(&dst[half], &src[half], stride, &weights[half], len(weights)/Width)
	default:
		slidePortable(dst, src, stride, weights)
	}
}

func spread(mass *Block, dst []float64, stride int, weights []float64) {
	switch {
	case useAVX512:
		spreadAVX512(&mass[0], &dst[0], stride, &weights[0], len(weights)/Width)
	case useAVX2:
		spreadAVX2(&mass[0], &dst[0], stride, &weights[0], len(weights)/Width)
		spreadAVX2(&mass[half], &dst[half], stride, &weights[half], len(weights)/Width)
	default:
		spreadPortable(mass, dst, stride, weights)
	}
}

func gather(dst, base, scale, rate *Block, src []float64, stride, terms int) {
	switch {
	case useAVX512:
		gatherAVX512(&dst[0], &base[0], &scale[0], &rate[0], &src[0], stride, &reciprocals[0], terms)
	case useAVX2:
		gatherAVX2(&dst[0], &base[0], &scale[0], &rate[0], &src[0], stride, &reciprocals[0], terms)
		gatherAVX2(&dst[half], &base[half], &scale[half], &rate[half], &src[half], stride, &reciprocals[0], terms)
	default:
		gatherPortable(dst, base, scale, rate, src, stride, terms)
	}
}

func scatter(mass, scale, rate *Block, dst []float64, stride, terms int) {
	switch {
	case useAVX512:
		scatterAVX512(&mass[0], &scale[0], &rate[0], &dst[0], stride, &reciprocals[0], terms)
	case useAVX2:
		scatterAVX2(&mass[0], &scale[0], &rate[0], &dst[0], stride, &reciprocals[0], terms)
		scatterAVX2(&mass[half], &scale[half], &rate[half], &dst[half], stride, &reciprocals[0], terms)
	default:
		scatterPortable(mass, scale, rate, dst, stride, terms)
	}
}

//go:noescape
func combineAVX512(dst, src *float64, stride int, weights *float64, terms int)

//go:noescape
func combineAVX2(dst, src *float64, stride int, weights *float64, terms int)

//go:noescape
func slideAVX512(dst, src *float64, stride int, weights *float64, terms int)

//go:noescape
func slideAVX2(dst, src *float64, stride int, weights *float64, terms int)

//go:noescape
func spreadAVX512(mass, dst *float64, stride int, weights *float64, terms int)

//go:noescape
func spreadAVX2(mass, dst *float64, stride int, weights *float64, terms int)

//go:noescape
func gatherAVX512(dst, base, scale, rate, src *float64, stride int, reciprocals *float64, terms int)

//go:noescape
func gatherAVX2(dst, base, scale, rate, src *float64, stride int, reciprocals *float64, terms int)

//go:noescape
func scatterAVX512(mass, scale, rate, dst *float64, stride int, reciprocals *float64, terms int)

//go:noescape
func scatterAVX2(mass, scale, rate, dst *float64, stride int, reciprocals *float64, terms int)
