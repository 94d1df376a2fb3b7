package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/floats"

	"github.com/scanemg/scanemg/acquire"
	"github.com/scanemg/scanemg/datasets/recordings"
	"github.com/scanemg/scanemg/electrode"
)

// channelFlags say which channel of a rig's recording is which.
type channelFlags struct {
	reading                   readingFlags
	trigger, needle, position string
	// unused is a channel that seems to hold the position, if the first recording has one and none was named.
	unused electrode.Channel
}

func (r *channelFlags) add(cmd *cobra.Command) {
	r.reading.addRecordingFlags(cmd)
	flags := cmd.Flags()
	flags.MarkHidden("channels")
	cmd.Flag("unit").Usage = "`unit` of the scanning needle (V, mV or uV), if the file lacks it"
	flags.StringVar(&r.trigger, "trigger", "",
		"`channel` of the trigger needle or its pulses: a name, or a number from 1")
	flags.StringVar(&r.needle, "needle", "", "`channel` of the scanning needle")
	flags.StringVar(&r.position, "position", "",
		"`channel` of the needle's position in mm, which rises toward the skin")
	cmd.MarkFlagRequired("needle")
}

func (r *channelFlags) check() error {
	if len(r.reading.channels) > 0 {
		return errors.New("--channels does not say which channel is which\ngive --trigger and --needle")
	}
	if r.needle == "" || r.needle == r.trigger || r.position == r.needle ||
		r.position != "" && r.position == r.trigger {
		return errors.New("--trigger, --needle and --position must each name another channel")
	}
	return r.reading.check()
}

// read returns a take for each recording, and all the files that were read.
func (r *channelFlags) read(
	ctx context.Context, a *app, paths []string,
) (takes []acquire.Take, inputs []string, err error) {
	// A shell puts 10 before 2, which would shuffle the positions.
	numbered := slices.SortedFunc(slices.Values(paths), compareNumbered)
	if sortedAsText(paths) && !slices.Equal(numbered, paths) {
		paths = numbered
		a.note(fmt.Sprintf("The files are taken in the order of their numbers, from %s to %s",
			paths[0], paths[len(paths)-1]))
	}
	for i, path := range paths {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		take, files, err := r.readTake(a, path)
		if err != nil {
			return nil, nil, err
		}
		if slices.Contains(inputs, files[0]) {
			continue // a WFDB record, named by both of its files
		}
		takes, inputs = append(takes, take), append(inputs, files...)
		a.progress("Reading", i+1, len(paths))
	}
	return takes, inputs, nil
}

func (r *channelFlags) readTake(a *app, path string) (take acquire.Take, paths []string, err error) {
	source, err := recordings.OpenWith(path, r.reading.options())
	if err != nil {
		return take, nil, err
	}
	take.Name = path
	var said []string
	for _, role := range []struct {
		name, unit string
		channel    *electrode.Channel
	}{{r.needle, r.reading.unit, &take.Needle}, {r.trigger, "", &take.Trigger}, {r.position, "", &take.Position}} {
		if role.name == "" {
			continue
		}
		options := r.reading.options()
		options.Channels, options.Unit = []string{role.name}, role.unit
		file, err := source.Select(options)
		if err != nil {
			return take, nil, err
		}
		if len(file.Channels) > 1 {
			return take, nil, fmt.Errorf("%s: %s stands for %d channels\nname one, or give its number",
				path, role.name, len(file.Channels))
		}
		if err := recordings.RequireRate(&file.Recording); err != nil {
			return take, nil, fmt.Errorf("%s: %w", path, err)
		}
		file.Warnings = slices.DeleteFunc(file.Warnings, func(warning string) bool {
			return slices.Contains(said, warning)
		})
		a.warnOf(file)
		*role.channel, paths, said = file.Channels[0], file.Paths, append(said, file.Warnings...)
	}
	if all, err := source.Select(recordings.Options{}); err == nil && r.position == "" && r.unused.Name == "" {
		for _, channel := range all.Channels {
			if channel.Unit == "mm" || strings.EqualFold(channel.Name, "position") {
				r.unused = channel
			}
		}
	}
	return take, paths, nil
}

// doubtCount warns if the positions were counted, and an unused position channel spans another length.
func (r *channelFlags) doubtCount(grid electrode.Grid) []string {
	if len(r.unused.Samples) == 0 {
		return nil
	}
	travel, length := floats.Max(r.unused.Samples)-floats.Min(r.unused.Samples), grid.Step*float64(grid.Positions-1)
	if !(math.Abs(travel-length) > max(1.5*grid.Step, 0.02*length)) {
		return nil
	}
	return []string{fmt.Sprintf("counting gives a corridor of %.4g mm, but the channel %s spans %.4g\n"+
		"to take the positions from it, give --position %[2]s", length, r.unused.Name, travel)}
}

var digits = regexp.MustCompile(`\d+`)

// compareNumbered orders names as text, but the whole numbers in them by their size.
func compareNumbered(a, b string) int {
	padded := func(name string) string {
		return digits.ReplaceAllStringFunc(name, func(n string) string { return fmt.Sprintf("%020s", n) })
	}
	return cmp.Compare(padded(a), padded(b))
}

// sortedAsText reports whether names are in the order of a shell's pattern, which in most languages skips punctuation.
func sortedAsText(names []string) bool {
	plain := strings.NewReplacer(".", "", "_", "", "-", "", " ", "")
	return slices.IsSorted(names) || slices.IsSortedFunc(names, func(a, b string) int {
		return cmp.Compare(strings.ToLower(plain.Replace(a)), strings.ToLower(plain.Replace(b)))
	})
}
