package simd

import "math"

//go:generate go run -C gen . learning

// SiLU replaces each x by x/(1 + e^−x), and sets slopes to that function's derivative.
func SiLU(x, slopes []float32) {
	mustFill(len(x))
	silu(x, slopes[:len(x)])
}

// siluLimit is where the gate stops changing, so that no later product is subnormal, and slow.
const siluLimit = 20

func siluGo(x, slopes []float32) {
	for i, value := range x {
		gate := 1 / (1 + float32(math.Exp(float64(min(-value, siluLimit)))))
		x[i] = value * gate
		slopes[i] = gate + x[i]*(1-gate)
	}
}

// Chain multiplies each gradient by its slope.
func Chain(gradients, slopes []float32) {
	mustFill(len(gradients))
	chain(gradients, slopes[:len(gradients)])
}

func chainGo(gradients, slopes []float32) {
	for i, slope := range slopes {
		gradients[i] *= slope
	}
}

// AdamW moves the running mean and mean square of each gradient on, which keep the
// shares beta1 and beta2 of their past, and sets weight = keep·weight − size·mean/√square.
func AdamW(weights, mean, square, gradients []float32, beta1, beta2, size, keep float32) {
	n := len(weights)
	mustFill(n)
	adamW(weights, mean[:n], square[:n], gradients[:n], 1-beta1, 1-beta2, size, keep)
}

// leastSquare is added to each squared gradient, so that a gradient of zero moves nothing.
const leastSquare = 1e-16

func adamWGo(weights, mean, square, gradients []float32, meanGain, squareGain, size, keep float32) {
	for i, g := range gradients {
		mean[i] += meanGain * (g - mean[i])
		square[i] += squareGain * (g*g + leastSquare - square[i])
		weights[i] = keep*weights[i] - size*mean[i]/float32(math.Sqrt(float64(square[i])))
	}
}

// Transpose sets dst to the transpose of src, whose rows and columns must fill whole vectors.
func Transpose(dst, src Matrix) {
	if dst.Rows != src.Cols || dst.Cols != src.Rows {
		panic("simd: the matrices' shapes do not agree")
	}
	mustFill(src.Rows)
	mustFill(src.Cols)
	if src.Rows > 0 && src.Cols > 0 {
		_, _ = dst.Row(dst.Rows-1), src.Row(src.Rows-1)
		transpose(dst.Data, src.Data, src.Rows, src.Cols, dst.Stride, src.Stride)
	}
}

func transposeGo(dst, src []float32, rows, cols, dstStride, srcStride int) {
	for i := range rows {
		for j, value := range src[i*srcStride:][:cols] {
			dst[j*dstStride+i] = value
		}
	}
}

// Narrow sets dst to scale·src, rounded and held within the range of int16.
func Narrow(dst []int16, src []float32, scale float32) {
	mustFill(len(src))
	narrow(dst[:len(src)], src, scale)
}

func narrowGo(dst []int16, src []float32, scale float32) {
	for i, value := range src {
		dst[i] = int16(math.RoundToEven(float64(min(max(scale*value, math.MinInt16), math.MaxInt16))))
	}
}

// Widen sets dst to scale·src.
func Widen(dst []float32, src []int16, scale float32) {
	mustFill(len(dst))
	widen(dst, src[:len(dst)], scale)
}

func widenGo(dst []float32, src []int16, scale float32) {
	for i, value := range src {
		dst[i] = scale * float32(value)
	}
}
