package experiments

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"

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
		return fmt.Errorf("the number of test units must be %d to %d, not %d\nfor more, give a generated table to 'scanemg evaluate'", minTestUnits, maxTestUnits, units)
	}
	return nil
}

// Train trains an estimator on tables that Generate made, and tests it beside the
// baselines. The test units are simulated afresh, with a seed 1000 above the
// tables' largest. If testUnits is 0 they are a tenth of the rows, from 2,000 to 20,000.
func Train(ctx context.Context, options estimator.Options, testUnits int, tables ...*datasets.Reader) (*Assessment, error) {
	test, err := testGeneration(options, testUnits, tables)
	if err != nil {
		return nil, err
	}
	e, err := estimator.Train(ctx, options, tables...)
	if err != nil {
		return nil, err
	}
	fresh, err := GenerateTable(ctx, test)
	if err != nil {
		return nil, err
	}
	a, err := Evaluate(ctx, e, fresh.Reader())
	if err != nil {
		return nil, err
	}
	var targets []string
	for _, target := range e.Targets() {
		targets = append(targets, target.Name)
	}
	problem := baseline.Problem{Training: tables, Test: fresh, Inputs: e.Inputs(), Targets: targets}
	if a.Baselines, err = problem.Scores(ctx, options.Workers); err != nil {
		return nil, err
	}
	return a, nil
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
		if g.Simulation, err = SimulationOf(table); err != nil {
			return g, err
		}
		rows, g.Seed = rows+table.Rows(), max(g.Seed, table.Schema().Seed)
	}
	g.Seed += testSeedOffset
	g.Units, g.Simulation.Scans = cmp.Or(units, min(max(rows/10, 2000), 20_000)), false
	return g, cmp.Or(checkTestUnits(units), g.Validate())
}

// SimulationOf returns the simulation that Generate made a table from.
func SimulationOf(table *datasets.Reader) (s Simulation, err error) {
	if schema := table.Schema(); schema.Kind != KindUnits || json.Unmarshal(schema.Settings, &s) != nil {
		return s, fmt.Errorf("%s does not say how its units were simulated\ngive a table that 'scanemg generate' wrote; a CSV needs its .csv.json beside it",
			cmp.Or(table.Name(), "the table"))
	}
	return s, nil
}
