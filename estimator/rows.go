package estimator

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/scanemg/scanemg/datasets"
)

// TakesScans reports why the estimator cannot work out its features from a scan, and so takes only rows.
func (e *Estimator) TakesScans() error {
	_, err := e.featurePlaces()
	return err
}

// featurePlaces returns where each of the estimator's features is in its set.
func (e *Estimator) featurePlaces() (places []int, err error) {
	const remedy = "give it a table that has its features"
	if e.header.Conditions == nil {
		return nil, errors.New("the model does not know how its features are taken from a scan\n" + remedy)
	}
	var set []string
	for _, feature := range e.header.Conditions.Features.Features() {
		set = append(set, feature.Name)
	}
	for _, name := range e.header.Features {
		place := slices.Index(set, name)
		if place < 0 {
			return nil, fmt.Errorf("the model's feature %s is not of the set %s, so no scan gives it\n%s",
				name, e.header.Conditions.Features, remedy)
		}
		places = append(places, place)
	}
	if len(e.encoder.amplitudes) < len(amplitudeColumns(set)) {
		return nil, errors.New("the model was trained without max_amplitude or min_amplitude, " +
			"so it cannot check a scan\n" + remedy)
	}
	return places, nil
}

// EstimateRows estimates each row of a table that has the columns of [Estimator.Inputs], in any order.
// It serves a model whose features are the user's own, and so cannot be taken from a scan.
// The warnings are about the table as a whole.
func (e *Estimator) EstimateRows(
	ctx context.Context, table *datasets.Reader,
) (_ []Result, warnings []string, err error) {
	data, err := newCorpus([]*datasets.Reader{table}, 1)
	if err != nil {
		return nil, nil, err
	}
	columns := e.Inputs()
	warnings, err = e.checkTable(data.schema, columns)
	if err != nil {
		return nil, nil, fmt.Errorf("%s does not fit the model: %w", nameOf(table), err)
	}
	if data.rows == 0 {
		return nil, nil, fmt.Errorf("%s has no rows", nameOf(table))
	}
	results := make([]Result, 0, data.rows)
	err = data.read(ctx, data.blocks, columns, nil, func(_ int, block *blockRows) error {
		if err := block.checkFinite(columns); err != nil {
			return err
		}
		rows := slices.Collect(slices.Chunk(block.values, block.width))
		inputs := e.encoder.encodeAll(rows)
		guesses, distances := e.guesses(inputs), e.novelty.distances(inputs)
		for i, row := range rows {
			result := e.judgeRow(row, distances[i], e.stranger(inputs.Row(i)))
			for target, q := range e.header.Targets {
				result.Estimates[q.Name] = e.estimate(target, guesses[target][i], peakOf(row, e.encoder.amplitudes))
			}
			results = append(results, result)
		}
		return nil
	})
	return results, warnings, err
}

// judgeRow returns a row's result, but for its estimates. Without its scan, few causes can be told apart.
func (e *Estimator) judgeRow(row []float32, distance float64, stranger Stranger) Result {
	x := examination{distance: distance, known: map[string]float64{}}
	for i, q := range e.header.Known {
		x.known[q.Name] = float64(row[len(e.header.Features)+i])
	}
	result := Result{Estimates: map[string]Estimate{}, Warnings: []string{}}
	if c := e.header.Conditions; c != nil {
		result.Conditions = c.World()
	}
	explanation, wild := e.knownOutside(x), e.encoder.wildColumn(row)
	switch {
	case explanation != "":
		result.Cause = KnownOutside
	case wild >= 0 && wild < len(e.header.Features):
		result.Cause = Unusual
		explanation = fmt.Sprintf("%s is %g, far from all its values in training\ncheck how it was made",
			e.header.Features[wild], row[wild])
	case stranger.Cause != "":
		result.Cause, explanation = stranger.Cause, stranger.Explanation
	case e.novel(x):
		result.Cause, explanation = Unusual, "the row's features are unlike those of training\ncheck how they were made"
	default:
		return result
	}
	result.OutOfRange, result.Warnings = true, []string{"out of range: " + explanation}
	return result
}
