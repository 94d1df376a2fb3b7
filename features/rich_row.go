package features

import (
	"fmt"
	"math"

	"github.com/scanemg/scanemg/internal/simd"
)

// numbered returns count features, whose names hold the numbers from 1 in place of %d.
func numbered(pattern, unit string, count int) []Feature {
	return repeated(count, Feature{pattern, unit})
}

// A row collects the values of features.
type row []float32

func (r *row) add(values ...float64) {
	for _, value := range values {
		*r = append(*r, float32(value))
	}
}

// addLogs adds the logarithms of some positive values, which takes far less time than one by one.
func (r *row) addLogs(values []float64) {
	for len(values) > 0 {
		var c curve
		n := min(len(values), len(c))
		for i, value := range values[:n] {
			c[i] = float32(value)
		}
		c.takeLogs(n)
		*r, values = append(*r, c[:n]...), values[n:]
	}
}

// repeated returns the features once for each of count items, numbered from 1 in place of %d.
func repeated(count int, features ...Feature) (list []Feature) {
	for i := range count {
		for _, feature := range features {
			list = append(list, Feature{fmt.Sprintf(feature.Name, i+1), feature.Unit})
		}
	}
	return list
}

// A curve has a value for each group. The last lane does not count, but must be finite.
type curve [simd.Lanes]float32

func (c *curve) matrix() simd.Matrix {
	return simd.Matrix{Rows: 1, Cols: simd.Lanes, Stride: simd.Lanes, Data: c[:]}
}

// takeLogs replaces the first n values, which must be positive, by their logarithms, and the others by 0.
func (c *curve) takeLogs(n int) {
	for i := n; i < len(c); i++ {
		c[i] = 1
	}
	simd.Logs(c[:])
}

// cosines is the basis of the discrete cosine transform, with a row for each group.
var cosines = func() simd.Matrix {
	basis := simd.NewMatrix(simd.Lanes, simd.Lanes)
	for g := range groups {
		for order := range groups {
			basis.Row(g)[order] = float32(math.Cos(math.Pi*float64(order)*(float64(g)+0.5)/groups) / groups)
		}
	}
	return basis
}()

// addShape adds the first terms of a curve's cosine series. Unlike the curve's
// own values they are nearly uncorrelated, so a network learns from them sooner.
func (r *row) addShape(c *curve, terms int) {
	var series curve
	simd.Mul(series.matrix(), c.matrix().N(), cosines)
	*r = append(*r, series[:terms]...)
}

func square(x float64) float64 { return x * x }

// moments gathers a weighted mean and deviation.
type moments struct{ weight, sum, squares float64 }

func (m *moments) add(x, weight float64) { *m = m.with(x, weight) }

// with is add for hot loops, where it lets the sums stay in registers.
func (m moments) with(x, weight float64) moments {
	return moments{m.weight + weight, m.sum + weight*x, m.squares + weight*x*x}
}

// momentsOf gathers many at once, which is faster.
func momentsOf(xs, weights []float64) moments {
	var total, sum, squares float64
	for i, weight := range weights[:len(xs)] {
		weighted := weight * xs[i]
		total, sum, squares = total+weight, sum+weighted, squares+weighted*xs[i]
	}
	return moments{total, sum, squares}
}

func (m moments) mean() float64 { return ratio(m.sum, m.weight) }

func (m moments) deviation() float64 {
	return math.Sqrt(max(ratio(m.squares, m.weight)-square(m.mean()), 0))
}

// ratio is a/b, or 0 if b is.
func ratio(a, b float64) float64 {
	if b == 0 {
		return 0
	}
	return a / b
}
