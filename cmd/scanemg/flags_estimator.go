package main

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/experiments"
	"github.com/scanemg/scanemg/model"
)

// estimatorFlags choose the estimator for a scan: a model's, or one that is trained for the scan.
type estimatorFlags struct {
	a   *app
	cmd *cobra.Command

	path       string
	knownTexts []string
	units      int
	training   *trainingFlags
	settings   *simulationFlags
	untrained  flagGroup // those that only serve without a model

	// These are set by prepare.
	known   map[string]float64
	options estimator.Options
	model   *estimator.Estimator

	used map[string]*estimator.Estimator // by their descriptions
}

func addEstimatorFlags(a *app, cmd *cobra.Command) *estimatorFlags {
	f, flags := &estimatorFlags{a: a, cmd: cmd, used: map[string]*estimator.Estimator{}}, cmd.Flags()
	flags.StringVar(&f.path, "model", "", "the estimator's `file`, from run or train (default one trained for the scan)")
	flags.StringSliceVar(&f.knownTexts, "known", nil, "parameters that are known, as a `list` such as z0=70,v0=3.5")
	f.untrained = flagsAddedBy(cmd, func() {
		flags.IntVar(&f.units, "units", 0, "`number` of motor units to train on (default 100,000, and fewer for a large scan)")
		f.training = addTrainingFlags(cmd)
		f.settings = newSimulationFlags(cmd, experiments.DefaultSimulation()).withRanges().withRig()
		addTimeOriginFlag(f.settings)
	})
	noise := flags.Lookup("noise")
	noise.Usage, noise.DefValue = "train for this RMS noise in `µV` (default a band about the scan's own)", "0"
	return f
}

// prepare checks the flags, and opens the model if there is one.
func (f *estimatorFlags) prepare() (err error) {
	if f.options, err = f.training.options(f.a); err != nil {
		return err
	}
	if err := f.parseKnown(); err != nil {
		return usage(fmt.Errorf("--known: %w", err))
	}
	if !f.cmd.Flags().Changed("model") {
		return nil
	}
	if err := f.untrained.refuse(f.cmd, "says how to train an estimator, and --model is trained already\nleave out one of them; 'scanemg info' shows what a model assumes"); err != nil {
		return err
	}
	if f.model, err = estimator.Open(f.path); err != nil {
		return err
	}
	return usage(f.model.CheckKnown(f.known))
}

func (f *estimatorFlags) parseKnown() error {
	f.known = map[string]float64{}
	for _, text := range parameterNames(f.knownTexts) {
		name, number, found := strings.Cut(text, "=")
		if name = strings.TrimSpace(name); !found {
			return fmt.Errorf("%q is not NAME=VALUE, such as z0=70", text)
		}
		value, err := parseNumbers(number, ",", 1)
		if err != nil {
			return err
		}
		if p, err := model.ParseParameter(name); err == nil {
			if err := p.Check(value[0]); err != nil {
				return err
			}
		}
		if _, twice := f.known[name]; twice {
			return fmt.Errorf("%s is given twice", name)
		}
		f.known[name], f.options.Known = value[0], append(f.options.Known, name)
	}
	slices.Sort(f.options.Known)
	return nil
}

// estimatorFor says what it assumes, the first time that it returns an estimator from the cache.
func (f *estimatorFlags) estimatorFor(ctx context.Context, scan *electrode.Scan) (*estimator.Estimator, error) {
	if f.model != nil {
		return f.model, nil
	}
	job, err := f.jobFor(scan)
	if err != nil {
		return nil, err
	}
	cache := experiments.Cache{Note: f.a.note, Warn: f.a.warn}
	e, err := cache.Estimator(ctx, scan, job, !f.cmd.Flags().Changed("noise"))
	if err != nil {
		return nil, err
	}
	assumed := "assumed:"
	for _, fact := range e.Describe() {
		assumed += fmt.Sprintf("\n  %-12s %s", fact[0], fact[1])
	}
	if f.used[assumed] == nil {
		f.used[assumed] = e
		f.a.note(assumed)
	}
	return f.used[assumed], nil
}

func (f *estimatorFlags) jobFor(scan *electrode.Scan) (job experiments.Job, err error) {
	job = experiments.JobFor(scan)
	if job.Simulation, err = f.settings.apply(job.Simulation); err != nil {
		return job, err
	}
	if band := &job.Simulation.Setup.Band; band.High >= scan.Grid().Rate/2 && band.High > band.Low {
		band.High = 0 // the amplifier passes all that the scan can hold
	}
	namesY0 := func(text string) bool { return strings.HasPrefix(text, model.Y0.String()) }
	if ranges, _ := f.cmd.Flags().GetStringSlice("range"); f.cmd.Flags().Changed("ranges") && !slices.ContainsFunc(parameterNames(ranges), namesY0) {
		job.Simulation.FitToCorridor() // --ranges has put y0 back about zero
	}
	if job.Training = f.options; f.units != 0 {
		job.Units = f.units
	}
	return job, usage(job.Validate())
}
