package classify

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/scanemg/scanemg/datasets"
)

// noiseTable saves 80 rows of noise, sorted by label, with a further column that cell fills.
func (f folder) noiseTable(heading string, cell func(row int) string) string {
	rng, text := rand.New(rand.NewPCG(1, 2)), heading+",label,f1,f2\n"
	for row := range 80 {
		text += fmt.Sprintf("%s,%s,%g,%g\n", cell(row), gestures[row/40], rng.NormFloat64(), rng.NormFloat64())
	}
	return f.text("noise.csv", text)
}

func TestNoiseScoresAsNoiseBesideAnIdentifier(t *testing.T) {
	f, recipe := newFolder(t), recipeOf(t, "force-levels")
	shuffled := func(row int) int { return row/40*40 + row*17%40 }
	for heading, cell := range map[string]func(row int) string{
		"id":         func(row int) string { return fmt.Sprint(row * row) },
		"":           func(row int) string { return fmt.Sprint(row) },
		"X":          func(row int) string { return fmt.Sprint(row + row/7) },
		"nummer":     func(row int) string { return fmt.Sprint(1000 + shuffled(row)) },
		"bett":       func(row int) string { return fmt.Sprint(shuffled(row/4*4) * 3) },
		"clock":      func(row int) string { return fmt.Sprint(float64(row) / 4) },
		"patient":    func(row int) string { return fmt.Sprint(row / 4) },
		"label_code": func(row int) string { return fmt.Sprint(row / 40) },
	} {
		e, err := CrossValidate(t.Context(), f.noiseTable(heading, cell), recipe, Validation{}, Options{Seed: 1})
		succeed(t, err)
		if e.Accuracy > 0.7 || !slices.Equal(e.Columns.Used, []string{"f1", "f2"}) || len(e.Columns.LeftOut) != 1 {
			t.Errorf("%q: accuracy %g with %+v", heading, e.Accuracy, e.Columns)
		}
		if (e.Split.Group == "patient") != (heading == "patient") {
			t.Errorf("%q: grouped by %s", heading, e.Split.Group)
		}
	}
}

func TestAColumnThatGivesTheLabelAwayIsWarnedOf(t *testing.T) {
	f, recipe := newFolder(t), recipeOf(t, "force-levels")
	path := f.noiseTable("dose", func(row int) string { return fmt.Sprint(float64(row/40) + float64(row*7%10)/20) })
	o, heard := listening()
	e, err := CrossValidate(t.Context(), path, recipe, Validation{}, o)
	succeed(t, err)
	mentions(t, e.Warnings, "the column dose alone gives the label away")
	heard.Reset()
	_, _, err = Train(t.Context(), path, recipe, o)
	succeed(t, err)
	mentions(t, heard, "the column dose alone")

	for _, choice := range []datasets.ColumnChoice{{Ignore: []string{"Dose"}}, {Columns: []string{"f*"}}} {
		e, err = CrossValidate(t.Context(), path, recipe, Validation{}, Options{Features: choice})
		succeed(t, err)
		if e.Accuracy > 0.7 || len(e.Warnings) > 0 {
			t.Errorf("%v: accuracy %g, and %q", choice, e.Accuracy, e.Warnings)
		}
	}
	for name, want := range map[string]string{"f3": "did you mean f", "label": "cannot be a feature"} {
		_, _, err = Train(t.Context(), path, recipe, Options{Features: datasets.ColumnChoice{Columns: []string{name}}})
		if _, blamed := errors.AsType[SettingsError](err); !blamed {
			t.Errorf("%s: the call is not blamed", name)
		}
		mentions(t, err, want)
	}
}

