package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/acquire"
	"github.com/scanemg/scanemg/datasets/scans"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/experiments"
	"github.com/scanemg/scanemg/internal/advice"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/profile"
	"github.com/scanemg/scanemg/scene"
)

// estimatorFlags choose the estimator for a scan: a model's, or one that is trained for the scan.
type estimatorFlags struct {
	a   *app
	cmd *cobra.Command

	path       string
	knownTexts []string
	cleaning   string
	units      int
	training   *trainingFlags
	settings   *simulationFlags
	untrained  flagGroup // those that only serve without a model

	// These are set by prepare.
	known   map[string]float64
	clean   profile.Cleaning
	options estimator.Options
	model   *estimator.Estimator

	used map[string]*estimator.Estimator // by their descriptions
}

func addEstimatorFlags(a *app, cmd *cobra.Command) *estimatorFlags {
	f, flags := &estimatorFlags{a: a, cmd: cmd, used: map[string]*estimator.Estimator{}}, cmd.Flags()
	flags.StringVar(&f.path, "model", "",
		"the estimator's `file`, from run or train (default one trained for the scan)")
	flags.StringSliceVar(&f.knownTexts, "known", nil,
		"parameters or conditions that are known, as a `list` such as z0=70,v0=3.5")
	flags.StringVar(&f.cleaning, "clean", string(profile.CleanAuto),
		"`how` other units are removed: mlss, median, off, or auto for mlss if there are any")
	completeWith(cmd, "clean", "auto", "mlss", "median", "off")
	f.untrained = flagsAddedBy(cmd, func() {
		flags.IntVar(&f.units, "units", 0,
			"`number` of motor units to train on (default 100,000, and fewer for a large scan)")
		f.training = addTrainingFlags(cmd)
		f.settings = newSimulationFlags(cmd, experiments.DefaultSimulation()).withRanges().withRig().withConditions(
			realistic)
		addTimeOriginFlag(f.settings)
	})
	noise := flags.Lookup("noise")
	noise.Usage, noise.DefValue = "train for this RMS noise in `µV` (default a range that holds the scan's own)", "0"
	return f
}

// prepare checks the flags, and opens the model if there is one.
func (f *estimatorFlags) prepare() (err error) {
	f.options, err = f.training.options(f.a)
	if err != nil {
		return err
	}
	if err := f.parseKnown(); err != nil {
		return usage(fmt.Errorf("--known: %w", err))
	}
	f.clean, err = profile.ParseCleaning(f.cleaning)
	if err != nil {
		return usage(fmt.Errorf("--clean: %w", err))
	}
	isRealistic, err := f.settings.realistic()
	if err != nil {
		return err
	}
	if !f.cmd.Flags().Changed("model") {
		if !isRealistic && !f.cmd.Flags().Changed("clean") {
			f.clean = profile.CleanOff // the ideal world has no other units
		}
		return nil
	}
	if err := f.untrained.refuse(f.cmd, "says how to train an estimator, and --model is trained already\n"+
		"leave out one of them; 'scanemg info' shows what a model assumes"); err != nil {
		return err
	}
	f.model, err = estimator.Open(f.path)
	if err != nil {
		return err
	}
	return usage(f.model.CheckKnown(f.known))
}

func (f *estimatorFlags) parseKnown() error {
	f.known = map[string]float64{}
	for _, text := range parameterNames(f.knownTexts) {
		name, number, found := strings.Cut(text, "=")
		name = strings.TrimSpace(name)
		if !found {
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
		if c, err := scene.ParseCondition(name); err == nil {
			if err := c.Check(value[0]); err != nil {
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

// estimate does all that a scan needs, and tells the user its notes and warnings.
func (f *estimatorFlags) estimate(ctx context.Context, path string, file *scans.File) (experiments.Estimated, error) {
	e, err := f.estimatorFor(ctx, file)
	if err != nil {
		return experiments.Estimated{}, err
	}
	r, err := experiments.EstimateFile(e, file, experiments.EstimateOptions{Known: f.known, Clean: f.clean})
	lack, uncovered := errors.AsType[*acquire.CoverError](err)
	if uncovered && f.model != nil && !lack.Scan.Matches(lack.Wanted) {
		err = advice.TrainForGeometry.Errorf("the scan has %v, and the model takes %v: %s",
			lack.Scan, lack.Wanted, lack.Lack)
	}
	if err != nil {
		return r, fmt.Errorf("%s: %w", path, err)
	}
	r.File = path
	for _, note := range r.Notes {
		f.a.note(path + ": " + note)
	}
	for i, warning := range r.Warnings {
		r.Warnings[i] = withFlags(warning)
		f.a.warn(path + ": " + warning)
	}
	return r, nil
}

// estimatorFor says what it assumes, the first time that it returns an estimator from the cache.
func (f *estimatorFlags) estimatorFor(ctx context.Context, file *scans.File) (*estimator.Estimator, error) {
	if f.model != nil {
		return f.model, nil
	}
	job, err := f.jobFor(file)
	if err != nil {
		return nil, err
	}
	cache := experiments.Cache{Note: f.a.note, Warn: f.a.warn}
	e, err := cache.Estimator(ctx, file.Scan, job, !f.cmd.Flags().Changed("noise") && !f.hasRange("noise"))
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

func (f *estimatorFlags) jobFor(file *scans.File) (job experiments.Job, err error) {
	job, grid := experiments.DefaultJob(), file.Grid()
	if isRealistic, _ := f.settings.realistic(); isRealistic {
		job.Simulation = experiments.Assume(grid, file.Notes.Trigger)
	}
	if s := &job.Simulation; s.Clinical && f.cmd.Flags().Changed("ranges") { // the user knows better
		*s = experiments.Assume(electrode.Grid{Start: grid.Start, Rate: grid.Rate}, file.Notes.Trigger)
	}
	job.Simulation, err = f.settings.apply(job.Simulation)
	if err != nil {
		return job, err
	}
	job.FitTo(grid)
	if band := &job.Simulation.Setup.Band; band.High >= grid.Rate/2 && band.High > band.Low {
		band.High = 0 // the amplifier passes all that the scan can hold
	}
	if s := &job.Simulation; f.hasRange(model.Y0.String()) {
		s.Ranges[model.Y0].Low += s.Setup.Grid.First - grid.First
		s.Ranges[model.Y0].High += s.Setup.Grid.First - grid.First
	} else {
		s.FitToCorridor()
	}
	job.Training = f.options
	job.Units = cmp.Or(f.units, job.Units)
	return job, usage(job.Validate())
}

// hasRange reports whether --range names a quantity.
func (f *estimatorFlags) hasRange(name string) bool {
	ranges, _ := f.cmd.Flags().GetStringArray("range")
	return slices.ContainsFunc(parameterNames(ranges), func(text string) bool { return strings.HasPrefix(text, name) })
}
