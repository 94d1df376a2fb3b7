package recordings

import (
	"fmt"
	"os"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/datasets/internal/formats"
	"github.com/scanemg/scanemg/electrode"
)

// A Deferred is a recording whose channels are taken one at a time, so that a long one need not fit in memory.
// The samples of EDF and BDF stay in the file until then. Other formats, and gzipped files, are read whole.
type Deferred struct {
	// File describes the whole recording. Its channels may lack their samples: use Load.
	File
	file    *os.File // nil if all has been read
	samples []content.Stored
	kept    [][2]int // of each channel's samples, from and up to
}

// ReadDeferred is like Read. The caller must close the result.
func ReadDeferred(path string, options Options) (*Deferred, error) {
	d, stored := openDeferred(path, options)
	if d == nil {
		file, err := Read(path, options)
		if err != nil {
			return nil, err
		}
		d = &Deferred{File: *file}
	}
	for _, channel := range d.Channels {
		samples := stored[channel.Name]
		if channel.Samples != nil {
			samples.Length = len(channel.Samples)
			samples.Load = func(dst []float64) ([]float64, error) { return append(dst[:0], channel.Samples...), nil }
		}
		d.samples, d.kept = append(d.samples, samples), append(d.kept, [2]int{0, samples.Length})
	}
	return d, nil
}

// openDeferred returns nil if the file must be read whole, as for the difference of two channels.
func openDeferred(path string, options Options) (*Deferred, map[string]content.Stored) {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return nil, nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, nil
	}
	if c, stored, ok := formats.Defer(file, info.Size(), path, options.Format, options.Encoding); ok {
		source := Source{path: path, paths: []string{path}, content: c, stored: stored}
		if selected, err := source.Select(options); err == nil {
			return &Deferred{File: *selected, file: file}, stored
		}
	}
	file.Close()
	return nil, nil
}

// Crop makes Load and Length keep to the stretch that Excerpt would take from the whole recording.
func (d *Deferred) Crop(start, end float64) error {
	if start != 0 || end != 0 {
		if err := RequireRate(&d.Recording); err != nil {
			return err
		}
	}
	for i, channel := range d.Channels {
		first, last, err := stretch(channel, d.samples[i].Length, start, end)
		if err != nil {
			return err
		}
		d.kept[i] = [2]int{first, last}
	}
	return nil
}

// Length returns the number of samples that Load gives for a channel, counted from 0.
func (d *Deferred) Length(channel int) int { return d.kept[channel][1] - d.kept[channel][0] }

// Load returns a channel, counted from 0, with its samples in dst, which may be nil. It is safe for concurrent use.
func (d *Deferred) Load(dst []float64, channel int) (electrode.Channel, error) {
	loaded := d.Channels[channel]
	samples, err := d.samples[channel].Load(dst)
	if err != nil {
		return electrode.Channel{}, fmt.Errorf("channel %s: %w", loaded.Name, err)
	}
	loaded.Samples = append(samples[:0], samples[d.kept[channel][0]:d.kept[channel][1]]...)
	return loaded, nil
}

// Close lets the file go.
func (d *Deferred) Close() error {
	if d.file == nil {
		return nil
	}
	return d.file.Close()
}
