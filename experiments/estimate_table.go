package experiments

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/estimator"
)

// KindEstimates is the kind of a table that EstimatesTable made.
const KindEstimates = "estimates"

// EstimateRows estimates each row of a table that has an estimator's features.
// The warnings are about the table as a whole.
func EstimateRows(
	ctx context.Context, e *estimator.Estimator, table *datasets.Reader,
) (_ []Estimated, warnings []string, err error) {
	ready, err := restoreFor(ctx, e, false, []*datasets.Reader{table})
	if err != nil {
		return nil, nil, err
	}
	results, warnings, err := e.EstimateRows(ctx, ready.tables[0])
	if err != nil {
		return nil, nil, err
	}
	rows := make([]Estimated, len(results))
	for i, result := range results {
		rows[i] = Estimated{File: table.Name(), Row: i + 1, Result: result, Estimator: e}
	}
	return rows, append(ready.warnings, warnings...), nil
}

// EstimatesTable returns a table with a row for each scan: its "file", and its "row" if any came from a table; each
// target with the ends of its interval, as "n0", "n0_low" and "n0_high";
// "out_of_range" as 0 or 1, "cause" and "warnings".
func EstimatesTable(scans []Estimated) *datasets.Table {
	schema := datasets.Schema{Kind: KindEstimates}
	add := func(name, unit string, role datasets.Role, kind datasets.Type) int {
		schema.Columns = append(schema.Columns, datasets.Column{Name: name, Unit: unit, Role: role, Type: kind})
		return len(schema.Columns) - 1
	}
	file, row := add("file", "", datasets.Group, datasets.Text), -1
	if slices.ContainsFunc(scans, func(s Estimated) bool { return s.Row > 0 }) {
		row = add("row", "", datasets.Group, datasets.Integer)
	}
	targets := map[string]int{}
	for _, s := range scans {
		for _, q := range s.Estimator.Targets() {
			if _, has := targets[q.Name]; !has {
				targets[q.Name] = add(q.Name, q.Unit, "", datasets.Float64)
				add(q.Name+"_low", q.Unit, "", datasets.Float64)
				add(q.Name+"_high", q.Unit, "", datasets.Float64)
			}
		}
	}
	flag := add("out_of_range", "", "", datasets.Integer)
	cause, warnings := add("cause", "", "", datasets.Text), add("warnings", "", "", datasets.Text)

	table := datasets.NewTable(schema, len(scans))
	for i, s := range scans {
		table.Texts(file)[i] = s.File
		if row >= 0 {
			table.Integers(row)[i] = int64(s.Row)
		}
		for name, c := range targets {
			e, has := s.Estimates[name]
			if !has {
				e = estimator.Estimate{Value: math.NaN(), Low: math.NaN(), High: math.NaN()}
			}
			table.Float64s(c)[i], table.Float64s(c + 1)[i], table.Float64s(c + 2)[i] = e.Value, e.Low, e.High
		}
		if s.OutOfRange {
			table.Integers(flag)[i] = 1
		}
		table.Texts(cause)[i] = string(s.Cause)
		table.Texts(warnings)[i] = strings.ReplaceAll(strings.Join(s.Warnings, " | "), "\n", "; ")
	}
	return table
}
