package experiments

import (
	"context"
	"fmt"
	"slices"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/model"
)

// withFeaturesOf returns a table that has an estimator's features. Ideal and realistic conditions have different sets
// by default, so to score across conditions, the table's units are simulated again.
// Any other table is returned as it is.
func withFeaturesOf(ctx context.Context, e *estimator.Estimator, table *datasets.Reader) (*datasets.Reader, error) {
	c, described := e.Conditions()
	s, err := SimulationOf(table)
	schema := table.Schema()
	_, lacking := schema.Numbers(e.Inputs()[:len(e.Inputs())-len(e.Known())])
	alike := c.Spreads.Ideal() == s.Conditions.Ideal() && c.Clinical == s.Clinical
	if err != nil || !described || lacking == nil || alike || table.Rows() == 0 || !s.Setup.Grid.Matches(c.Setup.Grid) {
		return table, nil
	}
	identity, err := schema.Numbers([]string{"unit", model.V0.String()})
	if err != nil || s.Design != "" { // a design's units do not follow from the seed
		return table, nil
	}
	velocities := map[int64]float32{} // by the unit's number; they show that a row is the same unit
	var numbers []int64
	for block, err := range table.All() {
		if err != nil {
			return nil, err
		}
		for row := range block.Rows() {
			number := int64(block.Number(row, identity[0]))
			velocities[number], numbers = float32(block.Number(row, identity[1])), append(numbers, number)
		}
	}

	s.Features, s.Scans = c.Features, false
	first, last := slices.Min(numbers), slices.Max(numbers)
	var again *datasets.Table
	g := Generation{Simulation: s, Seed: schema.Seed, First: int(first), Units: int(last - first + 1)}
	err = Generate(ctx, g, func(block *datasets.Table) error {
		if again == nil {
			again = datasets.NewTable(block.Schema, 0)
		}
		for row, number := range block.Integers(0) {
			velocity, wanted := velocities[number]
			if !wanted {
				continue
			}
			if velocity != block.Float32s(block.Index(model.V0.String()))[row] {
				return fmt.Errorf("%s lacks the model's features, and its units are not those that its settings give\n"+
					"generate it with the feature set %s", table.Name(), c.Features)
			}
			again.Append(block, row, row+1)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return again.Reader(), nil
}
