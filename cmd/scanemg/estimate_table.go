package main

import (
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/scanemg/scanemg/cmd/scanemg/internal/shard"
	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/experiments"
)

// maxReportedRows is the most rows of a table that a report gives a section each.
const maxReportedRows = 200

// estimatesOutput is where the results of estimate go.
type estimatesOutput struct {
	a       *app
	table   string
	reports *reportFlags
}

func addEstimatesOutput(a *app, cmd *cobra.Command, reports *reportFlags) *estimatesOutput {
	o := &estimatesOutput{a: a, reports: reports}
	cmd.Flags().StringVar(&o.table, "out", "", "write a row for each scan to this `table`: .csv, .arrow or .parquet")
	return o
}

func (o *estimatesOutput) check(inputs []string) error {
	if o.table != "" {
		if err := shard.CheckOutput(o.table, tableFiles(inputs)...); err != nil {
			return err
		}
	}
	return o.reports.check(append(inputs, o.table)...)
}

func (o *estimatesOutput) write(results []experiments.Estimated) error {
	for _, r := range results {
		for i, warning := range r.Warnings {
			r.Warnings[i] = withFlags(warning)
		}
	}
	if o.table != "" {
		if err := datasets.Write(o.table, experiments.EstimatesTable(results)); err != nil {
			return err
		}
	}
	if o.reports.Wanted() {
		if err := o.reports.Write(pageOf(experiments.EstimatesReport(results))); err != nil {
			return err
		}
	}
	return show(o.a, results, func(w io.Writer) {
		if o.table == "" {
			printEstimates(w, results)
			return
		}
		fmt.Fprintf(w, "%s: %s, %d out of range\n", o.table, counted(len(results), "row"), outOfRange(results))
	})
}

func outOfRange(results []experiments.Estimated) (n int) {
	for _, r := range results {
		if r.OutOfRange {
			n++
		}
	}
	return n
}

// modelForRows returns the model at a path if the file is a table with some of its features, and else nil.
func modelForRows(model, file string) *estimator.Estimator {
	if model == "" {
		return nil
	}
	headings := datasets.Headings(file)
	inFile := func(name string) bool { return slices.Contains(headings, name) }
	e, err := estimator.Open(model) // whose faults the reading of scans reports
	if err != nil || !slices.ContainsFunc(e.Inputs(), inFile) {
		return nil
	}
	return e
}

func estimateRows(cmd *cobra.Command, e *estimator.Estimator, paths []string, out *estimatesOutput) error {
	var forScans flagGroup
	cmd.LocalNonPersistentFlags().VisitAll(func(flag *pflag.Flag) {
		if !slices.Contains([]string{"model", "out", "report", "figures", "figure-format"}, flag.Name) {
			forScans = append(forScans, flag.Name)
		}
	})
	err := forScans.refuse(cmd, "is for scans, and "+paths[0]+" is a table of features\n"+
		"leave it out; known values go in columns")
	if err != nil {
		return err
	}
	var results []experiments.Estimated
	for _, path := range paths {
		rows, err := estimateTable(cmd, out.a, e, path)
		if err != nil {
			return err
		}
		results = append(results, rows...)
	}
	if out.reports.Wanted() && len(results) > maxReportedRows {
		return usage(fmt.Errorf("a report shows up to %d rows, not %d\n"+
			"write a table with --out", maxReportedRows, len(results)))
	}
	return out.write(results)
}

func estimateTable(cmd *cobra.Command, a *app, e *estimator.Estimator, path string) ([]experiments.Estimated, error) {
	table, err := datasets.Open(path)
	if err != nil {
		return nil, err
	}
	defer table.Close()
	rows, warnings, err := experiments.EstimateRows(cmd.Context(), e, table)
	if n := outOfRange(rows); n > 0 {
		warnings = append(warnings, fmt.Sprintf("%s: %d of %d rows are out of range, so their estimates do not hold",
			path, n, len(rows)))
	}
	for _, warning := range warnings {
		a.warn(warning)
	}
	return rows, err
}
