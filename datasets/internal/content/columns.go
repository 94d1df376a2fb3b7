package content

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/textable"
)

// A ColumnUse says what a column of a table of samples is for.
type ColumnUse int

// The uses of a column.
const (
	SignalColumn ColumnUse = iota
	TimeColumn
	SpareColumn // a counter, a class or a digital input
	TextColumn
)

// A Column is one column of a table of samples.
type Column struct {
	electrode.Channel
	Use ColumnUse
}

// spareKeys name counters and classes. A class that passed for a signal would give a classifier the answer.
var spareKeys = []string{"index", "sample", "samples", "sampleindex", "samplenumber", "sampleno", "nseq", "frame", "subframe", "counter", "notused", "unnamed0", "indexlevel0", "class", "label"}

// UseOf tells the use of a column from its name and its unit.
func UseOf(name, unit string) ColumnUse {
	switch {
	case textable.Microvolts(unit) != 0:
		return SignalColumn
	case textable.NamesTime(name, unit):
		return TimeColumn
	case slices.Contains(spareKeys, textable.Key(name)):
		return SpareColumn
	}
	return SignalColumn
}

// FromColumns makes channels of the columns of a table. A time column gives the rate of the columns
// after it that have none, and the first one also of those before it. place words where a row is.
func FromColumns(columns []Column, place func(row int) string) *Content {
	c := &Content{}
	rates := make([]float64, len(columns))
	first, rate := true, 0.0
	for i, column := range columns {
		if column.Use == TimeColumn && column.Rate == 0 {
			var warning string
			rate, warning = rateFromTimes(trimMissing(column.Samples), column.Unit, place)
			if warning != "" && !slices.Contains(c.Warnings, warning) {
				c.Warnings = append(c.Warnings, warning)
			}
			for j := 0; first && j < i; j++ {
				rates[j] = rate
			}
			if first && rate != 0 {
				c.Start = column.Samples[0] * cmp.Or(textable.Seconds(column.Unit), 1)
			}
			first = false
		}
		rates[i] = rate
	}
	for i, column := range columns {
		channel := column.Channel
		if channel.Samples = trimMissing(channel.Samples); channel.Rate == 0 {
			channel.Rate = rates[i]
		}
		if channel.Name == "" {
			channel.Name = strconv.Itoa(len(c.Channels) + 1)
		}
		switch {
		case column.Use == TextColumn || column.Use == TimeColumn:
		case len(channel.Samples) == 0:
			if column.Name != "" {
				c.Warnings = append(c.Warnings, fmt.Sprintf("the column %s has no values, and is left out", column.Name))
			}
		case column.Use == SpareColumn:
			c.Spare = append(c.Spare, channel)
		default:
			c.Channels = append(c.Channels, channel)
		}
	}
	if len(c.Channels) == 0 {
		c.Channels, c.Spare = c.Spare, nil
	}
	return c
}

// trimMissing drops the empty cells below a column that is shorter than the others.
func trimMissing(samples []float64) []float64 {
	for len(samples) > 0 && math.IsNaN(samples[len(samples)-1]) {
		samples = samples[:len(samples)-1]
	}
	return samples
}
