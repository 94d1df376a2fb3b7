package rank

import (
	"math"
	"slices"
	"testing"
)

func TestTiesShareTheirRanks(t *testing.T) {
	if got, want := Of([]float64{5, 3, 3, 8, 7, 7, 7}), []float64{3, 1.5, 1.5, 7, 5, 5, 5}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestCorrelation(t *testing.T) {
	const scipy = 0.7290038003196577 // scipy.stats.spearmanr
	x := []float64{1, 1, 2, 2, 3, 3, 4}
	if got := Correlation(x, []float64{5, 3, 3, 8, 7, 7, 9}); !(math.Abs(got-scipy) <= 1e-12) {
		t.Errorf("got %v, want %v", got, scipy)
	}
	if got := Correlation(x, make([]float64, len(x))); got != 0 {
		t.Errorf("with a constant: got %v, want 0", got)
	}
}
