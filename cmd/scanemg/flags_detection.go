package main

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/detect"
	"github.com/scanemg/scanemg/dsp"
	"github.com/scanemg/scanemg/internal/settings"
)

// detectionFlags choose a detector and its settings.
type detectionFlags struct {
	cmd                    *cobra.Command
	given                  detect.Options
	band, mains, reference string
}

func addDetectionFlags(cmd *cobra.Command) *detectionFlags {
	f := &detectionFlags{cmd: cmd}
	usual := detect.Defaults(detect.HMM)
	flags := cmd.Flags()
	flags.StringVar((*string)(&f.given.Method), "method", string(usual.Method),
		"`name` of the detector: hmm, runs, rms, rand or bonato")
	flags.DurationVar(&f.given.MinBurst, "min-burst", 0,
		fmt.Sprintf("drop bursts shorter than this, such as 80ms (default %v for hmm)", usual.MinBurst))
	flags.DurationVar(&f.given.MinGap, "min-gap", 0,
		fmt.Sprintf("join bursts that are closer than this (default %v for hmm)", usual.MinGap))
	flags.StringVar(&f.band, "band", "auto",
		"pass band in Hz, as `LOW:HIGH` with 0 for an open edge, or off; auto is 20:500, or what the rate allows")
	flags.StringVar(&f.mains, "mains", "auto",
		"frequency of the hum to remove, in `Hz`, or off; auto looks for it in the spectrum")
	flags.Float64Var(&f.given.Percent, "percent", usual.Percent,
		"the threshold of rms, as a `percentage` of its reference")
	flags.StringVar(&f.reference, "reference", "mean", "`what` of the envelope rms refers to: mean or max")
	completeWith(cmd, "method", "hmm", "runs", "rms", "rand", "bonato")
	completeWith(cmd, "mains", "auto", "50", "60", "off")
	completeWith(cmd, "reference", "mean", "max")
	return f
}

func (f *detectionFlags) options() (detect.Options, error) {
	o, changed := detect.Defaults(f.given.Method), f.cmd.Flags().Changed
	if changed("min-burst") {
		o.MinBurst = f.given.MinBurst
	}
	if changed("min-gap") {
		o.MinGap = f.given.MinGap
	}
	o.Percent, o.OfMaximum = f.given.Percent, f.reference == "max"
	if o.Method != detect.RMS && (changed("percent") || changed("reference")) {
		return o, errors.New("--percent and --reference set the threshold of the method rms\n" +
			"add --method rms, or leave them out")
	}
	if f.band != "auto" {
		if f.band != "off" && (spanFlag{&o.Band.Low, &o.Band.High}).Set(f.band) != nil {
			return o, fmt.Errorf("--band is %q\ngive LOW:HIGH in Hz, such as 20:450, or auto or off", f.band)
		}
		o.KeepBand = o.Band == dsp.Band{}
	}
	if f.mains != "auto" {
		var err error
		o.Mains, err = strconv.ParseFloat(f.mains, 64)
		if err != nil && f.mains != "off" {
			return o, fmt.Errorf("--mains is %q\ngive 50, 60, auto or off", f.mains)
		}
		o.KeepHum = o.Mains == 0
	}
	return o, errors.Join(o.Validate(), settings.OneOf("reference", f.reference, "mean", "max"))
}
