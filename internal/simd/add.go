package simd

// AddScaled adds scale·src to dst, for any length of dst.
func AddScaled(dst []float32, scale float32, src []float32) {
	whole := len(dst) / Lanes * Lanes
	src = src[:len(dst)]
	addScaled(dst[:whole], src, scale)
	addScaledGo(dst[whole:], src[whole:], scale)
}

func addScaledGo(dst, src []float32, scale float32) {
	for i, value := range src[:len(dst)] {
		dst[i] += scale * value
	}
}
