package main

import (
	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/experiments"
)

func init() { commands = append(commands, newRunCommand) }

func newRunCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "run",
		GroupID: groupScans,
		Short:   "The main job: simulate motor units, train an estimator, and test it",
		Long: `Run simulates motor units and their scans, trains a network to recover each unit
from its scan, and tests it on fresh units. The folder given by --out receives
train.arrow, estimator.model, metrics.json and report.html.

With no flags it takes under a minute on two cores.`,
		Example: `  scanemg run --out results
  scanemg run --units 10000 --tissue published --electrode point --features profile --hidden 40`,
		Args: cobra.NoArgs,
	}
	job := experiments.DefaultJob()
	cmd.Flags().IntVar(&job.Units, "units", job.Units, "`number` of motor units to train on")
	folder, training := addFolderFlags(cmd, "results"), addTrainingFlags(cmd).withTesting()
	settings := newSimulationFlags(cmd, job.Simulation).withRanges().withFeatures().withRig().withGrid().withConditions(ideal)
	addTimeOriginFlag(settings)

	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		if job.Simulation, err = settings.simulation(); err != nil {
			return err
		}
		if job.Training, err = training.options(a); err != nil {
			return err
		}
		job.TestUnits = training.testUnits
		if err := job.Validate(); err != nil {
			return usage(err)
		}
		files, err := folder.check()
		if err != nil {
			return err
		}
		result, err := job.Run(cmd.Context(), files)
		if err != nil {
			return err
		}
		defer a.note("The model and the data are in " + files.Folder + ", and the report is " + files.ReportPath())
		return showAssessment(a, result)
	}
	return cmd
}
