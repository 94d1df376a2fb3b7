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
