package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/datasets/recordings"
	"github.com/scanemg/scanemg/datasets/scans"
	"github.com/scanemg/scanemg/internal/textable"
)

// readingFlags say what a recording or a scan does not say itself, and which part of it to take.
type readingFlags struct {
	cmd                *cobra.Command
	format, unit, rows string
	encoding           string
	rate, step         float64
	channels           []string
	trial              int
}

func (r *readingFlags) addCommonFlags(cmd *cobra.Command) {
	if r.cmd != nil {
		return
	}
	r.cmd = cmd
	flags := cmd.Flags()
	flags.StringVar(&r.format, "format", "",
		"the input's `format`, if its content does not tell: raw samples such as int16le:8, card, decimal-comma")
	flags.Float64Var(&r.rate, "rate", 0, "sampling rate in `Hz`, if the file lacks it")
	flags.StringVar(&r.unit, "unit", "", "`unit` of the values (V, mV or uV), if the file lacks it")
	flags.StringSliceVar(&r.channels, "channels", nil,
		"channels to read, as a `list` of names, numbers from 1, or MAT variables")
	completeWith(cmd, "unit", "V", "mV", "uV")
}

func completeWith(cmd *cobra.Command, flag string, choices ...string) {
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
}

// addRecordingFlags adds --format, --rate, --unit, --channels, --trial and --encoding.
func (r *readingFlags) addRecordingFlags(cmd *cobra.Command) {
	r.addCommonFlags(cmd)
	cmd.Flags().IntVar(&r.trial, "trial", 0,
		"read only this `trial`, from 1: a block of the file, or a row of a matrix")
	cmd.Flags().StringVar(&r.encoding, "encoding", "",
		"the `code page` of the names, if the text does not tell: windows-1251, gbk, shift_jis")
	completeWith(cmd, "encoding", textable.CodePageNames()...)
}

// addScanFlags adds --format, --rate, --unit, --channels, --step and --rows.
func (r *readingFlags) addScanFlags(cmd *cobra.Command) {
	r.addCommonFlags(cmd)
	cmd.Flags().Float64Var(&r.step, "step", 0, "distance between a scan's positions in `mm`, if the file lacks it")
	cmd.Flags().StringVar(&r.rows, "rows", "",
		"`what` a scan's rows are, samples or positions, if its shape does not tell")
	completeWith(cmd, "rows", "samples", "positions")
}

// checkZeros refuses a zero that was given, which would otherwise pass for a flag left out.
func (r *readingFlags) checkZeros() error {
	var faults []error
	for _, name := range []string{"rate", "step", "trial"} {
		if flag := r.cmd.Flags().Lookup(name); flag != nil && flag.Changed && flag.Value.String() == "0" {
			faults = append(faults, fmt.Errorf("--%s must be above 0", name))
		}
	}
	return errors.Join(faults...)
}

func (r *readingFlags) options() recordings.Options {
	return recordings.Options{
		Format: r.format, Encoding: r.encoding, Unit: r.unit, Rate: r.rate, Channels: r.channels, Trial: r.trial,
	}
}

func (r *readingFlags) scanOptions() scans.Options {
	return scans.Options{Format: r.format, Unit: r.unit, Channels: r.channels, Rate: r.rate, Step: r.step, Rows: r.rows}
}

// check reports, as a wrong call, flags that make no sense for any recording.
func (r *readingFlags) check() error {
	return usage(errors.Join(r.checkZeros(), r.options().Validate()))
}

// readRecording reads a recording, and shows any warnings about it.
func (r *readingFlags) readRecording(a *app, path string) (*recordings.File, error) {
	if err := r.check(); err != nil {
		return nil, err
	}
	file, err := recordings.Read(path, r.options())
	if err != nil {
		return nil, err
	}
	a.warnOf(file)
	return file, nil
}

// remedies word how the flags settle the warnings about a recording.
var remedies = map[string]string{
	recordings.SettingRate:     "--rate HZ settles it",
	recordings.SettingUnit:     "--unit V|mV|uV settles it",
	recordings.SettingTrial:    "--trial N reads one",
	recordings.SettingChannels: "--channels LIST says which to read",
	recordings.SettingEncoding: "--encoding NAME settles it",
}

// warnOf shows the warnings about a recording, each with the flag that settles it.
func (a *app) warnOf(file *recordings.File) {
	for _, warning := range file.Warnings {
		a.warn(strings.TrimSpace(warning + "\n" + remedies[file.SettledBy[warning]]))
	}
}

// formatTitles lists the formats, or else the layouts, that recordings may be in, as lines for the help.
func formatTitles(layouts bool) string {
	const width = 84
	lines := []string{" "}
	for _, format := range recordings.Formats() {
		if format.IsLayout != layouts {
			continue
		}
		if len(lines[len(lines)-1])+len(format.Title) > width {
			lines = append(lines, " ")
		}
		lines[len(lines)-1] += " " + format.Title + ","
	}
	return strings.TrimSuffix(strings.Join(lines, "\n"), ",")
}

// checkScan is check for scans.
func (r *readingFlags) checkScan() error {
	return usage(errors.Join(r.checkZeros(), r.scanOptions().Validate()))
}
