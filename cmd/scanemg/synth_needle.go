package main

import (
	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/experiments/synth"
)

func init() { synthKinds = append(synthKinds, newSynthNeedleCommand) }

func newSynthNeedleCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "needle --out DIR",
		Short: "Needle EMG of healthy, myopathic and neuropathic muscle",
		Long: `Simulates a concentric needle in a contracting muscle, near active fibres, with one
recording for each subject. The truth holds each motor unit's anatomy, potential
and discharges. A slight effort, such as --effort 2.5, gives single potentials.`,
		Example: `  scanemg synth needle --subjects 20 --out muscles
  scanemg synth needle --classes neuropathy --severity 0.8 --effort 3 --hum 50 --out severe`,
	}
	needle := synth.DefaultNeedle()
	finish := addCohortFlags(cmd, &needle.Cohort)
	addContractionFlags(cmd, &needle.Contraction)
	addInsertionFlags(cmd.Flags(), &needle.Insertion)
	numberFlag(cmd.Flags(), &needle.Rate, "rate", "sampling rate, `Hz`")
	return makeSynthKind(a, cmd, 10, &needle.Amplifier, func() (synth.Kind, error) {
		finish()
		return needle, nil
	})
}
