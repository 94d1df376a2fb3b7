package scans

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/internal/advice"
)

// bareSheet takes a recording's channels for the positions.
func bareSheet(c *content.Content, options Options) (s sheet, err error) {
	s.place = func(sample, position int) string { return fmt.Sprintf("sample %d, position %d", sample+1, position+1) }
	channels, err := c.Select(options.Channels, 0)
	if err != nil {
		return s, err
	}
	if len(channels) == 0 {
		return s, errors.New("there are no samples")
	}
	if signals := c.Signals(); len(options.Channels) == 0 && len(signals) > 1 && len(channels) > len(signals) {
		return s, advice.NameVariable.Errorf("both %s and %s may be the scan", signals[0].Name, signals[1].Name)
	}
	first := channels[0]
	s.Array = content.Array{Unit: first.Unit, Rows: len(first.Samples), Columns: len(channels), ColumnMajor: true}
	for _, channel := range channels {
		if len(channel.Samples) != s.Rows || channel.Rate != first.Rate || channel.Unit != first.Unit {
			return s, advice.ChoosePositions.Errorf("the positions %s and %s differ in length, rate or unit",
				first.Name, channel.Name)
		}
		s.Values = append(s.Values, channel.Samples...)
	}
	if c.Grid != nil && len(options.Channels) == 0 {
		s.grid, s.hasPositions, s.Unit = *c.Grid, true, "µV"
		if !rowsAreTime(c, nil) {
			s.Array = s.Transposed()
		}
		return s, nil
	}
	s.grid.Rate = first.Rate
	// A clock's times say nothing of when the unit fired.
	if start := 1000 * c.Start; math.Abs(start) <= maxStart {
		s.grid.Start = content.Simplest(start, 0)
	}
	// Headings that say nothing, such as R's V1 and V2, do not make the columns positions.
	wide := options.Rows == "" && len(options.Channels) == 0 && first.Rate == 0 && s.Columns > s.Rows
	if wide || options.Rows != "" && rowsAreTime(c, options.Channels) != (options.Rows == rowsAreSamples) {
		s.Array = s.Transposed()
	}
	return s, s.takeEdges(options)
}

// maxStart is the latest first sample, in ms, that is timed from the firing.
const maxStart = 100

// rowsAreTime reports whether the chosen channels run down the file's rows.
// Those of a bare matrix run along its longer axis.
func rowsAreTime(c *content.Content, names []string) bool {
	if signals := c.Signals(); len(names) == 0 && len(signals) == 1 && len(c.Channels) == 0 {
		return signals[0].Rows >= signals[0].Columns
	}
	for _, array := range c.Arrays {
		if len(names) == 1 && strings.EqualFold(array.Name, names[0]) {
			return array.Rows >= array.Columns
		}
	}
	return true
}

// takeEdges finds times in the first column and positions in the first row, where
// a format without headings puts them, so that they do not pass for potentials.
func (s *sheet) takeEdges(options Options) error {
	if s.Rows < 2 || s.Columns < 2 {
		return nil
	}
	// A smooth potential may also rise evenly, but then so does its neighbour.
	hasTimes := isRamp(s.Column(0)[1:]) && !isRamp(s.Column(1)[1:])
	hasPositions := isRamp(s.Row(0)[1:]) && !isRamp(s.Row(1)[1:])
	var top, left int
	if hasPositions {
		top = 1
	}
	if hasTimes {
		left = 1
	}
	place := s.place
	if hasPositions {
		edge := axis{values: s.Row(0)[left:], place: func(i int) string { return place(0, i+left) }}
		if !edge.counts() {
			if err := s.setPositions(edge, options); err != nil {
				return err
			}
		}
	}
	if hasTimes {
		err := s.setTimes(axis{values: s.Column(0)[top:], place: func(i int) string { return place(i+top, 0) }},
			options)
		if err != nil {
			return err
		}
	}
	if hasTimes || hasPositions {
		body := content.Array{Unit: s.Unit, Rows: s.Rows - top, Columns: s.Columns - left}
		for row := top; row < s.Rows; row++ {
			body.Values = append(body.Values, s.Row(row)[left:]...)
		}
		s.Array = body
	}
	return nil
}

// isRamp reports whether there are enough values, in steps so even that they are no potential.
func isRamp(values []float64) bool {
	const fewest, tolerance = 5, 0.05 // of a step
	if len(values) < fewest {
		return false
	}
	_, _, doubt, err := axis{values: values, place: func(int) string { return "" }}.spacing("")
	return err == nil && doubt*float64(len(values)-1) <= 2*tolerance
}
