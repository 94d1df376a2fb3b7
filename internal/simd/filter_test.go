package simd

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestAddColumnFilters(t *testing.T) {
	onEachPath(t, func(t *testing.T, rng *rand.Rand) {
		for rows := 1; rows < 24; rows++ {
			cols, count, step := Lanes*(1+rows%3), 1+rng.IntN(9), []int{1, 8, 50}[rng.IntN(3)]
			dst := Matrix{rows, cols, cols + 3, guarded(t, rng, rows*(cols+3)-3)}
			taps := Matrix{count, cols, cols, guarded(t, rng, count*cols)}
			src := Matrix{rows, cols, 50, guarded(t, rng, (rows-1)*50+cols+(count-1)*step)}
			before := slices.Clone(dst.Data)
			AddColumnFilters(dst, taps, src, step)
			for at, got := range dst.Data {
				i, j, want := at/dst.Stride, at%dst.Stride, float64(before[at])
				for k := 0; k < count && j < cols; k++ {
					want += float64(taps.Row(k)[j]) * float64(src.Data[i*src.Stride+j+k*step])
				}
				wantNear(t, "a filtered value", got, want, 1e-5)
			}
		}
	})
}

func TestAddScaledTakesAnyLength(t *testing.T) {
	onEachPath(t, func(t *testing.T, rng *rand.Rand) {
		for _, n := range []int{0, 5, Lanes, 3*Lanes + 7} {
			dst, src := guarded(t, rng, n), guarded(t, rng, n)
			before := slices.Clone(dst)
			AddScaled(dst, 2.5, src)
			for i, got := range dst {
				wantNear(t, "the sum", got, float64(before[i])+2.5*float64(src[i]), 1e-6)
			}
		}
	})
}

func TestFold(t *testing.T) {
	onEachPath(t, func(t *testing.T, rng *rand.Rand) {
		values := func() []float32 { return guarded(t, rng, 3*Lanes) }
		even, odd, a, b, offsets := values(), values(), values(), values(), values()
		Fold(even, odd, a, b, offsets)
		for i := range even {
			wantNear(t, "the sum", even[i], float64(a[i])+float64(b[i])+2*float64(offsets[i]), 1e-6)
			wantNear(t, "the difference", odd[i], float64(a[i])-float64(b[i]), 1e-6)
		}
	})
}

func TestLogs(t *testing.T) {
	onEachPath(t, func(t *testing.T, rng *rand.Rand) {
		x := guarded(t, rng, 20*Lanes)
		for i, value := range x {
			x[i] = float32(math.Exp(float64(value * float32(1+i%15))))
		}
		before := slices.Clone(x)
		Logs(x)
		for i, got := range x {
			wantNear(t, "the logarithm", got, math.Log(float64(before[i])), 1e-6)
		}
	})
}
