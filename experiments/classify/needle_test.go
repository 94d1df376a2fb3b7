package classify

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/scanemg/scanemg/dsp"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/testenv"
)

func TestNeedleModelTakesOtherRecordings(t *testing.T) {
	testenv.SkipIfHurried(t)
	model, _, err := Train(t.Context(), needleManifest(t, 4), needleRecipe(t, "needle"), Options{})
	needleMust(t, err)
	resample := func(c *electrode.Channel, rate float64) {
		c.Samples, _ = dsp.Resample(c.Samples, c.Rate, rate)
		c.Rate = rate
	}
	label := func(class int, change func(*electrode.Channel)) ([]Labelled, error) {
		c := needleRecord(class, 99, 0.6, 16384)
		change(&c)
		return model.Classify(t.Context(),
			[]string{needleSave(t, filepath.Join(t.TempDir(), "new.arrow"), c)}, Options{})
	}

	for class, want := range needleClasses {
		plain, err := label(class, func(*electrode.Channel) {})
		needleMust(t, err)
		if plain[0].Label != want || len(plain[0].Warnings) > 0 ||
			!strings.Contains(plain[0].Notice, "not a diagnosis") {
			t.Errorf("a new record of %s gives %+v", want, plain[0])
		}
		for name, change := range map[string]func(*electrode.Channel){
			"in mV":           func(c *electrode.Channel) { c.Unit = "mV"; floats.Scale(1e-3, c.Samples) },
			"turned over":     func(c *electrode.Channel) { floats.Scale(-1, c.Samples) },
			"with an offset":  func(c *electrode.Channel) { floats.AddConst(5000, c.Samples) },
			"with hum":        func(c *electrode.Channel) { needleHum(c.Samples, 1000, 50/c.Rate, 1) },
			"trimmed":         func(c *electrode.Channel) { c.Samples = c.Samples[3 : len(c.Samples)-4] },
			"at another rate": func(c *electrode.Channel) { resample(c, 23437.5) },
		} {
			got, err := label(class, change)
			needleMust(t, err)
			if !(math.Abs(got[0].Scores[want]-plain[0].Scores[want]) <= 0.03) || len(got[0].Warnings) > 0 {
				t.Errorf("%s %s has the scores %v and the warnings %q, want %v",
					want, name, got[0].Scores, got[0].Warnings, plain[0].Scores)
			}
		}
	}

	for want, change := range map[string]func(*electrode.Channel){
		"sampled at 4000 Hz":       func(c *electrode.Channel) { resample(c, 4000) },
		"its bandwidth is about 2": func(c *electrode.Channel) { resample(c, 4000); resample(c, 32768) },
	} {
		got, err := label(1, change)
		needleMust(t, err)
		if !strings.Contains(strings.Join(got[0].Warnings, "\n"), want) {
			t.Errorf("got the warnings %q, want one with %q", got[0].Warnings, want)
		}
	}
}

func TestNeedleHumIsFoundAtEitherMainsFrequency(t *testing.T) {
	const rate = 4000
	stage, err := (&hum{Frequency: 50}).prepare(rate)
	needleMust(t, err)
	for _, mains := range []float64{49.8, 60.1} {
		clean := needleRecord(1, 0, 3, rate).Samples
		x := needleHum(needleHum(slices.Clone(clean), 2000, mains/rate, 1), 300, 5*mains/rate, 2)
		x, err := stage.apply(x, false)
		needleMust(t, err)
		if left := floats.Distance(x, clean, 2) / math.Sqrt(float64(len(x))); left > 20 {
			t.Errorf("%.0f µV RMS is left of 1430 at %g Hz", left, mains)
		}
	}
}

func TestNeedleRecipesRefuseAnUnknownUnit(t *testing.T) {
	c, manifest := needleRecord(0, 0, 0.6, 16384), filepath.Join(t.TempDir(), "manifest.csv")
	c.Unit = ""
	needleSave(t, filepath.Join(filepath.Dir(manifest), "bare.arrow"), c)
	needleMust(t, os.WriteFile(manifest, []byte("file,label\nbare.arrow,healthy\n"), 0o666))
	for _, name := range []string{"needle", "needle-eemd"} {
		_, err := Load(t.Context(), manifest, needleRecipe(t, name), Options{})
		if err == nil || !strings.Contains(err.Error(), "bare.arrow: its unit is unknown") {
			t.Errorf("%s gives the error %v", name, err)
		}
	}
}

