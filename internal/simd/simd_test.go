package simd

import (
	"math"
	"math/rand/v2"
	"testing"
)

// onEachPath runs a test once for each set of kernels, with the same random numbers.
func onEachPath(t *testing.T, test func(t *testing.T, rng *rand.Rand)) {
	EachPath(func(path Path) {
		t.Run(path.String(), func(t *testing.T) { test(t, rand.New(rand.NewPCG(1, 2))) })
	})
}

// guarded returns n Gaussian values between guard values, which are checked when the test ends.
func guarded(t *testing.T, rng *rand.Rand, n int) []float32 {
	const guard, margin = -12345, 2*Lanes + 1
	room := make([]float32, n+2*margin)
	for i := range room {
		room[i] = guard
	}
	values := room[margin : margin+n : margin+n]
	for i := range values {
		values[i] = float32(rng.NormFloat64())
	}
	t.Cleanup(func() {
		for i := range margin {
			if room[i] != guard || room[margin+n+i] != guard {
				t.Fatalf("a kernel wrote outside its %d values", n)
			}
		}
	})
	return values
}

// wantNear fails unless got is within tolerance of want: relative for values above 1, else absolute.
func wantNear(t *testing.T, what string, got float32, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(float64(got)-want) <= tolerance*max(1, math.Abs(want))) {
		t.Fatalf("%s is %g, want %g", what, got, want)
	}
}