func TestOtherNamesForTheSubjectGroupASplit(t *testing.T) {
	f, recipe := newFolder(t), recipeOf(t, "force-levels")
	rows := f.gestureRows(2)
	for heading, want := range map[string]string{"Patient": "patient", "participant": "participant",
		"subject_id": "subject_id", "id": "entry"} {
		path := f.text("manifest.csv", strings.Replace(rows, "subject", heading, 1))
		_, err := Extract(t.Context(), path, recipe, f.at("table.arrow"), Options{})
		succeed(t, err)
		for _, path := range []string{path, f.at("table.arrow")} {
			e, err := CrossValidate(t.Context(), path, recipe, Validation{}, Options{})
			succeed(t, err)
			if e.Split.Group != want || (len(e.Warnings) > 0) != (want == "entry") {
				t.Errorf("%s: grouped by %s, with %q", heading, e.Split.Group, e.Warnings)
			}
		}
	}
}

// rework saves a CSV table anew, without its settings, with its rows and columns backwards and a column added.
func (f folder) rework(path, heading string, cell func(row int) string) string {
	data, err := os.ReadFile(path)
	succeed(f.t, err)
	lines := strings.Fields(string(data))
	slices.Reverse(lines[1:])
	for i, line := range lines {
		cells := append(strings.Split(line, ","), heading)
		if i > 0 {
			cells[len(cells)-1] = cell(i)
		}
		slices.Reverse(cells)
		lines[i] = strings.Join(cells, ",")
	}
	return f.text("reworked.csv", strings.Join(lines, "\n")+"\n")
}

func TestColumnsGoByName(t *testing.T) {
	f, recipe := newFolder(t), recipeOf(t, "surface")
	manifest, table := f.gestures(2), f.at("table.csv")
	_, err := Extract(t.Context(), manifest, recipe, table, Options{})
	succeed(t, err)
	reworked := f.rework(table, "Unnamed: 0", func(row int) string { return fmt.Sprint(row) })

	want, err := CrossValidate(t.Context(), table, recipe, Validation{}, Options{})
	succeed(t, err)
	got, err := CrossValidate(t.Context(), reworked, recipe, Validation{}, Options{})
	succeed(t, err)
	if got.Data != want.Data || !reflect.DeepEqual(got.Windows, want.Windows) || want.Columns != nil {
		t.Errorf("%v and %+v, not %v and %+v", got.Data, got.Windows, want.Data, want.Windows)
	}

	// A model of some of the features finds them in recordings and in tables.
	some := datasets.ColumnChoice{Ignore: []string{"ch1.*"}}
	m, size, err := Train(t.Context(), manifest, recipe, Options{Features: some})
	succeed(t, err)
	if size.Features >= want.Data.Features {
		t.Errorf("the model has %v", size)
	}
	fromRecordings, err := f.reopened(m).Classify(t.Context(), []string{manifest}, Options{})
	succeed(t, err)
	fromTable, err := m.Classify(t.Context(), []string{reworked}, Options{})
	succeed(t, err)
	for i, l := range fromRecordings {
		if !reflect.DeepEqual(l.Windows, fromTable[i].Windows) || !strings.HasPrefix(l.File, l.Label) {
			t.Errorf("%+v from the recording, and %+v from the table", l, fromTable[i])
		}
	}
}

func TestAModelOfTheUsersOwnColumnsTakesATableOfRows(t *testing.T) {
	f := newFolder(t)
	path := f.noiseTable("tone", func(row int) string { return fmt.Sprint(float64(row/40) + float64(row*7%10)/20) })
	m := f.reopened(trained(t, path, recipeOf(t, "force-levels")))
	labels, err := m.Classify(t.Context(), []string{f.text("new.csv", "f2,note,tone,f1\n0,a,1.2,0\n0,b,0.2,0\n")},
		Options{})
	succeed(t, err)
	if len(labels) != 2 || labels[0].Label != "flex" || labels[1].Label != "extend" {
		t.Errorf("the labels are %+v", labels)
	}
	_, err = m.Classify(t.Context(), []string{f.text("new.csv", "f1,f2\n0,0\n")}, Options{})
	mentions(t, err, `there is no column "tone"`)
}
