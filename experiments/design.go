package experiments

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/internal/textable"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/scene"
)

// A Design is the user's own list of units to simulate, a row for each. It is safe for concurrent use.
//
// Its columns go by the names of the parameters and conditions. A parameter that has no column is drawn from its
// range. Other columns, such as a group's name, are carried into the data set, and are not features.
type Design struct {
	table      *datasets.Table
	parameters map[model.Parameter][]float64
	conditions map[scene.Condition][]float64
	carried    []int
	replaced   []string
	digest     string
}

// NewDesign checks a table's values, and keeps the table.
func NewDesign(table *datasets.Table) (*Design, error) {
	d := &Design{table: table, parameters: map[model.Parameter][]float64{}, conditions: map[scene.Condition][]float64{}}
	taken := map[string]string{}
	for c, column := range table.Columns {
		name, known := quantityNamed(column.Name)
		if _, generated := generatedColumns()[column.Name]; !known && (generated || column.Type == datasets.List) {
			d.replaced = append(d.replaced, column.Name)
			continue
		} else if !known {
			d.carried = append(d.carried, c)
			continue
		}
		if other, twice := taken[name]; twice {
			return nil, fmt.Errorf("the columns %q and %q both give %s\nremove one", other, column.Name, name)
		}
		taken[name] = column.Name
		var err error
		if p, notParameter := model.ParseParameter(name); notParameter == nil {
			d.parameters[p], err = designValues(table, c, p.Unit(), p.Check)
		} else {
			of, _ := scene.ParseCondition(name) // it is one or the other
			d.conditions[of], err = designValues(table, c, of.Unit(), of.Check)
		}
		if err != nil {
			return nil, err
		}
	}
	switch {
	case len(taken) == 0:
		return nil, fmt.Errorf("no column is named after a parameter or a condition\n"+
			"name them as in %v", model.Parameters())
	case table.Rows() == 0:
		return nil, errors.New("the table has no rows\ngive one for each unit")
	}
	d.digest = d.sum()
	return d, nil
}

// ReadDesign reads one from Arrow, Parquet, text or a workbook.
func ReadDesign(path string) (*Design, error) {
	table, err := datasets.Read(path)
	if err != nil {
		return nil, err
	}
	d, err := NewDesign(table)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return d, nil
}

// quantityNamed returns the parameter or condition that a heading such as "R0 (mm)" names.
func quantityNamed(heading string) (name string, known bool) {
	key := textable.Key(heading)
	for _, p := range model.Parameters() {
		if key == textable.Key(p.String()) {
			return p.String(), true
		}
	}
	for _, of := range scene.All() {
		if key == textable.Key(of.String()) {
			return of.String(), true
		}
	}
	return "", false
}

func designValues(table *datasets.Table, c int, unit string, check func(float64) error) ([]float64, error) {
	column := table.Columns[c]
	_, headed := textable.SplitHeading(column.Name)
	if given := cmp.Or(column.Unit, headed); given != "" && given != unit {
		return nil, fmt.Errorf("the column %q is in %s\ngive it %s", column.Name, given, inUnit(unit))
	}
	values := make([]float64, table.Rows())
	for row := range values {
		value, text := table.Number(row, c), table.Text(row, c)
		if number, ok := textable.ParseNumber(text); ok && column.Type != datasets.Float64 {
			value = number // as it was typed, and not as single precision holds it
		}
		err := check(value)
		if math.IsNaN(value) {
			err = fmt.Errorf("%.40q is not a number\nfill it in, or remove the column to have it drawn", text)
		}
		if err != nil {
			return nil, fmt.Errorf("row %d, column %s: %w", row+1, column.Name, err)
		}
		values[row] = value
	}
	return values, nil
}

func inUnit(unit string) string {
	if unit == "" {
		return "as a plain number"
	}
	return "in " + unit
}

// Units returns the number of rows.
func (d *Design) Units() int { return d.table.Rows() }

// Drawn returns the names of the parameters that have no column.
func (d *Design) Drawn() (names []string) {
	for _, p := range model.Parameters() {
		if d.parameters[p] == nil {
			names = append(names, p.String())
		}
	}
	return names
}

// Carried returns the names of the columns that go into the data set as they are.
func (d *Design) Carried() (names []string) {
	for _, c := range d.carried {
		names = append(names, d.table.Columns[c].Name)
	}
	return names
}

// Replaced returns the names of the columns that are not read, such as density: the data set has its own.
func (d *Design) Replaced() []string { return slices.Clone(d.replaced) }

// apply gives a simulation the ranges that the design spans, and its digest.
// Like the methods below, it does nothing for a nil design.
func (d *Design) apply(s Simulation) Simulation {
	if d == nil {
		return s
	}
	for p, values := range d.parameters {
		s.Ranges[p] = model.Range{Low: slices.Min(values), High: slices.Max(values)}
	}
	for of, values := range d.conditions {
		spread := scene.Spread{Range: model.Range{Low: slices.Min(values), High: slices.Max(values)}}
		if of == scene.BandHigh && spread.Low == 0 && spread.High > 0 { // zero is an open edge, and not a low one
			edges := slices.DeleteFunc(slices.Clone(values), func(edge float64) bool { return edge == 0 })
			spread.Low, spread.None = slices.Min(edges), 1-float64(len(edges))/float64(len(values))
		}
		s.Conditions.Set(of, spread)
	}
	s.Design = d.digest
	return s
}

// sum returns a digest of the values and the carried cells.
func (d *Design) sum() string {
	hash := sha256.New()
	fmt.Fprintln(hash, d.parameters, d.conditions) // maps print in the order of their keys
	for _, c := range d.carried {
		for row := range d.table.Rows() {
			fmt.Fprintf(hash, "%q", d.table.Text(row, c))
		}
	}
	return fmt.Sprintf("%x", hash.Sum(nil)[:8])
}

// columns describes the carried columns. None is float32, which is the type of what is simulated.
func (d *Design) columns() (columns []datasets.Column) {
	if d == nil {
		return nil
	}
	for _, c := range d.carried {
		column := d.table.Columns[c]
		column.Role = datasets.Group
		if column.Type == datasets.Float32 {
			column.Type = datasets.Float64
		}
		columns = append(columns, column)
	}
	return columns
}

// carry fills the last columns of a block, whose first unit has the given number.
func (d *Design) carry(block *datasets.Table, first int) {
	if d == nil {
		return
	}
	for i, from := range d.carried {
		to := len(block.Columns) - len(d.carried) + i
		switch block.Columns[to].Type {
		case datasets.Text:
			copy(block.Texts(to), d.table.Texts(from)[first:])
		case datasets.Integer:
			copy(block.Integers(to), d.table.Integers(from)[first:])
		default:
			for row := range block.Rows() {
				block.Float64s(to)[row] = d.table.Number(first+row, from)
			}
		}
	}
}

// draw is Simulator.Draw with a row's values in the place of those that are drawn.
func (d *Design) draw(s *Simulator, seed uint64, number int) Sample {
	if d == nil {
		return s.Draw(seed, number)
	}
	rng := random.Stream(seed, "unit", number)
	unit := s.simulation.drawUnit(rng)
	for p, values := range d.parameters {
		unit.Set(p, values[number])
	}
	for of, values := range d.conditions {
		s.simulation.Conditions.Fix(of, values[number])
	}
	return s.Record(unit, rng)
}