func TestNeedleEEMDGivesEighteenFeaturesOfEachMode(t *testing.T) {
	recipe := needleRecipe(t, "needle-eemd")
	recipe.Decomposition.method.(*eemd).Trials = 2
	manifest := needleManifest(t, 1)
	d, err := Load(t.Context(), manifest, recipe, Options{Workers: 1})
	needleMust(t, err)
	names, rows := d.Features(), d.Examples().Rows
	last := slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		return !strings.HasPrefix(name, "ch1.mode13.")
	})
	if len(names) != 234 || len(last) != 18 || len(rows) != 30 {
		t.Fatalf("got %d rows of %d features, and for the last mode %q", len(rows), len(names), last)
	}
	frequency := func(mode string) float32 { return rows[4][slices.Index(names, "ch1."+mode+".mif")] }
	fast, middle, slow := frequency("mode1"), frequency("mode4"), frequency("mode7")
	if fast < 2*middle || middle < 2*slow {
		t.Errorf("modes 1, 4 and 7 lie at %g, %g and %g Hz", fast, middle, slow)
	}

	again, err := Load(t.Context(), manifest, recipe, Options{Workers: 3})
	needleMust(t, err)
	if !slices.EqualFunc(again.Examples().Rows, rows, slices.Equal) {
		t.Error("the features depend on the workers")
	}
}

func TestNeedleStepsRefuseBadSettings(t *testing.T) {
	for stage, want := range map[string]string{
		"[[conditioning]]\nstep = 'hum'\nfrequency = 500":      "frequency is 500",
		"[[conditioning]]\nstep = 'denoise'\nwavelet = 'sim6'": "sim6",
		"[[conditioning]]\nstep = 'denoise'\nrule = 'hard'":    "hard",
		"[[conditioning]]\nstep = 'denoise'\nlevels = 12":      "too short",
		"[decomposition]\nmethod = 'eemd'\ntrials = 0":         "trials is 0",
	} {
		recipe, err := ParseRecipe(
			[]byte("causal = false\n" + stage + "\n[[features]]\nfamily = 'time'\nnames = ['rms']"))
		if err == nil {
			_, err = Load(t.Context(), needleManifest(t, 1), recipe, Options{})
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives the error %v, want one with %q", stage, err, want)
		}
	}
}

func BenchmarkNeedleRecord(b *testing.B) {
	channels := []electrode.Channel{needleRecord(0, 0, 5, 32768)}
	x, err := origin{
		Recipe: needleRecipe(b, "needle"), Signal: Signal{Channels: 1, Rate: 16384, Unit: microvolts},
	}.newExtractor()
	needleMust(b, err)
	for b.Loop() {
		_, err := x.extract(b.Context(), channels)
		needleMust(b, err)
	}
}

// The model was trained on needleManifest(t, 4). If these scores move, so do those of users' models.
func TestNeedleModelOfTheFirstReleaseStillAnswers(t *testing.T) {
	model, err := OpenModel(filepath.Join("testdata", "needle-v1.model"))
	needleMust(t, err)
	got, err := model.Classify(t.Context(),
		[]string{needleSave(t, filepath.Join(t.TempDir(), "new.arrow"), needleRecord(2, 99, 0.6, 16384))}, Options{})
	needleMust(t, err)
	scores := got[0].Scores
	if !(math.Abs(scores["neuropathy"]-0.803) <= 0.005) || !(math.Abs(scores["healthy"]-0.163) <= 0.005) {
		t.Errorf("got the scores %v", scores)
	}
}

// Version 2 divides its classes by source. The model was trained on two manifests of 'synth needle --subjects 5
// --duration 2 --unit-fibres 30', with the efforts 6 and 12 and the seeds 1 and 2.
func TestNeedleModelOfTwoSourcesStillAnswers(t *testing.T) {
	model, err := OpenModel(filepath.Join("testdata", "needle-v2.model"))
	needleMust(t, err)
	path := needleSave(t, filepath.Join(t.TempDir(), "new.arrow"), needleRecord(2, 99, 0.6, 16384))
	got, err := model.Classify(t.Context(), []string{path}, Options{})
	needleMust(t, err)
	scores := got[0].Scores
	if !(math.Abs(scores["neuropathy"]-0.414) <= 0.005) || !(math.Abs(scores["healthy"]-0.380) <= 0.005) {
		t.Errorf("got the scores %v", scores)
	}
}
