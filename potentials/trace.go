package potentials

import (
	"math"

	"gonum.org/v1/gonum/blas/gonum"

	"github.com/scanemg/scanemg/internal/simd"
)

// A trace is a signal with zeros on both sides, so that a stretch may reach past its ends.
type trace struct {
	padded []float32
	margin int
}

func newTrace(samples, margin int) trace {
	return trace{make([]float32, samples+2*margin), margin}
}

func traceOf[T float32 | float64](x []T, margin int) trace {
	t := newTrace(len(x), margin)
	for i, value := range x {
		t.padded[margin+i] = float32(value)
	}
	return t
}

func (t trace) len() int { return len(t.padded) - 2*t.margin }

func (t trace) samples() []float32 { return t.stretch(0, t.len()) }

func (t trace) clone() trace { return trace{append([]float32(nil), t.padded...), t.margin} }

// stretch returns a view of n samples.
func (t trace) stretch(first, n int) []float32 { return t.padded[t.margin+first:][:n] }

// lagged returns a view whose row i holds the samples from first + i on. A product with it is a correlation.
func (t trace) lagged(first, rows, cols int) simd.Matrix {
	return simd.Matrix{Rows: rows, Cols: cols, Stride: 1, Data: t.stretch(first, rows+cols-1)}
}

func asRow(x []float32) simd.Matrix {
	return simd.Matrix{Rows: 1, Cols: len(x), Stride: len(x), Data: x}
}

// Values between samples come from a Lanczos kernel of sincTaps samples, tabled at sincSteps fractions.
const (
	sincTaps  = 12
	sincSteps = 32
)

var sincKernels = func() (kernels [sincSteps][sincTaps]float32) {
	sinc := func(x float64) float64 {
		if x == 0 {
			return 1
		}
		return math.Sin(math.Pi*x) / (math.Pi * x)
	}
	for step := range kernels {
		for tap := range sincTaps {
			x := float64(tap-sincTaps/2+1) - float64(step)/sincSteps
			kernels[step][tap] = float32(sinc(x) * sinc(x/(sincTaps/2)))
		}
	}
	return kernels
}()

// read fills dst, which holds whole vectors, with the signal from a sample that need not be whole.
func (t trace) read(dst []float32, first float64) []float32 {
	steps := int(math.Round((first + float64(t.margin)) * sincSteps))
	whole, kernel := steps/sincSteps-t.margin, &sincKernels[steps%sincSteps]
	simd.Mul(asRow(dst), asRow(kernel[:]).N(), t.lagged(whole-sincTaps/2+1, sincTaps, len(dst)))
	return dst
}

// filtered returns the signal's correlation with a kernel of odd length, centred on each sample.
func (t trace) filtered(kernel []float32) trace {
	out := newTrace(t.len(), t.margin)
	n := simd.Pad(t.len())
	simd.Mul(asRow(out.stretch(0, n)), asRow(kernel).N(), t.lagged(-len(kernel)/2, len(kernel), n))
	clear(out.stretch(t.len(), n-t.len()))
	return out
}

// delayed returns a waveform that comes later by so many samples, in a frame of the same length.
func delayed(wave []float32, samples float64) []float32 {
	margin := int(math.Abs(samples)) + sincTaps
	return traceOf(wave, margin).read(make([]float32, len(wave)), -samples)
}

func addScaled(dst []float32, scale float32, x []float32) { simd.AddScaled(dst[:len(x)], scale, x) }

func dot(a, b []float32) float64 { return float64(gonum.Implementation{}.Sdot(len(a), a, 1, b, 1)) }

func energy(x []float32) float64 { return dot(x, x) }

// quantile returns the value that a share of x lies below. It reorders x, which must not be empty.
func quantile[T float32 | float64](x []T, share float64) T {
	rank := min(int(share*float64(len(x))), len(x)-1)
	for low, high := 0, len(x)-1; low < high; { // Hoare's selection
		pivot, i, j := x[rank], low, high
		for i <= j {
			for x[i] < pivot {
				i++
			}
			for x[j] > pivot {
				j--
			}
			if i <= j {
				x[i], x[j] = x[j], x[i]
				i, j = i+1, j-1
			}
		}
		if j < rank {
			low = i
		}
		if rank < i {
			high = j
		}
	}
	return x[rank]
}

// medianOf returns the median of some sweeps, sample by sample.
func medianOf(sweeps [][]float32) []float32 {
	median, column := make([]float32, len(sweeps[0])), make([]float32, len(sweeps))
	for i := range median {
		for j, sweep := range sweeps {
			column[j] = sweep[i]
		}
		median[i] = quantile(column, 0.5)
	}
	return median
}

// thinned returns at most limit items, evenly spread.
func thinned[T any](items []T, limit int) []T {
	if len(items) <= limit {
		return items
	}
	kept := make([]T, limit)
	for i := range kept {
		kept[i] = items[i*len(items)/limit]
	}
	return kept
}
