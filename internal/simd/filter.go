package simd

import "math"

//go:generate go run -C gen . filter

// AddColumnFilters adds to each element (i, j) of dst the sum over k of taps[k, j] times the value that
// lies k·step places after element (i, j) of src. With src's stride as the step, each column has its own filter.
func AddColumnFilters(dst, taps, src Matrix, step int) {
	mustFill(dst.Cols)
	if taps.Rows < 1 || taps.Cols != dst.Cols || step < 0 {
		panic("simd: the matrices' shapes do not agree")
	}
	if dst.Rows == 0 || dst.Cols == 0 {
		return
	}
	_, _ = dst.Row(dst.Rows-1), taps.Row(taps.Rows-1)
	_ = src.Data[(dst.Rows-1)*src.Stride+dst.Cols-1+(taps.Rows-1)*step]
	addColumnFilters(dst.Data, taps.Data, src.Data, dst.Rows, dst.Cols, taps.Rows,
		dst.Stride, taps.Stride, src.Stride, step)
}

func addColumnFiltersGo(dst, taps, src []float32, rows, cols, count, dstStride, tapStride, srcStride, step int) {
	for i := range rows {
		sums := dst[i*dstStride:][:cols]
		for k := range count {
			weights, values := taps[k*tapStride:][:cols], src[i*srcStride+k*step:][:cols]
			for j := range sums {
				sums[j] += weights[j] * values[j]
			}
		}
	}
}

// Fold sets even and odd to the sum and the difference of a + offsets and b + offsets.
func Fold(even, odd, a, b, offsets []float32) {
	n := len(even)
	mustFill(n)
	fold(even, odd[:n], a[:n], b[:n], offsets[:n])
}

func foldGo(even, odd, a, b, offsets []float32) {
	for i, offset := range offsets {
		even[i], odd[i] = (a[i]+offset)+(b[i]+offset), a[i]-b[i]
	}
}

// Logs replaces positive, normal numbers by their natural logarithms, within a part in a million.
// What it makes of other numbers differs between the paths.
func Logs(x []float32) {
	mustFill(len(x))
	logs(x)
}

func logsGo(x []float32) {
	for i, value := range x {
		x[i] = float32(math.Log(float64(value)))
	}
}
