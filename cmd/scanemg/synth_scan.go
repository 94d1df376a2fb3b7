package main

import (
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
is 0. NAME.clean.csv holds the unit alone.`,
		Example: `  scanemg synth scan --classes healthy --subjects 1 --out scans
  scanemg profile scans/healthy-001.csv --report profile.html`,
	}
	scan, flags := synth.DefaultScan(), cmd.Flags()
	finish := addCohortFlags(cmd, &scan.Cohort)
	flags.MarkHidden("patient-unsteadiness") // the background is steady
	addInsertionFlags(flags, &scan.Insertion)
	numberFlag(flags, &scan.Corridor, "corridor", "length of the corridor, `mm`")
	numberFlag(flags, &scan.Step, "step", "distance between positions, `mm`")
	numberFlag(flags, &scan.Window, "window", "time recorded after each discharge, `ms`")
	numberFlag(flags, &scan.Rate, "rate", "sampling rate, `Hz`")
	makeSynthKind(a, cmd, 2, &scan.Amplifier, func() (synth.Kind, error) {
		finish()
		return scan, nil
	})
	cmd.Flag("format").Usage = "`format` of the files: csv (the default), arrow or npy"
	return cmd
}
