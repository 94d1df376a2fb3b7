package main

import (
	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/experiments/synth"
)

func init() { synthKinds = append(synthKinds, newSynthBurstsCommand) }

func newSynthBurstsCommand(a *app) *cobra.Command {
	bursts := synth.DefaultBursts()
	cmd := &cobra.Command{
		Use:   "bursts --out DIR",
		Short: "Test signals for a detector, with their active intervals",
		Long: `Makes Gaussian noise that switches between rest and activity, starting at rest.
Each subject is one signal, and its truth file lists the active intervals. The
defaults are the signals of Guerrero and Macías.`,
		Example: `  scanemg synth bursts --duty 0.1 --taper 0 --hum 100 --out tests
  scanemg detect tests/bursts-001.hea`,
	}
	flags := cmd.Flags()
	flags.Float64Var(&bursts.Rate, "rate", bursts.Rate, "sampling rate, `Hz`")
	flags.Var(secondsFlag{&bursts.Duration}, "duration", "length of a signal")
	flags.Var(secondsFlag{&bursts.Phase}, "phase", "mean length of a burst or of a rest, whichever is shorter")
	flags.Float64Var(&bursts.Duty, "duty", bursts.Duty, "`share` of the time that is active")
	flags.Float64Var(&bursts.SNR, "snr", bursts.SNR, "activity over rest, `dB`")
	flags.Float64Var(&bursts.Taper, "taper", bursts.Taper,
		"`share` of a burst that its rise and fall take; 0 is square")
	return makeSynthKind(a, cmd, 10, &bursts.Amplifier, func() (synth.Kind, error) { return bursts, nil })
}
