package classify

import (
	"cmp"
	"slices"

	"github.com/scanemg/scanemg/classifier"
	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/evaluate"
)

// An Evaluation says how well a recipe or a model labels data. Its own scores
// count manifest entries, each labelled by the vote over its windows.
type Evaluation struct {
	evaluate.ClassificationScores
	Windows evaluate.ClassificationScores `json:"windows"`
	// Subjects is set when the recipe votes over subjects, and each has one label.
	Subjects *evaluate.ClassificationScores `json:"subjects,omitempty"`
	// Parts holds the scores for each value of Split.Within.
	Parts []Part `json:"parts,omitempty"`
	// Sources holds the scores on each of several manifests or tables, whose models are shared.
	Sources []Source `json:"sources,omitempty"`
	// Rounds holds the accuracy of each repeat or bootstrap draw.
	Rounds []float64 `json:"rounds,omitempty"`
	// Split is nil when a trained model was tested.
	Split *Validation `json:"split,omitempty"`
	Data  Size        `json:"data"`
	// Columns says which columns were the features, unless those were just the recipe's.
	Columns *datasets.FeatureColumns `json:"columns,omitempty"`
	// Signal has no channels for a table that does not say how it was made.
	Signal Signal `json:"signal"`
	Recipe Recipe `json:"recipe"`
	// Selected gives, for a recipe with selection, the share of the models that used each feature.
	Selected map[string]float64 `json:"selected,omitempty"`
	// Mistakes lists the entries that were labelled wrongly, the most often wrong first.
	Mistakes []Mistake `json:"mistakes"`
	// OutOfRange counts, when a trained model was tested, the entries that are unlike those of its training.
	OutOfRange int      `json:"out_of_range,omitempty"`
	Warnings   []string `json:"warnings,omitempty"`

	// These are for the report.
	curves    []curve
	contrasts []contrast
}

// A Part is the share of the data that has one value of a column.
type Part struct {
	Name             string  `json:"name"`
	Accuracy         float64 `json:"accuracy"`
	BalancedAccuracy float64 `json:"balanced_accuracy"`
	WindowAccuracy   float64 `json:"window_accuracy"`
}

// A Source is the share of the data that one manifest or table gave.
type Source struct {
	Name             string  `json:"name"`
	Accuracy         float64 `json:"accuracy"`
	BalancedAccuracy float64 `json:"balanced_accuracy"`
}

// A Mistake is an entry that was labelled wrongly at least once.
type Mistake struct {
	Entry  string `json:"entry"`
	Label  string `json:"label"`
	Given  string `json:"given"` // most often; empty when it was rejected
	Wrong  int    `json:"wrong"`
	Tested int    `json:"tested"`
}

// A tally gathers the verdicts of one or more models on a data set.
type tally struct {
	data       *Data
	recipe     Recipe
	classes    []string
	validation Validation

	entries, windows, subjects []evaluate.Outcome
	rounds                     [][]evaluate.Outcome
	given                      [][]int // the classes that each entry was given
	scores                     []trialScore
	models                     int
	uses                       []int // of each feature
}

func newTally(d *Data, recipe Recipe, classes []string, v Validation) *tally {
	return &tally{
		data:       d,
		recipe:     recipe,
		classes:    classes,
		validation: v,
		given:      make([][]int, len(d.entries)),
		uses:       make([]int, len(d.features)),
	}
}

// add takes in a model's verdict on each test entry of a split.
func (t *tally) add(model *classifier.Model, split evaluate.Split, verdicts []verdict) {
	t.models++
	for _, feature := range model.Selected {
		t.uses[feature]++
	}
	for len(t.rounds) <= split.Round {
		t.rounds = append(t.rounds, nil)
	}
	// A model knows only the classes on the training side of its split.
	outcome := func(i, class, count int) evaluate.Outcome {
		if class != evaluate.Rejected {
			class = slices.Index(t.classes, model.Classes[class])
		}
		return evaluate.Outcome{
			Truth: slices.Index(t.classes, t.data.entries[i].label), Given: class, Count: count,
			Group: t.data.value(i, t.validation.Group), Part: t.data.value(i, t.validation.Within),
		}
	}
	subjects := bySubject(pick(t.data.entries, split.Test), verdicts)
	for n, i := range split.Test {
		whole := outcome(i, verdicts[n].class, 1)
		t.entries, t.given[i] = append(t.entries, whole), append(t.given[i], whole.Given)
		t.rounds[split.Round] = append(t.rounds[split.Round], whole)
		t.scores = append(t.scores, t.scoreOf(t.data.entries[i].label, model.Classes, verdicts[n]))

		counts := make([]int, 1+len(model.Classes))
		for _, class := range verdicts[n].windows {
			counts[class-evaluate.Rejected]++
		}
		for c, count := range counts {
			if count > 0 {
				t.windows = append(t.windows, outcome(i, c+evaluate.Rejected, count))
			}
		}
		subject := t.data.value(i, subjectColumn)
		if class, first := subjects[subject]; first {
			t.subjects = append(t.subjects, outcome(i, class, 1))
			delete(subjects, subject)
		}
	}
}

