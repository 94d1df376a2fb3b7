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

// Read decodes a file.
func Read(data []byte) (*content.Content, error) {
	if len(data) < 12 || !bytes.HasPrefix(data, []byte(Magic)) {
		return nil, errHeader
	}
	start, length := int64(10), int64(binary.LittleEndian.Uint16(data[8:]))
	if data[6] > 1 {
		start, length = 12, int64(binary.LittleEndian.Uint32(data[8:]))
	}
	if length > min(int64(len(data))-start, 1<<20) {
		return nil, errHeader
	}
	a, encoding, err := parseHeader(string(data[start : start+length]))
	if err != nil {
		return nil, err
	}
	data = data[start+length:]
	count := int64(a.Rows) * int64(a.Columns)
	if held := int64(len(data) / encoding.Size); count > held {
		return nil, fmt.Errorf("the header claims %d values, and the file holds %d\nit is truncated: save or copy it again", count, held)
	}
	if err := content.CheckSize(0, count); err != nil {
		return nil, err
	}
	c := &content.Content{Format: "npy"}
	if count == 0 {
		return c, nil
	}
	a.Values = make([]float64, count)
	encoding.Decode(a.Values, data, encoding.Size)
	c.Arrays = []content.Array{a}
	if rest := data[count*int64(encoding.Size):]; bytes.HasPrefix(rest, []byte("{")) {
		return c, describe(c, rest)
	}
	return c, nil
}

func parseHeader(header string) (a content.Array, encoding content.Encoding, err error) {
	kind, order, shape := typeField.FindStringSubmatch(header), orderField.FindStringSubmatch(header), shapeField.FindStringSubmatch(header)
	if order == nil || shape == nil {
		return a, encoding, errHeader
	}
	if kind != nil {
		encoding = content.Encoding{Kind: content.Kind(strings.Replace(kind[2], "b", "u", 1)[0]), Size: int(kind[3][0] - '0'), BigEndian: kind[1] == ">"}
	}
	if !encoding.Valid() {
		return a, encoding, errors.New("the array holds objects, records, text or complex numbers\nsave it as real numbers, with astype(float)")
	}
	var lengths []int
	fields := strings.FieldsFunc(shape[1], func(r rune) bool { return r < '0' || r > '9' })
	for _, field := range fields {
		length, err := strconv.ParseInt(field, 10, 32)
		if err != nil {
			return a, encoding, fmt.Errorf("the header claims the shape (%.60s), far past the limit of %d values", shape[1], content.MaxValues)
		}
		if length != 1 || len(fields) <= 2 {
			lengths = append(lengths, int(length))
		}
	}
	if len(lengths) > 2 {
		return a, encoding, fmt.Errorf("the array has the shape (%.60s)\nsave a vector or a matrix", shape[1])
	}
	lengths = append(lengths, 1, 1)
	return content.Array{Rows: lengths[0], Columns: lengths[1], ColumnMajor: order[1] == "True"}, encoding, nil
}

func describe(c *content.Content, text []byte) error {
	description, err := content.ParseDescription(text)
	if err != nil {
		return err
	}
	c.Grid = description.Grid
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
func WriteScan(out io.Writer, scan *electrode.Scan) error {
	grid := scan.Grid()
	description, err := content.DescribeScan(grid)
	if err != nil {
		return err
	}
	w := bufio.NewWriter(out)
	writeHeader(w, "<f4", grid.Samples, grid.Positions)
	for sample := range grid.Samples {
		binary.Write(w, binary.LittleEndian, scan.Row(sample))
	}
	w.Write(description)
	return w.Flush()
}
