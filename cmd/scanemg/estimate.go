package main

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/experiments"
	"github.com/scanemg/scanemg/internal/report"
)

func init() { commands = append(commands, newEstimateCommand) }

// maxPictured is how many scans a report draws. Those after them show only their estimates.
const maxPictured = 20

func newEstimateCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "estimate SCAN...",
		GroupID: groupScans,
		Short:   "Recover a motor unit's parameters from its scan, with 90% intervals",
		Long: `Estimate gives each parameter with an interval that holds the truth nine times in
ten. A scan unlike those of training is flagged as out of range, with the likely cause.

With no --model it reads the geometry from the scan, measures its noise, and trains
an estimator for those. That takes some tens of seconds, once: the estimator is
kept in the user's cache folder, or in $SCANEMG_CACHE. Flags such as --band,
--cannula, --range and --time-origin say what the scan cannot.

The estimator has been tested on simulated scans only.`,
		Example: `  scanemg estimate scan.csv --model results/estimator.model
  scanemg estimate rig/*.csv --band 5:5000 --time-origin trigger --range n0=1:60
  scanemg estimate scan.npy --rate 10000 --step 0.05 --unit mV --invert --report scan.html`,
		Args: cobra.MinimumNArgs(1),
	}
	var reading readingFlags
	reading.addScanFlags(cmd)
	invert := cmd.Flags().Bool("invert", false, "reverse the scan's sign, for a file that holds negative up")
	choice, reports := addEstimatorFlags(a, cmd), addReportFlags(cmd)
	read := func(path string) (*electrode.Scan, error) {
		scan, err := reading.readScan(path)
		if err == nil && *invert {
			scan.Scale(-1)
		}
		return scan, err
	}

	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		if err := cmp.Or(reports.check(append([]string{choice.path}, paths...)...), choice.prepare()); err != nil {
			return err
		}
		if choice.path == "" { // a file that cannot be read is better found before any training
			for _, path := range paths[1:] {
				if _, err := read(path); err != nil {
					return err
				}
			}
		}
		results := make([]experiments.Estimated, len(paths))
		for i, path := range paths {
			scan, err := read(path)
			if err != nil {
				return err
			}
			r := &results[i]
			if r.Estimator, err = choice.estimatorFor(cmd.Context(), scan); err != nil {
				return err
			}
			if r.Result, err = r.Estimator.Estimate(scan, choice.known); err != nil {
				return fmt.Errorf("%s: %w", path, err)
			}
			if r.File = path; i < maxPictured {
				r.Scan = scan
			}
			for _, warning := range r.Warnings {
				a.warn(path + ": " + warning)
			}
			if err := cmd.Context().Err(); err != nil {
				return err
			}
		}
		if reports.Wanted() {
			if err := reports.Write(experiments.EstimatesPage(results)); err != nil {
				return err
			}
		}
		return show(a, results, func(w io.Writer) { printEstimates(w, results) })
	}
	return cmd
}

func printEstimates(w io.Writer, results []experiments.Estimated) {
	for i, r := range results {
		if i > 0 {
			fmt.Fprintln(w)
		}
		title := printable(r.File)
		if r.OutOfRange {
			title += fmt.Sprintf(": OUT OF RANGE (%s), so these figures do not hold", strings.ReplaceAll(string(r.Cause), "_", " "))
		}
		fmt.Fprintf(w, "%s\ntarget\testimate\t90%% interval\ttrained on\n", title)
		for _, q := range r.Estimator.Targets() {
			value, low, high := q.Format(r.Estimates[q.Name])
			_, least, most := q.Format(estimator.Estimate{Low: q.Range.Low, High: q.Range.High})
			fmt.Fprintf(w, "%s\t%s\t%s to %s\t%s to %s\n", report.Label(q.Name, q.Unit), value, low, high, least, most)
		}
		for _, name := range r.NotIdentifiable {
			fmt.Fprintf(w, "%s\tnot identifiable\n", name)
		}
	}
}
