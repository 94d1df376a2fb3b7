package classify

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"math"
	"os"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/scanemg/scanemg/dsp"
)

var surfaceRecipes = []string{"surface", "surface-svm", "force-levels"}

func TestASavedModelGivesTheSameLabels(t *testing.T) {
	f := newFolder(t)
	path := f.gestures(2)
	fresh := []string{f.recording("a.csv", gesture(1, 50, 700)), path, f.recording("b.csv", gesture(0, 51, 300))}
	for _, name := range surfaceRecipes {
		m := trained(t, path, recipeOf(t, name))
		want, err := m.Classify(t.Context(), fresh, Options{})
		succeed(t, err)
		got, err := f.reopened(m).Classify(t.Context(), fresh, Options{Workers: 1})
		succeed(t, err)
		if !reflect.DeepEqual(got, want) || len(got) != 14 || got[0].Label != "flex" ||
			got[3].File != "rest0.csv" || got[13].Label != "extend" {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
}

func TestAModelFromATableIsThatFromItsManifest(t *testing.T) {
	f, recipe := newFolder(t), recipeOf(t, "surface")
	path, table := f.gestures(2), f.at("features.arrow")
	_, err := Extract(t.Context(), path, recipe, table, Options{Seed: 1})
	succeed(t, err)
	var direct, indirect bytes.Buffer
	m := trained(t, table, recipe)
	succeed(t, m.Write(&indirect))
	succeed(t, trained(t, path, recipe).Write(&direct))
	if !bytes.Equal(direct.Bytes(), indirect.Bytes()) {
		t.Error("the models differ")
	}
	for _, data := range []string{path, table} {
		if e, err := m.Test(t.Context(), data, Options{}); err != nil || e.Accuracy != 1 || e.Split != nil {
			t.Errorf("%s: %+v (%v)", data, e, err)
		}
	}
	_, err = trained(t, path, recipeOf(t, "force-levels")).Test(t.Context(), table, Options{})
	mentions(t, err, "differ from the model's in conditioning, features, windows")
	o, heard := listening()
	_, _, err = Train(t.Context(), table, recipeOf(t, "force-levels"), o)
	succeed(t, err)
	mentions(t, heard, "the table's hold")
}

func TestAModelTakesOtherUnitsRatesAndOrdersOfChannels(t *testing.T) {
	f := newFolder(t)
	m, plain := trained(t, f.gestures(2), recipeOf(t, "surface")), gesture(1, 50, 600)
	milli, faster, loud := gesture(1, 50, 600), gesture(1, 50, 600), gesture(1, 50, 600)
	for c := range plain {
		milli[c].Unit = "mV"
		floats.Scale(1e-3, milli[c].Samples)
		floats.Scale(1e3, loud[c].Samples)
		faster[c].Samples, _ = dsp.Resample(faster[c].Samples, 500, 2000)
		faster[c].Rate = 2000
	}
	swapped := append(gesture(2, 1, 600)[:1], plain[1], plain[0])
	swapped[0].Name = "spare"
	got, err := m.Classify(t.Context(), []string{
		f.recording("plain.csv", plain), f.recording("milli.csv", milli), f.recording("swapped.csv", swapped),
		f.recording("faster.csv", faster), f.recording("loud.csv", loud),
	}, Options{})
	succeed(t, err)
	for _, other := range got[:4] {
		if other.Label != "flex" || !(math.Abs(other.Scores["flex"]-got[0].Scores["flex"]) <= 1e-4) ||
			len(other.Windows) != len(got[0].Windows) || other.Warnings != nil {
			t.Errorf("got %+v", other)
		}
	}
	mentions(t, got[4].Warnings, "unlike the training data")

	_, err = m.Classify(t.Context(), []string{
		f.recording("one.csv", plain[:1]), f.at("absent.csv"), f.recording("brief.csv", gesture(1, 1, 20)),
	}, Options{})
	mentions(t, err, "3 faults", "one.csv: it has 1 channel", "absent.csv", "brief.csv: it is too short")
}

func TestAClassThatTheModelLacksCountsAsWrong(t *testing.T) {
	f := newFolder(t)
	m := trained(t, f.gestures(1), recipeOf(t, "force-levels"))
	e, err := m.Test(t.Context(), f.text("other.csv", "file,label\nflex0.csv,pinch\nrest0.csv,rest\n"), Options{})
	succeed(t, err)
	if e.Accuracy != 0.5 {
		t.Errorf("the accuracy is %g", e.Accuracy)
	}
	mentions(t, e.Warnings, `does not know the class "pinch"`)
}

// The model was trained on folder.gestures(2) with the recipe beside it. Neither file may ever be made anew:
// the scores are those that the release which wrote it gave.
func TestFormat1StillOpens(t *testing.T) {
	m, err := OpenModel("testdata/format1.model")
	succeed(t, err)
	recipe, err := LoadRecipe("testdata/format1.toml")
	succeed(t, err)
	if !reflect.DeepEqual(m.Recipe, recipe) || !slices.Equal(m.Classes(), gestures) {
		t.Errorf("the model has the recipe %+v, and the file %+v", m.Recipe, recipe)
	}
	between := gesture(1, 50, 300)
	floats.Scale(2.5, between[1].Samples)
	floats.Scale(0.4, between[0].Samples)
	got, err := m.Classify(t.Context(), []string{newFolder(t).recording("between.csv", between)}, Options{})
	succeed(t, err)
	for class, want := range map[string]float64{"extend": 0.53482, "flex": 0.46215, "rest": 0.00303} {
		if !(math.Abs(got[0].Scores[class]-want) <= 1e-4) {
			t.Errorf("the scores are %v", got[0].Scores)
		}
	}
}

func FuzzModel(f *testing.F) {
	files := newFolder(f)
	path, recipe := files.gestures(1), recipeOf(f, "force-levels")
	old, err := os.ReadFile("testdata/format1.model")
	succeed(f, err)
	f.Add(old)
	for _, recipe.Rule.Method = range []string{"qda", "fisher", "svm", "knn", "tree", "network"} {
		recipe.Rule.Kernel, recipe.Rule.Hidden = "rbf", []int{2}
		var stored bytes.Buffer
		succeed(f, trained(f, path, recipe).Write(&stored))
		f.Add(stored.Bytes())
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if end := len(data) - 4; end > 0 { // a true checksum lets the damage reach the decoders
			data = binary.LittleEndian.AppendUint32(slices.Clone(data[:end]), crc32.ChecksumIEEE(data[:end]))
		}
		m, err := ReadModel(bytes.NewReader(data))
		if err != nil {
			return
		}
		_ = m.CanStream()
		results, _ := m.Classify(t.Context(), []string{files.at("flex0.csv")}, Options{Workers: 1})
		for _, r := range results {
			for _, score := range r.Scores {
				if math.IsNaN(score) || math.IsInf(score, 0) {
					t.Errorf("the scores are %v", r.Scores)
				}
			}
		}
	})
}
