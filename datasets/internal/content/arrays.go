package content

import (
	"fmt"
	"path"
	"strings"

	"github.com/scanemg/scanemg/internal/textable"
)

// An Array is a matrix of numbers.
type Array struct {
	Name, Unit    string
	Rate          float64
	Rows, Columns int
	ColumnMajor   bool
	Values        []float64
}

// Row returns one row, which may share memory with the array.
func (a Array) Row(row int) []float64 {
	if a.ColumnMajor {
		return strided(a.Values[row:], a.Columns, a.Rows)
	}
	return strided(a.Values[row*a.Columns:], a.Columns, 1)
}

// Column returns one column, which may share memory with the array.
func (a Array) Column(column int) []float64 { return a.Transposed().Row(column) }

// Transposed returns a view of the array with rows and columns swapped.
func (a Array) Transposed() Array {
	a.Rows, a.Columns, a.ColumnMajor = a.Columns, a.Rows, !a.ColumnMajor
	return a
}

func strided(values []float64, n, stride int) []float64 {
	if stride == 1 {
		return values[:n:n]
	}
	picked := make([]float64, n)
	for i := range picked {
		picked[i] = values[i*stride]
	}
	return picked
}

func (c *Content) errNoTrials() error {
	return fmt.Errorf("this %s file holds channels, not a matrix with a trial in each row\nleave out the trial", c.Format)
}

// Trials returns the number of rows that the named variables, or the usual ones, have in common.
func (c *Content) Trials(names []string) (int, error) {
	if len(c.Arrays) == 0 {
		return 0, c.errNoTrials()
	}
	var arrays []Array
	for _, name := range names {
		if array, ok := c.array(strings.TrimSpace(name)); ok {
			arrays = append(arrays, array)
		}
	}
	if len(arrays) == 0 {
		arrays = c.Signals()
	}
	if _, err := c.Select(names, 1); err != nil {
		return 0, err
	}
	rows := asTrials(arrays[0]).Rows
	for _, array := range arrays {
		if asTrials(array).Rows != rows {
			return 0, fmt.Errorf("%s has %d trials and %s has %d", arrays[0].Name, rows, array.Name, asTrials(array).Rows)
		}
	}
	return rows, nil
}

// asTrials makes a vector one trial, whichever way it lies.
func asTrials(a Array) Array {
	if a.Columns == 1 {
		return a.Transposed()
	}
	return a
}

// Signals returns the arrays that are read when none is named: those called emg, or else the longest but for times.
func (c *Content) Signals() []Array {
	var best []Array
	bestRank := 0
	for _, array := range c.Arrays {
		rank, key := max(array.Rows, array.Columns), textable.Key(LastName(array.Name))
		if key == "emg" && rank > 1 {
			rank += MaxValues
		} else if key == "t" || strings.Contains(key, "time") {
			rank = 1
		}
		if rank > bestRank {
			best, bestRank = nil, rank
		}
		if rank == bestRank {
			best = append(best, array)
		}
	}
	return best
}

// LastName returns the part of a dotted name after the last dot.
func LastName(name string) string { return strings.TrimPrefix(path.Ext("."+name), ".") }

func (c *Content) array(name string) (Array, bool) {
	return lookUp(c.Arrays, name, func(a Array) string { return a.Name })
}
