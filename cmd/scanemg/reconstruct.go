package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/datasets/scans"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/experiments"
	"github.com/scanemg/scanemg/internal/atomicfile"
	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/internal/report/fibrereport"
	"github.com/scanemg/scanemg/profile"
	"github.com/scanemg/scanemg/reconstruct"
)

func init() { commands = append(commands, newReconstructCommand) }

// A reconstructCall is one call of reconstruct.
type reconstructCall struct {
	reading          readingFlags
	invert           bool
	truth, fibresOut string
	choice           *estimatorFlags
	reports          *reportFlags
}

func newReconstructCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "reconstruct SCAN...",
		GroupID: groupScans,
		Short:   "Recover single fibres from a scan, and say whether the model explains it",
		Long: `Reconstruct fits fibres to a scan, and gives each one's place, end plate and
velocity with 90% intervals. Only a fibre that is resolved is a finding: the rest
stand for the far part of the unit. If the scan is not explained, none is resolved.

The gain, the tissue's constants, the jitter and the amplifier are fitted too.
--conditions ideal fixes them at the simulator's own.

The search starts from the answer of an estimator: that of --model, or else the one
that 'scanemg estimate' would train and keep. It takes the flags of that command.

The method has been tested on simulated scans only.`,
		Example: `  scanemg reconstruct scan.csv --report fibres.html
  scanemg reconstruct rig/*.csv --band 5:5000 --time-origin trigger --json
  scanemg simulate --out scan.csv --save-fibres true.csv
  scanemg reconstruct scan.csv --conditions ideal --truth true.csv --report fibres.html`,
		Args: cobra.MinimumNArgs(1),
	}
	c, flags := new(reconstructCall), cmd.Flags()
	c.reading.addScanFlags(cmd)
	flags.BoolVar(&c.invert, "invert", false, "reverse the scan's sign, for a file that holds negative up")
	flags.StringVar(&c.fibresOut, "save-fibres", "", "write the fibres to this CSV `file`, for simulate --fibres")
	flags.StringVar(&c.truth, "truth", "", "draw the true fibres of this `table` in the report too")
	c.choice, c.reports = addEstimatorFlags(a, cmd), addReportFlags(cmd)
	// Here --conditions also says what is fitted, so it serves with a model too.
	c.choice.untrained = slices.DeleteFunc(c.choice.untrained, func(name string) bool { return name == "conditions" })
	cmd.RunE = func(cmd *cobra.Command, paths []string) error { return c.run(cmd.Context(), a, paths) }
	return cmd
}

func (c *reconstructCall) check(paths []string) error {
	switch {
	case len(paths) > 1 && (c.truth != "" || c.fibresOut != ""):
		return usage(errors.New("--truth and --save-fibres are for one scan\n" +
			"give one scan, or take the fibres of all from --json"))
	case c.truth != "" && !c.reports.Wanted():
		return usage(errors.New("--truth only shows in the report\ngive --report or --figures too"))
	}
	inputs := append([]string{c.choice.path, c.truth}, paths...)
	if c.fibresOut != "" {
		if err := atomicfile.Check(c.fibresOut, inputs...); err != nil {
			return err
		}
	}
	return cmp.Or(c.reports.check(append(inputs, c.fibresOut)...), c.choice.prepare())
}

func (c *reconstructCall) read(a *app, path string) (*scans.File, error) {
	file, err := c.reading.readScanFile(a, path)
	if err == nil && c.invert {
		file.Scale(-1)
	}
	return file, err
}

// start returns that of a scan's search, and a warning if the estimator doubts the scan.
func (c *reconstructCall) start(ctx context.Context, file *scans.File) (reconstruct.Start, []string, error) {
	e, err := c.choice.estimatorFor(ctx, file)
	if err != nil {
		return reconstruct.Start{}, nil, err
	}
	options := experiments.EstimateOptions{Known: c.choice.known, Clean: c.choice.clean}
	r, err := experiments.EstimateFile(e, file, options)
	if err != nil {
		return reconstruct.Start{}, nil, err
	}
	start := reconstruct.StartFrom(e, r.Result, r.Known).Moved(r.Shift)
	start.Trigger = start.Trigger || file.Notes.Trigger
	if fitted, _ := c.choice.settings.realistic(); fitted {
		start = start.Realistic()
	} else {
		start = start.Ideal()
	}
	if r.OutOfRange {
		return start, []string{"to the estimator that starts the search, the scan is " + r.Warnings[0]}, nil
	}
	return start, nil, nil
}

