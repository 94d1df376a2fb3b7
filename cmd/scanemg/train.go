package main

import (
	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/experiments"
	"github.com/scanemg/scanemg/internal/atomicfile"
	"github.com/scanemg/scanemg/internal/shard"
)

func init() { commands = append(commands, newTrainCommand) }

func newTrainCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "train DATA... --out MODEL",
		GroupID: groupLearning,
		Short:   "Train an estimator on simulated units, or a classifier on recordings",
		Long: `Given a table from 'scanemg generate', or its shards, train fits an estimator and
tests it on fresh units. An Arrow table may be larger than memory.

With --recipe it fits a classifier to a manifest of recordings, or to a table
from 'scanemg extract'.`,
		Example: `  scanemg train train.arrow --out estimator.model --report report.html
  scanemg train shard-*.arrow --targets n0,density,nearest --known v0 --out density.model
  scanemg train recordings/manifest.csv --recipe surface --out hand.model`,
		Args: cobra.MinimumNArgs(1),
	}
	out := cmd.Flags().String("out", "", "the model's `file`")
	cmd.MarkFlagRequired("out")
	reports, columns := addReportFlags(cmd), addColumnFlags(cmd)
	var training *trainingFlags
	var classifier classifierJob
	estimatorFlags := flagsAddedBy(cmd, func() { training = addTrainingFlags(cmd).withTesting() })
	classifierFlags := flagsAddedBy(cmd, func() { classifier = trainClassifier(a, cmd) })

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		call := learningCall{data: args, out: *out, columns: *columns, reports: reports}
		if err := reports.check(append([]string{*out}, args...)...); err != nil {
			return err
		}
		if cmd.Flags().Changed("recipe") {
			if err := estimatorFlags.refuse(cmd, "is for an estimator, and --recipe trains a classifier\na classifier's settings are in its recipe, which 'scanemg recipe' prints"); err != nil {
				return err
			}
			return classifier(cmd, call)
		}
		if err := classifierFlags.refuse(cmd, "is for a classifier\ngive --recipe too, or leave it out"); err != nil {
			return err
		}
		return withUnits(args, func(tables []*datasets.Reader) error { return trainEstimator(a, cmd, call, training, tables) })
	}
	return cmd
}

func trainEstimator(a *app, cmd *cobra.Command, call learningCall, flags *trainingFlags, tables []*datasets.Reader) error {
	options, err := flags.options(a)
	if err != nil {
		return err
	}
	job := experiments.Job{Training: options, TestUnits: flags.testUnits}
	if job.Simulation, err = experiments.SimulationOf(tables[0]); err != nil {
		return err
	}
	for _, missing := range shard.Missing(tables) {
		a.warn(missing)
	}
	var inputs []string
	for i, table := range tables {
		job.Units += table.Rows()
		_, files, _ := datasets.Outputs(call.data[i]) // a CSV has its settings beside it
		inputs = append(append(inputs, call.data[i]), files...)
	}
	if err := job.Validate(); err != nil {
		return usage(err)
	}
	if err := atomicfile.Check(call.out, inputs...); err != nil {
		return err
	}
	result, err := experiments.Train(cmd.Context(), options, flags.testUnits, tables...)
	if err != nil {
		return err
	}
	var set atomicfile.Set
	defer set.Discard()
	if err := set.Write(call.out, result.Estimator.Write); err != nil {
		return err
	}
	if call.reports.Wanted() {
		if err := call.reports.Add(&set, result.Page()); err != nil {
			return err
		}
	}
	if err := set.Commit(); err != nil {
		return err
	}
	return showAssessment(a, result)
}
