package dsp

import "math"

// MeanEnvelope returns the mean of |x| over width samples centred on each
// sample, or over those that exist near the ends. An even width reaches one
// sample further back than forward. dst must not overlap x.
func MeanEnvelope(dst, x []float64, width int) []float64 {
	return movingMean(dst, x, width, math.Abs)
}

// RMSEnvelope is like [MeanEnvelope], for the root of the mean square.
func RMSEnvelope(dst, x []float64, width int) []float64 {
	dst = movingMean(dst, x, width, func(v float64) float64 { return v * v })
	for i, v := range dst {
		dst[i] = math.Sqrt(v)
	}
	return dst
}

// movingMean cuts the signal into blocks of one width, so that each window is
// the tail of one block and the head of the next. Unlike a running sum it never
// subtracts, so a huge sample leaves no rounding error behind it.
func movingMean(dst, x []float64, width int, size func(float64) float64) []float64 {
	n := len(x)
	width = max(1, min(width, 2*n))
	dst = resize(dst, n)
	back := width / 2
	at := func(i int) float64 {
		if i < 0 || i >= n {
			return 0
		}
		return size(x[i])
	}
	for block := 0; block < n; block += width {
		tail := 0.0
		for i := block + width - 1; i >= block; i-- {
			tail += at(i - back)
			if i < n {
				dst[i] = tail
			}
		}
		head := 0.0
		for i := block; i < min(block+width, n); i++ {
			end := i - back + width
			dst[i] = (dst[i] + head) / float64(min(end, n)-max(i-back, 0))
			head += at(end)
		}
	}
	return dst
}
