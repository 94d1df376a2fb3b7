package classify

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/scanemg/scanemg/datasets/recordings"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/parallel"
)

// An outline is what the survey keeps of a recording.
type outline struct {
	fault    error // if it could not be read
	warnings []string
	channels []channelOutline
}

type channelOutline struct {
	name      string
	rate      float64
	bandwidth float64
	samples   int
	knownUnit bool
	flat      run // the longest
	holes     holes
	fault     error
}

// A run is a stretch of equal samples.
type run struct{ start, length int }

func longestRun(x []float64) (longest run) {
	start := 0
	for i := range x {
		if x[i] != x[start] {
			start = i
		}
		if i-start >= longest.length {
			longest = run{start, i - start + 1}
		}
	}
	return longest
}

func outlineOf(c electrode.Channel) channelOutline {
	o := channelOutline{name: c.Name, rate: c.Rate, samples: len(c.Samples), flat: longestRun(c.Samples),
		holes: holesOf(c)}
	o.knownUnit = recordings.ToMicrovolts(&electrode.Channel{Unit: c.Unit})
	first := slices.IndexFunc(c.Samples, func(x float64) bool { return !math.IsNaN(x) })
	differs := func(x float64) bool { return x != c.Samples[first] && !math.IsNaN(x) }
	switch {
	case len(c.Samples) == 0:
	case first < 0:
		o.fault = fmt.Errorf("channel %s is missing all of its samples\nchoose the other channels", c.Name)
	case len(c.Samples) > 1 && !slices.ContainsFunc(c.Samples, differs):
		o.fault = fmt.Errorf("channel %s is dead: every sample is %g\n"+
			"check its electrode, or choose the other channels", c.Name, c.Samples[first])
	default:
		c.Samples = longestPiece(c, o.holes)
		o.bandwidth = bandwidthOf(c)
	}
	return o
}

func (o outline) names() (names []string) {
	for _, c := range o.channels {
		names = append(names, c.name)
	}
	return names
}

// outlines reads every recording once, so that all faults are known before the long work.
func (d *Data) outlines(ctx context.Context, o Options) ([]outline, error) {
	outlines := make([]outline, len(d.entries))
	read := func(i int) (found outline, _ error) {
		file, err := d.entries[i].load()
		if err == nil {
			err = recordings.RequireRate(&file.Recording)
		}
		if err != nil {
			return outline{fault: err}, nil
		}
		found.warnings = file.Warnings
		for _, channel := range file.Channels {
			found.channels = append(found.channels, outlineOf(channel))
		}
		return found, nil
	}
	return outlines, parallel.Ordered(ctx, len(outlines), o.Workers,
		func() func(int) (outline, error) { return read },
		func(i int, found outline) error {
			outlines[i] = found
			o.progress("checking", i+1, len(outlines))
			return nil
		})
}
