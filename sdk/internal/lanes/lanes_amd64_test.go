//go:build !purego

package lanes

import "testing"

func TestFallbacksMatchTheirDefinitions(t *testing.T) {
	defer func(avx512, avx2 bool) { useAVX512, useAVX2 = avx512, avx2 }(useAVX512, useAVX2)
	useAVX512 = false
	t.Run("without AVX-512", checkAgainstDefinitions)
	useAVX2 = false
	t.Run("portable", checkAgainstDefinitions)
}
