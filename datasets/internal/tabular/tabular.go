// Package tabular reads and writes recordings as Arrow tables, with a column for each channel.
package tabular

import (
	"bytes"
	"fmt"
	"io"
	"strconv"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/textable"
)

// Decode returns the table in an Arrow file.
func Decode(data []byte) (*datasets.Table, error) {
	r, err := datasets.NewReader(bytes.NewReader(data), int64(len(data)), "")
	if err != nil {
		return nil, err
	}
	columns := len(r.Schema().Columns)
	if err := content.CheckSize(columns-1, int64(r.Rows())*int64(columns)); err != nil {
		return nil, err
	}
	return r.Table()
}

// Numbers returns a column's values.
func Numbers(t *datasets.Table, column int) []float64 {
	values := t.Float64s(column)
	if values == nil {
		values = make([]float64, t.Rows())
	}
	for row := range values {
		values[row] = content.Finite(t.Number(row, column))
	}
	return values
}

// Content returns the channels of a table.
func Content(t *datasets.Table) (*content.Content, error) {
	var columns []content.Column
	own := &content.Content{Format: "arrow"}
	for i, stored := range t.Columns {
		if !stored.Numeric() {
			continue
		}
		column := content.Column{Channel: electrode.Channel{Name: stored.Name, Unit: stored.Unit, Samples: Numbers(t, i)}}
		if stored.Unit == "" {
			column.Name, column.Unit = textable.SplitHeading(stored.Name)
		}
		if stored.Role == datasets.Signal {
			own.Channels = append(own.Channels, column.Channel)
		} else {
			column.Use = content.UseOf(column.Name, column.Unit)
		}
		columns = append(columns, column)
	}
	if t.Kind == datasets.KindRecording {
		description, err := content.ParseDescription(t.Settings)
		if err != nil || description.Apply(&own.Recording) {
			return own, err
		}
	}
	if array, ok := bare(columns); ok {
		return &content.Content{Format: own.Format, Arrays: []content.Array{array}}, nil
	}
	c := content.FromColumns(columns, func(row int) string { return fmt.Sprintf("row %d", row+1) })
	c.Format = own.Format
	return c, nil
}

// bare returns the columns as a matrix if they are only numbered from 0, as pandas saves an array.
func bare(columns []content.Column) (a content.Array, ok bool) {
	for i, column := range columns {
		if column.Name != strconv.Itoa(i) || column.Unit != "" {
			return a, false
		}
		a = content.Array{Rows: len(column.Samples), Columns: i + 1, ColumnMajor: true, Values: append(a.Values, column.Samples...)}
	}
	return a, len(a.Values) > 0
}

// Write writes a time column, if the channels share a known rate, and the channels.
func Write(out io.Writer, recording *electrode.Recording) error {
	description, err := content.Describe(recording)
	if err != nil {
		return err
	}
	schema := datasets.Schema{Kind: datasets.KindRecording, Settings: description}
	rate, _ := content.SharedRate(recording.Channels)
	if rate > 0 {
		schema.Columns = append(schema.Columns, datasets.Column{Name: "time_s", Unit: "s", Role: datasets.Time, Type: datasets.Float64})
	}
	first := len(schema.Columns)
	for _, channel := range recording.Channels {
		name := channel.Name
		for schema.Index(name) >= 0 {
			name += "_"
		}
		schema.Columns = append(schema.Columns, datasets.Column{Name: name, Unit: channel.Unit, Role: datasets.Signal, Type: datasets.Float64})
	}
	w, err := datasets.NewWriter(out, schema)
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
