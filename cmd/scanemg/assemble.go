package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/acquire"
	"github.com/scanemg/scanemg/datasets/scans"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/atomicfile"
	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/internal/report/scanfigure"
	"github.com/scanemg/scanemg/profile"
)

func init() { commands = append(commands, newAssembleCommand) }

// An assembled is the result of assemble.
type assembled struct {
	File string         `json:"file"`
	Grid electrode.Grid `json:"grid"`
	*acquire.Assembly
}

// An assembleCall holds the flags of assemble.
type assembleCall struct {
	rig        channelFlags
	options    acquire.Options
	out, times string
	reports    *reportFlags
}

func newAssembleCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "assemble RECORDING... --trigger CHANNEL --needle CHANNEL --out SCAN",
		GroupID: groupScans,
		Short:   "Make a scan from a rig's raw recording of two needles",
		Long: `Assemble finds a motor unit's discharges on the trigger channel, cuts a sweep for each
from the scanning needle, gives each sweep its position, and removes the other units.
The scan's time zero is the trigger.

The trigger is a needle, whose largest regular train is taken, or a channel of pulses.
Positions come from --position. Without it they are counted: one for each discharge,
or for each --per-position of them, or for each file if there are several.`,
		Example: `  scanemg assemble rig.edf --trigger 1 --needle 2 --per-position 3 --out scan.arrow
  scanemg assemble sweeps/*.wav --trigger 1 --needle 2 --unit mV --step 0.1 --out scan.csv
  scanemg assemble rig.hea --trigger trigger --needle needle --position position --out scan.csv --report scan.html`,
		Args: cobra.MinimumNArgs(1),
	}
	var c assembleCall
	c.rig.add(cmd)
	flags, o := cmd.Flags(), &c.options
	flags.StringVar(&c.out, "out", "", "the scan's `file`: .csv, .arrow, .parquet or .npy")
	flags.Float64Var(&o.Threshold, "threshold", 0,
		"take every spike past this `level`, in the trigger's unit; negative for downward spikes")
	flags.StringVar(&c.times, "times", "",
		"take the discharges from this `file` of times in seconds, and need no trigger")
	flags.IntVar(&o.PerPosition, "per-position", 0,
		"`number` of discharges at each position (default 1, or all of a file's)")
	flags.IntVar(&o.Positions, "positions", 0,
		"`number` of positions that the needle stopped at, to check the count against")
	flags.Float64Var(&o.Step, "step", 0,
		"`mm` between positions; negative if the needle was pushed in (default 0.05, or that of --position)")
	flags.Float64Var(&o.Before, "before", 10, "how far a sweep reaches before the trigger, in `ms`")
	flags.Float64Var(&o.After, "after", 20, "how far a sweep reaches after the trigger, in `ms`")
	flags.BoolVar(&o.Invert, "invert", false, "the scanning needle was recorded with its sign reversed")
	flags.StringVar((*string)(&o.Clean), "clean", string(profile.CleanMLSS),
		"`way` to remove other units: mlss, median or off")
	completeWith(cmd, "clean", "mlss", "median", "off")
	c.reports = addReportFlags(cmd)
	cmd.MarkFlagRequired("out")
	cmd.RunE = func(cmd *cobra.Command, paths []string) error { return c.run(a, cmd, paths) }
	return cmd
}

// check reports a wrong call.
func (c *assembleCall) check(cmd *cobra.Command) error {
	for _, name := range []string{"threshold", "per-position", "positions"} {
		if flag := cmd.Flag(name); flag.Changed && flag.Value.String() == "0" {
			return fmt.Errorf("--%s cannot be 0", name)
		}
	}
	switch {
	case c.rig.trigger == "" && c.times == "":
		return errors.New("the discharges need a source\ngive --trigger CHANNEL, or --times FILE")
	case c.times != "" && c.options.Threshold != 0:
		return errors.New("--times and --threshold both say where the discharges are\ngive one of them")
	case c.rig.position != "" && (c.options.PerPosition != 0 || c.options.Positions != 0):
		return errors.New("--position gives the positions, so they are not counted\n" +
			"leave out --per-position and --positions")
	case c.options.Before+c.options.After == 0:
		return errors.New("--before and --after leave no sweep")
	}
	return cmp.Or(c.rig.check(), c.options.Validate())
}

