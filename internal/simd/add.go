package simd

// AddScaled adds scale·src to dst, for any length of dst.
func AddScaled(dst []float32, scale float32, src []float32) {
	whole := len(dst) / Lanes * Lanes
	src = src[:len(dst)]
	if whole > 0 {
		factor := [1]float32{scale}
		product(dst, factor[:], src, 1, whole, 1, whole, 1, 1, whole, true)
	}
	for i := whole; i < len(dst); i++ {
		dst[i] += scale * src[i]
	}
}

// AddFiltered adds to each dst[i] the sum over k of taps[k]·src[i+k]. The length of dst must fill whole vectors.
func AddFiltered(dst, taps, src []float32) {
	mustFill(len(dst))
	if len(dst) > 0 {
		// This is a product with a matrix whose rows overlap, each one column on.
		_ = src[len(dst)+len(taps)-2]
		product(dst, taps, src, 1, len(dst), len(taps), len(dst), len(taps), 1, 1, true)
	}
}
