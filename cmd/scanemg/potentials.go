package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/experiments/needle"
	"github.com/scanemg/scanemg/internal/input"
	"github.com/scanemg/scanemg/internal/report"
)

func init() { commands = append(commands, newPotentialsCommand) }

// recordingsDrawn is how many recordings get their figures in one report.
const recordingsDrawn = 6

func newPotentialsCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "potentials FILE...",
		GroupID: groupRecordings,
		Short:   "Find and measure the motor unit potentials of needle recordings",
		Long: `Potentials decomposes each channel of a needle recording into motor units. It gives
each unit's discharges and firing rate, and the amplitude, duration, area, rise time,
phases, turns and size index of its potential. A FILE may also be a manifest.

It suits some seconds of a slight, steady effort, sampled at 10 kHz or more. A
recording that is too dense says so, and gives only the units that are sure.
` + needle.Notice,
		Example: `  scanemg potentials biceps.hea --report biceps.html --eaf biceps.eaf
  scanemg potentials biceps.hea --truth expert.eaf
  scanemg potentials manifest.csv --out units.csv`,
		Args: cobra.MinimumNArgs(1),
	}
	var options needle.Options
	var files needle.Files
	excerpt, reports, flags := addExcerptFlags(cmd), addReportFlags(cmd), cmd.Flags()
	flags.StringVar(&files.Table, "out", "", "write a row for each unit to this `file`: .csv, .arrow or .parquet")
	flags.StringVar(&files.Annotations, "eaf", "",
		"write the discharges for EMGLAB to this `path`: an .eaf file, or a folder for one of each recording")
	flags.StringVar(&options.Truth, "truth", "",
		"score against this `file`, an .eaf or the truth of 'synth needle'; auto takes the one beside each recording")
	flags.StringVar(&options.Discharges, "discharges", "",
		"measure the units of this .eaf `file` and search for none; auto takes the one beside each recording")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := cmp.Or(excerpt.checkStretch(), excerpt.check(), reports.validate()); err != nil {
			return err
		}
		if input.Extension(files.Table) == "eaf" && files.Annotations == "" {
			files.Table, files.Annotations = "", files.Table
		}
		files.Report, files.Figures, files.FigureFormat = reports.HTML, reports.Figures, string(reports.Format)
		options.Reading, options.Start, options.End = excerpt.options(), excerpt.start, excerpt.end
		options.Workers, options.Progress = a.workers, a.progress
		if reports.Wanted() {
			options.Signals = recordingsDrawn
		}
		job, err := needle.Open(args, options)
		if errors.Is(err, needle.ErrSeveral) {
			return usage(fmt.Errorf("%w\nin place of its name, %s takes the one beside each recording",
				err, needle.Beside))
		} else if err != nil {
			return err
		}
		if err := job.Check(files); err != nil {
			return err
		}
		results, err := job.Run(cmd.Context())
		if errors.Is(err, needle.ErrNoUnit) {
			return fmt.Errorf("%w\ngive it with --unit V|mV|uV, or in a manifest's unit column", err)
		} else if err != nil {
			return err
		}
		if err := job.Save(results, files); err != nil {
			return err
		}
		for _, r := range results {
			for _, warning := range r.Warnings {
				a.warn(r.Name() + ": " + warning)
			}
		}
		return show(a, results, func(w io.Writer) { printPotentials(w, results) })
	}
	return cmd
}

func printPotentials(w io.Writer, results []needle.Result) {
	rows := needle.RecordingRows(results)
	if len(results) == 1 {
		rows = results[0].UnitRows()
	}
	if len(rows) > 1 {
		printRows(w, report.Table{Header: rows[0], Rows: rows[1:]})
		fmt.Fprintln(w)
	}
	fmt.Fprintf(w, "%s\n%s\n", needle.Finding(results), needle.Notice)
}
