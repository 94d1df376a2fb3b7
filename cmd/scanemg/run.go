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

Under --conditions realistic, each unit has its own gain, tissue, jitter, amplifier
and noise. That is the model to use on recorded scans. Either takes one to three
minutes on two cores.`,
		Example: `  scanemg run --conditions realistic --out results
  scanemg run --conditions realistic --ranges clinical --out full-size
  scanemg run --units 10000 --tissue published --electrode point --features profile --hidden 40`,
		Args: cobra.NoArgs,
	}
	job := experiments.DefaultJob()
	cmd.Flags().IntVar(&job.Units, "units", job.Units,
		"`number` of motor units to train on; for --ranges clinical, 30,000 unless it is given")
	cmd.Flags().BoolVar(&job.NoData, "no-data", false, "do not keep train.arrow, which takes some 400 MB")
	folder, training := addFolderFlags(cmd, "results"), addTrainingFlags(cmd).withTesting()
	settings := newSimulationFlags(cmd, job.Simulation).withRanges().withFeatures().withRig().withGrid().withConditions(
		ideal)
	addTimeOriginFlag(settings)

	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		job.Simulation, err = settings.simulation()
		if err != nil {
			return err
		}
		job.Training, err = training.options(a)
		if err != nil {
			return err
		}
		if !cmd.Flags().Changed("units") {
			job.Units = job.Simulation.UsualUnits()
		}
		job.TestUnits = training.testUnits
		if err := job.Validate(); err != nil {
			return usage(err)
		}
		files, err := folder.check()
		if err != nil {
			return err
		}
		defer collectSooner()()
		result, err := job.Run(cmd.Context(), files)
		if err != nil {
			return err
		}
		saved := "The model and the data are in "
		if job.NoData {
			saved = "The model is in "
		}
		defer a.note(saved + files.Folder + ", and the report is " + files.ReportPath())
		return showAssessment(a, result)
	}
	return cmd
}
