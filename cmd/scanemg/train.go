package main

import (
	"errors"

	"github.com/spf13/cobra"
)

func init() { commands = append(commands, newTrainCommand) }

func newTrainCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "train DATA... --out MODEL",
		GroupID: groupLearning,
		Short:   "Train an estimator or a classifier",
		Example: `  scanemg train recordings/manifest.csv --recipe surface --out hand.model`,
		Args:    cobra.MinimumNArgs(1),
	}
	out := cmd.Flags().String("out", "", "the model's `file`")
	cmd.MarkFlagRequired("out")
	reports := addReportFlags(cmd)
	classifier := trainClassifier(a, cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if !cmd.Flags().Changed("recipe") {
			return usage(errors.New("no recipe is given\ngive --recipe"))
		}
		return classifier(cmd, learningCall{data: args, out: *out, report: reports.HTML, reports: reports})
	}
	return cmd
}
