// Package delimited reads and writes recordings as tables in text, with the header blocks of common devices.
package delimited

import (
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/textable"
)

// nearlyNumber matches a cell such as "1.5 mV" or "(3.2)", but not a label or a date.
var nearlyNumber = regexp.MustCompile(`^[-+(]?\d+([.,]\d+)?(\)|-|\s*[\pL%°]{1,3})$`)

// Content returns the channels of a table. One without names, or with more columns than rows, is also a bare matrix.
func Content(m *textable.Matrix) (*content.Content, error) {
	var c *content.Content
	d := readPreamble(m.Preamble)
	named := m.Header != nil || m.Units != nil || len(d.names) == m.Columns || slices.Contains(m.IsText, true) || startsWithTimes(m)
	wide := m.Columns > m.Rows && (m.Header == nil || m.Columns > content.MaxChannels)
	if named && !wide {
		if err := content.CheckSize(m.Columns, 0); err != nil {
			return nil, err
		}
		c = content.FromColumns(Columns(m), func(row int) string { return fmt.Sprintf("line %d", m.Line(row)) })
	} else {
		c = &content.Content{}
	}
	if len(c.Channels) == 0 && !named || m.Columns > m.Rows {
		c.Arrays = []content.Array{bare(m, d)}
	}
	if c.Format = "text"; m.Footer != 0 {
		c.Warnings = append(c.Warnings, fmt.Sprintf("the text from line %d on, below the numbers, is left out", m.Footer))
	}
	for i, word := range m.Words {
		if nearlyNumber.MatchString(word) {
			c.Warnings = append(c.Warnings, fmt.Sprintf("column %d holds text such as %.40q, and is left out", i+1, word))
		}
	}
	if m.Stray != 0 {
		c.Warnings = append(c.Warnings, fmt.Sprintf("line %d: its only cell is not a number, and is read as a missing sample", m.Stray))
	}
	return c, nil
}

// bare returns the numbers of a table, less any columns of labels.
func bare(m *textable.Matrix, d device) content.Array {
	a := content.Array{Rate: d.rate, Unit: d.unit, Rows: m.Rows, Columns: m.Columns, Values: m.Values}
	if slices.Contains(m.IsText, true) {
		a.Values = nil
		for i, value := range m.Values {
			if !m.IsText[i%m.Columns] {
				a.Values = append(a.Values, value)
			}
		}
		a.Columns = len(a.Values) / m.Rows
	}
	return a
}

func startsWithTimes(m *textable.Matrix) bool {
	return m.Columns > 1 && m.Rows > m.Columns && content.LooksLikeTimes(m.Column(0))
}

// rateInHeading matches "EMG (1925.926)", as Delsys writes it, and "EMG (mV) (2000 Hz)".
var rateInHeading = regexp.MustCompile(`^(.+?)\s*\((\d+[.,]\d+|\d+(?:[.,]\d+)? Hz)\)$`)

// Columns describes each column of a table, with a copy of its values.
func Columns(m *textable.Matrix) []content.Column {
	d := readPreamble(m.Preamble)
	columns := make([]content.Column, m.Columns)
	for i := range columns {
		c := &columns[i]
		c.Rate, c.Samples = d.rate, m.Column(i)
		if m.Header != nil && (m.Columns > 1 || len(d.names) != 1) {
			heading := m.Header[i]
			if parts := rateInHeading.FindStringSubmatch(heading); parts != nil {
				heading, c.Rate = parts[1], parseRate(parts[2])
			}
			c.Name, c.Unit = textable.SplitHeading(heading)
		} else if len(d.names) == m.Columns {
			c.Name, c.Unit = d.names[i], d.units[i]
		}
		if m.Units != nil && m.Units[i] != "" {
			c.Unit = m.Units[i]
		}
		switch c.Use = content.UseOf(c.Name, c.Unit); {
		case m.IsText[i] && m.Words[i] == "" && c.Use == content.TimeColumn:
			c.Unit = "s"
		case m.IsText[i]:
			c.Use = content.TextColumn
		case d.signals != nil && !slices.Contains(d.signals, c.Name):
			c.Use = content.SpareColumn
		case i == 0 && c.Name == "" && (m.Header != nil && m.Columns > 1 || startsWithTimes(m)) && m.Rows > 1 && c.Samples[m.Rows-1] == c.Samples[0]+float64(m.Rows-1):
			c.Name, c.Use = "index", content.SpareColumn
		case i == 0 && c.Name == "" && startsWithTimes(m):
			c.Use = content.TimeColumn
		}
		if c.Unit == "" && c.Use == content.SignalColumn {
			c.Unit = d.unit
		}
	}
	return columns
}

// Write writes CSV: a time column if the channels share a known rate, and otherwise each one's rate in its heading.
func Write(out io.Writer, recording *electrode.Recording) error {
	w := textable.NewWriter(out)
	rate, mixed := content.SharedRate(recording.Channels)
	if rate > 0 {
		w.Text("time_s")
	}
	for _, channel := range recording.Channels {
		heading := channel.Name
		if _, isNumber := textable.ParseNumber(heading); isNumber {
			heading = "ch" + heading // a header of numbers would pass for data
		}
		if channel.Unit != "" {
			heading += " (" + channel.Unit + ")"
		}
		if mixed != nil && channel.Rate > 0 {
			heading += " (" + strconv.FormatFloat(channel.Rate, 'f', -1, 64) + " Hz)"
		}
		w.Text(heading)
	}
	for row := range content.Longest(recording.Channels) {
		if err := w.EndRow(); err != nil {
			return err
		}
		if rate > 0 {
			w.Float64(float64(row) / rate)
		}
		for _, channel := range recording.Channels {
			if row < len(channel.Samples) {
				w.Float64(channel.Samples[row])
			} else {
				w.Text("")
			}
		}
	}
	if err := w.EndRow(); err != nil {
		return err
	}
	return w.Flush()
}
