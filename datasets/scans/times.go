package scans

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/internal/input"
	"github.com/scanemg/scanemg/internal/textable"
)

// ReadTimes reads the times of a unit's discharges, and returns them in seconds. The file has one column or one row of
// numbers, or a column with a name such as time. They are seconds, unless the heading gives another unit of time.
func ReadTimes(path string) ([]float64, error) {
	data, err := input.Read(path)
	if err != nil {
		return nil, err
	}
	times, err := parseTimes(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return times, nil
}

func parseTimes(data []byte) ([]float64, error) {
	m, err := textable.ParseMatrix(data, textable.DetectDecimal)
	if err != nil {
		return nil, err
	}
	if err := checkNoTimeIsLost(m); err != nil {
		return nil, err
	}
	if m.Rows == 1 && m.Header == nil {
		times := make([]float64, m.Columns)
		for i := range times {
			times[i] = m.Column(i)[0]
		}
		return slices.DeleteFunc(times, math.IsNaN), nil
	}
	column := slices.IndexFunc(m.Header, func(heading string) bool {
		return textable.NamesTime(textable.SplitHeading(heading))
	})
	if column < 0 && m.Columns != 1 {
		return nil, errors.New("there are several columns, and none is named as times\n" +
			"head the discharges' column time_s or time_ms")
	}
	column = max(column, 0)
	var name, unit string
	if column < len(m.Header) {
		name, unit = textable.SplitHeading(m.Header[column])
	}
	if column < len(m.Units) {
		unit = cmp.Or(m.Units[column], unit)
	}
	if strings.Contains(strings.ToLower(name+unit), "sample") {
		return nil, errors.New("the discharges are counted in samples\n" +
			"divide them by the rate, and head the column time_s")
	}
	times := m.Column(column)
	for i := range times {
		times[i] *= cmp.Or(textable.Seconds(unit), 1)
		if math.IsNaN(times[i]) {
			return nil, fmt.Errorf("line %d: the time is missing or not a number", m.Line(i))
		}
	}
	if len(times) == 0 {
		return nil, errors.New("there are no times")
	}
	return times, nil
}

// checkNoTimeIsLost reports a mistyped time that was taken for a heading or a note. Where positions are counted,
// one lost discharge would shift them all.
func checkNoTimeIsLost(m *textable.Matrix) error {
	if line := cmp.Or(m.Footer, m.Stray); line > 0 {
		return fmt.Errorf("line %d is no time\ncorrect it, or remove it", line)
	}
	for _, text := range slices.Concat(m.Preamble, m.Header, m.Units) {
		text = strings.TrimSpace(text)
		if m.Columns == 1 && text != "" && text[0] >= '0' && text[0] <= '9' {
			return fmt.Errorf("%q is neither a time nor a heading\ncorrect it, or remove it", text)
		}
	}
	return nil
}
