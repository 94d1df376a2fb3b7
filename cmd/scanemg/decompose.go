package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/datasets/recordings"
	"github.com/scanemg/scanemg/dsp/emd"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/experiments/modes"
	"github.com/scanemg/scanemg/internal/atomicfile"
	"github.com/scanemg/scanemg/internal/report"
)

func init() { commands = append(commands, newDecomposeCommand) }

// A decomposition is the result of one call of decompose.
type decomposition struct {
	Files   []string        `json:"files"`
	Trials  int             `json:"trials"`
	Columns []modes.Summary `json:"columns"`

	parts electrode.Recording
}

func newDecomposeCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "decompose FILE --out FILE",
		GroupID: groupRecordings,
		Short:   "Split a recording into empirical modes (EMD or EEMD)",
		Long: `Decompose writes a column for each mode, from the fastest to the slowest, and
one for the residue. They add up to the signal. With --trials it averages that
many decompositions with added noise (EEMD), which keeps a mode to one time scale.

The output is .csv, .arrow or .npy; .edf, .wav and .hea round the values.`,
		Example: `  scanemg decompose needle.hea --modes 13 --trials 100 --out modes.csv --report modes.html`,
		Args:    cobra.ExactArgs(1),
	}
	var options emd.Options
	flags := cmd.Flags()
	flags.IntVar(&options.Modes, "modes", 0,
		"`number` of modes besides the residue (default log₂ of the length, less 1)")
	flags.IntVar(&options.Trials, "trials", 1, "`size` of the ensemble, rounded up to an even number; 1 is plain EMD")
	flags.IntVar(&options.Sifts, "sifts", emd.DefaultSifts, "`number` of sifts for each mode")
	flags.Float64Var(&options.Noise, "noise-share", emd.DefaultNoise,
		"deviation of a trial's noise, as a `share` of the signal's")
	out := flags.String("out", "", "the `file` to write")
	cmd.MarkFlagRequired("out")
	excerpt, reports := addExcerptFlags(cmd), addReportFlags(cmd)

	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		options.Seed, options.Workers, options.Progress = a.seed, a.workers, a.progress
		var d decomposition
		var format string
		format, d.Files, err = recordings.Outputs(*out)
		if err != nil {
			return usage(err)
		}
		if err := checkEnsembleFlags(cmd, options); err != nil {
			return usage(err)
		}
		file, err := excerpt.readExcerpt(a, args[0], func(inputs ...string) error {
			err := reports.check(inputs...)
			for _, path := range d.Files {
				err = cmp.Or(err, atomicfile.Check(path, inputs...))
			}
			return err
		})
		if err != nil {
			return err
		}
		if err := checkFormatHolds(format, file.Channels); err != nil {
			return fmt.Errorf("%s: %w", args[0], err)
		}
		split, err := modes.Split(cmd.Context(), file.Channels, options)
		if err != nil {
			return fmt.Errorf("%s: %w", args[0], err)
		}
		for _, warning := range split.Warnings {
			a.warn(warning)
		}
		d.Trials, d.Columns, d.parts = split.Trials, split.Summaries, split.Parts
		if err := recordings.Write(*out, &d.parts); err != nil {
			return err
		}
		if reports.Wanted() {
			if err := reports.Write(d.page(args[0], excerpt.start)); err != nil {
				return err
			}
		}
		return show(a, d, func(w io.Writer) { printRows(w, d.table()) })
	}
	return cmd
}

// checkEnsembleFlags also refuses the zeros that the library would take for its defaults.
func checkEnsembleFlags(cmd *cobra.Command, options emd.Options) error {
	for _, name := range []string{"modes", "sifts", "noise-share"} {
		if flag := cmd.Flag(name); flag.Changed && flag.Value.String() == "0" {
			return fmt.Errorf("--%s is 0\ngive a value above 0, or leave it out", name)
		}
	}
	if cmd.Flag("noise-share").Changed && options.Trials <= 1 {
		return errors.New("--noise-share has no effect on plain EMD\nadd --trials, such as --trials 100")
	}
	return options.Validate()
}

// checkFormatHolds finds out, before the long work, that the output's format needs a rate,
// or one rate for all channels.
func checkFormatHolds(format string, channels []electrode.Channel) error {
	if format == "csv" || format == "arrow" {
		return nil
	} else if format == "wfdb" {
		return recordings.RequireRate(&electrode.Recording{Channels: channels})
	}
	return recordings.Encode(io.Discard, format, &electrode.Recording{Channels: channels})
}

func (d decomposition) table() report.Table {
	table := report.Table{Header: []string{"column", "deviation", "frequency (Hz)"}}
	for i, column := range d.Columns {
		frequency := "–"
		if column.Frequency > 0 {
			frequency = report.Number(column.Frequency)
		}
		table.Add(column.Name,
			strings.TrimSpace(report.Number(column.Deviation)+" "+d.parts.Channels[i].Unit), frequency)
	}
	return table
}

func (d decomposition) page(path string, start float64) report.Page {
	page := report.Page{
		Title:   "Empirical modes of " + filepath.Base(path),
		Finding: fmt.Sprintf("%d parts by EMD. They add up to the signal.", len(d.Columns)),
	}
	if d.Trials > 1 {
		page.Finding = fmt.Sprintf("%d parts by EEMD with %d trials. They add up to the signal.",
			len(d.Columns), d.Trials)
	}
	var plots []report.Plot
	for _, part := range d.parts.Channels {
		line, label := report.Line{Y: part.Samples, Start: 1, Thin: true, Colour: report.Blue}, "Sample"
		if part.Rate > 0 {
			line.Start, line.Step, label = start, 1/part.Rate, "Time (s)"
		}
		plots = append(plots, report.Plot{
			Title:  part.Name,
			X:      report.Axis{Label: label},
			Y:      report.Axis{Label: part.Unit},
			Layers: []report.Layer{line},
			Height: 44,
		})
	}
	page.Add("",
		stackedFigures("modes", "Modes from the fastest to the slowest, each on a scale of its own.", plots)...)
	table := d.table()
	table.Caption = "The frequency is half the rate at which a part crosses its mean."
	page.Add("Parts", table)
	return page
}
