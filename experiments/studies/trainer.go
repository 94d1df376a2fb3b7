package studies

import (
	"context"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/experiments"
	"github.com/scanemg/scanemg/features"
	"github.com/scanemg/scanemg/model"
)

// The sizes of the studies that repeat the thesis's estimator.
var (
	thesisUnits = Size{
		Name:    "units",
		Usage:   "motor units, half for training and half for validation",
		Default: 10_000,
		Min:     200,
		Max:     100_000,
	}
	freshUnits = Size{
		Name: "test-units", Usage: "fresh motor units to test on", Default: 10_000, Min: 200, Max: 1_000_000,
	}
)

const (
	thesisNeurons = 40
	thesisMethod  = "A network with one hidden layer maps the twenty features to the parameters. " +
		"Half of the units train it and half choose its best epoch; it is scored on fresh units."
)

// thesisNetwork returns the options of the thesis's estimator.
func thesisNetwork(neurons int, known ...string) estimator.Options {
	return estimator.Options{Hidden: []int{neurons}, Validation: 0.5, Known: known}
}

// A trainer simulates units, trains estimators and tests them. After an
// error its methods do nothing, so a study checks err once, before it uses their results.
type trainer struct {
	ctx context.Context
	Options
	err error
}

// A task is the units to learn from, and fresh ones to be tested on.
type task struct{ training, test *datasets.Table }

// thesisTask returns a task of the twenty features.
func (t *trainer) thesisTask(ranges model.Ranges) task {
	return t.task(experiments.Simulation{Setup: t.Setup, Ranges: ranges, Features: features.ProfileSet},
		t.size(thesisUnits))
}

// task simulates a task. Tasks of the same ranges have the same units, so that their scores can be compared closely.
func (t *trainer) task(simulation experiments.Simulation, units int) task {
	return task{t.generate(simulation, "training", units), t.generate(simulation, "test", t.size(freshUnits))}
}

func (t *trainer) generate(simulation experiments.Simulation, part string, units int) (table *datasets.Table) {
	if t.err == nil {
		table, t.err = experiments.GenerateTable(t.ctx, experiments.Generation{
			Simulation: simulation,
			Seed:       t.subSeed(part, 0),
			Units:      units,
			Workers:    t.Workers,
			Progress:   t.stage(part + " units"),
		})
	}
	return table
}

func (t *trainer) train(name string, options estimator.Options, units *datasets.Table) (e *estimator.Estimator) {
	if t.err == nil {
		options.Seed, options.Workers, options.Progress = t.Seed, t.Workers, t.stage(name)
		e, t.err = estimator.Train(t.ctx, options, units.Reader())
	}
	return e
}

func (t *trainer) test(name string, e *estimator.Estimator, units *datasets.Table) trial {
	if t.err != nil {
		return trial{}
	}
	evaluation, err := e.Evaluate(t.ctx, units.Reader())
	t.err = err
	if err != nil {
		return trial{}
	}
	return newTrial(name, evaluation.Outcomes)
}

// try trains an estimator on a task, and tests it on the same task's fresh units.
func (t *trainer) try(name string, options estimator.Options, on task) trial {
	return t.test(name, t.train(name, options, on.training), on.test)
}
