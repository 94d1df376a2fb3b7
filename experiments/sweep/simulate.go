package sweep

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/experiments"
	"github.com/scanemg/scanemg/internal/parallel"
	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/model"
)

// Kind is that of a sweep's table.
const Kind = "sweep"

// Options say how the work is done. They do not change its result.
type Options struct {
	Workers  int                                 // 0 for one on each core
	Progress func(stage string, done, total int) // counts units; may be nil
}

// Schema returns the columns of the plan's table: "unit" (the row's number, from 0), each
// setting that varies, and the features. Its settings and its seed hold the whole plan.
func (p Plan) Schema() (datasets.Schema, error) {
	if err := p.Validate(); err != nil {
		return datasets.Schema{}, err
	}
	settings, err := json.Marshal(p)
	schema := datasets.Schema{Kind: Kind, Seed: p.Seed, Settings: settings, Columns: p.designColumns()}
	for _, feature := range p.Features.Features() {
		schema.Columns = append(schema.Columns, datasets.Column{
			Name: feature.Name, Unit: feature.Unit, Role: datasets.Feature, Type: datasets.Float32,
		})
	}
	return schema, err
}

// designColumns returns the columns that stand before the features.
func (p Plan) designColumns() []datasets.Column {
	columns := []datasets.Column{{Name: "unit", Role: datasets.Group, Type: datasets.Integer}}
	for _, s := range p.varied() {
		column := datasets.Column{Name: s.name, Unit: s.unit, Role: datasets.Parameter, Type: datasets.Float64}
		if s.choices != nil {
			column.Role, column.Type = datasets.Group, datasets.Text
		}
		columns = append(columns, column)
	}
	return columns
}

// describe writes the design's cells for one of the plan's rows into a row of a table.
func (p Plan) describe(table *datasets.Table, at, row int) {
	table.Integers(0)[at] = int64(row)
	if p.Global != nil {
		s, _ := p.situation(row)
		for i, parameter := range model.Parameters() {
			table.Float64s(1 + i)[at] = s.unit.Get(parameter)
		}
	}
	for i, axis := range p.Vary {
		if level := p.grid().level(row, i); axis.Names != nil {
			table.Texts(1 + i)[at] = axis.Names[level]
		} else {
			table.Float64s(1 + i)[at] = axis.Values[level]
		}
	}
}

// Simulate makes the rows from first up to end, in constant memory, and passes them to emit
// in order, a block at a time. A row depends only on the plan and on its number.
func (p Plan) Simulate(
	ctx context.Context, first, end int, options Options, emit func(block *datasets.Table) error,
) error {
	const blockRows = 100
	schema, err := p.Schema()
	if err != nil {
		return err
	}
	if first < 0 || first > end || end > p.Rows() {
		return fmt.Errorf("the sweep has %d rows, and so none from %d up to %d", p.Rows(), first, end)
	}
	newWorker := func() func(int) (*datasets.Table, error) {
		w := worker{plan: p, schema: schema}
		return func(block int) (*datasets.Table, error) {
			start := first + block*blockRows
			return w.simulate(ctx, start, min(start+blockRows, end))
		}
	}
	count := (end - first + blockRows - 1) / blockRows
	return parallel.Ordered(ctx, count, options.Workers, newWorker, func(i int, block *datasets.Table) error {
		if options.Progress != nil {
			options.Progress("simulating", i*blockRows+block.Rows(), end-first)
		}
		return emit(block)
	})
}

// A worker keeps its simulator for as long as the setup stays the same.
type worker struct {
	plan       Plan
	schema     datasets.Schema
	simulation experiments.Simulation
	simulator  *experiments.Simulator
}

func (w *worker) simulate(ctx context.Context, first, end int) (*datasets.Table, error) {
	var values []float32
	for row := first; row < end; row++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		s, draw := w.plan.situation(row)
		if w.simulator == nil || s.setup != w.simulation.Setup || s.drawn != w.simulation.Conditions {
			w.simulation = experiments.Simulation{
				Setup:      s.setup,
				Conditions: s.drawn,
				Trigger:    w.plan.Trigger,
				Ranges:     s.unit.Only(),
				Features:   w.plan.Features,
			}
			var err error
			w.simulator, err = experiments.NewSimulator(w.simulation)
			if err != nil {
				return nil, err
			}
		}
		values = append(values, w.simulator.Record(s.unit, random.Stream(w.plan.Seed, "sweep", draw)).Features...)
	}
	block := datasets.NewTable(w.schema, 0)
	block.AppendRows(values)
	for at := range block.Rows() {
		w.plan.describe(block, at, first+at)
	}
	return block, nil
}

// Run simulates all of a plan's rows, and analyses them.
func Run(ctx context.Context, plan Plan, options Options) (*Result, error) {
	schema, err := plan.Schema()
	if err != nil {
		return nil, err
	}
	table := datasets.NewTable(schema, plan.Rows()) // takes all its room at once
	table.Resize(0)
	err = plan.Simulate(ctx, 0, plan.Rows(), options, func(block *datasets.Table) error {
		table.Append(block, 0, block.Rows())
		return nil
	})
	if err != nil {
		return nil, err
	}
	return Analyse(table)
}