// heldValues is how many values of scans are kept between the two passes. Scans past that are read again.
const heldValues = 64 << 20

func (c *reconstructCall) run(ctx context.Context, a *app, paths []string) (err error) {
	if err := c.check(paths); err != nil {
		return err
	}
	entries, starts := make([]fibrereport.Entry, len(paths)), make([]reconstruct.Start, len(paths))
	if c.truth != "" {
		entries[0].Truth, err = scans.ReadFibres(c.truth)
		if err != nil {
			return err
		}
	}
	// Estimators are chosen in order, and a file that cannot be read is found before any search.
	held := 0
	for i, path := range paths {
		file, err := c.read(a, path)
		err = cmp.Or(err, ctx.Err())
		if err != nil {
			return err
		}
		e := &entries[i]
		starts[i], e.Warnings, err = c.start(ctx, file)
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		e.File, e.Setup = path, starts[i].Setup
		held += file.Grid().Samples * file.Grid().Positions
		if held < heldValues || i < maxPictured {
			e.Scan = file.Scan
		}
	}
	if err := c.fit(ctx, a, entries, starts); err != nil {
		return err
	}
	if err := c.write(a, entries); err != nil {
		return err
	}
	return show(a, entries, func(w io.Writer) { printReconstructions(w, entries) })
}

// fit gives each entry its result.
func (c *reconstructCall) fit(
	ctx context.Context, a *app, entries []fibrereport.Entry, starts []reconstruct.Start,
) error {
	load := func(i int) (*electrode.Scan, reconstruct.Start, error) {
		e := &entries[i]
		if e.Scan == nil {
			file, err := c.read(&app{stderr: io.Discard}, e.File)
			if err != nil {
				return nil, starts[i], err
			}
			e.Scan = file.Scan
		}
		// The fit weighs other units down by itself, and does better with the spikes as they are.
		e.Cleaned = profile.CleanOff
		if c.choice.clean != profile.CleanAuto {
			e.Scan, e.Cleaned = profile.Clean(e.Scan, c.choice.clean)
		}
		return e.Scan, starts[i], nil
	}
	options := reconstruct.Options{Seed: a.seed, Workers: a.workers, Progress: a.progress}
	err := reconstruct.FitEach(ctx, len(entries), options, load, func(i int, r reconstruct.Result) error {
		e := &entries[i]
		r.Warnings = append(r.Warnings, e.Warnings...)
		e.Result = r
		if i >= maxPictured {
			e.Scan, e.Potential = nil, nil
		}
		if e.Cleaned != profile.CleanOff {
			a.note(e.File + ": other units were removed by " + e.Cleaned.Describe())
		}
		for _, warning := range r.Warnings {
			a.warn(e.File + ": " + warning)
		}
		return nil
	})
	if failed, ok := errors.AsType[*reconstruct.ScanError](err); ok {
		return fmt.Errorf("%s: %w", entries[failed.Index].File, failed.Err)
	}
	return err
}

// write saves the fibres and the report, all or none.
func (c *reconstructCall) write(a *app, entries []fibrereport.Entry) error {
	var files atomicfile.Set
	defer files.Discard()
	switch first := entries[0]; {
	case c.fibresOut == "":
	case len(first.Sources) == 0:
		a.warn("no fibre was fitted, so " + c.fibresOut + " is not written")
	default:
		if err := files.Write(c.fibresOut, first.WriteFibres); err != nil {
			return err
		}
	}
	if c.reports.Wanted() {
		if err := c.reports.Add(&files, fibrereport.Page(entries)); err != nil {
			return err
		}
	}
	return files.Commit()
}

func printReconstructions(w io.Writer, entries []fibrereport.Entry) {
	for i, e := range entries {
		if i > 0 {
			fmt.Fprintln(w)
		}
		fmt.Fprintf(w, "%s: %s\n", printable(e.File), e.Summary())
		for _, table := range []report.Table{e.FibreTable(), e.EstimateTable(), e.ConditionTable()} {
			if len(table.Rows) == 0 || !e.Explained {
				continue
			}
			fmt.Fprintf(w, "\n%s\n", strings.Join(table.Header, "\t"))
			for _, row := range table.Rows {
				fmt.Fprintln(w, strings.Join(row, "\t"))
			}
		}
	}
}
