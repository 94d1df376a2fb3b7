package main

import (
	"errors"

	"github.com/spf13/cobra"
)

func init() { commands = append(commands, newEvaluateCommand) }

func newEvaluateCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "evaluate DATA...",
		GroupID: groupLearning,
		Short:   "Score a model on data, or cross-validate a recipe",
		Example: `  scanemg evaluate recordings/manifest.csv --recipe surface`,
		Args:    cobra.MinimumNArgs(1),
	}
	model := cmd.Flags().String("model", "", "the `file` of the model to score")
	reports := addReportFlags(cmd)
	classifier := evaluateClassifier(a, cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if *model == "" && !cmd.Flags().Changed("recipe") {
			return usage(errors.New("there is nothing to evaluate\ngive --model to score a model, or --recipe to cross-validate a classifier"))
		}
		if err := reports.check(append([]string{*model}, args...)...); err != nil {
			return err
		}
		return classifier(cmd, learningCall{data: args, model: *model, report: reports.HTML, reports: reports})
	}
	return cmd
}
