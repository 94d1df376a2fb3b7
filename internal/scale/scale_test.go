package scale

import (
	"slices"
	"testing"
)

func TestScaler(t *testing.T) {
	// The columns: ordinary, constant, far from zero, and constant but for rounding.
	third := 0.1
	s := Fit([][]float64{{1, 7, 1e12 + 1, third + 0.2}, {5, 7, 1e12 + 3, 0.3}})
	if want := []float64{2, 0, 1, 0}; !slices.Equal(s.Deviation, want) {
		t.Errorf("the deviations are %v, want %v", s.Deviation, want)
	}
	row := []float64{7, 99, 1e12, 5}
	if got, want := Apply(s, row, row), []float64{2, 0, -2, 0}; !slices.Equal(got, want) {
		t.Errorf("scaled to %v, want %v", got, want)
	}
	if got := s.Restore(0, 2); got != 7 {
		t.Errorf("restored %v, want 7", got)
	}
}
