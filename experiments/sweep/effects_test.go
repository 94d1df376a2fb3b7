package sweep

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestEffectsAgreeWithSciPy(t *testing.T) {
	values := []float64{3, 5, 4, 6, 9, 6, 4, 4, 7, 11, 10, 15, 5, 8, 5, 20, 16, 21}
	two := grid{levels: []int{3, 2}, repeats: 3}
	shares, interaction := two.shares(values)
	got := append(append(shares, interaction), two.correlations(values)...)
	// Sums of squares by NumPy, and scipy.stats.spearmanr.
	want := []float64{
		0.26095060577819196, 0.48555452003727867, 0.12674743709226455, 0.46116549210788876, 0.7853549563142818,
	}
	if !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("got %v, want %v", got, want)
	}

	// For one setting, ε² follows from the F of scipy.stats.f_oneway, with 2 and 15 degrees of freedom.
	const f = 2.8571428571428577
	shares, _ = grid{levels: []int{3}, repeats: 6}.shares(values)
	if want := []float64{(f - 1) / (f + 15.0/2)}; !floats.EqualApprox(shares, want, 1e-12) {
		t.Errorf("got %v, want %v", shares, want)
	}
}

// With many values and few repeats, the plain share of the sum of squares would be a third.
func TestChanceExplainsNothing(t *testing.T) {
	g, rng := grid{levels: []int{1000}, repeats: 3}, rand.New(rand.NewPCG(1, 2))
	values := make([]float64, 3000)
	for i := range values {
		values[i] = rng.NormFloat64()
	}
	if shares, _ := g.shares(values); shares[0] > 0.04 {
		t.Errorf("noise is explained to %.3f", shares[0])
	}
}
