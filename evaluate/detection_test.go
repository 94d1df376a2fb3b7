package evaluate

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestDetectionPairsPeriods(t *testing.T) {
	truth := []Period{{10, 20}, {30, 40}, {42, 50}, {70, 80}}
	found := []Period{{0, 2}, {11, 14}, {15, 20}, {27, 50}}
	want := DetectionScores{
		Sensitivity: 26.0 / 38, Specificity: 1 - 7.0/62, Hits: 2, Misses: 2, Extras: 2, OnsetError: 2,
	}
	if got := Detection(truth, found, 100); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestDetectionMatchesCountingSamples(t *testing.T) {
	periods := func(active []bool) (list []Period) {
		for i, on := range active {
			if on && (i == 0 || !active[i-1]) {
				list = append(list, Period{Start: float64(i)})
			}
			if on {
				list[len(list)-1].End = float64(i + 1)
			}
		}
		return list
	}
	rapid.Check(t, func(t *rapid.T) {
		truth := rapid.SliceOfN(rapid.Bool(), 1, 40).Draw(t, "truth")
		found := rapid.SliceOfN(rapid.Bool(), len(truth), len(truth)).Draw(t, "found")
		scores := Detection(periods(truth), periods(found), float64(len(truth)))
		for state, got := range map[bool]float64{true: scores.Sensitivity, false: scores.Specificity} {
			all, wrong := 0.0, 0.0
			for i := range truth {
				if truth[i] == state {
					all++
					if found[i] != state {
						wrong++
					}
				}
			}
			if want := 1 - wrong/max(all, 1); !(math.Abs(got-want) < 1e-12) {
				t.Fatalf("the share for %v is %g, want %g", state, got, want)
			}
		}
	})
}
