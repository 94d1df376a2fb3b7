package main

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/experiments"
	"github.com/scanemg/scanemg/experiments/sweep"
	"github.com/scanemg/scanemg/features"
	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/model"
)

func init() { commands = append(commands, newSweepCommand) }

func newSweepCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "sweep {--vary SETTING=VALUES | --global}",
		GroupID: groupStudies,
		Short:   "Find which features of a scan respond to which setting",
		Long: `Sweep varies one or two settings, simulates many units at each value, and gives
each feature's rank correlation with a setting and the share of its variance that
the setting explains. With --global it varies all eight parameters at once, and
gives Sobol indices. The folder given by --out receives report.html, the table of
units, effects.csv and effects.json.

Values are FROM:TO:STEP or a list. A parameter alone takes its standard range.
These settings can vary:
  n0, r0, v0, z0, x0, y0, dz, cov
  electrode, cannula, needle-x, needle-z, fibre-length, step, rate
  band-low, band-high, noise, tissue, tissue-a, tissue-tau, tissue-k, tissue-c
  gain, tau, tau-exponent, anisotropy, tail, tail-decay, jitter, clearance
  branches, branch-spread, background, hum, wander

With --conditions realistic, each unit draws the conditions that do not vary.`,
		Example: `  scanemg sweep --vary n0=1:21:2 --out fibres
  scanemg sweep --vary r0 --vary electrode=point,concentric --format csv
  scanemg sweep --global --out sobol
  scanemg sweep --global --sobol-samples 20000 --slurm 8 --wait --out sobol`,
		Args: cobra.NoArgs,
	}
	flags := addSweepFlags(cmd)
	output := addSweepOutput(cmd, "sweep")
	cluster := addClusterFlags(cmd)

	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		plan, err := flags.plan(a)
		if err != nil {
			return usage(err)
		}
		if err := cluster.parse(); err != nil {
			return err
		}
		if cluster.split() {
			return splitSweep(cmd.Context(), a, plan, output, cluster)
		}
		files, err := output.check()
		if err != nil {
			return err
		}
		result, err := sweep.Run(cmd.Context(), plan, sweep.Options{Workers: a.workers, Progress: a.progress})
		if err != nil {
			return err
		}
		if err := result.Save(files, output.tableName()); err != nil {
			return err
		}
		return showSweep(a, result, files)
	}
	return cmd
}

// sweepFlags are those that shape a sweep's table.
type sweepFlags struct {
	cmd              *cobra.Command
	vary             *[]string
	global           *bool
	repeats, samples *int
	unit             unitFlags
	simulation       *simulationFlags
}

func addSweepFlags(cmd *cobra.Command) *sweepFlags {
	base := experiments.DefaultSimulation()
	base.Features = features.ProfileSet
	f := &sweepFlags{
		cmd: cmd,
		vary: cmd.Flags().StringArray("vary", nil,
			"a setting and its values, as `SETTING=VALUES`; give it once or twice"),
		repeats: cmd.Flags().Int("repeats", 100, "`number` of units at each value, or pair of values"),
		global: cmd.Flags().Bool("global", false,
			"vary all eight parameters within their ranges, for Sobol indices"),
		samples: cmd.Flags().Int("sobol-samples", 2000, "`number` of samples for --global; each takes 20 units"),
		unit:    addUnitFlags(cmd),
		simulation: newSimulationFlags(cmd, base).
			withRanges().withFeatures().withRig().withGrid().withConditions(ideal),
	}
	addTimeOriginFlag(f.simulation)
	completeWith(cmd, "vary", sweep.Settings()...)
	return f
}

