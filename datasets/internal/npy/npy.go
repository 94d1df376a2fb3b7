// Package npy reads and writes NumPy arrays of one or two dimensions.
//
// What we write has a description in JSON after the numbers, where NumPy does not look.
package npy

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/electrode"
)

// Magic starts every file.
const Magic = "\x93NUMPY"

var (
	typeField  = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([<>|=])([biuf])(\d)['"]`)
	orderField = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeField = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\d\s,L]*)\)`)

	errHeader = errors.New("the .npy header is damaged or truncated\nsave or copy the file again")
)

// split returns the array that the header describes, without values, and what follows the header.
func split(data []byte) (h header, rest []byte, err error) {
	if len(data) < 12 || !bytes.HasPrefix(data, []byte(Magic)) {
		return h, nil, errHeader
	}
	start, length := int64(10), int64(binary.LittleEndian.Uint16(data[8:]))
	if data[6] > 1 {
		start, length = 12, int64(binary.LittleEndian.Uint32(data[8:]))
	}
	if length > min(int64(len(data))-start, 1<<20) {
		return h, nil, errHeader
	}
	h, err = parseHeader(string(data[start : start+length]))
	return h, data[start+length:], err
}

type header struct {
	encoding content.Encoding
	// shape has a last length of 1, unless the array has three dimensions.
	shape       [3]int
	columnMajor bool
}

func (h header) count() int64 {
	return min(int64(h.shape[0])*int64(h.shape[1]), math.MaxInt32) * int64(h.shape[2])
}

func (h header) array(values []float64) content.Array {
	timeIsLast := h.shape[2] > max(h.shape[0], h.shape[1])
	switch {
	case h.shape[2] == 1:
		return content.Array{Rows: h.shape[0], Columns: h.shape[1], ColumnMajor: h.columnMajor, Values: values}
	case h.columnMajor:
		return content.FromCube(values, h.shape, timeIsLast)
	}
	return content.FromCube(values, [3]int{h.shape[2], h.shape[1], h.shape[0]}, !timeIsLast)
}

// Check reports a fault in the header, for which the first bytes of a file suffice.
func Check(head []byte) error {
	h, _, err := split(head)
	if err != nil {
		return err
	}
	return content.CheckSize(0, h.count())
}

// Read decodes a file.
func Read(data []byte) (*content.Content, error) {
	h, data, err := split(data)
	if err != nil {
		return nil, err
	}
	count, encoding := h.count(), h.encoding
	if held := int64(len(data) / encoding.Size); count > held {
		return nil, fmt.Errorf("the header claims %d values, and the file holds %d\n"+
			"it is truncated: save or copy it again", count, held)
	}
	if err := content.CheckSize(0, count); err != nil {
		return nil, err
	}
	c := &content.Content{Format: "npy"}
	if count == 0 {
		return c, nil
	}
	values := make([]float64, count)
	encoding.Decode(values, data, encoding.Size)
	c.Arrays = []content.Array{h.array(values)}
	if rest := data[count*int64(encoding.Size):]; bytes.HasPrefix(rest, []byte("{")) {
		return c, describe(c, rest)
	}
	return c, nil
}

func parseHeader(text string) (h header, err error) {
	kind := typeField.FindStringSubmatch(text)
	order := orderField.FindStringSubmatch(text)
	shape := shapeField.FindStringSubmatch(text)
	if order == nil || shape == nil {
		return h, errHeader
	}
	if kind != nil {
		h.encoding = content.Encoding{
			Kind:      content.Kind(strings.Replace(kind[2], "b", "u", 1)[0]),
			Size:      int(kind[3][0] - '0'),
			BigEndian: kind[1] == ">",
		}
	}
	if !h.encoding.Valid() {
		return h, errors.New("the array holds objects, records, text or complex numbers\n" +
			"save it as real numbers, with astype(float)")
	}
	var lengths []int
	fields := strings.FieldsFunc(shape[1], func(r rune) bool { return r < '0' || r > '9' })
	for _, field := range fields {
		length, err := strconv.ParseInt(field, 10, 32)
		if err != nil {
			return h, fmt.Errorf("the header claims the shape (%.60s), far past the limit of %d values",
				shape[1], content.MaxValues)
		}
		if length != 1 || len(fields) <= 2 {
			lengths = append(lengths, int(length))
		}
	}
	if len(lengths) > 3 {
		return h, fmt.Errorf("the array has the shape (%.60s)\nsave an array of at most three dimensions", shape[1])
	}
	lengths = append(lengths, 1, 1, 1)
	h.shape, h.columnMajor = [3]int(lengths), order[1] == "True"
	return h, nil
}

func describe(c *content.Content, text []byte) error {
	description, err := content.ParseDescription(text)
	if err != nil {
		return err
	}
	c.Grid, c.Description = description.Grid, text
	if a := c.Arrays[0]; len(description.Channels) == a.Columns {
		c.Channels, c.Arrays = content.Numbered(a.Columns), nil
		for i := range c.Channels {
			c.Channels[i].Samples = a.Column(i)
		}
		description.Apply(&c.Recording)
	}
	return nil
}

func writeHeader(w *bufio.Writer, kind string, rows, columns int) {
	const headerBytes = 128 // a multiple of 64, as the format asks
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%d, %d), }", kind, rows, columns)
	w.WriteString(Magic + "\x01\x00")
	w.Write([]byte{headerBytes - 10, 0})
	fmt.Fprintf(w, "%-*s\n", headerBytes-11, header)
}

// Write writes float64 values, with a row for each sample and a column for each channel.
func Write(out io.Writer, recording *electrode.Recording) error {
	description, err := content.Describe(recording)
	if err != nil {
		return err
	}
	w, rows := bufio.NewWriter(out), content.Longest(recording.Channels)
	writeHeader(w, "<f8", rows, len(recording.Channels))
	for row := range rows {
		for _, channel := range recording.Channels {
			w.Write(binary.LittleEndian.AppendUint64(w.AvailableBuffer(), math.Float64bits(content.At(channel, row))))
		}
	}
	w.Write(description)
	return w.Flush()
}

// WriteScan writes float32 values, with a row for each sample and a column for each position.
func WriteScan(out io.Writer, scan *electrode.Scan, description []byte) error {
	grid, w := scan.Grid(), bufio.NewWriter(out)
	writeHeader(w, "<f4", grid.Samples, grid.Positions)
	for sample := range grid.Samples {
		binary.Write(w, binary.LittleEndian, scan.Row(sample))
	}
	w.Write(description)
	return w.Flush()
}
