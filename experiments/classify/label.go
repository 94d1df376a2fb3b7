package classify

import (
	"context"
	"slices"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/datasets/manifest"
	"github.com/scanemg/scanemg/datasets/recordings"
)

// A Labelled is a model's decision on one recording.
type Labelled struct {
	File string `json:"file"`
	// Entry names the entry of a manifest, several of which may share a file.
	Entry string `json:"entry,omitempty"`
	// Label is empty when the classifier rejected every window.
	Label string `json:"label"`
	// Scores gives each class's share of the vote.
	Scores map[string]float64 `json:"scores"`
	// OutOfRange tells that the recording is unlike those of training, so that its label is a guess. Cause says how.
	OutOfRange bool   `json:"out_of_range"`
	Cause      string `json:"cause,omitempty"`
	// SubjectLabel is set when the recipe votes over each subject's recordings.
	Subject      string     `json:"subject,omitempty"`
	SubjectLabel string     `json:"subject_label,omitempty"`
	Windows      []Decision `json:"windows,omitempty"`
	Warnings     []string   `json:"warnings,omitempty"`
	// Notice is the recipe's.
	Notice string `json:"notice,omitempty"`
}

// A Decision is the label of one window.
type Decision struct {
	Start float64 `json:"start"` // s from the start of the recording
	Label string  `json:"label"` // empty when rejected
}

// Classify labels recordings, in order. A path may also be a manifest, or a table that has
// the model's features, which stands for its entries.
func (m *Model) Classify(ctx context.Context, paths []string, o Options) ([]Labelled, error) {
	// Files that are named directly are surveyed together, so that they too share the cores.
	var sets []*Data
	o.model = m
	for i, path := range paths {
		d, err := readAny(path, o)
		if err != nil {
			return nil, err
		}
		if i > 0 && d.columns == nil && sets[len(sets)-1].columns == nil {
			sets[len(sets)-1].entries = append(sets[len(sets)-1].entries, d.entries...)
		} else {
			sets = append(sets, d)
		}
	}
	var faults []error
	for _, d := range sets {
		own, err := m.admit(ctx, d, o)
		if err != nil {
			return nil, err
		}
		faults = append(faults, own...)
	}
	if err := listFaults("the recordings", faults); err != nil {
		return nil, err
	}

	var results []Labelled
	for _, d := range sets {
		first, verdicts := len(results), make([]verdict, len(d.entries))
		err := d.extractEach(ctx, d.entries, o, func(i int, w windowed) error {
			e := &d.entries[i]
			verdicts[i] = m.Recipe.Vote.decide(m.fitted, w.rows)
			cause := m.flag(e, w.rows)
			l := m.describe(e, verdicts[i], w.starts)
			l.OutOfRange, l.Cause = cause != "", cause
			results = append(results, l)
			return nil
		})
		if err != nil {
			return nil, err
		}
		subjects := bySubject(d.entries, verdicts)
		for i := range d.entries {
			if class, ok := subjects[results[first+i].Subject]; ok && m.Recipe.Vote.Subjects {
				results[first+i].SubjectLabel = className(m.Classes(), class)
			}
		}
		o.warn(d.warnings()...)
	}
	return results, nil
}

func readAny(path string, o Options) (*Data, error) {
	if holdsFeatures(path, o) {
		return readTable(path, o)
	}
	if manifest.Is(path) {
		return readManifest(path, o.Reading)
	}
	load := func() (*recordings.File, error) { return recordings.Read(path, o.Reading) }
	only := entry{name: path, file: path, load: load, path: path, reading: o.Reading}
	return &Data{name: path, entries: []entry{only}}, nil
}

// holdsFeatures reports whether a file is a table of features, and neither a recording nor a manifest:
// it has windows, or a feature that is asked for by name.
func holdsFeatures(path string, o Options) bool {
	wanted := o.Features.Columns
	if o.model != nil {
		wanted = o.model.fitted.Features
	}
	return slices.ContainsFunc(datasets.Headings(path), func(heading string) bool {
		return heading == startColumn || slices.Contains(wanted, heading)
	})
}

func (m *Model) describe(e *entry, v verdict, starts []float64) Labelled {
	l := Labelled{
		File: e.file, Label: className(m.Classes(), v.class), Scores: m.byClass(v.scores),
		Subject: e.fields[subjectColumn], Warnings: e.warnings, Notice: m.Recipe.Notice,
	}
	if e.name != e.file {
		l.Entry = e.name
	}
	for i, class := range v.windows {
		l.Windows = append(l.Windows, Decision{starts[i], className(m.Classes(), class)})
	}
	return l
}

func (m *Model) byClass(scores []float64) map[string]float64 {
	named := make(map[string]float64, len(scores))
	for class, score := range scores {
		named[m.Classes()[class]] = score
	}
	return named
}
