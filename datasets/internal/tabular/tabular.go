// Package tabular reads and writes recordings as Arrow or Parquet tables, with a column for each channel.
package tabular

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/input"
	"github.com/scanemg/scanemg/internal/textable"
)

const timeName = "time_s"

// Decode returns the table in an Arrow or a Parquet file.
func Decode(data []byte) (*datasets.Table, error) {
	r, err := datasets.NewReader(bytes.NewReader(data), int64(len(data)), "")
	if err != nil {
		return nil, err
	}
	if err := checkSize(r); err != nil {
		return nil, err
	}
	return r.Table()
}

func checkSize(r *datasets.Reader) error {
	columns := len(r.Schema().Columns)
	return content.CheckSize(columns-1, int64(r.Rows())*int64(columns))
}

// Check reports a fault that shows without loading a file's rows. A gzipped file shows none.
func Check(path string) error {
	file, info, err := input.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	if input.IsGzipped(file) {
		return nil
	}
	r, err := datasets.NewReader(file, info.Size(), "")
	if err != nil {
		return err
	}
	return checkSize(r)
}

// Numbers returns a column's values.
func Numbers(t *datasets.Table, column int) []float64 {
	values := t.Float64s(column)
	if values == nil {
		values = make([]float64, t.Rows())
		for row := range values {
			values[row] = t.Number(row, column)
		}
	}
	for row, value := range values {
		values[row] = content.Finite(value)
	}
	return values
}

// Content returns the channels of a table.
func Content(t *datasets.Table) (*content.Content, error) {
	var columns []content.Column
	var names []string
	var words []content.Word
	for i, stored := range t.Columns {
		switch {
		case stored.Numeric():
			columns, names = append(columns, numberColumn(t, i)), append(names, stored.Name)
		case stored.Type == datasets.Text:
			times := electrode.Channel{Unit: "s", Samples: clockTimes(t.Texts(i))}
			if content.AreClockTimes(times.Samples) {
				columns = append(columns, content.Column{Channel: times, Use: content.TimeColumn})
				names = append(names, stored.Name)
			} else {
				words = append(words, changes(t.Texts(i))...)
			}
		}
	}
	if array, ok := bare(columns); ok && t.Kind != datasets.KindRecording {
		return &content.Content{Arrays: []content.Array{array}}, nil
	}
	var description content.Description
	if t.Kind == datasets.KindRecording {
		var err error
		description, err = content.ParseDescription(t.Settings)
		if err != nil {
			return nil, err
		}
	}
	doubt := applyDescription(description, columns, names, t.Rows())
	c := content.FromColumns(columns, func(row int) string { return fmt.Sprintf("row %d", row+1) })
	if doubt != "" {
		c.Doubt(content.SettingRate, doubt)
	}
	keepAnnotations(c, description)
	c.Annotate(words)
	return c, nil
}

func numberColumn(t *datasets.Table, i int) content.Column {
	stored := t.Columns[i]
	column := content.Column{Channel: electrode.Channel{Name: stored.Name, Unit: stored.Unit, Samples: Numbers(t, i)}}
	if stored.Unit == "" {
		column.Name, column.Unit = textable.SplitHeading(stored.Name)
	}
	switch stored.Role {
	case datasets.Signal:
	case datasets.Time:
		column.Use = content.TimeColumn
	case datasets.Group, datasets.Label:
		column.Use = content.SpareColumn
	default:
		column.Use = content.UseOf(column.Channel)
	}
	if i == 0 && column.Use == content.SignalColumn && stored.Role == "" && column.Unit == "" &&
		content.Counts(column.Samples) {
		column.Use = content.SpareColumn
	}
	return column
}

// clockTimes returns the times of day in a column of text, or nil if it holds words.
func clockTimes(cells []string) (seconds []float64) {
	for _, cell := range cells {
		value := textable.ClockSeconds([]byte(cell))
		if math.IsNaN(value) && cell != "" {
			return nil
		}
		seconds = append(seconds, value)
	}
	return seconds
}

// changes returns the words at which a column of text changes, if they are few enough to be events.
func changes(cells []string) (words []content.Word) {
	for row, cell := range cells {
		if cell != "" && (row == 0 || cell != cells[row-1]) {
			words = append(words, content.Word{Row: row, Text: cell})
		}
		if !content.AreEvents(len(words), len(cells)) {
			return nil
		}
	}
	if len(words) == 1 && words[0].Row == 0 {
		return nil
	}
	return words
}

// bare returns the columns as a matrix if they are only numbered from 0, as pandas saves an array.
func bare(columns []content.Column) (a content.Array, ok bool) {
	for i, column := range columns {
		if column.Name != strconv.Itoa(i) || column.Unit != "" {
			return a, false
		}
		a = content.Array{
			Rows: len(column.Samples), Columns: i + 1, ColumnMajor: true, Values: append(a.Values, column.Samples...),
		}
	}
	return a, len(a.Values) > 0
}

// Write writes an Arrow file: a time column, if the channels share a known rate, and the channels.
func Write(out io.Writer, recording *electrode.Recording) error {
	return write(datasets.NewWriter, out, recording)
}

// WriteParquet is Write for Parquet.
func WriteParquet(out io.Writer, recording *electrode.Recording) error {
	return write(datasets.NewParquetWriter, out, recording)
}

type opener func(io.Writer, datasets.Schema) (*datasets.Writer, error)

func write(newWriter opener, out io.Writer, recording *electrode.Recording) error {
	description, err := content.Describe(recording)
	if err != nil {
		return err
	}
	schema := datasets.Schema{Kind: datasets.KindRecording, Settings: description}
	rate, _ := content.SharedRate(recording.Channels)
	if rate > 0 {
		schema.Columns = append(schema.Columns,
			datasets.Column{Name: timeName, Unit: "s", Role: datasets.Time, Type: datasets.Float64})
	}
	first := len(schema.Columns)
	for i, name := range columnNames(recording.Channels, rate > 0) {
		schema.Columns = append(schema.Columns,
			datasets.Column{
				Name: name, Unit: recording.Channels[i].Unit, Role: datasets.Signal, Type: datasets.Float64,
			})
	}
	w, err := newWriter(out, schema)
	if err != nil {
		return err
	}
	const blockRows = 4096
	block, rows := datasets.NewTable(schema, 0), content.Longest(recording.Channels)
	for start := 0; start < rows; start += blockRows {
		block.Resize(min(blockRows, rows-start))
		for row := range block.Rows() {
			if rate > 0 {
				block.Float64s(0)[row] = float64(start+row) / rate
			}
			for i, channel := range recording.Channels {
				block.Float64s(first + i)[row] = content.At(channel, start+row)
			}
		}
		if err := w.Write(block); err != nil {
			return err
		}
	}
	return w.Close()
}
