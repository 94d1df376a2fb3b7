package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/dsp"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/experiments/synth"
	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/internal/suggest"
)

func init() { commands = append(commands, newSynthCommand) }

// synthKinds holds the constructor of each kind's command. Each kind's file adds its own.
var synthKinds []func(*app) *cobra.Command

func newSynthCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "synth",
		GroupID: groupRecordings,
		Short:   "Make labelled recordings whose truth is known",
		Long: `Synth simulates subjects, and fills the folder given by --out with their
recordings, the truth of each, a report, and a manifest that train and evaluate
take as they take real data.

'scanemg synth KIND --help' shows the settings of one kind.`,
		Example: `  scanemg synth needle --subjects 20 --out muscles
  scanemg evaluate muscles/manifest.csv --recipe needle`,
		Args: cobra.ArbitraryArgs,
		// A misspelt kind is to be named as the fault, rather than the flags that follow it.
		FParseErrWhitelist: cobra.FParseErrWhitelist{UnknownFlags: true},
	}
	var names []string
	for _, newKind := range synthKinds {
		kind := newKind(a)
		cmd.AddCommand(kind)
		names = append(names, kind.Name())
	}
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		if len(args) == 0 {
			return usage(errors.New("no kind is named\n'scanemg synth --help' lists them"))
		}
		return usage(suggest.Unknown("kind", args[0], names))
	}
	return cmd
}

// makeSynthKind completes a kind's command, with the flags that all kinds share.
// The amplifier's flags start from its values and write to it. settings is
// called once the flags are read, and its error counts as a wrong call.
func makeSynthKind(
	a *app, cmd *cobra.Command, subjects int, amplifier *synth.Amplifier, settings func() (synth.Kind, error),
) *cobra.Command {
	cmd.Args = cobra.NoArgs
	folder := addFolderFlags(cmd, "")
	cmd.Flag("out").Usage = "`folder` for the data, its truth, the manifest and the report"
	cmd.MarkFlagRequired("out")

	var options synth.Options
	flags := cmd.Flags()
	flags.IntVar(&options.Subjects, "subjects", subjects, "number of subjects for each class")
	flags.StringVar(&options.Format, "format", "", "`format` of the files: wfdb (the default), edf or csv")
	flags.Float64Var(&amplifier.Noise, "noise", amplifier.Noise, "RMS of the amplifier's noise, `µV`")
	flags.Float64Var(&amplifier.Hum, "hum", amplifier.Hum, "amplitude of mains hum, `µV`")
	flags.Float64Var(&amplifier.Mains, "mains", 50, "frequency of the hum, `Hz`")
	flags.Float64Var(&amplifier.Wander, "wander", amplifier.Wander, "RMS of baseline wander, `µV`")
	flags.Var(spanFlag{&amplifier.Band.Low, &amplifier.Band.High},
		"band", "the amplifier's pass band in Hz; 0 leaves an edge open")
	flags.Float64Var(&amplifier.Resolution, "resolution",
		amplifier.Resolution, "step of the converter, `µV`; 0 for none")
	flags.Float64Var(&amplifier.Spread, "spread", amplifier.Spread,
		"deviation between subjects of the log of gain and of noise")

	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		rate, err := flags.GetFloat64("rate")
		if err == nil && !flags.Changed("band") && rate > 0 && amplifier.Band.High >= rate/2 {
			amplifier.Band = electrode.Band(dsp.Band(amplifier.Band).Fit(rate))
			a.note(fmt.Sprintf("The amplifier's band is %v, to fit the rate", dsp.Band(amplifier.Band)))
		}
		kind, err := settings()
		if err != nil {
			return usage(err)
		}
		options.Seed, options.Workers, options.Progress = a.seed, a.workers, a.progress
		if err := options.Check(kind); err != nil {
			return usage(err)
		}
		files, err := folder.check()
		if err != nil {
			return err
		}
		summary, err := synth.Write(cmd.Context(), kind, options, files)
		if err != nil {
			return err
		}
		defer a.note(fmt.Sprintf("The manifest is %s, and the report is %s", summary.Manifest, summary.Report))
		return show(a, summary, func(w io.Writer) {
			fmt.Fprintln(w, "label\tfiles\tmedian RMS (µV)")
			for _, class := range summary.Classes {
				fmt.Fprintf(w, "%s\t%d\t%s\n", class.Label, class.Items, report.Number(class.RMS))
			}
		})
	}
	return cmd
}
