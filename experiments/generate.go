package experiments

import (
	"context"
	"fmt"
	"sync"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/internal/parallel"
	"github.com/scanemg/scanemg/model"
)

// maxUnits is a thousand times what a cluster is asked for.
const maxUnits = 100_000_000_000

// A Generation says which units of a simulation to make.
// A unit depends only on the simulation, the seed and its number.
type Generation struct {
	Simulation Simulation
	Seed       uint64
	First      int // number of the first unit
	Units      int
	// Design, unless nil, gives the values of unit n in its row n, from 0.
	Design  *Design
	Workers int // 0 for one on each core
	// Progress, unless nil, is told how many units are done.
	Progress func(stage string, done, total int)
}

// Validate reports the first setting that makes no sense.
func (g Generation) Validate() error {
	if g.Units < 1 || int64(g.Units) > maxUnits {
		return fmt.Errorf("the number of units must be 1 to %d, not %d", int64(maxUnits), g.Units)
	}
	if g.First < 0 {
		return fmt.Errorf("units are numbered from 0, so the first cannot be %d", g.First)
	}
	if g.Design != nil && g.First+g.Units > g.Design.Units() {
		return fmt.Errorf("the design has %d rows, so there is no unit %d", g.Design.Units(), g.First+g.Units-1)
	}
	return g.Design.apply(g.Simulation).Validate()
}

// Schema returns that of the data set: the simulation's, and then the columns that a design carries.
func (g Generation) Schema() (datasets.Schema, error) {
	schema, err := g.Design.apply(g.Simulation).Schema(g.Seed)
	schema.Columns = append(schema.Columns, g.Design.columns()...)
	return schema, err
}

// Generate simulates the units on all workers, in constant memory, and passes
// their rows to emit in order, a block at a time. A block is valid until emit returns.
func Generate(ctx context.Context, g Generation, emit func(block *datasets.Table) error) error {
	if err := g.Validate(); err != nil {
		return err
	}
	schema, err := g.Schema()
	if err != nil {
		return err
	}
	g.Simulation = g.Design.apply(g.Simulation)
	size := g.blockUnits()
	blocks := sync.Pool{New: func() any { return datasets.NewTable(schema, 0) }}
	newWorker := func() func(int) (*datasets.Table, error) {
		simulator, err := NewSimulator(g.Simulation)
		var rows []float32
		return func(item int) (*datasets.Table, error) {
			if err != nil {
				return nil, err
			}
			first, end := g.First+item*size, g.First+min((item+1)*size, g.Units)
			rows = rows[:0]
			for number := first; number < end && ctx.Err() == nil; number++ {
				rows = g.Simulation.appendRow(rows, g.Design.draw(simulator, g.Seed, number))
			}
			block := blocks.Get().(*datasets.Table)
			block.Resize(0)
			block.AppendRows(rows)
			for i := range block.Rows() {
				block.Integers(0)[i] = int64(first + i)
			}
			g.Design.carry(block, first)
			return block, ctx.Err()
		}
	}
	count := (g.Units + size - 1) / size
	return parallel.Ordered(ctx, count, g.Workers, newWorker, func(item int, block *datasets.Table) error {
		defer blocks.Put(block)
		if g.Progress != nil {
			g.Progress("simulating", item*size+block.Rows(), g.Units)
		}
		return emit(block)
	})
}

// blockUnits returns how many units a worker takes at once: fewer as the scans grow.
func (g Generation) blockUnits() int {
	values := 5_000_000
	if g.Simulation.Scans {
		values = 500_000
	}
	grid := g.Simulation.Setup.Grid
	return min(max(values/(grid.Samples*grid.Positions), 1), 128)
}

// appendRow appends the columns of Schema that follow the unit's number.
func (s Simulation) appendRow(row []float32, sample Sample) []float32 {
	for _, p := range model.Parameters() {
		row = append(row, float32(sample.Unit.Get(p)))
	}
	row = append(row, float32(sample.Unit.Density()), float32(sample.Scene.Setup.Nearest(sample.Fibres)))
	for _, c := range s.Conditions.Given() {
		row = append(row, float32(sample.Scene.Get(c)))
	}
	if s.hasTraits() {
		for _, trait := range sample.traits() {
			row = append(row, float32(trait))
		}
	}
	row = append(row, sample.Features...)
	if s.Scans {
		for i := range s.Setup.Grid.Samples {
			row = append(row, sample.Scan.Row(i)...)
		}
	}
	return row
}

// GenerateTable is like Generate, but returns all the rows in memory.
func GenerateTable(ctx context.Context, g Generation) (*datasets.Table, error) {
	var table *datasets.Table
	err := Generate(ctx, g, func(block *datasets.Table) error {
		if table == nil {
			table = datasets.NewTable(block.Schema, g.Units) // takes all its room at once
			table.Resize(0)
		}
		table.Append(block, 0, block.Rows())
		return nil
	})
	if err != nil {
		return nil, err
	}
	return table, nil
}

// GenerateFile is like Generate, but stores the rows as Arrow, Parquet or CSV,
// by the path's extension. The file appears whole or not at all.
func GenerateFile(ctx context.Context, g Generation, path string) error {
	schema, err := g.Schema()
	if err != nil {
		return err
	}
	writer, err := datasets.Create(path, schema)
	if err != nil {
		return err
	}
	defer writer.Discard()
	if err := Generate(ctx, g, writer.Write); err != nil {
		return err
	}
	return writer.Close()
}
