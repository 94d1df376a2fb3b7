package experiments

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/scanemg/scanemg/datasets"
)

// maxHeldRows is the most rows that are set aside for testing, unless more are asked for.
const maxHeldRows = 20_000

// holdOut sets some rows aside for testing: a tenth, unless their number is given. They are picked
// by their digests, so their order does not matter, and a row that is there twice stays on one side.
func (r *restored) holdOut(testRows int) (training []*datasets.Reader, test *datasets.Table, err error) {
	rows := len(r.digests)
	testRows = cmp.Or(testRows, min(max(rows/10, minTestUnits), maxHeldRows))
	if 2*testRows > rows {
		return nil, nil, fmt.Errorf("%s has too few rows (%d) to train on and to set %d aside for testing\n"+
			"give more rows, or test on fewer: units like these cannot be simulated afresh", nameOf(r.tables[0]),
			rows, testRows)
	}
	threshold, digests := slices.Sorted(slices.Values(r.digests))[testRows], r.digests
	for _, table := range r.tables {
		own := digests[:table.Rows()]
		digests = digests[table.Rows():]
		// What is left of a run of units is no longer one.
		schema := table.Schema()
		numbers := func(c datasets.Column) bool { return c.Name == unitColumn }
		schema.Columns = slices.DeleteFunc(slices.Clone(schema.Columns), numbers)
		kept, err := table.Select(schema, func(row int) bool { return own[row] >= threshold })
		if err != nil {
			return nil, nil, err
		}
		training = append(training, kept)
		if test == nil {
			test = newTestTable(schema)
		}
		held, err := table.Select(test.Schema, func(row int) bool { return own[row] < threshold })
		if err == nil {
			err = appendNumbers(test, held)
		}
		if err != nil {
			return nil, nil, err
		}
	}
	return training, test, nil
}

// newTestTable returns an empty table whose columns are all float32, whatever each program has made of them.
func newTestTable(schema datasets.Schema) *datasets.Table {
	schema.Columns = slices.Clone(schema.Columns)
	for i := range schema.Columns {
		schema.Columns[i].Type = datasets.Float32
	}
	return datasets.NewTable(schema, 0)
}

// appendNumbers adds the rows of a reader that has the table's columns, in any numeric type.
func appendNumbers(table *datasets.Table, from *datasets.Reader) error {
	columns := make([]int, len(table.Columns))
	for i := range columns {
		columns[i] = i
	}
	for block, err := range from.All() {
		if err != nil {
			return err
		}
		table.AppendRows(block.Matrix(nil, columns))
	}
	return nil
}

// thinned returns about so many rows of some tables, from first to last, as the
// first rows of a sorted table are no sample.
func thinned(tables []*datasets.Reader, most int) (sample []*datasets.Reader, err error) {
	rows := rowsOf(tables)
	for _, table := range tables {
		part, err := table.Select(table.Schema(), func(row int) bool { return evenly(row, most, rows) })
		if err != nil {
			return nil, err
		}
		sample = append(sample, part)
	}
	return sample, nil
}
