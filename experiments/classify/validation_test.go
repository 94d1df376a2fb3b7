package classify

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/scanemg/scanemg/classifier"
	"github.com/scanemg/scanemg/evaluate"
)

func TestEveryKindOfSplit(t *testing.T) {
	recipe := recipeOf(t, "force-levels")
	d, err := Load(t.Context(), newFolder(t).gestures(6), recipe, Options{})
	succeed(t, err)
	leaveOne := evaluate.Plan{Method: evaluate.LeaveOneOut}
	for _, c := range []struct {
		Validation
		words     string
		decisions int // 0 where it is drawn
		warning   string
	}{
		{Validation{}, "5 folds, grouped by subject", 36, ""},
		{
			Validation{Plan: evaluate.Plan{Method: evaluate.Folds, Folds: 3, Repeats: 2}},
			"3 folds × 2, grouped by subject", 72, "",
		},
		{
			Validation{Plan: evaluate.Plan{Method: evaluate.Holdout, Share: 1.0 / 3, Repeats: 4}},
			"33.3% holdout × 4, grouped by subject", 48, "",
		},
		{Validation{Plan: leaveOne}, "leave-one-out, grouped by subject", 36, ""},
		{
			Validation{Plan: evaluate.Plan{Method: evaluate.Bootstrap, Draws: 5}},
			"bootstrap of 5 draws, grouped by subject", 0, "",
		},
		{
			Validation{Plan: evaluate.Plan{Method: evaluate.Resubstitution}},
			"resubstitution", 36, "tests on the training data",
		},
		{Validation{Plan: leaveOne, Group: "File"}, "leave-one-out, grouped by file", 36, "both sides"},
		{Validation{Group: "session"}, "2 folds, grouped by session", 36, "both sides"},
		{
			Validation{Plan: leaveOne, Group: "session", Within: "subject"},
			"leave-one-out, grouped by session, within each subject", 36, "",
		},
		{Validation{Within: "subject"}, "5 folds, grouped by entry, within each subject", 36, ""},
	} {
		e, err := d.CrossValidate(t.Context(), recipe, c.Validation, Options{Seed: 1})
		succeed(t, err)
		if e.Testing() != c.words || c.decisions != 0 && e.Decisions != c.decisions ||
			e.Windows.Decisions != 4*e.Decisions || e.Accuracy < 0.9 {
			t.Errorf("%s: %s gives %d decisions on %d windows, with accuracy %.2f",
				c.words, e.Testing(), e.Decisions, e.Windows.Decisions, e.Accuracy)
		}
		warnings := strings.Join(e.Warnings, "")
		if (warnings == "") != (c.warning == "") || !strings.Contains(warnings, c.warning) {
			t.Errorf("%s: warns %q", c.words, warnings)
		}
		if (len(e.Parts) == 6) != (c.Within != "") {
			t.Errorf("%s: %d parts", c.words, len(e.Parts))
		}

		splits, _ := e.Split.splits(d, 1)
		for _, split := range splits {
			for _, test := range split.Test {
				for _, train := range split.Train {
					straddles := d.value(test, e.Split.Group) == d.value(train, e.Split.Group)
					if straddles && c.Method != evaluate.Resubstitution ||
						d.value(test, c.Within) != d.value(train, c.Within) {
						t.Fatalf("%s: %s trains the model that tests %s",
							c.words, d.entries[train].name, d.entries[test].name)
					}
				}
			}
		}
	}
}

// The nearest neighbour of a window that overlaps others is one of those, so this recipe shows any leak.
const leakyRecipe = `
windows = {length = "400ms", step = "40ms"}
features = [{family = "spectrum", names = ["bands"], bands = 12, log = true}]
selection = {method = "relieff", keep = 12}
classifier = {method = "knn", neighbours = 1}
`

func TestShuffledLabelsScoreAtChance(t *testing.T) {
	recipe := recipeOf(t, leakyRecipe)
	d, err := Load(t.Context(), newFolder(t).gestures(5), recipe, Options{})
	succeed(t, err)
	score := func(d *Data) float64 {
		e, err := d.CrossValidate(t.Context(), recipe,
			Validation{Plan: evaluate.Plan{Method: evaluate.Folds, Folds: 3}, Group: "entry"}, Options{Seed: 1})
		succeed(t, err)
		return e.Windows.BalancedAccuracy
	}
	if got := score(d); got < 0.95 {
		t.Errorf("true labels score %.2f", got)
	}
	const shuffles = 8
	rng, mean := rand.New(rand.NewPCG(1, 2)), 0.0
	for range shuffles {
		rng.Shuffle(len(d.entries), func(i, j int) {
			a, b := &d.entries[i], &d.entries[j]
			a.windowed, b.windowed = b.windowed, a.windowed
		})
		mean += score(d) / shuffles
	}
	if mean < 1.0/3-0.07 || mean > 1.0/3+0.07 {
		t.Errorf("shuffled labels score %.2f", mean)
	}

	// The test can fail: with each window an entry of its own, the same labels score well.
	leaking := *d
	leaking.entries = nil
	for _, e := range d.entries {
		for _, row := range e.rows {
			e.rows = [][]float32{row}
			leaking.entries = append(leaking.entries, e)
		}
	}
	if got := score(&leaking); got < 0.9 {
		t.Errorf("a leak scores only %.2f", got)
	}
}

