package content

import (
	"fmt"
	"math"
	"slices"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/textable"
)

// Join returns the recording whose parts, each a "block" or a "trial" as noun says, follow one another.
// An annotation marks each. Parts whose channels are not those of the first can only be chosen one at a time.
func Join(parts []*Content, noun string) (*Content, error) {
	if len(parts) == 1 {
		return parts[0], nil
	}
	first := parts[0]
	c := &Content{Parts: parts, Start: first.Start}
	var joined []*Content
	var values int64
	for i, part := range parts {
		if slices.EqualFunc(first.Channels, part.Channels, canFollow) {
			joined, part.number = append(joined, part), i+1
		}
		values += int64(len(part.Channels)) * int64(Longest(part.Channels))
	}
	if err := CheckSize(0, values); err != nil {
		return nil, err
	}
	c.Channels = joinChannels(joined, func(part *Content) []electrode.Channel { return part.Channels })
	onset := 0.0
	for _, part := range joined {
		length := duration(part.Channels)
		if length > 0 {
			c.Annotations = append(c.Annotations,
				electrode.Annotation{Onset: onset, Duration: length, Text: fmt.Sprint(noun, " ", part.number)})
		}
		for _, annotation := range part.Annotations {
			annotation.Onset += onset
			c.Annotations = append(c.Annotations, annotation)
		}
		for _, doubt := range part.Doubts {
			c.Doubt(doubt.Setting, doubt.Text)
		}
		onset += length
	}
	sameSpare := func(part *Content) bool { return slices.EqualFunc(first.Spare, part.Spare, canFollow) }
	if !slices.ContainsFunc(joined, func(part *Content) bool { return !sameSpare(part) }) {
		c.Spare = joinChannels(joined, func(part *Content) []electrode.Channel { return part.Spare })
	}
	if left := len(parts) - len(joined); left > 0 {
		c.Doubt(SettingTrial, fmt.Sprintf("%d of the %d %ss differ from the first in their channels, rates or "+
			"units, and are left out", left, len(parts), noun))
	}
	if len(joined) > 1 {
		c.Doubt(SettingTrial,
			fmt.Sprintf("%d %ss are joined end to end, without the time between them", len(joined), noun))
	}
	return c, nil
}

func canFollow(a, b electrode.Channel) bool {
	areVoltages := textable.Microvolts(a.Unit) != 0 && textable.Microvolts(b.Unit) != 0
	return a.Name == b.Name && SameRate(a.Rate, b.Rate) && (a.Unit == b.Unit || areVoltages)
}

// duration returns that of the longest channel in seconds, or 0 if the rates are unknown.
func duration(channels []electrode.Channel) (seconds float64) {
	for _, channel := range channels {
		if channel.Rate > 0 {
			seconds = max(seconds, float64(len(channel.Samples))/channel.Rate)
		}
	}
	return seconds
}

// joinChannels puts each channel's parts end to end, in the unit of the first. The parts then share that memory.
func joinChannels(parts []*Content, of func(*Content) []electrode.Channel) []electrode.Channel {
	channels := slices.Clone(of(parts[0]))
	lengths := make([]float64, len(parts))
	for j, part := range parts {
		lengths[j] = duration(part.Channels)
	}
	for i := range channels {
		total := 0
		for _, part := range parts {
			total += len(of(part)[i].Samples)
		}
		c := &channels[i]
		c.Samples = make([]float64, 0, total)
		onset := 0.0
		for j, part := range parts {
			// A channel that ended early must not run ahead of the others.
			for due := min(int(onset*c.Rate)-1, 2*total+Longest(part.Channels)); len(c.Samples) < due; {
				c.Samples = append(c.Samples, math.NaN())
			}
			own, start := &of(part)[i], len(c.Samples)
			c.Samples = append(c.Samples, own.Samples...)
			own.Samples = c.Samples[start:len(c.Samples):len(c.Samples)]
			if own.Unit != c.Unit {
				Scale(own.Samples, textable.Microvolts(own.Unit)/textable.Microvolts(c.Unit), 0)
				own.Unit = c.Unit
			}
			onset += lengths[j]
		}
	}
	return channels
}

// Scale multiplies samples by a gain and then adds an offset, in place. What overflows is missing.
func Scale(samples []float64, gain, offset float64) {
	for i, value := range samples {
		samples[i] = Finite(value*gain + offset)
	}
}
