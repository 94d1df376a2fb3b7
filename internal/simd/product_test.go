package simd

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestProductsMatchTheDefinition(t *testing.T) {
	onEachPath(t, func(t *testing.T, rng *rand.Rand) {
		random := func(rows, cols int) Matrix { return randomMatrix(t, rng, rows, cols) }
		for range 200 {
			rows, cols, depth := 1+rng.IntN(20), Lanes*(1+rng.IntN(10)), 1+rng.IntN(12)
			transposed, add := rng.IntN(2) == 0, rng.IntN(2) == 0
			a, b, c := random(rows, depth), random(depth, cols), random(rows, cols)
			factor, at := a.N(), func(i, k int) float32 { return a.Row(i)[k] }
			if transposed {
				a = random(depth, rows)
				factor, at = a.T(), func(i, k int) float32 { return a.Row(k)[i] }
			}
			before := slices.Clone(c.Data)
			multiply(c, factor, b, add)
			for n, got := range c.Data {
				i, j, want := n/c.Stride, n%c.Stride, float64(before[n])
				if j < cols && !add {
					want = 0
				}
				for k := 0; j < cols && k < depth; k++ {
					want += float64(at(i, k)) * float64(b.Row(k)[j])
				}
				wantNear(t, "an element", got, want, 1e-5)
			}
		}
	})
}

func BenchmarkMul(b *testing.B) {
	const n = 256
	x, y, z := NewMatrix(n, n), NewMatrix(n, n), NewMatrix(n, n)
	EachPath(func(path Path) {
		b.Run(path.String(), func(b *testing.B) {
			for b.Loop() {
				Mul(z, x.N(), y)
			}
			b.ReportMetric(2*n*n*n*float64(b.N)/b.Elapsed().Seconds()/1e9, "GFLOP/s")
		})
	})
}
