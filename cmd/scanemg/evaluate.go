package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/experiments"
	"github.com/scanemg/scanemg/internal/modelfile"
)

func init() { commands = append(commands, newEvaluateCommand) }

func newEvaluateCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "evaluate DATA...",
		GroupID: groupLearning,
		Short:   "Score a model on data, or cross-validate a classifier's recipe",
		Long: `With --model, evaluate scores an estimator on tables from 'scanemg generate', or a
classifier on a manifest or an extracted table. Give data that training did not see.

With --recipe it cross-validates a classifier, and keeps each subject's
recordings on one side of every split. Of several manifests, it also scores each.`,
		Example: `  scanemg generate --units 10000 --seed 7 --out test.arrow
  scanemg evaluate test.arrow --model results/estimator.model --report test.html
  scanemg evaluate recordings/manifest.csv --recipe surface --folds 10`,
		Args: cobra.MinimumNArgs(1),
	}
	model := cmd.Flags().String("model", "", "the `file` of the model to score")
	reports, columns := addReportFlags(cmd), addColumnFlags(cmd)
	var classifier classifierJob
	classifierFlags := flagsAddedBy(cmd, func() { classifier = evaluateClassifier(a, cmd) })

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		call := learningCall{data: args, model: *model, columns: *columns, reports: reports}
		if *model == "" && !cmd.Flags().Changed("recipe") {
			return usage(errors.New("there is nothing to evaluate\n" +
				"give --model to score a model, or --recipe to cross-validate a classifier"))
		}
		if err := refuseColumns(*columns); err != nil && *model != "" {
			return err
		}
		if err := reports.check(append([]string{*model}, args...)...); err != nil {
			return err
		}
		if *model == "" || cmd.Flags().Changed("recipe") {
			return classifier(cmd, call)
		}
		if file, err := modelfile.Open(*model); err != nil {
			return err
		} else if file.Kind == modelfile.Classifier {
			return classifier(cmd, call)
		}
		err := classifierFlags.refuse(cmd, "is for a classifier's recipe, and the model is an estimator\nleave it out")
		if err != nil {
			return err
		}
		return withUnits(args, func(tables []*datasets.Reader) error { return evaluateEstimator(a, cmd, call, tables) })
	}
	return cmd
}

func evaluateEstimator(a *app, cmd *cobra.Command, call learningCall, tables []*datasets.Reader) error {
	e, err := estimator.Open(call.model)
	if err != nil {
		return err
	}
	result, err := experiments.Evaluate(cmd.Context(), e, tables...)
	if err != nil {
		return err
	}
	if call.reports.Wanted() {
		if err := call.reports.Write(pageOf(result.Report())); err != nil {
			return err
		}
	}
	return showAssessment(a, result)
}
