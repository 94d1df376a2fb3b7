package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/cmd/scanemg/internal/shard"
	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/experiments"
	"github.com/scanemg/scanemg/internal/atomicfile"
)

func init() { commands = append(commands, newTrainCommand) }

func newTrainCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "train DATA... --out MODEL",
		GroupID: groupLearning,
		Short:   "Train an estimator on simulated units, or a classifier on recordings",
		Long: `Given a table from 'scanemg generate', or its shards, train fits an estimator and
tests it on fresh units. An Arrow or Parquet table may be larger than memory.
It may have been filtered in pandas, polars or R, and have features of your own.

With --recipe it fits a classifier to a manifest of recordings, or to a table
from 'scanemg extract'. Several, such as those of two clinics, give one model.`,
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
	var like string
	estimatorFlags := flagsAddedBy(cmd, func() {
		training = addTrainingFlags(cmd).withTesting()
		cmd.Flags().StringVar(&like, "like", "",
			"a `table` from generate with the settings that DATA has lost in another program")
	})
	classifierFlags := flagsAddedBy(cmd, func() { classifier = trainClassifier(a, cmd) })

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		defer collectSooner()()
		call := learningCall{data: args, out: *out, like: like, columns: *columns, reports: reports}
		if err := reports.check(append([]string{*out}, args...)...); err != nil {
			return err
		}
		if cmd.Flags().Changed("recipe") {
			err := estimatorFlags.refuse(cmd, "is for an estimator, and --recipe trains a classifier\n"+
				"a classifier's settings are in its recipe, which 'scanemg recipe' prints")
			if err != nil {
				return err
			}
			return classifier(cmd, call)
		}
		if err := classifierFlags.refuse(cmd, "is for a classifier\ngive --recipe too, or leave it out"); err != nil {
			return err
		}
		return withUnits(args, func(tables []*datasets.Reader) error {
			return trainEstimator(a, cmd, call, training, tables)
		})
	}
	return cmd
}

func trainEstimator(
	a *app, cmd *cobra.Command, call learningCall, flags *trainingFlags, tables []*datasets.Reader,
) error {
	options, err := flags.options(a)
	if err != nil {
		return err
	}
	for _, missing := range shard.Missing(tables) {
		a.warn(missing)
	}
	restoration := experiments.Restoration{Columns: call.columns}
	if call.like != "" {
		restoration.Like, err = datasets.Open(call.like)
		if err != nil {
			return err
		}
		defer restoration.Like.Close()
	}
	if err := atomicfile.Check(call.out, tableFiles(append([]string{call.like}, call.data...))...); err != nil {
		return err
	}
	result, err := restoration.Train(cmd.Context(), options, flags.testUnits, tables...)
	if _, wrong := errors.AsType[experiments.OptionsError](err); wrong {
		return usage(err)
	} else if err != nil {
		return err
	}
	a.noteColumnFlags(result.Columns, call.columns)
	if _, known := result.Estimator.Conditions(); !known {
		a.warn("nothing shows how the table's units were simulated, so the model takes tables of rows, and no scans\n" +
			"if 'scanemg generate' made them, give the table that it wrote with --like")
	} else if err := result.Estimator.TakesScans(); err != nil {
		a.note("The model's features are not all those of a scan, so 'scanemg estimate' takes tables of rows for it.")
	}
	var set atomicfile.Set
	defer set.Discard()
	if err := set.Write(call.out, result.Estimator.Write); err != nil {
		return err
	}
	if call.reports.Wanted() {
		if err := call.reports.Add(&set, pageOf(result.Report())); err != nil {
			return err
		}
	}
	if err := set.Commit(); err != nil {
		return err
	}
	return showAssessment(a, result)
}
