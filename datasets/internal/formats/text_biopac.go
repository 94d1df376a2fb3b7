package formats

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/datasets/internal/delimited"
	"github.com/scanemg/scanemg/internal/textable"
)

// BIOPAC AcqKnowledge gives each channel's name and unit a line, and counts its samples below the headings:
//
//	0.5 msec/sample
//	1 channels
//	Corrugator
//	mV
//	sec  CH1
//	     800
func init() {
	register(Entry{Name: "biopac", Title: "Biopac text", text: &textLayout{
		is: func(top textable.Header) bool {
			return anyLine(top, biopacInterval.MatchString) && anyLine(top, biopacChannels.MatchString)
		},
		table: readBiopac,
	}})
}

var (
	biopacInterval = regexp.MustCompile(`^"?([\d.,eE+-]+)\W+(\pL+)/sample"?$`)
	biopacChannels = regexp.MustCompile(`^(\d{1,4})\W+channels?$`)
	biopacHeading  = regexp.MustCompile(`^CH\d+$`)
)

func readBiopac(s *textable.Sheet) (*delimited.Table, error) {
	var rate float64
	var columns []content.Column
	line := s.Next()
	for ; line.Number != 0 && !biopacChannels.MatchString(line.Text); line = s.Next() {
		if parts := biopacInterval.FindStringSubmatch(line.Text); parts != nil {
			interval, _ := textable.ParseNumber(parts[1])
			rate = delimited.RateOfInterval(interval, parts[2])
		}
	}
	if line.Number == 0 {
		return nil, lacks("the number of channels")
	}
	count, _ := strconv.Atoi(biopacChannels.FindStringSubmatch(line.Text)[1])
	for range count {
		name, unit := s.Next(), ""
		// A unit that was left blank is a blank line.
		if next := s.Peek(); next.Number == name.Number+1 || textable.IsUnit(next.Text) {
			unit = s.Next().Text
		}
		columns = append(columns, signal(name.Text, unit, rate))
	}
	var counts []string
	timeUnit := ""
	if headings := s.Peek(); slices.ContainsFunc(headings.Cells, biopacHeading.MatchString) {
		timeUnit = textable.TimeUnit(s.Next().Cell(0))
		if next := s.Peek().Cells; !slices.ContainsFunc(next, isNoCount) {
			counts = s.Next().Cells[max(0, len(next)-count):]
		}
	}
	if len(s.Peek().Cells) > count {
		columns = slices.Insert(columns, 0, timeColumn(timeUnit))
	}
	t, err := delimited.Take(s, columns, textable.Shape{Ragged: true})
	if err != nil {
		return nil, err
	}
	for i, stated := range counts {
		column := t.Columns[len(columns)-count+i]
		held := len(content.TrimMissing(column.Samples))
		checkCount(t, stated, held)
		if held < t.Matrix.Rows*3/4 {
			t.Header.Doubt(content.SettingRate, fmt.Sprintf(
				"%s has %d samples in %d rows, so its rate may be below the file's", column.Name, held, t.Matrix.Rows))
		}
	}
	return t, nil
}

func isNoCount(cell string) bool {
	value, ok := textable.ParseNumber(cell)
	return cell != "" && !(ok && value >= 1 && value == math.Trunc(value))
}
