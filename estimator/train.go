package estimator

import (
	"context"
	"fmt"
	"slices"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/internal/network"
	"github.com/scanemg/scanemg/internal/scale"
	"github.com/scanemg/scanemg/internal/simd"
)

// Train fits an estimator to the feature and parameter columns of a table, or
// of several that were made with the same settings, such as shards. Its memory
// does not grow with the rows. For a table in memory, give [datasets.Table.Reader].
func Train(ctx context.Context, options Options, tables ...*datasets.Reader) (*Estimator, error) {
	return train(ctx, options, tables, memoryBudget)
}

func train(ctx context.Context, given Options, tables []*datasets.Reader, budget int) (*Estimator, error) {
	data, err := newCorpus(tables, given.Workers)
	if err != nil {
		return nil, err
	}
	o, err := given.resolve(data.schema, data.rows)
	if err != nil {
		return nil, err
	}
	e := &Estimator{header: header{Conditions: conditionsOf(data.schema), Sources: data.spans}}
	for _, column := range data.schema.WithRole(datasets.Feature) {
		e.header.Features = append(e.header.Features, data.schema.Columns[column].Name)
	}
	features, inputs := len(e.header.Features), slices.Concat(e.header.Features, o.Known)
	aids := o.aids(data.schema)
	columns, held := slices.Concat(inputs, o.Targets, aids), spread{o.heldOut(data.rows), data.rows}
	logs := logarithmsOf(columns[len(inputs):], e.header.Conditions)
	found, err := data.survey(ctx, columns, features, logs, held, o.Progress)
	if err != nil {
		return nil, err
	}
	if err := e.header.describe(data.schema, o.Options, found); err != nil {
		return nil, err
	}
	for i := range o.Targets {
		e.header.Targets[i].Logarithmic = logs[i]
	}

	e.encoder, e.trained = fitEncoder(found.sample, inputs), found.sketch
	heldInputs := e.encoder.encodeAll(found.heldOut)
	if err := e.learnTheUsual(ctx, o.Options, inputs, e.encoder.encodeAll(found.sample), heldInputs); err != nil {
		return nil, err
	}
	validation, truths := network.Rows{Inputs: rowsOf(heldInputs)}, make([][]float64, len(o.Targets))
	var peaks []float64
	for _, row := range found.heldOut {
		peaks = append(peaks, peakOf(row, e.encoder.amplitudes))
		validation.Targets = append(validation.Targets,
			scale.Apply(found.targets, nil, logs.apply(nil, row[len(inputs):])))
		for target, truth := range row[len(inputs):][:len(o.Targets)] {
			truths[target] = append(truths[target], float64(truth))
		}
	}
	found.sample, found.heldOut = nil, nil // their memory is better used for training

	rows := &source{
		corpus: data, columns: columns, held: held, encoder: e.encoder,
		targets: found.targets, logs: logs, seed: o.Seed, budget: budget,
	}
	sizes := o.sizes(features)
	sizes[len(sizes)-1] += outputsPerTarget * len(aids)
	e.net = network.New(sizes, o.Seed)
	history, err := e.net.Train(ctx, rows, validation, network.Options{
		Loss: intervalLoss{len(aids)}, Epochs: o.Epochs, Seed: o.Seed, Workers: o.Workers, Progress: o.Progress,
		Rate: learningRate, Linear: o.linear, Decay: o.restraint * weightDecay(network.Weights(sizes), rows.Len()),
	})
	if err != nil {
		return nil, err
	}
	e.net = e.net.Trimmed(outputsPerTarget * len(o.Targets))
	e.header.Training = Training{
		Units: rows.Len(), HeldOut: held.picks, Hidden: o.Hidden, Seed: o.Seed,
		Loss: history.Training, HeldOutLoss: history.Validation, Best: history.Best + 1,
	}

	e.calibrate(heldInputs, peaks, truths, found.targets)
	return e, nil
}

// learnTheUsual fits what tells a scan from those of training: the novelty, and a guard if there are strangers.
func (e *Estimator) learnTheUsual(
	ctx context.Context, o Options, inputs []string, sample, heldOut simd.Matrix,
) (err error) {
	e.novelty, err = fitNovelty(sample, heldOut, len(inputs))
	if err != nil || len(o.Strangers) == 0 {
		return err
	}
	for _, stranger := range o.Strangers {
		e.header.Strangers = append(e.header.Strangers, Stranger{
			Cause: stranger.Cause, Explanation: stranger.Explanation,
		})
	}
	e.guard, err = trainGuard(ctx, o, e.encoder, inputs, sample, heldOut)
	return err
}

// describe notes the known quantities and the targets, and refuses a target that never varies.
func (h *header) describe(schema datasets.Schema, o Options, found *survey) error {
	var quantities []Quantity
	for i, name := range slices.Concat(o.Known, o.Targets) {
		q := Quantity{Name: name, Unit: schema.Columns[schema.Index(name)].Unit, Range: found.ranges[i]}
		if i >= len(o.Known) && q.Range.Low == q.Range.High {
			return fmt.Errorf("%s is %g in every row, so there is nothing to estimate\nleave it out of the targets",
				name, q.Range.Low)
		}
		quantities = append(quantities, q)
	}
	h.Known, h.Targets, h.Peaks = quantities[:len(o.Known)], quantities[len(o.Known):], found.peaks
	return nil
}
