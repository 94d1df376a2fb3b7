// Package c3d reads the analog channels and the events of C3D files, as the C3D User Guide (c3d.org) lays them out.
// Marker trajectories are passed over.
package c3d

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/textable"
)

const (
	blockBytes = 512
	key        = 0x50
	// singlePrecision is the relative error of a rate that was stored in four bytes.
	singlePrecision = 1e-7
)

// Is reports whether data starts with a C3D header, which points to the parameters of a known processor.
func Is(data []byte) bool {
	if len(data) < blockBytes || data[0] < 2 || data[1] != key || textable.IsText(data) {
		return false
	}
	at := (int(data[0])-1)*blockBytes + 3
	return at < len(data) && processor(data[at]) >= intel && processor(data[at]) <= mips
}

// A file is the header's account of the frames, each of which holds points and then a few samples of every channel.
type file struct {
	parameters
	header             []byte
	channels, perFrame int
	// The sizes are in bytes. A value is an integer of 2 or a float of 4.
	valueSize, pointsSize, frameSize int
	firstFrame, frames               int
	frameRate                        float64
	start                            int
}

// field returns a word of the header, by the number from 1 that the guide gives it.
func (f *file) field(word int) int { return int(f.word(f.header[2*word-2:])) }

func parse(data []byte) (*file, error) {
	if !Is(data) {
		return nil, errors.New("this is not a C3D file, or it is truncated inside its header\nexport or copy it again")
	}
	p, err := parseParameters(data[(int(data[0])-1)*blockBytes:])
	if err != nil {
		return nil, err
	}
	f := &file{parameters: p, header: data[:blockBytes], valueSize: 2}
	if f.float(f.header[12:]) < 0 { // the points' scale
		f.valueSize = 4
	}
	values := f.field(3)
	f.perFrame, f.frameRate = f.field(10), f.float(f.header[20:])
	f.channels = int(uint16(int(f.number("ANALOG:USED", float64(values/max(f.perFrame, 1))))))
	if f.channels == 0 || values == 0 {
		return nil, errors.New("the C3D file has no analog channels, only markers\nexport it with its analog data")
	}
	// The header's count wraps round past 65,535.
	if uint16(f.channels*f.perFrame) != uint16(values) {
		f.perFrame = values / f.channels
	}
	f.start = (cmp.Or(f.field(9), int(uint16(int(f.number("POINT:DATA_START", 0))))) - 1) * blockBytes
	if uint16(f.channels*f.perFrame) != uint16(values) || f.start < blockBytes {
		return nil, fmt.Errorf("the C3D header makes no sense: %d analog values in a frame, of %d channels, from "+
			"byte %d", values, f.channels, f.start)
	}
	f.pointsSize = 4 * f.field(2) * f.valueSize
	f.frameSize = f.pointsSize + f.channels*f.perFrame*f.valueSize
	f.countFrames()
	return f, content.CheckSize(f.channels, 0)
}

// countFrames takes the header's count, unless that has overflowed and a parameter has the true one.
func (f *file) countFrames() {
	long := func(name string) int {
		words := f.numbers(name)
		return int(uint16(int(item(words, 0, 0)))) | int(uint16(int(item(words, 1, 0)))&0x3fff)<<16
	}
	f.firstFrame = f.field(4)
	f.frames = f.field(5) - f.firstFrame + 1
	first, last := long("TRIAL:ACTUAL_START_FIELD"), long("TRIAL:ACTUAL_END_FIELD")
	stated := max(f.number("POINT:LONG_FRAMES", 0), f.number("POINT:FRAMES", 0))
	switch {
	case last >= math.MaxUint16 && last >= first:
		f.firstFrame, f.frames = first, last-first+1
	case stated > math.MaxUint16 && stated < content.MaxValues:
		f.frames = int(stated)
	case f.field(5) == math.MaxUint16:
		f.frames = -1
	}
}

// Check reports a fault in the header or the parameters, for which the first bytes of a file suffice.
func Check(head []byte) error {
	_, err := parse(head)
	return err
}

