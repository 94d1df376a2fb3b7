// Package raw reads binary samples that have no header.
package raw

import (
	"fmt"
	"regexp"
	"strconv"

	"github.com/scanemg/scanemg/datasets/internal/content"
)

// A Layout says how samples are stored.
type Layout struct {
	content.Encoding
	Channels int // interleaved
	Offset   int // bytes to skip
}

var layoutName = regexp.MustCompile(`^(int|uint|float)(\d{1,2})(le|be)?(?::(\d{1,9}))?(?:\+(\d{1,9}))?$`)

// ParseLayout reads a name such as int16le:8 or float32be+512. Its result ok is false if the name is not of that form.
func ParseLayout(name string) (l Layout, ok bool, err error) {
	parts := layoutName.FindStringSubmatch(name)
	if parts == nil {
		return l, false, nil
	}
	bits, _ := strconv.Atoi(parts[2])
	l.Encoding = content.Encoding{Kind: content.Kind(parts[1][0]), Size: bits / 8, BigEndian: parts[3] == "be"}
	l.Offset, _ = strconv.Atoi(parts[5])
	l.Channels = 1
	if parts[4] != "" {
		l.Channels, _ = strconv.Atoi(parts[4])
	}
	switch {
	case bits%8 != 0 || !l.Valid():
		err = fmt.Errorf("the format %s has no such type\n"+
			"integers have 8, 16, 24, 32 or 64 bits, and floats 16, 32 or 64", name)
	case bits > 8 && parts[3] == "":
		err = fmt.Errorf("the format %s lacks its byte order\n"+
			"write %s%sle for little-endian, which is usual, or be for big-endian", name, parts[1], parts[2])
	case l.Channels < 1 || l.Channels > content.MaxChannels:
		err = fmt.Errorf("the format %s must have 1 to %d channels", name, content.MaxChannels)
	}
	return l, true, err
}

// FrameBytes returns the size of one sample of every channel.
func (l Layout) FrameBytes() int { return l.Channels * l.Size }

// Read decodes a file.
func Read(data []byte, l Layout) (*content.Content, error) {
	if l.Offset >= len(data) {
		return nil, fmt.Errorf("the file has %d bytes, so nothing is left after skipping %d", len(data), l.Offset)
	}
	data = data[l.Offset:]
	if len(data)%l.FrameBytes() != 0 {
		return nil, fmt.Errorf("%d bytes are not a whole number of frames of %d channels and %d bytes each\n"+
			"the file is truncated, or the format is wrong",
			len(data), l.Channels, l.FrameBytes())
	}
	c := &content.Content{Format: "raw"}
	var err error
	c.Channels, err = l.Interleaved(data, l.Channels)
	return c, err
}
