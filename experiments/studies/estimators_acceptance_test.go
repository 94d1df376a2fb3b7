//go:build acceptance

package studies

import (
	"math"
	"testing"

	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/model"
)

// These are the verdicts that docs/studies.md gives.
func TestEstimatorStudiesAtThePublishedSize(t *testing.T) {
	options := Options{Seed: 1}
	expectFailures(t, runNamed(t, "hidden-size", options), 2)
	expectFailures(t, runNamed(t, "estimation", options), 4, "do not depend on the truth")
	expectFailures(t, runNamed(t, "extended-range", options), 4,
		"Within the standard ranges", "z0 and x0 improve", "do not depend on the truth")
	expectFailures(t, runNamed(t, "known-parameters", options), 2, "no gain")
}

func TestBeyondConfirmsNothingInNoise(t *testing.T) {
	study, _ := Find("beyond")
	expectNothingFound(t, drowned(t, study))
	sizes := map[string]int{beyondUnits.Name: 1000, freshUnits.Name: 200}
	sound := runNamed(t, "beyond", Options{Seed: 1, Sizes: sizes})
	expectVerdicts(t, sound, map[string]bool{"More training units": true})
}

func TestRobustnessConfirmsNothingInNoise(t *testing.T) {
	study, _ := Find("robustness")
	expectNothingFound(t, drowned(t, study))
}

func TestRobustnessAtASmallSize(t *testing.T) {
	o := Options{Seed: 1, Sizes: map[string]int{robustnessUnits.Name: 4000, levelUnits.Name: 60}}
	expectVerdicts(t, runNamed(t, "robustness", o), map[string]bool{
		"ideal estimator's intervals hold": true, "wrong without saying so": true,
	})
}

func TestTheCeilingIsThatOfAnIndependentNetwork(t *testing.T) {
	lab := &trainer{
		ctx:     t.Context(),
		Options: Options{Sizes: map[string]int{freshUnits.Name: 10_000}, Progress: func(string, int, int) {}},
	}
	ceiling := lab.try("ceiling", estimator.Options{}, lab.ceilingTask(model.StandardRanges(), 100_000))
	if lab.err != nil {
		t.Fatal(lab.err)
	}
	// From a prototype that was written apart from this code, and was also shown the true fibres.
	for i, want := range []float64{1, 0.868, 0.991, 0.962, 0.886, 0.913, 0.819, 0.741} {
		target := ceiling.targets[i]
		t.Logf("%s %.3f", target, ceiling.r2(target))
		if !(math.Abs(ceiling.r2(target)-want) <= 0.02) {
			t.Errorf("%s has a ceiling of %.3f, want %.3f", target, ceiling.r2(target), want)
		}
	}
}
