package recordings

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/scanemg/scanemg/datasets/internal/card"
	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/datasets/internal/delimited"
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
	switch format, _ := formats.Parse(options.Format); format.Name {
	case "", "text":
		if columns, err = s.startText(source, format.Decimal); err != nil {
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
		return fmt.Errorf("the format %s cannot be streamed\nstream text, a raw layout such as int16le:8, or card", options.Format)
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
		if n := float64(i + 1); columns[i].Use != content.TimeColumn {
			columns[i].Samples = []float64{1, n, n * n}
		}
	}
	c := content.FromColumns(columns, strconv.Itoa)
	c.Format = "streamed"
	if s.channels, err = c.Select(options.Channels, options.Trial); err != nil {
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
	_, err = options.apply(s.channels)
	return err
}

func (s *Stream) startRaw(source io.Reader, layout raw.Layout) {
	in, stored, frame := bufio.NewReader(source), make([]byte, layout.FrameBytes()), make([]float64, layout.Channels)
	in.Discard(layout.Offset) // an error comes again with the first frame
	s.next = func() ([]float64, error) {
		if n, err := io.ReadFull(in, stored); err == io.ErrUnexpectedEOF {
			return nil, fmt.Errorf("the stream ends %d bytes into a frame of %d\nit was cut short, or the format is wrong", n, len(stored))
		} else if err != nil {
			return nil, err
		}
		layout.Decode(frame, stored, layout.Size)
		return frame, nil
	}
}

// Limits on a stream of text.
const (
	layoutRows    = 16 // rows of numbers that show the layout
	maxStreamLine = 1 << 20
	maxStreamHead = 4 << 20
)

func (s *Stream) startText(source io.Reader, decimal textable.Decimal) ([]content.Column, error) {
	in := bufio.NewReader(transform.NewReader(source, unicode.BOMOverride(transform.Nop)))
	if in.Peek(1); in.Buffered() > 0 {
		if head, _ := in.Peek(in.Buffered()); !textable.IsText(head) {
			return nil, errors.New("the stream is not text\ngive its layout, such as --format int16le:8, or --format card")
		}
	}
	lines := bufio.NewScanner(in)
	lines.Buffer(nil, maxStreamLine)
	lines.Split(splitLines())
	var head []byte
	number := 0
	for rows := 0; rows < layoutRows && len(head) < maxStreamHead && lines.Scan(); number++ {
		head = append(append(head, lines.Bytes()...), '\n')
		if line := bytes.TrimLeft(lines.Bytes(), " \t\"+-."); len(line) > 0 && line[0] != '#' && line[0] != '%' && bytes.ContainsAny(line, "0123456789") {
			rows++
		}
	}
	if err := lineError(lines, number); err != nil {
		return nil, err
	}
	m, err := textable.ParseMatrix(head, decimal)
	if err != nil {
		return nil, err
	}
	columns, waiting := delimited.Columns(m), slices.Clone(m.Values)
	s.next = func() (row []float64, err error) {
		if len(waiting) > 0 {
			row, waiting = waiting[:m.Columns], waiting[m.Columns:]
		}
		for len(row) == 0 && err == nil {
			if !lines.Scan() {
				if err := lineError(lines, number); err != nil {
					return nil, err
				}
				return nil, io.EOF
			}
			number++
			row, err = m.Continue(number, lines.Bytes())
		}
		return row, err
	}
	return columns, nil
}

func lineError(lines *bufio.Scanner, number int) error {
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("line %d is longer than 1 MB\na stream has a line for each sample", number+1)
	}
	return lines.Err()
}

// splitLines ends a line at \r, \n or both, without waiting to see what follows a \r.
func splitLines() bufio.SplitFunc {
	afterReturn := false
	return func(data []byte, atEOF bool) (advance int, line []byte, err error) {
		start := 0
		if afterReturn && len(data) > 0 && data[0] == '\n' {
			start = 1
		}
		if n := bytes.IndexAny(data[start:], "\r\n"); n >= 0 {
			afterReturn = data[start+n] == '\r'
			return start + n + 1, data[start : start+n], nil
		}
		if atEOF && len(data) > start {
			return len(data), data[start:], nil
		}
		return 0, nil, nil
	}
}

// Channels returns the name, unit and rate of each value of a frame.
func (s *Stream) Channels() []electrode.Channel { return s.channels }

// Next returns the next frame, which is valid until the next call, or io.EOF at the end. A missing sample is NaN.
func (s *Stream) Next() ([]float64, error) {
	row, err := s.next()
	if err == io.EOF {
		return nil, err
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", s.name, err)
	}
	for i, column := range s.plus {
		if s.frame[i] = row[column]; s.minus[i] >= 0 {
			s.frame[i] -= row[s.minus[i]]
		}
	}
	return s.frame, nil
}
