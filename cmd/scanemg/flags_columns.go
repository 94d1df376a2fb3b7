package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/datasets"
)

// addColumnFlags adds --columns and --ignore, which serve estimators and classifiers alike.
func addColumnFlags(cmd *cobra.Command) *datasets.ColumnChoice {
	choice, flags := new(datasets.ColumnChoice), cmd.Flags()
	flags.StringSliceVar(&choice.Columns, "columns", nil,
		"the features to learn from, as a `list` of names, "+
			"in which * is any text (default all numbers but identifiers)")
	flags.StringSliceVar(&choice.Ignore, "ignore", nil, "`list` of columns that are not features")
	return choice
}

// refuseColumns makes a wrong call of a choice of columns for a model that is already trained.
func refuseColumns(choice datasets.ColumnChoice) error {
	if choice.Given() {
		return usage(errors.New("--columns and --ignore do not go with --model, " +
			"which takes the columns of its training\n" +
			"leave them out, or give them to train"))
	}
	return nil
}

// printColumns says which columns were features, unless they were just those that scanemg made.
func printColumns(w io.Writer, columns *datasets.FeatureColumns) {
	if columns == nil {
		return
	}
	used, leftOut := columns.Summary()
	fmt.Fprintf(w, "columns\t%s\n", printable(used))
	if leftOut != "" {
		fmt.Fprintf(w, "left out\t%s\n", printable(leftOut))
	}
}

// noteColumnFlags tells the user who has not yet chosen the columns how to.
func (a *app) noteColumnFlags(columns *datasets.FeatureColumns, choice datasets.ColumnChoice) {
	if columns != nil && !choice.Given() {
		a.note("The features were told from the other columns by their names and values; " +
			"--columns and --ignore settle it.")
	}
}

// tableFiles returns the files that some tables lie in: a CSV has its settings beside it.
func tableFiles(paths []string) (files []string) {
	for _, path := range paths {
		_, own, _ := datasets.Outputs(path)
		files = append(append(files, path), own...)
	}
	return files
}
