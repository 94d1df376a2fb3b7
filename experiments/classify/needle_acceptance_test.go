//go:build acceptance

package classify

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/scanemg/scanemg/classifier"
	"github.com/scanemg/scanemg/datasets/recordings"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/evaluate"
	"github.com/scanemg/scanemg/internal/testenv"
)

// disturbances change a recording's samples in ways that say nothing of the muscle.
var disturbances = map[string]func(x []float64, rate float64, entry int) []float64{
	"50 µV RMS of hum": func(x []float64, rate float64, entry int) []float64 {
		return needleHum(x, 50*math.Sqrt2, 50/rate, float64(entry))
	},
	"trimming up to 20 ms off each end": func(x []float64, rate float64, entry int) []float64 {
		most := int(0.02 * rate)
		return x[1+entry*97%most : len(x)-1-entry*61%most]
	},
}

func TestNeedleOnAlgiers(t *testing.T) {
	recipe := needleRecipe(t, "needle")
	d, err := open(t.Context(), testenv.Path(t, "data/algiers-needle/manifest.csv"),
		recipe, Options{Seed: 1}, (*Data).unlabelled)
	needleMust(t, err)
	x, err := d.origin.newExtractor()
	needleMust(t, err)
	disturbed := map[string][]windowed{}
	for i := range d.entries {
		file, err := d.entries[i].load()
		needleMust(t, err)
		d.entries[i].windowed, err = x.extract(t.Context(), file.Channels)
		needleMust(t, err)
		for name, disturb := range disturbances {
			c := file.Channels[0]
			c.Samples = disturb(slices.Clone(c.Samples), c.Rate, i)
			w, err := x.extract(t.Context(), []electrode.Channel{c})
			needleMust(t, err)
			disturbed[name] = append(disturbed[name], w)
		}
	}
	v := Validation{Plan: evaluate.Plan{Method: evaluate.Folds, Folds: 5, Repeats: 5}, Group: subjectColumn}

	t.Run("floor", func(t *testing.T) {
		e, err := d.CrossValidate(t.Context(), recipe, v, Options{Seed: 1})
		needleMust(t, err)
		t.Logf("balanced accuracy: %.1f%% of records, %.1f%% of subjects",
			100*e.BalancedAccuracy, 100*e.Subjects.BalancedAccuracy)
		if e.BalancedAccuracy < 0.80 {
			t.Error("that of records is under 80%")
		}
	})

	// Each record is labelled by models that never saw its subject, as they are the least sure of it.
	t.Run("steady", func(t *testing.T) {
		splits, _ := v.splits(d, 1)
		changed, tested := map[string]int{}, 0
		for _, split := range splits {
			model, err := classifier.Fit(t.Context(), d.examples(split.Train), recipe.Settings, classifier.Options{})
			needleMust(t, err)
			for _, i := range split.Test {
				tested++
				for name := range disturbances {
					if recipe.Vote.decide(model, disturbed[name][i].rows).class != recipe.Vote.decide(model,
						d.entries[i].rows).class {
						changed[name]++
					}
				}
			}
		}
		for name := range disturbances {
			t.Logf("%s changes %.1f%% of %d labels", name, 100*float64(changed[name])/float64(tested), tested)
			if 100*changed[name] >= 3*tested {
				t.Error("that is not under 3%")
			}
		}
	})

	t.Run("other clinics", func(t *testing.T) {
		fitted, err := classifier.Fit(t.Context(), d.Examples(), recipe.Settings, classifier.Options{})
		needleMust(t, err)
		model := &Model{origin: d.origin, fitted: fitted, reach: d.reach(fitted.Selected)}
		label := func(name string, reading recordings.Options) ([]Labelled, error) {
			return model.Classify(t.Context(), []string{testenv.Path(t, "data/"+name)}, Options{Reading: reading})
		}
		for _, name := range []string{"A01BB01", "A01BB02", "C01BB51", "C01BB55"} {
			name = "emglab-n2001/N2001" + name + ".npy"
			got, err := label(name, recordings.Options{Rate: 23437.5, Unit: "uV"})
			needleMust(t, err)
			var want []string // another rate brings no warning, but another clinic's recording may be flagged
			if got[0].OutOfRange {
				want = []string{strangeWarning}
			}
			if got[0].Label == "" || !slices.Equal(got[0].Warnings, want) {
				t.Errorf("%s gives %+v", name, got)
			}
			_, err = label(name, recordings.Options{Rate: 23437.5})
			if err == nil || !strings.Contains(err.Error(), "unit is unknown") {
				t.Errorf("%s with no unit gives the error %v", name, err)
			}
		}
		for _, name := range needleClasses {
			got, err := label("physionet-emgdb/emg_"+name+".hea", recordings.Options{})
			if err != nil || got[0].Label == "" || !strings.Contains(strings.Join(got[0].Warnings, ""), "bandwidth") {
				t.Errorf("the record of %s gives %+v, %v", name, got, err)
			}
		}
	})
}
