package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/experiments"
	"github.com/scanemg/scanemg/internal/suggest"
	"github.com/scanemg/scanemg/scene"
)

// trainingFlags steer the training of an estimator.
type trainingFlags struct {
	cmd       *cobra.Command
	given     estimator.Options
	testUnits int
}

// addTrainingFlags adds --targets, --hidden and --epochs.
func addTrainingFlags(cmd *cobra.Command) *trainingFlags {
	f, flags := &trainingFlags{cmd: cmd}, cmd.Flags()
	flags.StringSliceVar(&f.given.Targets, "targets", nil,
		"`list` of what to estimate: any parameter or condition, density or nearest (default the eight parameters)")
	flags.IntSliceVar(&f.given.Hidden, "hidden", nil,
		"`list` of the neurons in each hidden layer (default four of 128 or 192; for the twenty features 64,64)")
	flags.IntVar(&f.given.Epochs, "epochs", 0,
		"`number` of passes over the units (default 8 to 20; for the twenty features up to 200)")
	completeWith(cmd, "targets", allTargets()...)
	return f
}

// withTesting adds --known, --validation and --test-units, for a command that trains a model to keep.
func (f *trainingFlags) withTesting() *trainingFlags {
	flags := f.cmd.Flags()
	flags.StringSliceVar(&f.given.Known, "known", nil,
		"`list` of parameters or conditions that become inputs, such as z0,v0")
	flags.Float64Var(&f.given.Validation, "validation", 0,
		"`share` of the units that chooses the epoch and calibrates the intervals (default 0.1, up to 10,000 units)")
	flags.IntVar(&f.testUnits, "test-units", 0,
		"`number` of fresh units to test on (default a tenth of the units, 2,000 to 20,000)")
	completeWith(f.cmd, "known", allTargets()...)
	return f
}

func allTargets() []string { return append(quantityNames(), "density", "nearest") }

// options refuses a zero that was given, which would otherwise pass for a flag left out.
func (f *trainingFlags) options(a *app) (estimator.Options, error) {
	for _, name := range []string{"epochs", "validation", "test-units", "units"} {
		if flag := f.cmd.Flags().Lookup(name); flag != nil && flag.Changed && flag.Value.String() == "0" {
			return estimator.Options{}, usage(fmt.Errorf("--%s must be above 0", name))
		}
	}
	o := f.given
	o.Targets, o.Known = parameterNames(o.Targets), parameterNames(o.Known)
	o.Seed, o.Workers, o.Progress = a.seed, a.workers, a.progress
	return o, nil
}

// parameterNames spells each NAME or NAME=VALUE as a table's column does.
func parameterNames(typed []string) (names []string) {
	for _, text := range typed {
		text = strings.ToLower(strings.TrimSpace(text))
		name, _, _ := strings.Cut(text, "=")
		if _, err := scene.ParseCondition(strings.TrimSpace(name)); err == nil {
			text = strings.ReplaceAll(name, "-", "_") + text[len(name):]
		}
		names = append(names, text)
	}
	return names
}

// addTimeOriginFlag adds --time-origin to the flags of a simulation.
func addTimeOriginFlag(f *simulationFlags) {
	origins := []string{"firing", "trigger"}
	f.text("time-origin", origins[0], "`what` time zero is: the end plates' firing, or a trigger, which hides z0",
		func(s *experiments.Simulation, origin string) error {
			if !slices.Contains(origins, origin) {
				return suggest.Unknown("time origin", origin, origins)
			}
			s.Trigger = origin == "trigger"
			return nil
		})
	completeWith(f.cmd, "time-origin", origins...)
}
