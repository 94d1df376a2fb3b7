package experiments

import (
	"context"
	"encoding/json"
	"io"
	"slices"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/evaluate"
)

// An Assessment says how well an estimator does on some units.
type Assessment struct {
	Targets map[string]estimator.Scores `json:"targets"`
	// Baselines has, after training, the scores of "mean", "linear" and "cart" for each target.
	Baselines map[string]map[string]evaluate.RegressionScores `json:"baselines,omitempty"`
	TestUnits int                                             `json:"test_units"`
	Warnings  []string                                        `json:"warnings"`
	Training  estimator.Training                              `json:"training"`
	// Columns says which columns were the features, unless the tables were as Generate wrote them.
	Columns *datasets.FeatureColumns `json:"columns,omitempty"`
	// SetAside says that the test units were rows of the training tables, which
	// training did not see, and not fresh ones.
	SetAside bool `json:"set_aside,omitempty"`

	Estimator  *estimator.Estimator  `json:"-"`
	Evaluation *estimator.Evaluation `json:"-"`
}

// Evaluate scores an estimator on the units of some tables, which may be of other conditions than its own,
// and may have been through another program.
func Evaluate(ctx context.Context, e *estimator.Estimator, tables ...*datasets.Reader) (*Assessment, error) {
	tables = slices.Clone(tables)
	for i, table := range tables {
		var err error
		tables[i], err = withFeaturesOf(ctx, e, table)
		if err != nil {
			return nil, err
		}
	}
	ready, err := restoreFor(ctx, e, true, tables)
	if err != nil {
		return nil, err
	}
	a, err := assess(ctx, e, ready.tables...)
	if err != nil {
		return nil, err
	}
	a.Warnings = slices.Insert(a.Warnings, 0, ready.warnings...)
	return a, nil
}

func assess(ctx context.Context, e *estimator.Estimator, tables ...*datasets.Reader) (*Assessment, error) {
	evaluation, err := e.Evaluate(ctx, tables...)
	if err != nil {
		return nil, err
	}
	a := &Assessment{
		Targets: map[string]estimator.Scores{}, TestUnits: len(evaluation.Peaks), Training: e.Training(),
		Warnings: append([]string{}, evaluation.Warnings...), Estimator: e, Evaluation: evaluation,
	}
	for _, outcome := range evaluation.Outcomes {
		a.Targets[outcome.Name] = outcome.Scores()
	}
	return a, nil
}

func (a *Assessment) writeJSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(a)
}
