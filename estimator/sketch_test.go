package estimator

import (
	"math"
	"testing"
)

func TestASketchGivesTheShareThatWasTrainedOn(t *testing.T) {
	row := func(i int) []float32 { return []float32{1, float32(i)} }
	var trained sketch
	for i := range 20_000 {
		trained.add(row(i))
	}
	for first, want := range map[int]float64{0: 1, 17_000: 0.3, 20_000: 0} {
		o := overlap{sketch: trained}
		for i := range 10_000 {
			o.add(row(first + i))
		}
		got := float64(o.trained) / float64(o.judged)
		if !(math.Abs(got-want) <= 0.05) ||
			(o.warning() == "") != (want == 0) {
			t.Errorf("from row %d the share is %g, not %g: %q", first, got, want, o.warning())
		}
	}
}
