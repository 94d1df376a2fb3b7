package formats

import (
	"cmp"
	"fmt"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/datasets/internal/delimited"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/textable"
)

// Qualisys Track Manager's analog export has a keyword on each line. A row may start with its number and its time:
//
//	NO_OF_SAMPLES  750
//	FREQUENCY      1500
//	CHANNEL_NAMES  RF  VM
//	CHANNEL_UNITS  V   V
func init() {
	register(Entry{Name: "qualisys", Title: "Qualisys", text: &textLayout{
		is: func(top textable.Header) bool {
			return top.Index("noofsamples") >= 0 && top.Index("channelnames") >= 0
		},
		table: readQualisys,
	}})
}

func readQualisys(s *textable.Sheet) (*delimited.Table, error) {
	header := s.Header()
	names, units := header.Values("channelnames"), header.Values("channelunits")
	rates := header.Values("channelfrequencies")
	rate, first := delimited.Rate(header.Values("frequency").Cell(0)), s.Peek()
	var columns []content.Column
	switch len(first.Cells) - len(names.Cells) {
	case 0:
	case 2:
		columns = append(columns, counter("SAMPLE"), timeColumn("s"))
	default:
		return nil, fmt.Errorf("line %d: there are %d cells for %d channels\ncorrect that line", first.Number,
			len(first.Cells), len(names.Cells))
	}
	leading := len(columns)
	for i, name := range names.Cells {
		columns = append(columns, signal(name, units.Cell(i), rate))
	}
	t, err := delimited.Take(s, columns, textable.Shape{Ragged: rates.Number != 0})
	if err != nil {
		return nil, err
	}
	checkCount(t, header.Values("noofsamples").Cell(0), t.Matrix.Rows)
	for i := range names.Cells {
		// A slower channel that fills every row has been resampled.
		if c := &t.Columns[leading+i]; len(content.TrimMissing(c.Samples)) < t.Matrix.Rows {
			c.Rate = cmp.Or(delimited.Rate(rates.Cell(i)), rate)
		}
	}
	start := 0.0
	if leading == 2 {
		start = t.Columns[1].Samples[0]
	}
	for _, line := range header { // EVENT, its name, its frame and its time
		if seconds, ok := textable.ParseNumber(line.Cell(3)); line.Key == "event" && ok && start >= 0 {
			t.Header.Annotations = append(t.Header.Annotations,
				electrode.Annotation{Onset: seconds - start, Text: line.Cell(1)})
		}
	}
	return t, nil
}
