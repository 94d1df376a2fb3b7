package studies

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/model"
)

// ceilingTask returns a task whose features describe a unit's true fibres, and not its scan.
// A scan depends on the parameters only through the fibres, so it can tell no more than they do.
func (t *trainer) ceilingTask(ranges model.Ranges, units int) task {
	return task{
		fibreTable(ranges, t.subSeed("training", 0), units),
		fibreTable(ranges, t.subSeed("test", 0), t.size(freshUnits)),
	}
}

// fibreTable draws the units that experiments.Generate would for that seed.
func fibreTable(ranges model.Ranges, seed uint64, units int) *datasets.Table {
	var rows []float32
	var fibres []model.Fibre
	for number := range units {
		rng := random.Stream(seed, "unit", number)
		unit := ranges.Draw(rng)
		for _, p := range model.Parameters() {
			rows = append(rows, float32(unit.Get(p)))
		}
		fibres = unit.Fibres(fibres, rng)
		for _, value := range describeFibres(fibres) {
			rows = append(rows, float32(value))
		}
	}
	var schema datasets.Schema
	for _, p := range model.Parameters() {
		schema.Columns = append(schema.Columns, datasets.Column{
			Name: p.String(), Unit: p.Unit(), Role: datasets.Parameter, Type: datasets.Float32,
		})
	}
	for i := range describeFibres(fibres) {
		schema.Columns = append(schema.Columns, datasets.Column{
			Name: fmt.Sprint("fibres_", i), Role: datasets.Feature, Type: datasets.Float32,
		})
	}
	table := datasets.NewTable(schema, 0)
	table.AppendRows(rows)
	return table
}

// describeFibres returns statistics that hold nearly all that fibres tell of their unit: their
// count, the moments of the Gaussian velocities, and the bounds of the uniform places.
func describeFibres(fibres []model.Fibre) []float64 {
	const directions = 8 // in which the territory's width is taken
	n := float64(len(fibres))
	statistics, values := []float64{n, 1 / n}, make([]float64, len(fibres))
	add := func(of func(model.Fibre) float64) {
		for i, f := range fibres {
			values[i] = of(f)
		}
		mean, deviation := stat.PopMeanStdDev(values, nil)
		low, high := floats.Min(values), floats.Max(values)
		if len(values) == 1 {
			deviation = 0
		}
		statistics = append(statistics, mean, deviation, (low+high)/2, high-low)
	}
	add(func(f model.Fibre) float64 { return f.Z })
	add(func(f model.Fibre) float64 { return math.Log(f.Velocity) })
	for i := range directions {
		sin, cos := math.Sincos(math.Pi * float64(i) / directions)
		add(func(f model.Fibre) float64 { return f.X*cos + f.Y*sin })
	}
	return statistics
}