// Read decodes a file. Its names are in the given code page, or else in the one that they seem to be in.
func Read(data []byte, page textable.CodePage) (*content.Content, error) {
	f, err := parse(data)
	if err != nil {
		return nil, err
	}
	c, body := &content.Content{Format: "c3d"}, data[min(f.start, len(data)):]
	switch held := len(body) / f.frameSize; {
	case held == 0:
		return nil, errors.New("the C3D file is truncated before its first frame\ncopy it again")
	case f.frames < 0:
		f.frames = held
	case f.frames > held:
		c.WarnCutShort(f.frames, held, "frames")
		f.frames = held
	}
	if err := content.CheckSize(0, int64(f.frames)*int64(f.channels)*int64(f.perFrame)); err != nil {
		return nil, err
	}
	names, units, events := f.texts("ANALOG:LABELS"), f.texts("ANALOG:UNITS"), f.events()
	all := slices.Concat(names, units)
	for _, event := range events {
		all = append(all, event.Text)
	}
	page = page.For([]byte(strings.Join(all, "\n")))
	c.DoubtCodePage(page)
	decode := func(text string) string { return string(page.Decode([]byte(text))) }
	rate := f.rate(c)
	for i, samples := range f.samples(body) {
		c.Channels = append(c.Channels, electrode.Channel{
			Name: decode(item(names, i, "")), Unit: decode(item(units, i, "")), Rate: rate, Samples: samples,
		})
	}
	for _, event := range events {
		event.Text = decode(event.Text)
		c.Annotations = append(c.Annotations, event)
	}
	return c, nil
}

// rate returns the analog channels' rate, or 0, and notes if its two sources disagree.
func (f *file) rate(c *content.Content) float64 {
	stated := content.Simplest(f.number("ANALOG:RATE", 0), singlePrecision)
	framed := content.Simplest(f.frameRate*float64(f.perFrame), singlePrecision)
	switch {
	case content.ValidRate(stated) && (!content.ValidRate(framed) || content.SameRate(stated, framed)):
		return stated
	case !content.ValidRate(framed):
		return 0
	case content.ValidRate(stated):
		source := fmt.Sprintf("the header's %d samples in each of %.7g frames a second", f.perFrame, f.frameRate)
		c.Doubt(content.SettingRate, content.Disagree("the parameter ANALOG:RATE", stated, source, framed))
	}
	return framed
}

// samples returns each channel's values: (stored − ANALOG:OFFSET) × ANALOG:SCALE × ANALOG:GEN_SCALE.
func (f *file) samples(body []byte) [][]float64 {
	unsigned := strings.EqualFold(item(f.texts("ANALOG:FORMAT"), 0, ""), "UNSIGNED")
	encoding := content.Encoding{Kind: content.Signed, Size: f.valueSize, BigEndian: f.processor == mips}
	if f.valueSize == 4 {
		encoding.Kind = content.Float
	} else if unsigned {
		encoding.Kind = content.Unsigned
	}
	channels, stride := make([][]float64, f.channels), f.channels*f.valueSize
	for i := range channels {
		channels[i] = make([]float64, f.frames*f.perFrame)
	}
	for frame := range f.frames {
		analog := body[frame*f.frameSize+f.pointsSize:]
		for i, samples := range channels {
			values, stored := samples[frame*f.perFrame:][:f.perFrame], analog[i*f.valueSize:]
			if f.processor != dec || f.valueSize == 2 {
				encoding.Decode(values, stored, stride)
				continue
			}
			for j := range values {
				values[j] = f.float(stored[j*stride:])
			}
		}
	}
	scales, offsets, general := f.numbers("ANALOG:SCALE"), f.numbers("ANALOG:OFFSET"), f.number("ANALOG:GEN_SCALE", 1)
	for i, samples := range channels {
		gain, offset := item(scales, i, 1)*general, item(offsets, i, 0)
		if unsigned && offset < 0 {
			offset += 1 << 16
		}
		content.Scale(samples, gain, -offset*gain)
	}
	return channels
}

// events returns those of the EVENT group, or else those of the header, timed from the file's first frame.
func (f *file) events() (events []electrode.Annotation) {
	add := func(seconds float64, text string) {
		onset := content.Simplest(seconds, singlePrecision) - float64(max(f.firstFrame-1, 0))/f.frameRate
		if !math.IsNaN(content.Finite(onset)) {
			events = append(events, electrode.Annotation{Onset: onset, Text: strings.Trim(text, " \x00")})
		}
	}
	times, contexts, labels := f.numbers("EVENT:TIMES"), f.texts("EVENT:CONTEXTS"), f.texts("EVENT:LABELS")
	for i := range min(len(times)/2, int(f.number("EVENT:USED", float64(len(labels))))) {
		add(60*times[2*i]+times[2*i+1], item(contexts, i, "")+" "+item(labels, i, ""))
	}
	const countWord, timesAt, labelsAt, most = 151, 304, 396, 18
	if events == nil && f.field(countWord) <= most {
		for i := range f.field(countWord) {
			add(f.float(f.header[timesAt+4*i:]), string(f.header[labelsAt+4*i:][:4]))
		}
	}
	return events
}
