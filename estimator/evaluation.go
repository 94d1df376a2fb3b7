package estimator

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/evaluate"
	"github.com/scanemg/scanemg/internal/advice"
)

// An Evaluation sets an estimator's answers beside the truth, for each row of a table.
type Evaluation struct {
	Outcomes []Outcome // in the order of the estimator's targets
	Peaks    []float64 // each scan's largest absolute potential, µV; zeros if the table lacks the twenty features
	Warnings []string  // reasons why the scores may mislead
}

// An Outcome holds one target's true values and their estimates, row by row.
type Outcome struct {
	Quantity
	Truth, Value, Low, High []float64
}

// Scores are those of one target's estimates, and of their intervals.
type Scores struct {
	evaluate.RegressionScores
	evaluate.IntervalScores
}

// Scores scores the outcome.
func (o Outcome) Scores() Scores {
	return Scores{evaluate.Regression(o.Truth, o.Value), evaluate.Intervals(o.Truth, o.Low, o.High)}
}

// Evaluate estimates each row of some tables. It refuses those of another grid, electrode
// or feature set than the estimator's. For any other difference, a warning says what it is.
func (e *Estimator) Evaluate(ctx context.Context, tables ...*datasets.Reader) (*Evaluation, error) {
	data, err := newCorpus(tables, 1)
	if err != nil {
		return nil, err
	}
	result := &Evaluation{Peaks: make([]float64, data.rows)}
	columns := slices.Concat(e.Inputs(), names(e.header.Targets))
	result.Warnings, err = e.checkTable(data.schema, columns)
	if err != nil {
		return nil, fmt.Errorf("%s does not fit the model: %w", nameOf(tables[0]), err)
	}
	if data.rows == 0 {
		return nil, fmt.Errorf("%s has no rows", nameOf(tables[0]))
	}
	column := func() []float64 { return make([]float64, data.rows) }
	for _, q := range e.header.Targets {
		result.Outcomes = append(result.Outcomes, Outcome{q, column(), column(), column(), column()})
	}
	seen := overlap{sketch: e.trained}
	err = data.read(ctx, data.blocks, columns, nil, func(_ int, block *blockRows) error {
		if err := block.checkFinite(columns); err != nil {
			return err
		}
		rows := make([][]float32, block.rows)
		for i := range rows {
			rows[i] = block.row(i)
			seen.add(rows[i][:len(e.header.Features)])
			result.Peaks[block.first+i] = peakOf(rows[i], e.encoder.amplitudes)
		}
		for target, guesses := range e.guesses(e.encoder.encodeAll(rows)) {
			o := result.Outcomes[target]
			for i, g := range guesses {
				at := block.first + i
				estimate := e.estimate(target, g, result.Peaks[at])
				o.Truth[at] = float64(rows[i][e.encoder.width()+target])
				o.Value[at], o.Low[at], o.High[at] = estimate.Value, estimate.Low, estimate.High
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if warning := cmp.Or(e.sharedUnits(data), seen.warning()); warning != "" {
		result.Warnings = append(result.Warnings, warning)
	}
	return result, nil
}

// checkTable refuses a table that lacks some columns or has another grid, and warns of other differences.
func (e *Estimator) checkTable(schema datasets.Schema, columns []string) (warnings []string, err error) {
	ours, theirs := e.header.Conditions, conditionsOf(schema)
	if ours != nil && theirs != nil {
		d := ours.rigDifference(*theirs)
		if _, err := schema.Numbers(e.header.Features); err != nil && !d.found() {
			d = differ("feature set", ours.Features, theirs.Features)
		}
		if d.found() {
			return nil, fmt.Errorf("its %s is %s, and the model's is %s\n"+
				"generate the data with the model's settings, which 'scanemg info' shows", d.setting, d.second, d.first)
		}
		if warning := ours.mismatch(*theirs); warning != "" {
			warnings = append(warnings, warning)
		}
	} else if ours != nil {
		warnings = append(warnings,
			"the table has no settings, so nothing shows that its scans were made like the model's")
	}
	if _, err := schema.Numbers(columns); err != nil {
		return nil, fmt.Errorf("%w\ngive a table with the columns that the model was trained on", err)
	}
	return warnings, nil
}

// sharedUnits warns of a run of units that training had too, perhaps under other conditions.
func (e *Estimator) sharedUnits(data *corpus) string {
	for _, units := range data.spans {
		if conditionsOf(data.schema) != nil && slices.ContainsFunc(e.header.Sources, units.overlaps) {
			return fmt.Sprintf("the model was trained on these units of seed %d, so the scores flatter it\n%v",
				units.Seed, advice.TestOnOtherSeed)
		}
	}
	return ""
}

// mismatch says how the conditions of some data differ from these, which are a model's.
func (c Conditions) mismatch(data Conditions) string {
	differences := c.differences(data)
	if len(differences) == 0 {
		return ""
	}
	consequence := "so the intervals need not hold"
	if c.holds(data) {
		consequence = "which holds it; " +
			"the intervals are right on average over the model's conditions, and only roughly in a part"
	}
	if d := differences[0]; len(differences) == 1 {
		return fmt.Sprintf("the data's %s is %s, and the model's is %s, %s", d.setting, d.second, d.first, consequence)
	}
	text := fmt.Sprintf("the data's conditions (%s) differ from those of the model's training (%s), %s",
		data.World(), c.World(), consequence)
	for _, d := range differences {
		text += fmt.Sprintf("\nthe data's %s is %s, and the model's is %s", d.setting, d.second, d.first)
	}
	return text
}
