package classifier

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/scanemg/scanemg/evaluate"
	"github.com/scanemg/scanemg/internal/modelfile"
	"github.com/scanemg/scanemg/internal/scale"
)

// Limits on what a model takes. Covariances grow as the square of the one, and pairwise rules of the other.
const (
	MaxFeatures = 8192
	MaxClasses  = 256
)

// Examples are labelled rows.
type Examples struct {
	Features []string // the name of each column
	Rows     [][]float32
	Labels   []string // one for each row
}

// Options holds what Fit needs beside the settings.
type Options struct {
	Seed uint64
	// Workers is the number of cores to use, or 0 for all. The model does not depend on it.
	Workers int
}

// A Model is a fitted classifier. It is safe for concurrent use.
type Model struct {
	Settings Settings
	Features []string
	Classes  []string // in alphabetical order
	// Selected holds the numbers of the features that the model uses, in rising order.
	Selected []int
	// Origin is for the caller to say how rows are made. It is stored with the model.
	Origin json.RawMessage
	// Input says that in a line of words, for those who list what a model file holds.
	Input string

	scaler     scale.Scaler
	projection *affine // nil for none
	rule       rule
	owners     []int // the class of each of the rule's own classes; nil if they are the same
}

// A rule is a fitted classifier proper.
type rule interface {
	// score sets the zeroed dst to each class's share of the belief in x, or leaves it to reject x.
	score(dst, x []float64)
	put(f *modelfile.File)
}

// A method fits one kind of rule, and reads it back from a model file.
type method struct {
	fit func(ctx context.Context, s sample, r Rule, o Options) (rule, error)
	get func(f *modelfile.File, r Rule, dimensions, classes int) (rule, error)
}

var methods = map[string]method{
	"lda":             {fitLDA, getLinear},
	"euclidean":       {fitEuclidean, getLinear},
	"logistic":        {fitLogistic, getLinear},
	"qda":             {fitQuadratic, getQuadratic},
	"mahalanobis":     {fitQuadratic, getQuadratic},
	"fisher":          {fitFisher, getFisher},
	"svm":             {fitSVM, getSVM},
	"knn":             {fitNeighbours, getNeighbours},
	"tree":            {fitTree, getTree},
	"kernel-logistic": {fitKernelLogistic, getKernelLogistic},
	"network":         {fitNetwork, getNetwork},
}

// rowByRow holds the methods that look at one row at a time, from one goroutine.
var rowByRow = map[string]bool{"lda": true, "logistic": true}

// Fit trains a model. It needs two classes or more, and finite values.
func Fit(ctx context.Context, examples Examples, settings Settings, options Options) (*Model, error) {
	return FitSources(ctx, examples, nil, settings, options)
}

// FitSources is Fit for rows of several sources, such as clinics; sources names that of each row, or is nil.
// The rule learns each class of each source apart, and a class's score is the sum, so that a large
// source does not drown a small one.
func FitSources(
	ctx context.Context, examples Examples, sources []string, settings Settings, options Options,
) (*Model, error) {
	if sources != nil && len(sources) != len(examples.Rows) {
		return nil, fmt.Errorf("there are %d sources for %d rows", len(sources), len(examples.Rows))
	}
	if err := settings.Validate(); err != nil {
		return nil, err
	}
	m := &Model{Settings: settings, Features: examples.Features}
	var labels []int
	var err error
	m.Classes, labels, err = examples.check()
	if err != nil {
		return nil, err
	}

	m.scaler = scale.Fit(examples.Rows)
	for feature, deviation := range m.scaler.Deviation {
		if deviation > 0 {
			m.Selected = append(m.Selected, feature)
		}
	}
	if len(m.Selected) == 0 {
		return nil, errors.New("every feature is constant over the training data\n" +
			"check the recordings, and any threshold of the features")
	}
	current := func() sample {
		s := newSample(labels, m.ruleClasses(), m.dimensions())
		for i, row := range examples.Rows {
			m.transform(s.row(i), row)
		}
		return s
	}
	if settings.Selection.Method != none {
		kept, err := selectFeatures(ctx, current(), settings.Selection, options)
		if err != nil {
			return nil, err
		}
		for i, column := range kept {
			kept[i] = m.Selected[column]
		}
		m.Selected = kept
	}
	labels = m.divide(labels, sources)
	if settings.Projection.Method != none {
		m.projection, err = fitProjection(current(), settings.Projection)
		if err != nil {
			return nil, err
		}
	}
	var s sample
	if rowByRow[settings.Rule.Method] && m.projection == nil && len(labels)*m.dimensions() >= largeSample {
		s = newEmptySample(labels, m.ruleClasses(), m.dimensions())
		s.source = &rowSource{model: m, examples: examples.Rows, point: make([]float64, s.dimensions)}
	} else {
		s = current()
	}
	m.rule, err = methods[settings.Rule.Method].fit(ctx, s, settings.Rule, options)
	if err != nil {
		return nil, err
	}
	return m, nil
}

