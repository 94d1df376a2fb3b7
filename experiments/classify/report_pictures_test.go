package classify

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/scanemg/scanemg/features"
	"github.com/scanemg/scanemg/internal/report"
)

// The area is the chance that an entry of the class scores above one of another, with a tie as a half.
func TestTheAreaUnderACurveCountsPairs(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var trials []trialScore
	for i := range 60 {
		trial := trialScore{i % 2, []float64{float64(rng.IntN(5)), float64(rng.IntN(5)), 0}}
		trial.scores[trial.truth] += float64(rng.IntN(3))
		trials = append(trials, trial)
	}
	curves := curvesOf([]string{"a", "b", "absent"}, trials)
	if len(curves) != 2 {
		t.Fatalf("there are %d curves", len(curves))
	}
	for class, c := range curves {
		wins := 0.0
		for _, own := range trials {
			for _, other := range trials {
				if own.truth == class && other.truth != class {
					wins += 0.5 + min(max(own.scores[class]-other.scores[class], -0.5), 0.5)
				}
			}
		}
		if want := wins / (30 * 30); !(math.Abs(c.area-want) <= 1e-12) {
			t.Errorf("the area of %s is %g, want %g", c.class, c.area, want)
		}
	}
}

func TestFeaturesAreRankedByKruskalAndWallis(t *testing.T) {
	d := &Data{features: []features.Feature{{Name: "mixed"}, {Name: "constant"}, {Name: "apart"}}}
	for i, mixed := range []float32{1, 3, 5, 2, 4, 6} {
		e := entry{label: []string{"a", "b"}[i/3]}
		e.rows = [][]float32{{mixed, 7, float32(i)}, {mixed, 7, float32(i + 2)}}
		d.entries = append(d.entries, e)
	}
	// H is 12/(n(n+1))·Σ R²/3 − 3(n+1): 27/7 for the rank sums 6 and 15, and 3/7 for 9 and 12.
	best := d.contrasts()
	if len(best) != 2 || !(math.Abs(best[0].share-27.0/35) <= 1e-12) || !(math.Abs(best[1].share-3.0/35) <= 1e-12) {
		t.Fatalf("the contrasts are %+v", best)
	}
	if best[0].feature.Name != "apart" || !slices.Equal(best[0].groups[1], []float64{4, 5, 6}) {
		t.Errorf("the best is %+v", best[0])
	}
}

func TestAnEvaluationDrawsItsCurvesAndFeatures(t *testing.T) {
	e, err := CrossValidate(t.Context(), newFolder(t).gestures(3), recipeOf(t, "surface"), Validation{}, Options{})
	succeed(t, err)
	for _, c := range e.curves {
		if c.area < 0.95 {
			t.Errorf("with an accuracy of %g, the area of %s is %g", e.Accuracy, c.class, c.area)
		}
	}
	for _, title := range []string{"ROC curves", "The features that differ most"} {
		if !slices.ContainsFunc(e.page().Sections, func(s report.Section) bool { return s.Title == title }) {
			t.Errorf("the report lacks %q", title)
		}
	}
}
