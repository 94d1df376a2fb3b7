package classify

import (
	"encoding/json"
	"errors"
	"os"
	"reflect"
	"testing"
)

const anyFeatures = "features = [{family = 'time', names = ['mav']}]\n"

func TestFaultsOfRecipesAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		"":                                   "no features are chosen",
		"[features]\nfamily = 'time'":        "double brackets",
		anyFeatures + "casual = true":        "causal",
		anyFeatures + "version = 2":          "update scanemg",
		"version = 2\nnovelty = 1":           "update scanemg",
		anyFeatures + "version = 0":          "version is 0",
		anyFeatures + "rate = -1":            "rate is -1",
		anyFeatures + "vote.rule = 'x'":      "majority",
		anyFeatures + "windows.length = 250": "give one with its unit",
		anyFeatures + "windows = {length = '1s', segments = 2}":              "both length and segments",
		anyFeatures + "classifier.method = 'svn'":                            "svm",
		anyFeatures + "classifier.shrinkage = 'some'":                        `or "auto"`,
		anyFeatures + "conditioning = [{step = 'notch', frequncy = 60}]":     "frequency",
		anyFeatures + "conditioning = [{step = 'butterworth', low = 1}, {}]": "no step is named",
	} {
		_, err := ParseRecipe([]byte(text))
		mentions(t, err, want)
		if _, ok := errors.AsType[SettingsError](err); !ok {
			t.Errorf("%q is not blamed on the settings", text)
		}
	}
	_, err := LoadRecipe("surfase")
	mentions(t, err, "surface")
}

func TestRecipesThatDoNotFitTheRate(t *testing.T) {
	path := newFolder(t).gestures(1)
	for text, want := range map[string]string{
		"conditioning = [{step = 'butterworth', low = 20, high = 450}]": "high is 450 Hz, and must be below 250 Hz",
		"conditioning = [{step = 'butterworth', low = 90, high = 20}]":  "90",
		"conditioning = [{step = 'elliptic'}]":                          "the band has no edge",
		"windows.length = '2ms'":                                        "make the windows last at least 6ms",
		"rate = 100000":                                                 "too far below",
	} {
		_, err := Load(t.Context(), path, recipeOf(t, anyFeatures+text), Options{})
		mentions(t, err, want)
	}
}

func TestWindowsAreCutAsTheRecipeSays(t *testing.T) {
	path := newFolder(t).gestures(1)
	for text, want := range map[string][]float64{
		"":                         {0},
		"windows.segments = 4":     {0, 0.25, 0.5, 0.75},
		"windows.length = '300ms'": {0, 0.3, 0.6},
		"windows = {length = '600ms', step = '200ms'}": {0, 0.2, 0.4},
	} {
		d, err := Load(t.Context(), path, recipeOf(t, anyFeatures+text), Options{})
		succeed(t, err)
		if got := d.entries[0].starts; !reflect.DeepEqual(got, want) {
			t.Errorf("%s: windows start at %v, want %v", text, got, want)
		}
	}
}

// A recipe that is accepted must come back unchanged from a model, and must never crash the pipeline.
func FuzzRecipe(f *testing.F) {
	for _, name := range Recipes() {
		text, _ := RecipeText(name)
		f.Add(text)
	}
	old, err := os.ReadFile("testdata/format1.toml")
	succeed(f, err)
	f.Add(old)
	signal := gesture(0, 1, 400)
	f.Fuzz(func(t *testing.T, text []byte) {
		recipe, err := ParseRecipe(text)
		if err != nil {
			return
		}
		var back origin
		given := origin{Recipe: recipe, Signal: Signal{Channels: 2, Rate: 500, Unit: microvolts}}
		stored, err := json.Marshal(given)
		succeed(t, err)
		succeed(t, back.decode(stored))
		if again, _ := json.Marshal(back); string(again) != string(stored) {
			t.Fatalf("%s came back as %s", stored, again)
		}
		if x, err := given.newExtractor(); err == nil && recipe.Decomposition.method == nil {
			if needed, _ := x.shortest(); needed <= 400 {
				_, _ = x.extract(t.Context(), signal)
			}
		}
	})
}
