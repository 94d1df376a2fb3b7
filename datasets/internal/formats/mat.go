package formats

import (
	"bytes"
	"errors"
	"slices"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/datasets/internal/mat"
	"github.com/scanemg/scanemg/electrode"
)

func isMAT(head []byte) bool {
	return mat.Is(head) || bytes.HasPrefix(head, []byte("MATLAB 5.")) || bytes.HasPrefix(head, []byte("MATLAB 7.3 MAT"))
}

// readMAT keeps the variables beside the channels of a layout, so that they can still be named.
func readMAT(f *File, in source) error {
	file, err := mat.Read(in.data)
	if err != nil {
		return err
	}
	entry := in.named
	for _, known := range table {
		if entry == nil && known.mat != nil && known.mat.is(file) {
			entry = known
		}
	}
	f.other = &file.Content
	if entry == nil {
		return nil
	}
	if !entry.mat.is(file) {
		return entry.blame(errLacksVariables)
	}
	c, err := entry.mat.read(file)
	if err == nil {
		err = content.CheckSize(len(c.Channels), 0)
	}
	if err != nil {
		return entry.blame(err)
	}
	c.Layout, c.Arrays, c.Unreadable = entry.Name, file.Arrays, file.Unreadable
	f.other = c
	return nil
}

var errLacksVariables = errors.New(
	"the file lacks the variables of that layout, or they do not fit each other\nexport it again")

// has reports whether a file has each of some variables of numbers.
func has(f *mat.File, names ...string) bool {
	return !slices.ContainsFunc(names, func(name string) bool { return f.Values(name) == nil })
}

// columnsOf returns a matrix's columns as channels without names.
func columnsOf(a content.Array, rate float64) ([]electrode.Channel, error) {
	if err := content.CheckSize(a.Columns, 0); err != nil {
		return nil, err
	}
	channels := make([]electrode.Channel, a.Columns)
	for i, samples := range a.Transposed().AllRows() {
		channels[i] = electrode.Channel{Rate: rate, Samples: samples}
	}
	return channels, nil
}

// validRate returns a rate, or 0 if it makes no sense.
func validRate(rate float64) float64 {
	if !content.ValidRate(rate) {
		return 0
	}
	return rate
}

// place returns an index from 1 as one from 0, or −1 if it is none.
func place(index float64) int {
	if !(index >= 1 && index <= content.MaxValues) {
		return -1
	}
	return int(index) - 1
}

// scaled is content.Scale on a copy, which leaves the variable as it is in the file.
func scaled(counts []float64, gain, offset float64) []float64 {
	samples := slices.Clone(counts)
	content.Scale(samples, gain, offset)
	return samples
}
