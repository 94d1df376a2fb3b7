package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/evaluate"
	"github.com/scanemg/scanemg/experiments/classify"
)

func init() { evaluateClassifier = newEvaluateClassifierJob }

// splitFlags are named after the methods of evaluate.
var splitFlags = []string{"folds", "holdout", "leave-one-out", "bootstrap", "resubstitution"}

func newEvaluateClassifierJob(a *app, cmd *cobra.Command) classifierJob {
	recipeFlags, flags := addRecipeFlags(cmd), cmd.Flags()
	var given classify.Validation
	flags.IntVar(&given.Folds, "folds", 5, "cross-validate a recipe in `K` folds")
	flags.Float64Var(&given.Share, "holdout", 0, "test a recipe on this `share` of the groups, and train on the rest")
	flags.Bool("leave-one-out", false, "test a recipe on each group in turn")
	flags.IntVar(&given.Draws, "bootstrap", 0, "train on `N` resamplings of the groups, and test on those left out")
	flags.Bool("resubstitution", false, "test a recipe on its own training data, which flatters it")
	flags.IntVar(&given.Repeats, "repeats", 1, "repeat the splitting `N` times")
	flags.StringVar(&given.Group, "group", "",
		"the `column` whose values never straddle a split (default the subject or patient if there are several, "+
			"else entry)")
	flags.StringVar(&given.Within, "within", "",
		"fit a separate model for each value of this `column`, and average the scores")

	return func(cmd *cobra.Command, call learningCall) error {
		if err := recipeFlags.checkOutput(call.reports.HTML, call.data...); err != nil {
			return err
		}
		var evaluation *classify.Evaluation
		var err error
		if call.model != "" {
			evaluation, err = testClassifier(a, cmd, recipeFlags, call.model, call.data)
		} else {
			evaluation, err = crossValidate(a, cmd, recipeFlags, given, call.data, call.columns)
		}
		if err != nil {
			return blameSettings(err)
		}
		if call.reports.Wanted() {
			if err := call.reports.Write(pageOf(evaluation.Report())); err != nil {
				return err
			}
		}
		a.noteColumnFlags(evaluation.Columns, call.columns)
		return show(a, evaluation, func(w io.Writer) { printEvaluation(w, evaluation) })
	}
}

func testClassifier(
	a *app, cmd *cobra.Command, flags *recipeFlags, path string, data []string,
) (*classify.Evaluation, error) {
	for _, name := range append([]string{"recipe", "window", "window-step", "causal", "repeats", "group", "within"},
		splitFlags...) {
		if cmd.Flags().Changed(name) {
			return nil, usage(fmt.Errorf("--%s does not go with --model, which is already trained\n"+
				"give --model to test a model, or --recipe to cross-validate", name))
		}
	}
	if err := flags.reading.check(); err != nil {
		return nil, err
	}
	model, err := classify.OpenModel(path)
	if err != nil {
		return nil, err
	}
	options := a.classifyOptions(&flags.reading)
	options.Also = data[1:]
	return model.Test(cmd.Context(), data[0], options)
}

func crossValidate(a *app, cmd *cobra.Command, flags *recipeFlags, given classify.Validation, data []string,
	columns datasets.ColumnChoice) (*classify.Evaluation, error) {
	var chosen []string
	for _, name := range splitFlags {
		if flag := cmd.Flags().Lookup(name); flag.Changed && flag.Value.String() != "false" {
			chosen = append(chosen, name)
		}
	}
	if len(chosen) > 1 {
		return nil, usage(fmt.Errorf("--%s are different ways of splitting\ngive one of them",
			strings.Join(chosen, " and --")))
	}
	if given.Repeats < 1 {
		return nil, usage(fmt.Errorf("the number of repeats is %d\ngive 1 or more", given.Repeats))
	}
	if len(chosen) == 1 {
		given.Method = evaluate.Method(chosen[0])
	}
	if given.Method != evaluate.Folds {
		given.Folds = 0
	}
	recipe, err := flags.recipe(cmd)
	if err != nil {
		return nil, err
	}
	options := a.classifyOptions(&flags.reading)
	options.Features, options.Also = columns, data[1:]
	defer collectSooner()()
	return classify.CrossValidate(cmd.Context(), data[0], recipe, given, options)
}

func printEvaluation(w io.Writer, e *classify.Evaluation) {
	fmt.Fprintf(w, "recipe\t%s\ndata\t%v\n", e.Recipe.Name, e.Data)
	printColumns(w, e.Columns)
	fmt.Fprintf(w, "split\t%s\n", e.Testing())
	for _, table := range e.Tables() {
		fmt.Fprintln(w)
		for _, row := range table {
			for i, cell := range row {
				row[i] = printable(cell)
			}
			fmt.Fprintln(w, strings.Join(row, "\t"))
		}
	}
	if e.Recipe.Notice != "" {
		fmt.Fprintf(w, "\n%s\n", e.Recipe.Notice)
	}
}
