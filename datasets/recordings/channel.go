package recordings

import (
	"fmt"
	"math"
	"slices"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/advice"
	"github.com/scanemg/scanemg/internal/textable"
)

// RequireRate reports a channel whose rate is unknown.
func RequireRate(recording *electrode.Recording) error {
	for _, channel := range recording.Channels {
		if channel.Rate == 0 {
			return advice.GiveRate.Errorf("the file does not give the sampling rate of channel %s", channel.Name)
		}
	}
	return nil
}

// RequireComplete reports the first missing sample of a channel.
func RequireComplete(channel electrode.Channel) error {
	first := slices.IndexFunc(channel.Samples, math.IsNaN)
	if first < 0 {
		return nil
	}
	missing, place := 0, fmt.Sprintf("sample %d", first+1)
	for _, value := range channel.Samples[first:] {
		if math.IsNaN(value) {
			missing++
		}
	}
	if channel.Rate > 0 {
		place += fmt.Sprintf(" (%.6g s)", float64(first)/channel.Rate)
	}
	return fmt.Errorf("channel %s is missing %d of its %d samples, first %s\n"+
		"use a stretch without gaps, or leave the channel out", channel.Name, missing, len(channel.Samples), place)
}

// ToMicrovolts scales a channel's samples to µV, in place.
// It reports false, and changes nothing, if the unit is unknown or not a voltage.
func ToMicrovolts(channel *electrode.Channel) (known bool) {
	scale := textable.Microvolts(channel.Unit)
	if scale == 0 {
		return false
	}
	channel.Unit = "µV"
	if scale != 1 {
		for i := range channel.Samples {
			channel.Samples[i] *= scale
		}
	}
	return true
}

// Excerpt returns a copy of a recording from start to end, in seconds. An end of 0 is the recording's.
func Excerpt(recording *electrode.Recording, start, end float64) (*electrode.Recording, error) {
	if start != 0 || end != 0 {
		if err := RequireRate(recording); err != nil {
			return nil, err
		}
	}
	part := &electrode.Recording{}
	for _, channel := range recording.Channels {
		first, last, err := stretch(channel, len(channel.Samples), start, end)
		if err != nil {
			return nil, err
		}
		channel.Samples = slices.Clone(channel.Samples[first:last])
		part.Channels = append(part.Channels, channel)
	}
	for _, annotation := range recording.Annotations {
		if start == 0 && end == 0 ||
			annotation.Onset+annotation.Duration >= start && (end == 0 || annotation.Onset < end) {
			annotation.Onset -= start
			part.Annotations = append(part.Annotations, annotation)
		}
	}
	return part, nil
}

// stretch returns which of a channel's samples lie from start to end, in seconds. An end of 0 is the channel's.
func stretch(channel electrode.Channel, samples int, start, end float64) (from, to int, err error) {
	length := float64(samples)
	first, last := math.Round(start*channel.Rate), length
	if end != 0 {
		last = math.Round(end * channel.Rate)
	}
	// An end that was rounded up may lie a sample too far.
	if !(first >= 0 && first < min(last, length) && last <= length+1) {
		return 0, 0, fmt.Errorf(
			"the stretch from %g to %.6g s is empty or lies outside channel %s, which lasts %.6g s\n"+
				"correct its start or its end", start, last/channel.Rate, channel.Name, length/channel.Rate)
	}
	return int(first), int(min(last, length)), nil
}
