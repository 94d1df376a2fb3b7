package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/datasets/manifest"
	"github.com/scanemg/scanemg/experiments"
	"github.com/scanemg/scanemg/internal/report"
)

// A learningCall holds what train and evaluate take for estimators and classifiers alike.
type learningCall struct {
	data       []string
	out, model string
	like       string // a table with the settings that the data has lost
	columns    datasets.ColumnChoice
	reports    *reportFlags // checked already against data, out and model
}

// A classifierJob is the side of train or evaluate that serves classifiers.
type classifierJob func(cmd *cobra.Command, call learningCall) error

// These add a classifier's flags to their command, and return its job.
var trainClassifier, evaluateClassifier func(a *app, cmd *cobra.Command) classifierJob

// A flagGroup names flags that serve only one side of a command.
type flagGroup []string

// flagsAddedBy calls add, and returns the flags that it gave the command.
func flagsAddedBy(cmd *cobra.Command, add func()) flagGroup {
	all := func() (names flagGroup) {
		cmd.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
		return names
	}
	before := all()
	add()
	return slices.DeleteFunc(all(), func(name string) bool { return slices.Contains(before, name) })
}

// refuse makes a wrong call of any of the flags that was given. The reason follows its name.
func (g flagGroup) refuse(cmd *cobra.Command, reason string) error {
	if i := slices.IndexFunc(g, cmd.Flags().Changed); i >= 0 {
		return usage(fmt.Errorf("--%s %s", g[i], reason))
	}
	return nil
}

// withUnits opens tables of simulated units for the length of a job.
func withUnits(paths []string, job func(tables []*datasets.Reader) error) error {
	var tables []*datasets.Reader
	for _, path := range paths {
		if manifest.Is(path) {
			return usage(fmt.Errorf("%s is a manifest of recordings, and an estimator takes simulated units\n"+
				"for a classifier, give --recipe or a classifier's model", path))
		}
		table, err := datasets.Open(path)
		if err != nil {
			return err
		}
		defer table.Close()
		if len(table.Schema().WithRole(datasets.Label)) > 0 {
			return usage(fmt.Errorf("%s holds features of recordings, and an estimator takes simulated units\n"+
				"for a classifier, give --recipe or a classifier's model", path))
		}
		tables = append(tables, table)
	}
	return job(tables)
}

// showAssessment prints the result of run, train and evaluate.
func showAssessment(a *app, result *experiments.Assessment) error {
	for _, warning := range result.Warnings {
		a.warn(warning)
	}
	return show(a, result, func(w io.Writer) {
		header := []string{"target", "R²", "MAE", "coverage", "width"}
		if result.Baselines != nil {
			header = append(header, "linear R²", "CART R²")
		}
		if result.Columns != nil {
			printColumns(w, result.Columns)
			fmt.Fprintln(w)
		}
		fmt.Fprintln(w, strings.Join(header, "\t"))
		for _, q := range result.Estimator.Targets() {
			s := result.Targets[q.Name]
			row := []string{
				report.Label(q.Name, q.Unit), report.Fixed(s.R2, 3), report.Number(s.MAE),
				report.Percent(s.Coverage), report.Number(s.Width),
			}
			if b := result.Baselines; b != nil {
				row = append(row, report.Fixed(b["linear"][q.Name].R2, 3), report.Fixed(b["cart"][q.Name].R2, 3))
			}
			fmt.Fprintln(w, strings.Join(row, "\t"))
		}
		units := "simulated units"
		if result.SetAside {
			units = "rows that were set aside"
		}
		fmt.Fprintf(w, "\nOn %d %s. Coverage and width are those of the 90%% intervals.\n", result.TestUnits, units)
	})
}
