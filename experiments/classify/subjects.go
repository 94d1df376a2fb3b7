package classify

import (
	"cmp"
	"context"
	"fmt"

	"github.com/scanemg/scanemg/classifier"
)

// A LabelledSubject is a model's decision on all of one subject's recordings.
type LabelledSubject struct {
	// Subject is empty for recordings that name none.
	Subject string `json:"subject"`
	// Label has the highest of the Scores, which are the means over the recordings.
	Label      string             `json:"label"`
	Scores     map[string]float64 `json:"scores"`
	Recordings []string           `json:"recordings"`
	// OutOfRange tells that half of the recordings or more are, so that the label is a guess.
	OutOfRange bool   `json:"out_of_range"`
	Cause      string `json:"cause,omitempty"`
	Notice     string `json:"notice,omitempty"`
}

// ClassifySubjects is Classify with one label for each subject, in the order of their first recordings.
// Files that are named directly are taken to be of one subject. A manifest or a table must name them all.
func (m *Model) ClassifySubjects(ctx context.Context, paths []string, o Options) ([]LabelledSubject, error) {
	for _, path := range paths {
		o.model = m
		d, err := readAny(path, o)
		if err != nil {
			return nil, err
		}
		for _, e := range d.entries {
			if d.columns != nil && e.fields[subjectColumn] == "" {
				return nil, fmt.Errorf("%s: %s names no subject\ngive each entry one in a column named subject",
					path, e.name)
			}
		}
	}
	labelled, err := m.Classify(ctx, paths, o)
	if err != nil {
		return nil, err
	}
	var subjects []LabelledSubject
	for _, own := range partition(indices(len(labelled)), func(i int) string { return labelled[i].Subject }) {
		subjects = append(subjects, m.pool(pick(labelled, own)))
	}
	return subjects, nil
}

func (m *Model) pool(recordings []Labelled) LabelledSubject {
	s := LabelledSubject{Subject: recordings[0].Subject, Notice: m.Recipe.Notice}
	scores, strange := make([]float64, len(m.Classes())), 0
	for _, r := range recordings {
		s.Recordings = append(s.Recordings, cmp.Or(r.Entry, r.File))
		for class, name := range m.Classes() {
			scores[class] += r.Scores[name] / float64(len(recordings))
		}
		if r.OutOfRange {
			strange++
		}
	}
	s.Label, s.Scores = className(m.Classes(), classifier.Best(scores)), m.byClass(scores)
	s.OutOfRange = 2*strange >= len(recordings)
	if s.OutOfRange {
		s.Cause = fmt.Sprintf("%d of %s unlike those of training", strange, count(len(recordings), "recording"))
	}
	return s
}
