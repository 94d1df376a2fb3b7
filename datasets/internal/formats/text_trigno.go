package formats

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/datasets/internal/delimited"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/textable"
)

// Delsys Trigno Discover names each sensor above its first column. Later versions give each channel a column
// of times, and list events to the right of them all:
//
//	Application:, Trigno Discover (1.6.2)
//	Collection Length (seconds):, 0.298
//	Flexor (10001), Extensor (10002)
//	sensor mode: 40, sensor mode: 40
//	EMG 1 (mV), EMG 1 (mV)
//	2148.1481 Hz, 2148.1481 Hz
func init() {
	register(Entry{Name: "trigno", Title: "Delsys Trigno Discover", text: &textLayout{
		is: func(top textable.Header) bool {
			return top.Index("application") >= 0 && (top.Index("collectionlength") >= 0 || anyLine(top, namesTrigno))
		},
		table: readTrigno,
	}})
}

func namesTrigno(text string) bool { return strings.Contains(strings.ToLower(text), "trigno") }

var serialNumber = regexp.MustCompile(`\s*\(\d+\)$`)

func readTrigno(s *textable.Sheet) (*delimited.Table, error) {
	header := s.Header()
	isRate := func(cell string) bool { return strings.HasSuffix(cell, "Hz") && delimited.Rate(cell) != 0 }
	ratesAt := slices.IndexFunc(header,
		func(line textable.Line) bool { return slices.ContainsFunc(line.Cells, isRate) })
	if ratesAt < 1 {
		return nil, lacks("the row of rates")
	}
	rates, headings, sensors := header[ratesAt], header[ratesAt-1], header.Line(ratesAt-2)
	if strings.Contains(strings.ToLower(sensors.Text), "sensor mode") {
		sensors = header.Line(ratesAt - 3)
	}
	if strings.HasSuffix(sensors.Cell(0), ":") { // a setting, so the sensors are not named
		sensors = textable.Line{}
	}
	var columns []content.Column
	sensor := ""
	for i, heading := range headings.Cells {
		if sensors.Cell(i) != "" {
			sensor = serialNumber.ReplaceAllString(sensors.Cell(i), "") + ": "
		}
		if name, unit := textable.SplitBrackets(heading); strings.HasSuffix(name, "Time Series") {
			columns = append(columns, timeColumn(unit))
		} else {
			columns = append(columns, signal(sensor+name, unit, delimited.Rate(rates.Cell(i))))
		}
	}
	t, err := delimited.Take(s, columns, textable.Shape{Ragged: true, Remarks: true})
	if err != nil {
		return nil, err
	}
	seconds, _ := textable.ParseNumber(header.Values("collectionlength").Cell(0))
	for i, column := range t.Columns {
		// The length is rounded, so only a channel that is far longer has been filled out.
		if count := math.Round(seconds * column.Rate); 1.5*count < float64(len(content.TrimMissing(column.Samples))) {
			dropFilling(t.Columns, i, count)
		}
	}
	takeTrignoEvents(t, header.Line(len(header)-1))
	return t, nil
}

// takeTrignoEvents reads the list under the headings Label and Time (s), which is not tied to the rows beside it.
func takeTrignoEvents(t *delimited.Table, headings textable.Line) {
	labelAt, timeAt, label := slices.Index(headings.Cells, "Label"), slices.Index(headings.Cells, "Time (s)"), ""
	for _, note := range t.Matrix.Notes {
		seconds, isNumber := textable.ParseNumber(note.Text)
		if note.Column == labelAt {
			label = note.Text
		} else if note.Column == timeAt && isNumber {
			t.Header.Annotations = append(t.Header.Annotations, electrode.Annotation{Onset: seconds, Text: label})
		}
	}
	t.Matrix.Notes = nil
}
