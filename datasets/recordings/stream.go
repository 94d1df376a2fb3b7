package recordings

import (
	"bufio"
	"fmt"
	"io"
	"strconv"

	"github.com/scanemg/scanemg/datasets/internal/card"
	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/datasets/internal/formats"
	"github.com/scanemg/scanemg/datasets/internal/raw"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/textable"
)

// A Stream reads a frame at a time, one sample of each channel, as frames arrive and in constant memory.
type Stream struct {
	name     string
	channels []electrode.Channel
	// next returns all of the source's columns.
	next func() ([]float64, error)
	// Each channel is one column, less another unless that is −1.
	plus, minus []int
	frame       []float64
	doubts      []content.Doubt
	warnings    []string
}

// NewStream starts to read rows of text, raw binary or the acquisition card's frames, as options.Format says.
// Errors start with name. For text it waits for the first rows, which show the layout.
func NewStream(source io.Reader, name string, options Options) (*Stream, error) {
	s := &Stream{name: name}
	if err := s.start(source, options); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return s, nil
}

func (s *Stream) start(source io.Reader, options Options) (err error) {
	if err := options.Validate(); err != nil {
		return err
	}
	var columns []content.Column
	format, _ := formats.Parse(options.Format)
	format.CodePage, _ = textable.ParseCodePage(options.Encoding)
	switch format.Name {
	case "", "text":
		columns, err = s.startText(source, format)
		if err != nil {
			return err
		}
	case "raw":
		columns = make([]content.Column, format.Layout.Channels)
		s.startRaw(source, format.Layout)
	case "card":
		columns = make([]content.Column, card.Channels)
		decoder, frame := card.NewDecoder(source), make([]float64, card.Channels)
		s.next = func() ([]float64, error) { return frame, decoder.Next(frame) }
	default:
		return fmt.Errorf("the format %s cannot be streamed\nstream text, a raw layout such as int16le:8, or card",
			options.Format)
	}
	return s.choose(columns, options)
}

// choose selects channels as for a file. In place of samples each column holds its own number n, from 1,
// and n², from which the columns behind a channel, or behind a difference of two, can be worked out.
func (s *Stream) choose(columns []content.Column, options Options) (err error) {
	if err := content.CheckSize(len(columns), 0); err != nil {
		return err
	}
	for i := range columns {
		n := float64(i + 1)
		columns[i].Samples = []float64{1, n, n * n}
	}
	c := content.FromColumns(columns, strconv.Itoa)
	c.Format = "streamed"
	s.channels, err = c.Select(options.Channels, options.Trial)
	if err != nil {
		return err
	}
	if len(s.channels) == 0 {
		return ErrNoSamples
	}
	for i, channel := range s.channels {
		weight, first, second := channel.Samples[0], channel.Samples[1], channel.Samples[2]
		plus, minus := first, 0.0
		if weight == 0 && first == 0 {
			return fmt.Errorf("the channel %s is always zero", channel.Name)
		} else if weight == 0 {
			plus, minus = (second/first+first)/2, (second/first-first)/2
		}
		s.plus, s.minus, s.channels[i].Samples = append(s.plus, int(plus)-1), append(s.minus, int(minus)-1), nil
	}
	s.frame = make([]float64, len(s.channels))
	chosen := &content.Content{Recording: electrode.Recording{Channels: s.channels}, Doubts: s.doubts}
	err = options.apply(chosen)
	s.warnings, _ = options.warnings(s.name, chosen.Doubts)
	return err
}

func (s *Stream) startRaw(source io.Reader, layout raw.Layout) {
	in, stored, frame := bufio.NewReader(source), make([]byte, layout.FrameBytes()), make([]float64, layout.Channels)
	in.Discard(layout.Offset) // an error comes again with the first frame
	s.next = func() ([]float64, error) {
		if n, err := io.ReadFull(in, stored); err == io.ErrUnexpectedEOF {
			return nil, fmt.Errorf("the stream ends %d bytes into a frame of %d\n"+
				"it was cut short, or the format is wrong", n, len(stored))
		} else if err != nil {
			return nil, err
		}
		layout.Decode(frame, stored, layout.Size)
		return frame, nil
	}
}

// Channels returns the name, unit and rate of each value of a frame.
func (s *Stream) Channels() []electrode.Channel { return s.channels }

// Warnings returns the reasons for doubt that the stream's first lines gave. Each starts with its name.
func (s *Stream) Warnings() []string { return s.warnings }

// Next returns the next frame, which is valid until the next call, or io.EOF at the end. A missing sample is NaN.
func (s *Stream) Next() ([]float64, error) {
	row, err := s.next()
	if err == io.EOF {
		return nil, err
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", s.name, err)
	}
	for i, column := range s.plus {
		s.frame[i] = row[column]
		if s.minus[i] >= 0 {
			s.frame[i] -= row[s.minus[i]]
		}
	}
	return s.frame, nil
}
