package emd

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// plainEMD is the method written out without regard for speed: the reference for
// the tests, and the baseline of the benchmark. x must have no level stretches.
func plainEMD(x []float64, modes, sifts int) [][]float64 {
	var result [][]float64
	rest := slices.Clone(x)
	for range modes {
		mode := slices.Clone(rest)
		for range sifts {
			upper, lower := plainEnvelope(mode, +1), plainEnvelope(mode, -1)
			for i := range mode {
				mode[i] -= (upper[i] + lower[i]) / 2
			}
		}
		floats.Sub(rest, mode)
		result = append(result, mode)
	}
	return result
}

func plainEnvelope(x []float64, side float64) []float64 {
	n := len(x)
	t, y := []float64{0}, []float64{side * x[0]}
	for i := 1; i < n-1; i++ {
		if side*x[i] > side*x[i-1] && side*x[i] > side*x[i+1] {
			t, y = append(t, float64(i)), append(y, side*x[i])
		}
	}
	t, y = append(t, float64(n-1)), append(y, side*x[n-1])
	last := len(t) - 1
	y[0] = max(y[0], y[1]+(y[1]-y[2])*min(1, t[1]/(t[2]-t[1])))
	y[last] = max(y[last], y[last-1]+(y[last-1]-y[last-2])*min(1, (t[last]-t[last-1])/(t[last-1]-t[last-2])))

	// The textbook natural spline, by its second derivatives.
	second, factor := make([]float64, len(t)), make([]float64, len(t))
	for k := 1; k < last; k++ {
		before, after := t[k]-t[k-1], t[k+1]-t[k]
		pivot := 2*(before+after) - before*factor[k-1]
		factor[k] = after / pivot
		second[k] = (6*((y[k+1]-y[k])/after-(y[k]-y[k-1])/before) - before*second[k-1]) / pivot
	}
	envelope := make([]float64, n)
	for k := last - 1; k >= 0; k-- {
		second[k] -= factor[k] * second[k+1]
		gap := t[k+1] - t[k]
		for i := t[k]; i <= t[k+1]; i++ {
			b := (i - t[k]) / gap
			a := 1 - b
			envelope[int(i)] = side * (a*y[k] + b*y[k+1] + ((a*a*a-a)*second[k]+(b*b*b-b)*second[k+1])*gap*gap/6)
		}
	}
	return envelope
}
