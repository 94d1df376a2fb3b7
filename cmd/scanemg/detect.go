package main

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/datasets/recordings"
	"github.com/scanemg/scanemg/detect"
	"github.com/scanemg/scanemg/internal/atomicfile"
	"github.com/scanemg/scanemg/internal/parallel"
	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/internal/textable"
)

func init() { commands = append(commands, newDetectCommand) }

// A detection is the result of one call of detect.
type detection struct {
	File     string          `json:"file"`
	Method   detect.Method   `json:"method"`
	Channels []detect.Result `json:"channels"`

	searched *recordings.Deferred
	options  detect.Options
}

func newDetectCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "detect FILE",
		GroupID: groupRecordings,
		Short:   "Find the bursts of activity in a recording",
		Long: `Detect lists the active intervals of each channel, in seconds from the first
sample. It removes hum, drift and offsets first, and needs no unit. A burst that
touches an end of the recording, or a gap in it, is marked as cut.

  hmm     the default; needs no threshold, and passes over heartbeats and clicks
  runs    Guerrero and Macías's threshold; for signals that are about half active
  rms     a percentage of the RMS envelope's mean or maximum
  rand    Thexton's threshold, from a shuffled copy
  bonato  a double threshold; the recording must start with 120 ms of rest`,
		Example: `  scanemg detect session.edf --report bursts.html
  scanemg detect biceps.txt --rate 1000 --min-burst 80ms --out bursts.csv`,
		Args: cobra.ExactArgs(1),
	}
	detector, excerpt, reports := addDetectionFlags(cmd), addExcerptFlags(cmd), addReportFlags(cmd)
	out := cmd.Flags().String("out", "", "also write the intervals to this CSV `file`")
	asCSV := cmd.Flags().Bool("csv", false, "print the intervals as CSV")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		options, err := detector.options()
		switch {
		case err != nil:
			return usage(err)
		case *asCSV && a.json:
			return usage(errors.New("--csv and --json both choose what is printed\n" +
				"give one of them; --out writes CSV to a file"))
		case *out != "" && !strings.EqualFold(filepath.Ext(*out), ".csv"):
			return usage(fmt.Errorf("--out %s: the intervals are written as CSV\n"+
				"end the name in .csv; --json prints JSON, and --report draws the bursts", *out))
		}
		options.Seed = a.seed
		options.Workers = a.workers
		options.Progress = a.progress
		options.KeepFiltered = reports.Wanted()
		options.Start = excerpt.start
		file, err := excerpt.openExcerpt(a, args[0], func(inputs ...string) error {
			if err := reports.check(inputs...); err != nil || *out == "" {
				return err
			}
			return atomicfile.Check(*out, inputs...)
		})
		if err != nil {
			return err
		}
		defer file.Close()
		defer collectSooner()()
		if a.workers == 0 {
			options.Workers = workersFor(file)
		}

		d := detection{File: args[0], Method: options.Method, searched: file, options: options}
		err = recordings.RequireRate(&file.Recording)
		if err == nil {
			d.Channels, err = detect.Channels(cmd.Context(), len(file.Channels), file.Load, options)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", d.File, err)
		}
		if err := d.save(*out, reports); err != nil {
			return err
		}
		for _, channel := range d.Channels {
			for _, note := range channel.Notes {
				a.note(note)
			}
			for _, warning := range channel.Warnings {
				a.warn(warning)
			}
		}
		if *asCSV {
			return d.writeCSV(a.stdout)
		}
		return show(a, d, d.print)
	}
	return cmd
}

// workersFor returns how many channels to search at once: as many as there are cores, unless they are long.
func workersFor(file *recordings.Deferred) int {
	const samples, least = 24_000_000, 2
	longest := 1
	for i := range file.Channels {
		longest = max(longest, file.Length(i))
	}
	return min(parallel.Workers(0), max(samples/longest, least))
}

func (d detection) save(out string, reports *reportFlags) error {
	var files atomicfile.Set
	defer files.Discard()
	if out != "" {
		if err := files.Write(out, d.writeCSV); err != nil {
			return err
		}
	}
	if reports.Wanted() {
		if err := reports.Add(&files, d.page()); err != nil {
			return err
		}
	}
	return files.Commit()
}

func (d detection) writeCSV(out io.Writer) error {
	w := textable.NewWriter(out)
	w.Text("channel", "start", "end", "rms", "cut")
	for _, channel := range d.Channels {
		for _, burst := range channel.Bursts {
			if err := w.EndRow(); err != nil {
				return err
			}
			w.Text(channel.Name)
			w.Float64(burst.Start)
			w.Float64(burst.End)
			w.Float32(float32(burst.RMS))
			w.Text(strconv.FormatBool(burst.Cut))
		}
	}
	return errors.Join(w.EndRow(), w.Flush())
}

// table lists the bursts, for the terminal and the report alike.
func (d detection) table() report.Table {
	table := report.Table{Header: []string{"channel", "start (s)", "end (s)", "length (s)", "RMS", ""}}
	for i, channel := range d.Channels {
		for _, b := range channel.Bursts {
			cut := ""
			if b.Cut {
				cut = "cut"
			}
			rms := strings.TrimSpace(report.Number(b.RMS) + " " + d.searched.Channels[i].Unit)
			table.Add(channel.Name, report.Fixed(b.Start, 3),
				report.Fixed(b.End, 3), report.Fixed(b.End-b.Start, 3), rms, cut)
		}
	}
	return table
}

func (d detection) print(w io.Writer) {
	if table := d.table(); len(table.Rows) > 0 {
		printRows(w, table)
		fmt.Fprintln(w)
	}
	fmt.Fprintln(w, d.finding())
}

// printRows prints a table whose first column holds names from a file.
func printRows(w io.Writer, table report.Table) {
	for _, row := range append([][]string{table.Header}, table.Rows...) {
		fmt.Fprintf(w, "%s\t%s\n", printable(row[0]), strings.TrimSpace(strings.Join(row[1:], "\t")))
	}
}

// finding counts the bursts, in a sentence.
func (d detection) finding() string {
	bursts, active := 0, 0
	for _, channel := range d.Channels {
		bursts, active = bursts+len(channel.Bursts), active+min(len(channel.Bursts), 1)
	}
	switch {
	case bursts == 0:
		return "No bursts."
	case len(d.Channels) == 1:
		return counted(bursts, "burst") + "."
	}
	return fmt.Sprintf("%s, in %d of %d channels.", counted(bursts, "burst"), active, len(d.Channels))
}
