package wfdb

import (
	"fmt"
	"io"
	"math"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/textable"
)

// A packing stores a group of samples in a number of bytes.
type packing struct {
	samples, bytes int
	// bits is the width of a sample. Its most negative value marks a missing one.
	bits int
	// at returns the bits of sample i of the group at the start of b.
	at func(b []byte, i int) uint32
}

// differences is the format that stores each sample as a step from the last.
const differences = 8

func word(b []byte) uint32 { return uint32(b[0]) | uint32(b[1])<<8 }

var packings = map[int]packing{
	differences: {1, 1, 8, func(b []byte, _ int) uint32 { return uint32(b[0]) }},
	80:          {1, 1, 8, func(b []byte, _ int) uint32 { return uint32(b[0]) ^ 0x80 }},
	16:          {1, 2, 16, func(b []byte, _ int) uint32 { return word(b) }},
	61:          {1, 2, 16, func(b []byte, _ int) uint32 { return uint32(b[0])<<8 | uint32(b[1]) }},
	160:         {1, 2, 16, func(b []byte, _ int) uint32 { return word(b) ^ 0x8000 }},
	24:          {1, 3, 24, func(b []byte, _ int) uint32 { return word(b) | uint32(b[2])<<16 }},
	32:          {1, 4, 32, func(b []byte, _ int) uint32 { return word(b) | word(b[2:])<<16 }},
	212: {2, 3, 12, func(b []byte, i int) uint32 {
		if i == 0 {
			return word(b)
		}
		return uint32(b[1]>>4)<<8 | uint32(b[2])
	}},
	310: {3, 4, 10, func(b []byte, i int) uint32 {
		if i < 2 {
			return word(b[2*i:]) >> 1
		}
		return word(b)>>11 | word(b[2:])>>11<<5
	}},
	311: {3, 4, 10, func(b []byte, i int) uint32 { return word(b[i:]) >> (2 * i) }},
}

// count returns how many samples n bytes hold. The last group may be cut short.
func (p packing) count(format, n int) int {
	partial := 0
	if rest := n % p.bytes; p.samples > 1 && rest >= 2 {
		partial = 1
		if format == 311 {
			partial = rest - 1
		}
	}
	return n/p.bytes*p.samples + partial
}

func (p packing) sample(data []byte, i int) int32 {
	return int32(p.at(data[i/p.samples*p.bytes:], i%p.samples)<<(32-p.bits)) >> (32 - p.bits)
}

// An Opener returns a signal file that the header names, and its size in bytes.
type Opener func(name string) (io.ReadCloser, int64, error)

// Read decodes a record.
func Read(headerText []byte, page textable.CodePage, open Opener) (*content.Content, error) {
	h, err := parseHeader(headerText, page)
	if err != nil {
		return nil, err
	}
	c, seen := &content.Content{Format: "wfdb"}, map[string]bool{}
	c.DoubtCodePage(h.codePage)
	for rest := h.signals; len(rest) > 0; {
		// Neighbouring signals with one file are interleaved in it.
		first, n := rest[0], 0
		for ; n < len(rest) && rest[n].file == first.file; n++ {
			if rest[n].format != first.format || seen[first.file] {
				return nil, fmt.Errorf("the signals of %s differ in format, or are not listed together", first.file)
			}
		}
		seen[first.file] = true
		if err := h.readFile(c, rest[:n], open); err != nil {
			return nil, err
		}
		rest = rest[n:]
	}
	return c, nil
}

// readFile adds the signals that share one file to c.
func (h header) readFile(c *content.Content, signals []signal, open Opener) error {
	first, frameSamples := signals[0], 0
	for _, s := range signals {
		frameSamples += s.perFrame
	}
	file, size, err := open(first.file)
	if err != nil {
		return fmt.Errorf("cannot read its signal file: %w", err)
	}
	defer file.Close()
	skipped, _ := io.CopyN(io.Discard, file, int64(first.offset)) // a file that ends there holds no frame
	frames := packings[first.format].count(first.format, int(size-skipped)) / frameSamples
	if h.frames > frames {
		return fmt.Errorf("the header claims %d samples, and %s holds %d\nit is truncated: copy it again",
			h.frames, first.file, frames)
	} else if h.frames > 0 {
		frames = h.frames
	}
	values := int64(frames) * int64(frameSamples)
	for _, channel := range c.Channels {
		values += int64(len(channel.Samples))
	}
	if err := content.CheckSize(0, values); err != nil {
		return err
	}
	tracks, err := decode(file, int(size-skipped), signals, frames)
	if err != nil {
		return fmt.Errorf("cannot read its signal file %s: %w", first.file, err)
	}
	for _, t := range tracks {
		// Writers that do not compute a checksum put 0.
		if t.checksum != nil && *t.checksum != 0 && h.frames > 0 && int16(*t.checksum) != t.sum {
			c.Warn(fmt.Sprintf("signal %d fails its checksum, so %s may be damaged", len(c.Channels)+1, t.file))
		}
		// A skewed signal lags in the file, so its last samples are not there.
		lag := min(t.skew*t.perFrame, len(t.samples))
		for i := copy(t.samples, t.samples[lag:]); i < len(t.samples); i++ {
			t.samples[i] = math.NaN()
		}
		c.Channels = append(c.Channels, electrode.Channel{
			Name: t.name, Unit: t.unit, Rate: h.rate * float64(t.perFrame), Samples: t.samples,
		})
	}
	return nil
}

// A track is a signal while it is decoded.
type track struct {
	signal
	place   int       // of its first sample in a frame
	samples []float64 // physical
	level   int32     // the latest digital value
	sum     int16     // of the digital values
}

// decode reads frames from a file of so many bytes. It goes by blocks, so that the file is never in memory.
func decode(file io.Reader, size int, signals []signal, frames int) ([]track, error) {
	tracks, frameSamples := make([]track, len(signals)), 0
	for i, s := range signals {
		tracks[i] = track{s, frameSamples, make([]float64, 0, frames*s.perFrame), s.initial, 0}
		frameSamples += s.perFrame
	}
	const blockSamples = 1 << 15
	p := packings[signals[0].format]
	blockFrames := max(blockSamples/frameSamples, 1) * p.samples // so that a block holds whole groups
	block := make([]byte, min(blockFrames*frameSamples/p.samples*p.bytes, size))
	for ; frames > 0; frames -= blockFrames {
		block = block[:min(len(block), size)]
		if _, err := io.ReadFull(file, block); err != nil {
			return nil, err
		}
		size -= len(block)
		for i := range tracks {
			tracks[i].add(block, min(frames, blockFrames), frameSamples)
		}
	}
	return tracks, nil
}

// add takes the track's samples from the frames of a block.
func (t *track) add(block []byte, frames, frameSamples int) {
	p := packings[t.format]
	missing := int32(-1) << (p.bits - 1)
	for frame := range frames {
		for i := range t.perFrame {
			digital := p.sample(block, frame*frameSamples+t.place+i)
			if t.format == differences {
				digital += t.level
			}
			t.level = digital
			t.sum += int16(digital)
			if digital == missing && t.format != differences {
				t.samples = append(t.samples, math.NaN())
			} else {
				t.samples = append(t.samples, content.Finite((float64(digital)-t.baseline)/t.gain))
			}
		}
	}
}
