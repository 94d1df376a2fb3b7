//go:build acceptance

package synth

import (
	"math"
	"slices"
	"testing"

	"github.com/scanemg/scanemg/datasets/scans"
	"github.com/scanemg/scanemg/experiments"
)

// The scans come from a muscle and its diseases, and the estimator has seen neither. It is that of
// 'scanemg estimate' with no flag, from $SCANEMG_CACHE if that holds it.
func TestTheDefaultEstimatorRecoversFullSizeUnits(t *testing.T) {
	const seed, subjects = 11, 8 // of each class
	var misses [3][]float64
	var held [3]int
	flagged, kind := 0, DefaultScan()
	for index := range subjects * len(kind.Classes) {
		items, err := kind.subject(seed, index)
		if err != nil {
			t.Fatal(err)
		}
		scan, truth := items[0].Scan, items[0].Truth.Units[*items[0].Truth.Scanned]
		e, err := experiments.Cache{}.Estimator(t.Context(), scan, experiments.RealisticJobFor(scan, false), true)
		if err != nil {
			t.Fatal(err)
		}
		result, err := experiments.EstimateFile(e, &scans.File{Scan: scan}, experiments.EstimateOptions{})
		if err != nil {
			t.Fatal(err)
		}
		if result.OutOfRange {
			flagged++
		}
		for i, want := range []float64{float64(truth.Fibres), truth.Territory.Radius, truth.Velocity} {
			got := result.Estimates[e.Targets()[i].Name]
			misses[i] = append(misses[i], math.Abs(got.Value/want-1))
			if got.Low <= want && want <= got.High {
				held[i]++
			}
		}
	}
	count := len(misses[0])
	for i, floor := range []struct {
		name string
		miss float64
	}{{"n0", 0.3}, {"r0", 0.2}, {"v0", 0.1}} {
		slices.Sort(misses[i])
		median := (misses[i][(count-1)/2] + misses[i][count/2]) / 2
		t.Logf("%s: median error %.1f%%, held by %d of %d intervals", floor.name, 100*median, held[i], count)
		if median > floor.miss || 4*held[i] < 3*count {
			t.Errorf("%s misses its floor of %.0f%%, or a coverage of 75%%", floor.name, 100*floor.miss)
		}
	}
	t.Logf("%d of %d are flagged", flagged, count)
	if 5*flagged > count {
		t.Fail()
	}
}
