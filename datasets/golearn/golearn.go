package golearn

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/sjwhitworth/golearn/base"

	"github.com/scanemg/scanemg/datasets"
)

// Instances returns the named numeric columns of a table, with the column target as the class attribute.
// That is categorical if it holds text, and otherwise a number, which is what golearn's CART takes.
func Instances(table *datasets.Table, features []string, target string) (*base.DenseInstances, error) {
	columns, err := table.Numbers(features)
	if err != nil {
		return nil, err
	}
	values, class := table.Matrix(nil, columns), table.Index(target)
	if class >= 0 && table.Columns[class].Type == datasets.Text {
		labels := base.NewCategoricalAttribute()
		labels.SetName(target)
		return fill(features, values, labels, table.Rows(), func(row int) []byte {
			return labels.GetSysValFromString(table.Text(row, class))
		})
	}
	if _, err := table.Numbers([]string{target}); err != nil {
		return nil, err
	}
	targets := make([]float64, table.Rows())
	for row := range targets {
		targets[row] = table.Number(row, class)
	}
	return withTargets(features, values, target, targets)
}

// FromRows is Instances for features that are given row after row, with a numeric target for each row.
// The features are named by their number, from 0.
func FromRows(values []float32, targets []float64) (*base.DenseInstances, error) {
	if len(targets) == 0 || len(values)%len(targets) != 0 {
		return nil, fmt.Errorf("%d values are not the features of %d rows", len(values), len(targets))
	}
	features := make([]string, len(values)/len(targets))
	for i := range features {
		features[i] = strconv.Itoa(i)
	}
	return withTargets(features, values, "target", targets)
}

func withTargets(features []string, values []float32, target string, targets []float64) (*base.DenseInstances, error) {
	if row := slices.IndexFunc(targets, math.IsNaN); row >= 0 {
		return nil, errMissing(row, target)
	}
	return fill(features, values, base.NewFloatAttribute(target), len(targets), func(row int) []byte {
		return base.PackFloatToBytes(targets[row])
	})
}

func errMissing(row int, column string) error {
	return fmt.Errorf("row %d: the column %q is empty or NaN\nfill it in, or leave the row out", row+1, column)
}

func fill(
	features []string, values []float32, class base.Attribute, rows int, classOf func(row int) []byte,
) (*base.DenseInstances, error) {
	grid := base.NewDenseInstances()
	columns := make([]base.AttributeSpec, len(features))
	seen := map[string]bool{class.GetName(): true}
	for i, name := range features {
		if seen[name] { // golearn tells attributes by their names
			return nil, fmt.Errorf("the column %q is given twice", name)
		}
		seen[name], columns[i] = true, grid.AddAttribute(base.NewFloatAttribute(name))
	}
	classColumn := grid.AddAttribute(class)
	if err := grid.AddClassAttribute(class); err != nil {
		return nil, err
	}
	if err := grid.Extend(rows); err != nil {
		return nil, err
	}
	for row := range rows {
		for i, value := range values[row*len(features):][:len(features)] {
			if math.IsNaN(float64(value)) {
				return nil, errMissing(row, features[i])
			}
			grid.Set(columns[i], row, base.PackFloatToBytes(float64(value)))
		}
		grid.Set(classColumn, row, classOf(row))
	}
	return grid, nil
}
