package recordings

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/datasets/internal/formats"
	"github.com/scanemg/scanemg/internal/advice"
	"github.com/scanemg/scanemg/internal/textable"
)

// Limits on a stream of text.
const (
	layoutRows    = 16 // rows of numbers that show the layout
	maxStreamLine = 1 << 20
	maxStreamHead = 4 << 20
)

func (s *Stream) startText(source io.Reader, format formats.Format) ([]content.Column, error) {
	in := bufio.NewReader(transform.NewReader(source, unicode.BOMOverride(transform.Nop)))
	in.Peek(1)
	if in.Buffered() > 0 {
		if head, _ := in.Peek(in.Buffered()); !textable.IsText(head) {
			return nil, advice.GiveStreamLayout.Errorf("the stream is not text")
		}
	}
	lines := bufio.NewScanner(in)
	lines.Buffer(nil, maxStreamLine)
	lines.Split(splitLines())
	var head []byte
	number := 0
	for rows := 0; rows < layoutRows && len(head) < maxStreamHead && lines.Scan(); number++ {
		head = append(append(head, lines.Bytes()...), '\n')
		if mayBeRow(lines.Bytes()) {
			rows++
		}
	}
	if err := lineError(lines, number); err != nil {
		return nil, err
	}
	table, err := formats.StartText(head, format)
	if err != nil {
		return nil, err
	}
	m, columns, waiting := table.Matrix, table.Columns, slices.Clone(table.Matrix.Values)
	// The first rows settle each column's rate and use, after which the times have done their work.
	for _, doubt := range table.Content().Doubts {
		if doubt.Setting != "" {
			s.doubts = append(s.doubts, doubt)
		}
	}
	for i := range columns {
		if c := &columns[i]; c.Use == content.TimeColumn {
			c.Use = content.TextColumn
		} else if c.Use == content.SignalColumn && content.UseOf(c.Channel) != content.SignalColumn {
			c.Use = content.SpareColumn
		}
	}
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

// mayBeRow reports whether a line is no comment, and has more digits than a line of a header would.
func mayBeRow(line []byte) bool {
	line = bytes.TrimLeft(line, " \t\"+-.")
	if len(line) == 0 || line[0] == '#' || line[0] == '%' {
		return false
	}
	return line[0]-'0' <= 9 || !bytes.ContainsAny(line, ":=") && bytes.ContainsAny(line, "0123456789")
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
