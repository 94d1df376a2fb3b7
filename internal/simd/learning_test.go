package simd

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSiLUAndItsSlope(t *testing.T) {
	definition := func(x float64) float64 { return x / (1 + math.Exp(-x)) }
	onEachPath(t, func(t *testing.T, rng *rand.Rand) {
		for n := Lanes; n <= 4*Lanes; n += Lanes {
			x, slopes, gradients := guarded(t, rng, n), guarded(t, rng, n), guarded(t, rng, n)
			copy(x, []float32{0, -200, 200, -15, 15})
			before, incoming := slices.Clone(x), slices.Clone(gradients)
			SiLU(x, slopes)
			Chain(gradients, slopes)
			for i, value := range before {
				slope := (definition(float64(value)+1e-5) - definition(float64(value)-1e-5)) / 2e-5
				wantNear(t, "a value", x[i], definition(float64(value)), 1e-5)
				wantNear(t, "a gradient", gradients[i], float64(incoming[i])*slope, 2e-5)
			}
		}
	})
}

func TestAdamW(t *testing.T) {
	onEachPath(t, func(t *testing.T, rng *rand.Rand) {
		const n = 3 * Lanes
		weights := guarded(t, rng, n)
		mean := guarded(t, rng, n)
		square := guarded(t, rng, n)
		gradients := guarded(t, rng, n)
		Chain(square, square)
		weights[0], mean[0], square[0], gradients[0] = 0, 0, 0, 0
		w, m, s := slices.Clone(weights), slices.Clone(mean), slices.Clone(square)
		AdamW(weights, mean, square, gradients, 0.9, 0.8, 0.1, 0.7)
		for i, g := range gradients {
			wantMean, wantSquare := float64(0.9*m[i]+0.1*g), float64(0.8*s[i]+0.2*g*g)
			wantNear(t, "a mean", mean[i], wantMean, 1e-6)
			wantNear(t, "a square", square[i], wantSquare, 1e-6)
			wantNear(t, "a weight", weights[i], 0.7*float64(w[i])-0.1*wantMean/(math.Sqrt(wantSquare)+1e-8), 1e-5)
		}
	})
}

func TestTransposeOfViews(t *testing.T) {
	onEachPath(t, func(t *testing.T, rng *rand.Rand) {
		src := Matrix{32, 48, 51, guarded(t, rng, 31*51+48)}
		dst := Matrix{48, 32, 33, guarded(t, rng, 47*33+32)}
		Transpose(dst, src)
		for i := range src.Rows {
			for j, want := range src.Row(i) {
				wantNear(t, "an element", dst.Row(j)[i], float64(want), 0)
			}
		}
	})
}

func TestNarrowThenWiden(t *testing.T) {
	onEachPath(t, func(t *testing.T, rng *rand.Rand) {
		const n = 3 * Lanes
		src, dst, packed := guarded(t, rng, n), guarded(t, rng, n), make([]int16, n+1)
		copy(src, []float32{1e30, -1e30, 40, -40})
		Narrow(packed, src, 1024)
		Widen(dst, packed, 1.0/1024)
		for i, value := range src {
			wantNear(t, "a value", dst[i], math.RoundToEven(min(max(1024*float64(value), -32768), 32767))/1024, 0)
		}
		if packed[n] != 0 {
			t.Error("Narrow wrote past its end")
		}
	})
}
