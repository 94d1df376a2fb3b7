package modes

import (
	"context"
	"fmt"
	"strconv"

	"github.com/scanemg/scanemg/datasets/recordings"
	"github.com/scanemg/scanemg/dsp/emd"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/advice"
)

// maxValues bounds the samples of all the parts: 4 GB.
const maxValues = 1 << 29

// A Result holds, for each channel in turn, its modes from the fastest to the slowest and then its residue.
type Result struct {
	// Parts are named mode1, mode2 and so on, and residue. With several channels, each channel's name goes in front.
	Parts     electrode.Recording
	Summaries []Summary // one for each part
	Trials    int       // the size of the ensemble; 1 for plain EMD
	Warnings  []string
}

// A Summary describes a mode or a residue.
type Summary struct {
	Name      string  `json:"name"`
	Deviation float64 `json:"deviation"`           // in the channel's unit
	Frequency float64 `json:"frequency,omitempty"` // half the rate of mean crossings, Hz; 0 if the rate is unknown
}

// Split decomposes each channel by itself. A channel's parts add up to it. No sample may be missing.
func Split(ctx context.Context, channels []electrode.Channel, options emd.Options) (*Result, error) {
	values := 0
	for _, channel := range channels {
		if err := recordings.RequireComplete(channel); err != nil {
			return nil, err
		}
		values += len(channel.Samples) * options.ModesOf(len(channel.Samples))
	}
	if values > maxValues {
		return nil, advice.SplitLess.Errorf("the modes would hold %d values, and the limit is %d", values, maxValues)
	}
	r := &Result{}
	for _, channel := range channels {
		split, err := emd.Decompose(ctx, channel.Samples, options)
		if err != nil {
			return nil, fmt.Errorf("channel %s: %w", channel.Name, err)
		}
		prefix := ""
		if len(channels) > 1 {
			prefix = channel.Name + "_"
		}
		first := len(r.Summaries)
		for i, mode := range split.Modes {
			r.add(prefix+"mode"+strconv.Itoa(i+1), channel, mode)
		}
		r.add(prefix+"residue", channel, split.Residue)
		r.Trials = split.Trials
		if r.Summaries[first].Deviation == 0 {
			r.Warnings = append(r.Warnings,
				fmt.Sprintf("channel %s is flat or does not oscillate, so all of it is in the residue", channel.Name))
		}
	}
	return r, nil
}

func (r *Result) add(name string, of electrode.Channel, samples []float64) {
	part := electrode.Channel{Name: name, Unit: of.Unit, Rate: of.Rate, Samples: samples}
	deviation, cycles := emd.Describe(samples)
	r.Parts.Channels = append(r.Parts.Channels, part)
	r.Summaries = append(r.Summaries, Summary{name, deviation, cycles * of.Rate})
}
