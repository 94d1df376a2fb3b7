package classify

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

// clinicTable is a table of 20 features for the classes a and b, with three recordings of each subject.
// The clinic moves every feature by its offset, and sets b apart from a by its effect on the first five.
func (f folder) clinicTable(name string, subjects int, offset, effect float64, seed uint64) string {
	rng := rand.New(rand.NewPCG(seed, 0))
	var text strings.Builder
	text.WriteString("file,label,subject,window_start")
	for feature := range 20 {
		fmt.Fprint(&text, ",ch1.f", feature)
	}
	for subject := range subjects {
		own := make([]float64, 20)
		for feature := range own {
			own[feature] = offset + rng.NormFloat64()
			if feature < 5 {
				own[feature] += effect * (float64(subject%2) - 0.5)
			}
		}
		for recording := range 3 {
			fmt.Fprintf(&text, "\n%s-%d-%d,%c,s%d,0", name, subject, recording, 'a'+subject%2, subject)
			for _, value := range own {
				fmt.Fprintf(&text, ",%.3f", value+0.3*rng.NormFloat64())
			}
		}
	}
	return f.text(name+".csv", text.String())
}

func TestAnotherClinicIsFlaggedAndTheOwnIsNot(t *testing.T) {
	f := newFolder(t)
	m := f.reopened(trained(t, f.clinicTable("train", 20, 0, 4, 1), recipeOf(t, "needle")))
	own, err := m.Test(t.Context(), f.clinicTable("own", 60, 0, 4, 2), Options{})
	succeed(t, err)
	if own.OutOfRange > own.Decisions/10 {
		t.Errorf("%d of the clinic's own %d are flagged", own.OutOfRange, own.Decisions)
	}
	// So small a shift is within the reach of a model that has not learnt its own.
	other := []string{f.clinicTable("other", 10, -2.5, 4, 3)}
	labelled, err := m.Classify(t.Context(), other, Options{})
	succeed(t, err)
	for _, l := range labelled {
		mentions(t, l.Cause, "furthest is ch1.f", "below")
		if !l.OutOfRange {
			t.Errorf("got %+v", l)
		}
	}
	subjects, err := m.ClassifySubjects(t.Context(), other, Options{})
	succeed(t, err)
	for i, s := range subjects {
		if len(subjects) != 10 || len(s.Recordings) != 3 || !s.OutOfRange || s.Label != labelled[3*i].SubjectLabel {
			t.Errorf("got %+v", s)
		}
	}
}

func TestOneModelServesClinicsThatDisagree(t *testing.T) {
	f := newFolder(t)
	recipe := recipeOf(t, "[[features]]\nfamily = 'time'\nnames = ['rms']\n[classifier]\nmethod = 'lda'")
	// The classes lie the other way round in the small clinic, so no one plane parts them in both.
	large, small := f.clinicTable("large", 80, 0, 4, 1), f.clinicTable("small", 20, 4, -4, 2)
	m, _, err := Train(t.Context(), large, recipe, Options{Also: []string{small}})
	succeed(t, err)
	fresh := []string{f.clinicTable("large2", 20, 0, 4, 3), f.clinicTable("small2", 20, 4, -4, 4)}
	e, err := f.reopened(m).Test(t.Context(), fresh[0], Options{Also: fresh[1:]})
	succeed(t, err)
	if len(e.Sources) != 2 || min(e.Sources[0].Accuracy, e.Sources[1].Accuracy) < 0.95 ||
		e.OutOfRange > e.Decisions/10 {
		t.Errorf("got %+v, with %d flagged", e.Sources, e.OutOfRange)
	}
}

func TestWhatCanBeJoined(t *testing.T) {
	f := newFolder(t)
	f.text("x.csv", "1")
	f.text("y.csv", "1")
	first := f.text("first.csv", "file,label,subject\nx.csv,a,1\nx.csv,a,2\n")
	second := f.text("second.csv", "file,label,patient\ny.csv,a,1\ny.csv,b,2\n")
	d, err := readData(first, Options{Also: []string{second}})
	succeed(t, err)
	if people := d.divide(d.all(), subjectColumn); fmt.Sprint(people) != "[[0 2] [1] [3]]" {
		t.Errorf("namesakes of one label are one person, and of two labels two; got %v", people)
	}
	table := f.clinicTable("table", 4, 0, 1, 1)
	for want, paths := range map[string][]string{
		"given twice":        {first, second, first},
		"one is a manifest":  {first, table},
		"different features": {table, f.text("narrow.csv", "label,window_start,ch1.f0\na,0,1\nb,0,2\n")},
	} {
		_, err := readData(paths[0], Options{Also: paths[1:]})
		mentions(t, err, want)
	}
}
