package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/datasets/scans"
	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/experiments"
	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/model"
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

With no --model it trains an estimator for the scan's own grid, under realistic
conditions: an unknown gain, tissue, jitter and amplifier. On a corridor of 8 mm
or more it expects a full-size unit, removes the other units' potentials, and takes
time zero for a trigger. It says what it assumed. Training takes a minute or two,
once: the estimator is kept in the user's cache folder, or in $SCANEMG_CACHE.

Each condition that you know, such as --band, --cannula or --gain, narrows the
intervals. --conditions ideal assumes the simulator's own world.

With --model, a SCAN may also be a table with the model's features, a row for each unit.

The estimator has been tested on simulated scans only.`,
		Example: `  scanemg estimate scan.csv
  scanemg estimate scan.csv --model results/estimator.model
  scanemg estimate rig/*.csv --band 5:5000 --time-origin trigger --range n0=1:60
  scanemg estimate scans/*.csv --model results/estimator.model --out estimates.csv
  scanemg estimate scan.npy --rate 10000 --step 0.05 --unit mV --invert --report scan.html`,
		Args: cobra.MinimumNArgs(1),
	}
	var reading readingFlags
	reading.addScanFlags(cmd)
	invert := cmd.Flags().Bool("invert", false, "reverse the scan's sign, for a file that holds negative up")
	choice, reports := addEstimatorFlags(a, cmd), addReportFlags(cmd)
	out := addEstimatesOutput(a, cmd, reports)
	read := func(a *app, path string) (*scans.File, error) {
		file, err := reading.readScanFile(a, path)
		if err == nil && *invert {
			file.Scale(-1)
		}
		return file, err
	}

	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		if err := out.check(append([]string{choice.path}, paths...)); err != nil {
			return err
		}
		if e := modelForRows(choice.path, paths[0]); e != nil {
			return estimateRows(cmd, e, paths, out)
		}
		if err := choice.prepare(); err != nil {
			return err
		}
		if choice.path == "" { // a file that cannot be read is better found before any training
			for _, path := range paths[1:] {
				if _, err := read(&app{stderr: io.Discard}, path); err != nil {
					return err
				}
			}
		}
		results := make([]experiments.Estimated, len(paths))
		for i, path := range paths {
			file, err := read(a, path)
			if err != nil {
				return err
			}
			results[i], err = choice.estimate(cmd.Context(), path, file)
			if err != nil {
				return err
			}
			if i >= maxPictured || !reports.Wanted() {
				results[i].Scan = nil
			}
			if err := cmd.Context().Err(); err != nil {
				return err
			}
		}
		return out.write(results)
	}
	return cmd
}

func printEstimates(w io.Writer, results []experiments.Estimated) {
	for i, r := range results {
		if i > 0 {
			fmt.Fprintln(w)
		}
		title := printable(r.Name())
		if r.OutOfRange {
			title += fmt.Sprintf(": OUT OF RANGE (%s), so these figures do not hold",
				strings.ReplaceAll(string(r.Cause), "_", " "))
		}
		fmt.Fprintf(w, "%s\ntarget\testimate\t90%% interval\ttrained on\n", title)
		for _, q := range r.Estimator.Targets() {
			value, low, high := q.Format(r.Estimates[q.Name])
			if q.Name == model.Y0.String() {
				q.Range.Low, q.Range.High = q.Range.Low+r.Shift, q.Range.High+r.Shift
			}
			_, least, most := q.Format(estimator.Estimate{Low: q.Range.Low, High: q.Range.High})
			fmt.Fprintf(w, "%s\t%s\t%s to %s\t%s to %s\n", report.Label(q.Name, q.Unit), value, low, high, least, most)
		}
		for _, name := range r.NotIdentifiable {
			fmt.Fprintf(w, "%s\tnot identifiable\n", name)
		}
	}
}
