package simd

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func gaussianDoubles(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

func TestSubtractMeanAndMoveMode(t *testing.T) {
	onEachPath(t, func(t *testing.T, rng *rand.Rand) {
		for n := range 40 {
			// The value after the first n of each is a guard.
			x, a, b := gaussianDoubles(rng, n+1), gaussianDoubles(rng, n+1), gaussianDoubles(rng, n+1)
			wantX, wantA, wantB := slices.Clone(x), slices.Clone(a), slices.Clone(b)
			SubtractMean(x[:n], a, b)
			subtractMeanGo(wantX[:n], a, b)
			MoveMode(a, b, x[:n], 1<<30)
			moveModeGo(wantA, wantB, wantX[:n], 1<<30)
			if !slices.Equal(slices.Concat(x, a, b), slices.Concat(wantX, wantA, wantB)) {
				t.Fatalf("length %d differs from the portable kernels", n)
			}
		}
	})
}

func TestMarkRisesAndPick(t *testing.T) {
	onEachPath(t, func(t *testing.T, rng *rand.Rand) {
		for steps := 1; steps < 200; steps++ {
			x, marks := gaussianDoubles(rng, 257), make([]uint64, 4)
			tie := rng.IntN(2 * steps)
			if tie < steps {
				x[tie] = x[tie+1]
			}
			if tied := MarkRises(marks, x[:steps+1]); tied != (tie < steps) {
				t.Fatalf("%d steps with a tie at %d: tied is %v", steps, tie, tied)
			}
			var wantAt []int32
			var wantValues []float64
			for i := range steps {
				if x[i+1] > x[i] {
					wantAt, wantValues = append(wantAt, int32(i)), append(wantValues, x[i])
				}
			}
			at, values := make([]int32, len(wantAt)+Lanes), make([]float64, len(wantAt)+Lanes)
			n := Pick(at, values, marks, x)
			if !slices.Equal(at[:n], wantAt) || !slices.Equal(values[:n], wantValues) {
				t.Fatalf("%d steps: picked %v, want %v", steps, at[:n], wantAt)
			}
		}
	})
}
