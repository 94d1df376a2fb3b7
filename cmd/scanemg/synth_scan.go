package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/experiments/synth"
)

func init() { synthKinds = append(synthKinds, newSynthScanCommand) }

func newSynthScanCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "scan --out DIR",
		Short: "Scans of a full-size motor unit, among others that fire",
		Long: `Simulates a concentric needle that steps through a motor unit of average size, and
records one discharge at each position. The scan shows the unit's fractions, the
cannula effect and jitter. Other units fire in the background, unless --effort
is 0. NAME.clean.csv holds the unit alone.

With --raw it writes what the rig records, for 'scanemg assemble': the channels
trigger, needle and position. The trigger also sees a smaller second unit.`,
		Example: `  scanemg synth scan --classes healthy --subjects 1 --out scans
  scanemg profile scans/healthy-001.csv --report profile.html
  scanemg synth scan --raw --classes healthy --subjects 1 --out rig`,
	}
	rig, flags := synth.DefaultRawScan(), cmd.Flags()
	scan := &rig.Scan
	finish := addCohortFlags(cmd, &scan.Cohort)
	flags.MarkHidden("patient-unsteadiness") // the background is steady
	addInsertionFlags(flags, &scan.Insertion)
	numberFlag(flags, &scan.Corridor, "corridor", "length of the corridor, `mm`")
	numberFlag(flags, &scan.Step, "step", "distance between positions, `mm`")
	numberFlag(flags, &scan.Window, "window", "time recorded after each discharge, `ms`")
	numberFlag(flags, &scan.Rate, "rate", "sampling rate, `Hz`")
	raw := flags.Bool("raw", false, "write the rig's whole recording in place of the scan")
	flags.IntVar(&rig.PerPosition, "per-position", rig.PerPosition,
		"with --raw, the `number` of discharges at each position")
	numberFlag(flags, &rig.SecondUnit, "second-unit",
		"with --raw, the size of another unit on the trigger, as a `share` of the scanned one's")
	makeSynthKind(a, cmd, 2, &scan.Amplifier, func() (synth.Kind, error) {
		finish()
		switch {
		case *raw && flags.Changed("window"):
			return nil, errors.New("--raw records without a break, so it has no --window\nassemble cuts the sweeps")
		case *raw:
			return rig, nil
		case flags.Changed("per-position") || flags.Changed("second-unit"):
			return nil, errors.New("--per-position and --second-unit need --raw")
		}
		return *scan, nil
	})
	cmd.Flag("format").Usage = "`format` of the files: csv (the default), " +
		"arrow, parquet or npy; with --raw, wfdb (the default), edf or csv"
	return cmd
}
