package classify

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/scanemg/scanemg/datasets/recordings"
)

func TestAllOfAManifestsFaultsComeAtOnce(t *testing.T) {
	f := newFolder(t)
	dead, gap, bare := gesture(0, 9, 500), gesture(0, 9, 500), gesture(0, 9, 500)
	clear(dead[1].Samples)
	for i := 0; i < 500; i += 100 {
		gap[0].Samples[i+50], gap[0].Samples[i+51] = math.NaN(), math.NaN()
	}
	bare[0].Unit, bare[1].Unit = "", ""
	f.recording("dead.csv", dead)
	f.recording("gap.csv", gap)
	f.recording("bare.csv", bare)
	f.recording("narrow.csv", gesture(0, 9, 500)[:1])
	f.recording("short.csv", gesture(0, 9, 60))
	f.recording("lone.csv", gesture(0, 9, 500))
	f.text("prose.csv", "no samples here\n")
	rows := f.gestureRows(2) + "lone.csv,pinch,s1,1\n"
	for _, name := range []string{"absent", "dead", "gap", "bare", "narrow", "short", "prose"} {
		rows += name + ".csv,flex,s1,1\n"
	}

	o := Options{Progress: func(stage string, _, _ int) {
		if stage != "checking" {
			t.Errorf("%s began", stage)
		}
	}}
	_, err := CrossValidate(t.Context(), f.text("manifest.csv", rows), recipeOf(t, "surface"), Validation{}, o)
	mentions(t, err, "8 faults",
		"line 15 (absent.csv): there is no file",
		"dead.csv: channel extensor is dead",
		"gap.csv: no stretch between its gaps is long enough for the window (0.25 s)",
		"bare.csv: only some of the recordings have a known unit",
		"narrow.csv: it has 1 channel (flexor), not 2",
		"short.csv: it is too short for the window: it has 60 samples (0.12 s), and needs 125 (0.25 s)",
		"prose.csv",
		`lone.csv: it is the only example of the class "pinch"`)

	// A missing label does not hide the faults of the classes.
	_, err = CrossValidate(t.Context(), f.text("manifest.csv", rows+"flex0.csv,,s1,1\n"),
		recipeOf(t, "surface"), Validation{}, o)
	mentions(t, err, "9 faults", "it has no label", `"pinch"`)
}

func TestManifestsThatCannotTrain(t *testing.T) {
	f, recipe := newFolder(t), recipeOf(t, "force-levels")
	rows := f.gestureRows(1)
	recipe.Windows.Length = Whole
	for text, want := range map[string]string{
		strings.Replace(rows, "label", "gesture",
			1): "no column is named label; there are file, gesture, subject, session",
		strings.Replace(rows, ",flex,", ",pinch,",
			1): `flex0.csv: it is the only example of the class "pinch"`,
		"file,label\nflex0.csv,flex\nflex1.csv,flex\n":              `every entry is of the class "flex"`,
		"file,label,start\nflex0.csv,flex,7\nrest0.csv,rest,0\n":    "flex0.csv from 7 s",
		"file,label,channels\nflex0.csv,flex,1\nflex0.csv,rest,9\n": "flex0.csv (line 3)",
		"x,y\n1,2\n":         "neither a manifest nor a table",
		"x,label\n1,a\n,b\n": "row 2: x is empty",
	} {
		_, _, err := Train(t.Context(), f.text("manifest.csv", text), recipe, Options{})
		mentions(t, err, want)
	}
	_, _, err := Train(t.Context(), f.path, recipe, Options{})
	mentions(t, err, "is a folder")
}

func TestSlipsAreWarnedOf(t *testing.T) {
	f, dropout := newFolder(t), gesture(1, 9, 500)
	copy(dropout[0].Samples[100:], slices.Repeat([]float64{7}, 150))
	f.recording("dropout.csv", dropout)
	o, heard := listening()
	_, _, err := Train(t.Context(), f.text("manifest.csv",
		f.gestureRows(1)+"dropout.csv,Flex,S1,1\nrest0.csv,rest,s1,2\n"), recipeOf(t, "surface-svm"), o)
	succeed(t, err)
	mentions(t, heard, "dropout.csv: channel flexor is dead for 0.3 s from 0.2 s",
		`the labels "flex" and "Flex" count as different`, `the subjects "s1" and "S1"`,
		"rest0.csv (line 4): listed more than once", `only example of the class "Flex"`,
		"upper edge of 450 Hz is left out, as the sampling rate is 500 Hz")
}

func TestReadingOptionsFillAManifestsBlanks(t *testing.T) {
	f := newFolder(t)
	f.text("a.txt", strings.Repeat("1 5 2\n-2 3 9\n", 100))
	path := f.text("manifest.csv", "file,label,rate,end\na.txt,a,,0.5\na.txt,b,200,\n")
	_, err := Load(t.Context(), path, recipeOf(t, "force-levels"), Options{})
	mentions(t, err, "a.txt 0-0.5 s", "rate column")
	d, err := Load(t.Context(), path, recipeOf(t, "force-levels"), Options{
		Reading: recordings.Options{Rate: 400, Unit: "mV", Channels: []string{"1", "3"}},
	})
	succeed(t, err)
	if s := d.Signal(); s.Channels != 2 || s.Rate != 400 || s.RecordedRate != 200 || s.Unit != microvolts {
		t.Errorf("the signal is %+v", s)
	}
}