func (c *assembleCall) run(a *app, cmd *cobra.Command, paths []string) error {
	format, err := scans.FormatOf(c.out)
	if err := cmp.Or(err, c.check(cmd)); err != nil {
		return usage(err)
	}
	checkOutputs := func(inputs []string) error {
		if c.times != "" {
			inputs = append(inputs, c.times)
		}
		return cmp.Or(atomicfile.Check(c.out, inputs...), c.reports.check(append(inputs, c.out)...))
	}
	if err := checkOutputs(slices.Clone(paths)); err != nil {
		return err
	}
	if c.times != "" {
		c.options.Times, err = scans.ReadTimes(c.times)
		if err != nil {
			return err
		}
	}
	defer collectSooner()()
	takes, inputs, err := c.rig.read(cmd.Context(), a, paths)
	if err != nil {
		return err
	}
	if err := checkOutputs(inputs); err != nil {
		return err
	}

	runtime.GC() // so that the sweeps take the place of the file's bytes

	name := takes[0].Name
	if len(takes) > 1 {
		name += " to " + takes[len(takes)-1].Name
	}
	c.options.Progress = a.progress
	assembly, err := acquire.Assemble(cmd.Context(), takes, c.options)
	if err != nil {
		return fmt.Errorf("%s: %w%s", name, err, c.remedy(err))
	}
	if len(takes) == 1 {
		assembly.Warnings = append(assembly.Warnings, c.rig.doubtCount(assembly.Scan.Grid())...)
	}
	for _, warning := range assembly.Warnings {
		a.warn(warning)
	}
	result := assembled{c.out, assembly.Scan.Grid(), assembly}
	if err := c.save(result, format, "Scan assembled from "+filepath.Base(takes[0].Name)); err != nil {
		return err
	}
	return show(a, result, result.print)
}

// remedy names the flag that may settle a fault.
func (c *assembleCall) remedy(err error) string {
	switch {
	case errors.Is(err, acquire.ErrUnknownUnit):
		return "\ngive it with --unit uV|mV|V"
	case errors.Is(err, acquire.ErrSwapped):
		return fmt.Sprintf("\ntry --trigger %s --needle %s; if they are right, give --threshold",
			c.rig.needle, c.rig.trigger)
	case errors.Is(err, acquire.ErrNoTrain) && c.options.Threshold != 0:
		return "\ncheck the size and the sign of --threshold"
	case errors.Is(err, acquire.ErrNoTrain):
		return "\ncheck --trigger, or give --threshold or --times"
	}
	return ""
}

func (c *assembleCall) save(result assembled, format, title string) error {
	var files atomicfile.Set
	defer files.Discard()
	notes := scans.Notes{Trigger: true, Filled: result.Filled}
	if result.Cleaned != profile.CleanOff {
		notes.Cleaned = result.Cleaned
	}
	err := files.Write(c.out, func(w io.Writer) error { return scans.EncodeNoted(w, format, result.Scan, notes) })
	if err == nil && c.reports.Wanted() {
		err = c.reports.Add(&files, scanfigure.AssemblyPage(title, result.finding(), result.Assembly))
	}
	if err != nil {
		return err
	}
	return files.Commit()
}

func (r assembled) finding() string {
	text := fmt.Sprintf("%d discharges give a scan of %d positions, from %g to %g mm.",
		len(r.Trigger.Discharges), r.Grid.Positions, r.Grid.First, r.Grid.Position(r.Grid.Positions-1))
	if len(r.Warnings) > 0 {
		return text + " Read the warnings before you use it."
	}
	return text + " No fault was found in the trigger or the sweeps."
}

func (r assembled) print(w io.Writer) {
	t := r.Trigger
	found := []string{fmt.Sprintf("%d, by %s", len(t.Discharges), t.Method)}
	if t.Rate > 0 {
		found = append(found, "at "+report.Number(t.Rate)+" Hz")
	}
	if len(t.Rejected) > 0 {
		found = append(found, counted(len(t.Rejected), "other spike")+" left out")
	}
	placing := map[acquire.Placing]string{
		acquire.ByChannel:  "from the position channel",
		acquire.ByCounting: "by counting",
		acquire.ByTake:     "one for each file",
	}[r.Placing]
	fmt.Fprintf(w, "%s: scan, timed from the trigger\n\n", r.File)
	fmt.Fprintf(w, "discharges\t%s\n", strings.Join(found, ", "))
	fmt.Fprintf(w, "positions\t%d, from %g to %g mm in steps of %g, %s\n",
		r.Grid.Positions, r.Grid.First, r.Grid.Position(r.Grid.Positions-1), r.Grid.Step, placing)
	fmt.Fprintf(w, "sweeps\t%d, from %.6g to %.6g ms at %.6g Hz\n",
		r.Sweeps, r.Grid.Start, r.Grid.Time(r.Grid.Samples-1), r.Grid.Rate)
	if r.Mains > 0 {
		fmt.Fprintf(w, "hum\tremoved at %g Hz\n", math.Round(r.Mains))
	}
	fmt.Fprintf(w, "other units\t%s\n", r.Cleaned.Describe())
}
