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
	SpareColumn  // a counter, a class or a digital input
	MarkerColumn // a spare column whose changes are events
	TextColumn
)

// A Column is one column of a table of samples. Its Rate is the one that the file states for it.
type Column struct {
	electrode.Channel
	Use ColumnUse
	// Stated says how the Rate was given, where that is not plain.
	Stated Statement
	// Whole keeps the missing samples at the column's foot, which would otherwise end the channel.
	Whole bool
}

// UseOf tells the use of a column from its name and its unit, and from its samples where the name leaves a doubt.
func UseOf(column electrode.Channel) ColumnUse {
	if textable.Microvolts(column.Unit) == 0 && textable.NamesTime(column.Name, column.Unit) {
		return TimeColumn
	}
	return useOfChannel(column)
}

// FromColumns makes channels of the columns of a table, and sets each column's Rate. A time column gives the
// rate of the columns after it, and the first sound one also of those before it. place words where a row is.
func FromColumns(columns []Column, place func(row int) string) *Content {
	c := &Content{}
	clocks, first := make([]*clock, len(columns)), (*clock)(nil)
	for i, column := range columns {
		if column.Use == TimeColumn {
			clocks[i] = readClock(TrimMissing(column.Samples), column.Unit, place)
		} else if i > 0 {
			clocks[i] = clocks[i-1]
		}
		if first == nil || first.rate == 0 && clocks[i] != nil && clocks[i].rate != 0 {
			first = clocks[i]
		}
	}
	if first != nil && first.rate != 0 {
		c.Start = first.start
	}
	signals := 0
	for i := range columns {
		column := &columns[i]
		if column.Use == TextColumn || column.Use == TimeColumn {
			continue
		}
		if !column.Whole {
			column.Samples = TrimMissing(column.Samples)
		}
		c.settleRate(column, cmp.Or(clocks[i], first))
		if column.Use == SignalColumn && len(column.Samples) == 0 && column.Name != "" {
			c.Warn(fmt.Sprintf("the column %s has no values, and is left out", column.Name))
		}
		channel := column.Channel
		channel.Name = cmp.Or(channel.Name, strconv.Itoa(signals+1))
		switch {
		case len(channel.Samples) == 0:
		case column.Use == SignalColumn:
			c.Channels, signals = append(c.Channels, channel), signals+1
		default:
			c.AddSpare(channel, column.Use)
		}
	}
	if len(c.Channels) == 0 && len(c.Spare) > 0 {
		c.Channels, c.Spare = c.Spare, nil
		c.Doubt(SettingChannels, c.Channels[0].Name+" seems to be a counter, a label or a marker, and is read only "+
			"because there is no signal")
	}
	if len(c.Channels) > 0 && first != nil {
		c.markBreaks(first)
	}
	return c
}

// settleRate weighs the rate that is stated for a column against that of its times, if it has any.
func (c *Content) settleRate(column *Column, times *clock) {
	// A slower channel beside another's times is shorter than they are.
	if times != nil && column.Rate != 0 && 10*len(column.Samples) < 9*times.length && !times.agrees(column.Rate) {
		times = nil
	}
	var doubts []Doubt
	column.Rate, doubts = column.Stated.weigh(column.Rate, times)
	if column.Use != SignalColumn {
		return
	}
	for _, doubt := range doubts {
		c.Doubt(doubt.Setting, doubt.Text)
	}
}

// markBreaks keeps the pauses and the restarts of a time column as annotations.
func (c *Content) markBreaks(times *clock) {
	for _, b := range times.breaks {
		c.Annotations = append(c.Annotations, electrode.Annotation{Onset: float64(b.row) / times.rate, Text: b.text})
	}
}

// TrimMissing drops the empty cells below a column that is shorter than the others.
func TrimMissing(samples []float64) []float64 {
	for len(samples) > 0 && math.IsNaN(samples[len(samples)-1]) {
		samples = samples[:len(samples)-1]
	}
	return samples
}

// A Word is text that stands beside a sample.
type Word struct {
	Row  int
	Text string
}

// Annotate keeps words as annotations, if the rate of their rows is known.
func (c *Content) Annotate(words []Word) {
	if len(c.Channels) == 0 {
		return
	}
	byLength := func(a, b electrode.Channel) int { return len(a.Samples) - len(b.Samples) }
	longest := slices.MaxFunc(c.Channels, byLength)
	for _, word := range words {
		if word.Row < len(longest.Samples) {
			c.annotate(longest.Rate, word)
		}
	}
}

// TimeWords makes annotations of the words that waited for a rate, if there is one by now.
func (c *Content) TimeWords() {
	waiting := c.Untimed
	c.Untimed = nil
	c.Annotate(waiting)
}

func (c *Content) annotate(rate float64, word Word) {
	if rate == 0 {
		c.Untimed = append(c.Untimed, word)
		return
	}
	c.Annotations = append(c.Annotations, electrode.Annotation{Onset: float64(word.Row) / rate, Text: word.Text})
}

// AreEvents reports whether a column's changes are few enough among its rows to be events.
func AreEvents(changes, rows int) bool { return changes <= max(16, rows/20) }