// plan returns a valid plan. Its errors are wrong calls.
func (f *sweepFlags) plan(a *app) (plan sweep.Plan, err error) {
	simulation, err := f.simulation.apply(f.simulation.base)
	if err != nil {
		return plan, err
	}
	plan = sweep.Plan{
		Setup: simulation.Setup, Conditions: simulation.Conditions, Trigger: simulation.Trigger,
		Features: simulation.Features, Seed: a.seed,
	}
	if *f.global {
		plan.Global = &sweep.Global{Ranges: simulation.Ranges, Samples: *f.samples}
		err = f.refuse("does not go with --global\n"+
			"--range sets a parameter's range or fixes it, and --sobol-samples the size",
			append(sweep.Settings()[:len(model.Parameters())], "vary", "repeats")...)
	} else {
		err = f.addAxes(a, &plan)
	}
	if err != nil {
		return plan, err
	}
	return plan, plan.Validate()
}

func (f *sweepFlags) addAxes(a *app, plan *sweep.Plan) (err error) {
	if len(*f.vary) == 0 {
		return errors.New("nothing is varied\ngive --vary, as in --vary n0=1:21:2, or --global")
	}
	onlyGlobal := []string{"ranges", "sobol-samples"}
	if ranges, _ := f.cmd.Flags().GetStringArray("range"); len(ranges) > len(f.simulation.conditionRanges) {
		onlyGlobal = append(onlyGlobal, "range") // it names a parameter
	}
	if err := f.refuse("needs --global\n--vary gives a setting's values", onlyGlobal...); err != nil {
		return err
	}
	for _, text := range *f.vary {
		axis, err := sweep.ParseAxis(text)
		if err != nil {
			return err
		}
		if err := f.refuse("fixes what --vary varies\nleave one of them out", axis.Setting); err != nil {
			return err
		}
		plan.Vary = append(plan.Vary, axis)
	}
	varies := func(name string) bool {
		return slices.ContainsFunc(plan.Vary, func(axis sweep.Axis) bool { return axis.Setting == name })
	}
	if varies("tissue") && !varies("noise") && !f.cmd.Flags().Changed("noise") {
		plan.Setup.Noise = 0
		a.note("No noise is added, as it would drown the published tissue's potentials; --noise adds some.")
	}
	plan.Repeats = *f.repeats
	plan.Unit, err = f.unit.unit()
	return err
}

// refuse reports the first of the flags that was given.
func (f *sweepFlags) refuse(why string, flags ...string) error {
	if i := slices.IndexFunc(flags, f.cmd.Flags().Changed); i >= 0 {
		return fmt.Errorf("--%s %s", flags[i], why)
	}
	return nil
}

// showSweep prints a result that has been saved.
func showSweep(a *app, result *sweep.Result, files sweep.Files) error {
	const mostRows = 20
	for _, warning := range result.Warnings {
		a.warn(warning)
	}
	defer a.note("The report is " + files.ReportPath())
	return show(a, result, func(w io.Writer) {
		for i, response := range result.Features[:min(len(result.Features), mostRows)] {
			header, cells := sweepRow(response)
			if i == 0 {
				fmt.Fprintf(w, "feature\t%s\n", strings.Join(header, "\t"))
			}
			fmt.Fprintf(w, "%s\t%s\n", response.Feature, strings.Join(cells, "\t"))
		}
		if more := len(result.Features) - mostRows; more > 0 {
			fmt.Fprintf(w, "and %d more, in %s\n", more, filepath.Join(files.Folder, "effects.csv"))
		}
		fmt.Fprintf(w, "\n%s\n", result.Summary())
	})
}

func sweepRow(r sweep.Response) (header, cells []string) {
	add := func(name, cell string) { header, cells = append(header, name), append(cells, cell) }
	for _, effect := range r.Effects {
		add("explained by "+effect.Setting, report.Percent(effect.Explained))
		add("rank correlation", report.Fixed(effect.Correlation, 2))
	}
	if r.Interaction != nil {
		add("interaction", report.Percent(*r.Interaction))
	}
	if r.Chance != nil {
		for i, place := range []string{"first", "second", "third"} {
			total := r.Indices[i].Total
			add(place+" by total index", fmt.Sprintf("%-3s %.2f ±%.2f",
				r.Indices[i].Parameter, total.Value, max(total.High-total.Value, total.Value-total.Low)))
		}
		add("chance", report.Fixed(r.Chance.Value, 2))
	}
	return header, cells
}
