//go:build acceptance

package classify

import (
	"slices"
	"testing"

	"github.com/scanemg/scanemg/classifier"
	"github.com/scanemg/scanemg/evaluate"
	"github.com/scanemg/scanemg/features"
	"github.com/scanemg/scanemg/internal/testenv"
)

func TestSurfaceFloors(t *testing.T) {
	halves := Validation{Plan: evaluate.Plan{Method: evaluate.Holdout, Share: 0.5, Repeats: 10}, Within: "subject"}
	leaveOne := evaluate.Plan{Method: evaluate.LeaveOneOut}
	for _, c := range []struct {
		data, recipe string
		whole        bool
		split        Validation
		floor        float64
	}{
		{"sapsanis-hand", "surface-svm", true, halves, 0.928},
		{"sapsanis-hand", "surface", true, halves, 0.974},
		{"myo-armband", "surface", false, Validation{leaveOne, "session", "subject"}, 0.975},
		{"force-levels", "force-levels", false, Validation{Plan: leaveOne}, 0.85},
	} {
		recipe := recipeOf(t, c.recipe)
		if c.whole {
			recipe.Windows.Length = Whole
		}
		e, err := CrossValidate(t.Context(), testenv.Path(t, "data/"+c.data+"/manifest.csv"),
			recipe, c.split, Options{Seed: 1})
		succeed(t, err)
		got := e.Windows.Accuracy
		if c.data == "force-levels" {
			got = e.Windows.BalancedAccuracy
		}
		t.Logf("%s with %s: %.2f%%", c.data, c.recipe, 100*got)
		if got < c.floor {
			t.Errorf("the floor is %.1f%%", 100*c.floor)
		}
	}
}

// The power and the shrinkage of force-levels were chosen on the people that it is scored on.
// Here they are chosen again for each person, from the same grid, on the other people alone.
func TestForceLevelsWithSettingsChosenInsideTheFolds(t *testing.T) {
	type candidate struct {
		recipe Recipe
		data   *Data
	}
	var candidates []candidate
	for _, power := range []float64{0, 0.1, 0.15, 0.2, 0.25, 1.0 / 3} {
		recipe := recipeOf(t, "force-levels")
		recipe.Features = features.WindowSet{&features.Time{Names: []string{"var"}, Power: power, Log: power == 0}}
		d, err := Load(t.Context(), testenv.Path(t, "data/force-levels/manifest.csv"), recipe, Options{})
		succeed(t, err)
		for _, recipe.Rule.Shrinkage = range []classifier.Shrinkage{0, 0.05, 0.1, 0.2, 0.3, classifier.AutoShrinkage} {
			candidates = append(candidates, candidate{recipe, d})
		}
	}
	d := candidates[0].data
	leaveOne := Validation{Plan: evaluate.Plan{Method: evaluate.LeaveOneOut}, Group: subjectColumn}
	splits, _ := leaveOne.splits(d, 1)
	tally := newTally(d, candidates[0].recipe, d.classes(), leaveOne)
	for _, split := range splits {
		var scores []float64
		for _, c := range candidates {
			others := *c.data
			others.entries = pick(others.entries, split.Train)
			e, err := others.CrossValidate(t.Context(), c.recipe, leaveOne, Options{})
			succeed(t, err)
			scores = append(scores, e.Windows.BalancedAccuracy)
		}
		best := candidates[slices.Index(scores, slices.Max(scores))]
		model, err := classifier.Fit(t.Context(), best.data.examples(split.Train),
			best.recipe.Settings, classifier.Options{})
		succeed(t, err)
		var verdicts []verdict
		for _, i := range split.Test {
			verdicts = append(verdicts, best.recipe.Vote.decide(model, best.data.entries[i].rows))
		}
		tally.add(model, split, verdicts)
	}
	got := tally.evaluation().Windows.BalancedAccuracy
	t.Logf("%.2f%%", 100*got)
	if got < 0.85 {
		t.Error("the floor is 85%")
	}
}
