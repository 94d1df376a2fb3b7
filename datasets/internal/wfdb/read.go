package wfdb

import (
	"fmt"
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

// Read decodes a record. load returns the content of a signal file that the header names.
func Read(headerText []byte, page textable.CodePage, load func(name string) ([]byte, error)) (*content.Content, error) {
	h, err := parseHeader(headerText, page)
	if err != nil {
		return nil, err
	}
	c, values, seen := &content.Content{Format: "wfdb"}, int64(0), map[string]bool{}
	c.DoubtCodePage(h.codePage)
	for rest := h.signals; len(rest) > 0; {
		// Neighbouring signals with one file are interleaved in it.
		first, n, frameSamples := rest[0], 0, 0
		for ; n < len(rest) && rest[n].file == first.file; n++ {
			frameSamples += rest[n].perFrame
			if rest[n].format != first.format || seen[first.file] {
				return nil, fmt.Errorf("the signals of %s differ in format, or are not listed together", first.file)
			}
		}
		seen[first.file] = true
		data, err := load(first.file)
		if err != nil {
			return nil, fmt.Errorf("cannot read its signal file: %w", err)
		}
		data = data[min(first.offset, len(data)):]
		frames := packings[first.format].count(first.format, len(data)) / frameSamples
		if h.frames > frames {
			return nil, fmt.Errorf("the header claims %d samples, and %s holds %d\nit is truncated: copy it again",
				h.frames, first.file, frames)
		} else if h.frames > 0 {
			frames = h.frames
		}
		values += int64(frames) * int64(frameSamples)
		if err := content.CheckSize(0, values); err != nil {
			return nil, err
		}
		place := 0
		for _, s := range rest[:n] {
			samples, sum := s.decode(data, frames, frameSamples, place)
			// Writers that do not compute a checksum put 0.
			if s.checksum != nil && *s.checksum != 0 && h.frames > 0 && int16(*s.checksum) != sum {
				c.Warn(fmt.Sprintf("signal %d fails its checksum, so %s may be damaged", len(c.Channels)+1, s.file))
			}
			// A skewed signal lags in the file, so its last samples are not there.
			for i := copy(samples, samples[min(s.skew*s.perFrame, len(samples)):]); i < len(samples); i++ {
				samples[i] = math.NaN()
			}
			c.Channels = append(c.Channels, electrode.Channel{
				Name: s.name, Unit: s.unit, Rate: h.rate * float64(s.perFrame), Samples: samples,
			})
			place += s.perFrame
		}
		rest = rest[n:]
	}
	return c, nil
}

// decode returns the physical values of the signal that starts at place in each frame, and the sum of its digital ones.
func (s signal) decode(data []byte, frames, frameSamples, place int) (samples []float64, sum int16) {
	p, level := packings[s.format], s.initial
	missing := int32(-1) << (p.bits - 1)
	samples = make([]float64, 0, frames*s.perFrame)
	for frame := range frames {
		for i := range s.perFrame {
			digital := p.sample(data, frame*frameSamples+place+i)
			if s.format == differences {
				level += digital
				digital = level
			}
			sum += int16(digital)
			if digital == missing && s.format != differences {
				samples = append(samples, math.NaN())
			} else {
				samples = append(samples, content.Finite((float64(digital)-s.baseline)/s.gain))
			}
		}
	}
	return samples, sum
}