// Among hundreds of features of pure noise, some fit any labels. Choosing those before splitting would pass for skill.
func TestSelectionSeesOnlyTrainingData(t *testing.T) {
	rng, text := rand.New(rand.NewPCG(1, 2)), new(strings.Builder)
	text.WriteString("label")
	for feature := range 600 {
		fmt.Fprint(text, ",f", feature)
	}
	for row := range 60 {
		text.WriteString("\n" + gestures[row%2])
		for range 600 {
			fmt.Fprintf(text, ",%.3f", rng.NormFloat64())
		}
	}
	recipe := recipeOf(t, "force-levels")
	recipe.Selection.Method, recipe.Selection.Keep = "bhattacharyya", 20
	d, err := Load(t.Context(), newFolder(t).text("noise.csv", text.String()), recipe, Options{})
	succeed(t, err)
	honest, err := d.CrossValidate(t.Context(), recipe, Validation{}, Options{Seed: 1})
	succeed(t, err)
	m, err := classifier.Fit(t.Context(), d.Examples(), recipe.Settings, classifier.Options{})
	succeed(t, err)
	chosen := pick(m.Features, m.Selected)
	leaking, err := d.Keep(func(name string) bool { return slices.Contains(chosen, name) }).CrossValidate(t.Context(),
		recipe, Validation{}, Options{Seed: 1})
	succeed(t, err)
	if honest.Accuracy > 0.63 || leaking.Accuracy < 0.75 {
		t.Errorf("selection in the folds scores %.2f, and before them %.2f", honest.Accuracy, leaking.Accuracy)
	}
}

func TestScoresDependOnNeitherWorkersNorTheKindOfTable(t *testing.T) {
	f, recipe := newFolder(t), recipeOf(t, leakyRecipe)
	// so that there are mistakes
	path := f.text("manifest.csv", strings.Replace(f.gestureRows(3), ",flex,", ",rest,", 1))
	want, err := CrossValidate(t.Context(), path, recipe, Validation{}, Options{Seed: 1, Workers: 1})
	succeed(t, err)
	if len(want.Mistakes) == 0 || !slices.ContainsFunc(want.Mistakes,
		func(m Mistake) bool { return m == Mistake{"flex0.csv", "rest", "flex", 1, 1} }) {
		t.Errorf("the mistakes are %v", want.Mistakes)
	}
	for _, data := range []string{path, f.at("features.arrow"), f.at("features.csv")} {
		if data != path {
			_, err := Extract(t.Context(), path, recipe, data, Options{Seed: 1})
			succeed(t, err)
		}
		got, err := CrossValidate(t.Context(), data, recipe, Validation{}, Options{Seed: 1, Workers: 3})
		succeed(t, err)
		if !reflect.DeepEqual(got.Windows, want.Windows) ||
			!reflect.DeepEqual(got.Selected, want.Selected) || got.Testing() != want.Testing() {
			t.Errorf("%s scores %v, want %v", data, got.Windows.Confusion, want.Windows.Confusion)
		}
	}
}

func TestOneSubjectIsSplitByEntry(t *testing.T) {
	e, err := CrossValidate(t.Context(), newFolder(t).gestures(1), recipeOf(t, "force-levels"), Validation{}, Options{})
	succeed(t, err)
	mentions(t, e.Testing(), "5 folds, grouped by entry")
	mentions(t, e.Warnings, "new subjects may score lower")
}

func TestImpossibleSplitsAreRefused(t *testing.T) {
	path, recipe := newFolder(t).gestures(2), recipeOf(t, "force-levels")
	for want, v := range map[string]Validation{
		`unknown column "sesion"`:      {Group: "sesion"},
		"2 groups cannot fill 3 folds": {Plan: evaluate.Plan{Method: evaluate.Folds, Folds: 3}},
		"subject s2, grouped by":       {Group: "subject", Within: "subject"},
		`from label flex alone`:        {Group: "label"},
		`every entry is of the class`:  {Within: "label"},
		"the holdout share is 1":       {Plan: evaluate.Plan{Method: evaluate.Holdout, Share: 1}},
	} {
		_, err := CrossValidate(t.Context(), path, recipe, v, Options{})
		mentions(t, err, want)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := CrossValidate(ctx, path, recipe, Validation{}, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}
}
