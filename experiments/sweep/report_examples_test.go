package sweep

import (
	"math"
	"slices"
	"testing"
)

func TestExamplesShowOneUnitAlongTheSweep(t *testing.T) {
	result := Result{Plan: testPlan(t, 3, "gain=1:5:1", "noise=0,5,50"), Seed: 3}
	examples, columns, err := result.examples()
	if err != nil {
		t.Fatal(err)
	}
	var titles []string
	for _, e := range examples {
		titles = append(titles, e.title)
	}
	want := []string{
		"gain 1, noise 0 µV", "gain 3, noise 0 µV", "gain 5, noise 0 µV",
		"gain 1, noise 50 µV", "gain 3, noise 50 µV", "gain 5, noise 50 µV",
	}
	if !slices.Equal(titles, want) || columns != 3 {
		t.Fatalf("the examples are %q, in %d columns", titles, columns)
	}
	if ratio := examples[2].scan.Peak() / examples[0].scan.Peak(); !(math.Abs(ratio-5) <= 1e-4) {
		t.Errorf("five times the gain gives %g times the peak", ratio)
	}
}