// check returns the classes, and the number of each row's class.
func (e Examples) check() (classes []string, labels []int, err error) {
	classes = slices.Clone(slices.Compact(slices.Sorted(slices.Values(e.Labels))))
	switch {
	case len(e.Rows) != len(e.Labels):
		return nil, nil, fmt.Errorf("there are %d labels for %d rows", len(e.Labels), len(e.Rows))
	case len(classes) < 2:
		return nil, nil, fmt.Errorf("the training data has only the classes %q\na classifier needs two or more",
			classes)
	case len(classes) > MaxClasses:
		return nil, nil, fmt.Errorf("there are %d classes, and the limit is %d\ncheck that the labels name classes",
			len(classes), MaxClasses)
	case len(e.Features) > MaxFeatures:
		return nil, nil, fmt.Errorf("there are %d features, and the limit is %d\nuse fewer channels or features",
			len(e.Features), MaxFeatures)
	}
	labels = make([]int, len(e.Rows))
	for i, row := range e.Rows {
		if len(row) != len(e.Features) {
			return nil, nil, fmt.Errorf("row %d has %d values for %d features", i+1, len(row), len(e.Features))
		}
		for feature, x := range row {
			if !(math.Abs(float64(x)) <= math.MaxFloat32) {
				return nil, nil, fmt.Errorf("row %d: %s is not a finite number", i+1, e.Features[feature])
			}
		}
		labels[i], _ = slices.BinarySearch(classes, e.Labels[i])
	}
	return classes, labels, nil
}

func (m *Model) dimensions() int {
	if m.projection != nil {
		return len(m.projection.offsets)
	}
	return len(m.Selected)
}

// transform takes a row through the stages that have been fitted so far.
func (m *Model) transform(dst []float64, row []float32) {
	kept := dst
	if m.projection != nil {
		kept = make([]float64, len(m.Selected))
	}
	for i, feature := range m.Selected {
		kept[i] = float64(row[feature])
		if m.Settings.Standardise {
			kept[i] = (kept[i] - m.scaler.Mean[feature]) / m.scaler.Deviation[feature]
		}
	}
	if m.projection != nil {
		m.projection.apply(dst, kept)
	}
}

// Project returns a row as the rule sees it: standardised, selected and projected.
func (m *Model) Project(row []float32) []float64 {
	point := make([]float64, m.dimensions())
	m.transform(point, row)
	return point
}

// Scores returns the score of each class for a row of finite values, one for each of Features.
// Scores add up to 1, or are all 0 when the rule rejects the row. Those of the discriminants,
// logistic and network are the model's probabilities; the others are shares of votes.
func (m *Model) Scores(row []float32) []float64 {
	scores := make([]float64, m.ruleClasses())
	m.rule.score(scores, m.Project(row))
	scores = m.gather(scores)
	if math.IsNaN(floats.Sum(scores)) { // a row so far from the training data that the rule overflows
		clear(scores)
	}
	return scores
}

// Distance returns the root mean square of a row's selected features, each in
// deviations from its training mean. It is about 1 for rows like those of training.
func (m *Model) Distance(row []float32) float64 {
	sum := 0.0
	for _, feature := range m.Selected {
		z := (float64(row[feature]) - m.scaler.Mean[feature]) / m.scaler.Deviation[feature]
		sum += z * z
	}
	return math.Sqrt(sum / float64(len(m.Selected)))
}

// Best returns the number of the class with the highest score, or evaluate.Rejected if all are 0.
func Best(scores []float64) int {
	if best := floats.MaxIdx(scores); scores[best] > 0 {
		return best
	}
	return evaluate.Rejected
}
