package formats

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/datasets/internal/delimited"
	"github.com/scanemg/scanemg/internal/textable"
)

// The OpenBCI GUI writes a counter that wraps round, the channels in µV, an accelerometer in g, and the times at
// which rows reached the computer. Before version 5 the columns have no headings:
//
//	%OpenBCI Raw EEG Data
//	%Number of channels = 8
//	%Sample Rate = 250.0 Hz
//	0, 4.66, …, 22.92, 0, 0, 0, 09:00:00.000, 1577869200000
func init() {
	register(Entry{Name: "openbci", Title: "OpenBCI", RealFile: true, text: &textLayout{
		is: func(top textable.Header) bool {
			return anyLine(top, func(text string) bool { return strings.HasPrefix(text, "%OpenBCI") })
		},
		table: readOpenBCI,
	}})
}

var (
	openBCIChannels = regexp.MustCompile(`^%Number of channels\W+(\d{1,3})`)
	openBCIRate     = regexp.MustCompile(`^%Sample Rate\W+(\d+(?:[.,]\d+)?)`)
)

func readOpenBCI(s *textable.Sheet) (*delimited.Table, error) {
	header, first := s.Header(), s.Peek()
	rate, count := 0.0, 0
	for _, line := range header {
		if parts := openBCIRate.FindStringSubmatch(line.Text); parts != nil {
			rate = delimited.Rate(parts[1])
		} else if parts := openBCIChannels.FindStringSubmatch(line.Text); parts != nil {
			count, _ = strconv.Atoi(parts[1])
		}
	}
	names := header.Line(header.Index("sampleindex")).Cells
	if names == nil {
		names = openBCINames(first.Cells, count)
	}
	var columns []content.Column
	var shape textable.Shape
	for i, name := range names {
		column := signal(name, "", rate)
		switch kind, _, _ := strings.Cut(name, " "); {
		case kind == "EXG":
			column.Unit = "µV"
		case kind == "Accel":
			column.Unit = "g"
		case kind == "Marker":
			column.Use = content.MarkerColumn
		case strings.Contains(first.Cell(i), ":"):
			column.Use, shape.Words = content.TextColumn, append(shape.Words, i)
		default:
			column.Use = content.SpareColumn
		}
		columns = append(columns, column)
	}
	t, err := delimited.Take(s, columns, shape)
	if err != nil {
		return nil, err
	}
	// Rows arrive in bursts, so their times give only a rough rate.
	for _, i := range shape.Words {
		times := t.Columns[i].Samples
		seconds := times[len(times)-1] - times[0]
		if rough := float64(len(times)-1) / seconds; seconds > 0.5 && rate != 0 && math.Abs(rough-rate) > 0.1*rate {
			t.Header.Doubt(content.SettingRate,
				content.Disagree("the clock column", content.Simplest(rough, 0.01), "the header", rate))
		}
	}
	return t, nil
}

// openBCINames gives the columns of an old file the headings of a new one. A count of 0 is unknown.
func openBCINames(firstRow []string, count int) []string {
	const axes = 3
	clock := len(firstRow)
	for i := len(firstRow) - 1; i > 0; i-- {
		if value, _ := textable.ParseNumber(firstRow[i]); strings.Contains(firstRow[i], ":") || value > 1e11 {
			clock = i
		}
	}
	if count == 0 { // the boards have 4, 8 or 16
		count = (clock - 1) / 4 * 4
	}
	names := []string{"Sample Index"}
	for i := 1; i < len(firstRow); i++ {
		switch {
		case i >= clock:
			names = append(names, "Timestamp")
		case i <= count:
			names = append(names, fmt.Sprint("EXG Channel ", i-1))
		case i <= count+axes:
			names = append(names, fmt.Sprint("Accel Channel ", i-count-1))
		default:
			names = append(names, fmt.Sprint("Other ", i-count-axes-1))
		}
	}
	return names
}
