package experiments

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/experiments/internal/baseline"
)

// testSeedOffset keeps the test units clear of the seeds that users count up through.
const testSeedOffset = 1000

// The test units are held in memory.
const minTestUnits, maxTestUnits = 10, 200_000

func checkTestUnits(units int) error {
	if units != 0 && (units < minTestUnits || units > maxTestUnits) {
		return fmt.Errorf("the number of test units must be %d to %d, not %d\n"+
			"for more, give a generated table to 'scanemg evaluate'", minTestUnits, maxTestUnits, units)
	}
	return nil
}

// Train trains an estimator on tables that Generate made, and tests it beside the
// baselines. The test units are simulated afresh, with a seed 1000 above the
// tables' largest. If testUnits is 0 they are a tenth of the rows, from 2,000 to 20,000.
//
// The tables may have been through another program: see [Restoration.Train].
func Train(
	ctx context.Context, options estimator.Options, testUnits int, tables ...*datasets.Reader,
) (*Assessment, error) {
	return Restoration{}.Train(ctx, options, testUnits, tables...)
}

// Train is like the function of that name. Columns go by their names, and what the rows show wins over the metadata.
// If rows were picked, or a feature is the user's own, no units like them can be simulated:
// some rows are then set aside.
//
// A fault in the options or in the choice of columns is an [OptionsError].
func (r Restoration) Train(
	ctx context.Context, options estimator.Options, testUnits int, tables ...*datasets.Reader,
) (*Assessment, error) {
	if err := checkTestUnits(testUnits); err != nil {
		return nil, OptionsError{err}
	}
	ready, err := r.forTraining(ctx, options, tables)
	if _, wrong := errors.AsType[datasets.ChoiceError](err); wrong {
		return nil, OptionsError{err}
	} else if err != nil {
		return nil, err
	}
	problem := baseline.Problem{Training: ready.tables}
	var fresh Generation
	if ready.fair {
		fresh, err = testGeneration(options, testUnits, ready.tables)
	} else {
		problem.Training, problem.Test, err = ready.holdOut(testUnits)
	}
	if err != nil {
		return nil, err
	}
	if err := options.Check(problem.Training[0].Schema(), rowsOf(problem.Training)); err != nil {
		return nil, OptionsError{err}
	}
	if ready.fair {
		options, err = withStrangers(ctx, options, fresh.Simulation, rowsOf(problem.Training))
		if err != nil {
			return nil, err
		}
	}
	e, err := estimator.Train(ctx, options, problem.Training...)
	if err == nil && ready.fair {
		problem.Test, err = GenerateTable(ctx, fresh)
	}
	if err == nil && ready.columns != nil {
		problem.Training, err = thinned(problem.Training, baseline.SampleRows)
	}
	if err != nil {
		return nil, err
	}
	a, err := assess(ctx, e, problem.Test.Reader())
	if err != nil {
		return nil, err
	}
	a.Columns, a.SetAside, a.Warnings = ready.columns, !ready.fair, slices.Insert(a.Warnings, 0, ready.warnings...)
	for _, target := range e.Targets() {
		problem.Targets = append(problem.Targets, target.Name)
	}
	problem.Inputs = e.Inputs()
	a.Baselines, err = problem.Scores(ctx, options.Workers)
	if err != nil {
		return nil, err
	}
	return a, nil
}

// An OptionsError is a fault in how training was asked for, as opposed to one in the tables.
type OptionsError struct{ Err error }

func (e OptionsError) Error() string { return e.Err.Error() }
func (e OptionsError) Unwrap() error { return e.Err }

func rowsOf(tables []*datasets.Reader) (rows int) {
	for _, table := range tables {
		rows += table.Rows()
	}
	return rows
}

func testGeneration(options estimator.Options, units int, tables []*datasets.Reader) (Generation, error) {
	g := Generation{Workers: options.Workers}
	if options.Progress != nil {
		g.Progress = func(_ string, done, total int) { options.Progress("testing", done, total) }
	}
	if len(tables) == 0 {
		return g, errors.New("no table is given")
	}
	rows := 0
	for _, table := range tables {
		var err error
		g.Simulation, err = SimulationOf(table)
		if err != nil {
			return g, err
		}
		rows, g.Seed = rows+table.Rows(), max(g.Seed, table.Schema().Seed)
	}
	g.Seed += testSeedOffset
	g.Units, g.Simulation.Scans = cmp.Or(units, min(max(rows/10, 2000), 20_000)), false
	return g, g.Validate()
}

// SimulationOf returns the simulation that Generate made a table from.
func SimulationOf(table *datasets.Reader) (s Simulation, err error) {
	if schema := table.Schema(); schema.Kind != KindUnits || json.Unmarshal(schema.Settings, &s) != nil {
		return s, fmt.Errorf("%s does not say how its units were simulated\n"+
			"give a table that 'scanemg generate' wrote; a CSV needs its .csv.json beside it",
			cmp.Or(table.Name(), "the table"))
	}
	return s, nil
}
