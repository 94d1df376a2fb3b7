package simd

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/interp"
)

func TestSplineMatchesGonum(t *testing.T) {
	const guard = -12345
	onEachPath(t, func(t *testing.T, rng *rand.Rand) {
		spline := NewSpline()
		for _, knots := range []int{SplineKnots, 3, 4, 7, 8, 9, 15, 16, 17, 100, SplineKnots - 1} {
			for _, widest := range []int{1, 5, 14, 90} {
				at := slices.Repeat([]int32{guard}, knots+SplineSlack)[:knots]
				values := slices.Repeat([]float64{math.NaN()}, knots+SplineSlack)[:knots]
				positions := make([]float64, knots)
				position := int32(1000)
				for k := range at {
					position += 1 + rng.Int32N(int32(widest))
					at[k], positions[k], values[k] = position, float64(position), rng.NormFloat64()
				}
				var want interp.NaturalCubic
				if err := want.Fit(positions, values); err != nil {
					t.Fatal(err)
				}
				spline.Fit(at, values)

				for from, piece := int(at[0]), 0; piece < knots-1; {
					n := min(1+rng.IntN(70), int(position)-from)
					room := slices.Repeat([]float64{guard}, n+SplineSlack+1)
					piece = spline.Sample(room[:n], from, piece, knots-1)
					for i, got := range room[:n] {
						if exact := want.Predict(float64(from + i)); !(math.Abs(got-exact) < 1e-6) {
							t.Fatalf("%d knots up to %d apart: %g at %d, want %g", knots, widest, got, from+i, exact)
						}
					}
					if room[n+SplineSlack] != guard {
						t.Fatal("Sample wrote beyond its slack")
					}
					from += n
				}
			}
		}
	})
}