func (t *tally) evaluation() *Evaluation {
	d := t.data
	var tested Size
	for i, given := range t.given {
		if len(given) > 0 {
			tested.Entries++
			tested.Windows += len(d.entries[i].rows)
		}
	}
	e := &Evaluation{
		ClassificationScores: evaluate.Classification(t.classes, t.entries, tested.Entries),
		Windows:              evaluate.Classification(t.classes, t.windows, tested.Windows),
		Data:                 d.size(), Columns: d.chosen, Signal: d.origin.Signal, Recipe: t.recipe,
		Mistakes: t.mistakes(), curves: curvesOf(t.classes, t.scores), contrasts: d.contrasts(),
	}
	subjects := d.divide(d.all(), subjectColumn)
	labelled := partition(d.all(), func(i int) string {
		return d.value(i, subjectColumn) + "\x00" + d.entries[i].label
	})
	if t.recipe.Vote.Subjects && len(t.subjects) > 0 && len(subjects) == len(labelled) {
		e.Subjects = new(evaluate.Classification(t.classes, t.subjects, len(subjects)))
	}
	if within := t.validation.Within; within != "" {
		for _, part := range d.divide(d.all(), within) {
			e.Parts = append(e.Parts, t.part(d.value(part[0], within)))
		}
	}
	if sets := partition(d.all(), d.setOf); len(sets) > 1 {
		for _, set := range sets {
			if slices.ContainsFunc(set, func(i int) bool { return len(t.given[i]) > 0 }) {
				e.Sources = append(e.Sources, t.source(set))
			}
		}
	}
	if len(t.rounds) > 1 {
		for _, round := range t.rounds {
			e.Rounds = append(e.Rounds, evaluate.Classification(t.classes, round, 0).Accuracy)
		}
	}
	if t.recipe.Selection.Method != "none" {
		e.Selected = map[string]float64{}
		for feature, uses := range t.uses {
			e.Selected[d.features[feature].Name] = float64(uses) / float64(t.models)
		}
	}
	return e
}

func (t *tally) part(name string) Part {
	score := func(outcomes []evaluate.Outcome) evaluate.ClassificationScores {
		own := slices.DeleteFunc(slices.Clone(outcomes), func(o evaluate.Outcome) bool { return o.Part != name })
		return evaluate.Classification(t.classes, own, 0)
	}
	entries := score(t.entries)
	return Part{name, entries.Accuracy, entries.BalancedAccuracy, score(t.windows).Accuracy}
}

// source scores the entries of one of several manifests or tables.
func (t *tally) source(entries []int) Source {
	var outcomes []evaluate.Outcome
	for _, i := range entries {
		for _, class := range t.given[i] {
			truth := slices.Index(t.classes, t.data.entries[i].label)
			outcomes = append(outcomes, evaluate.Outcome{Truth: truth, Given: class, Count: 1})
		}
	}
	scores := evaluate.Classification(t.classes, outcomes, 0)
	return Source{t.data.setOf(entries[0]), scores.Accuracy, scores.BalancedAccuracy}
}

func (t *tally) mistakes() []Mistake {
	mistakes := []Mistake{}
	for i, given := range t.given {
		e := t.data.entries[i]
		truth := slices.Index(t.classes, e.label)
		wrong := slices.DeleteFunc(slices.Clone(given), func(class int) bool { return class == truth })
		if len(wrong) > 0 {
			mistakes = append(mistakes, Mistake{
				e.name, e.label, className(t.classes, commonest(wrong)), len(wrong), len(given),
			})
		}
	}
	slices.SortStableFunc(mistakes, func(a, b Mistake) int {
		return cmp.Or(b.Wrong*a.Tested-a.Wrong*b.Tested, b.Wrong-a.Wrong)
	})
	return mistakes
}

// className returns "" for a rejection.
func className(classes []string, class int) string {
	if class == evaluate.Rejected {
		return ""
	}
	return classes[class]
}
