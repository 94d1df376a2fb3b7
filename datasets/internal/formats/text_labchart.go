package formats

import (
	"fmt"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/datasets/internal/delimited"
	"github.com/scanemg/scanemg/internal/textable"
)

// ADInstruments LabChart writes a header for each block, and comments after the last column:
//
//	Interval=      0.001 s
//	ChannelTitle=  Flexor    Extensor
//	Range=         2.000 mV  2.000 mV
//	0.3            -0.01931  -0.13396  #* squeeze
func init() {
	register(Entry{Name: "labchart", Title: "LabChart text", RealFile: true, text: &textLayout{
		is: func(top textable.Header) bool {
			return top.Index("interval") >= 0 && top.Index("channeltitle") >= 0
		},
		table:   readLabChart,
		repeats: "interval",
	}})
}

func readLabChart(s *textable.Sheet) (*delimited.Table, error) {
	header := s.Header()
	titles, ranges, converted := header.Values("channeltitle"), header.Values("range"), header.Values("unitname")
	if len(titles.Cells) == 0 {
		return nil, lacks("the line ChannelTitle=")
	}
	number, unit, _ := strings.Cut(strings.Join(header.Values("interval").Cells, " "), " ")
	interval, _ := textable.ParseNumber(number)
	rate := delimited.RateOfInterval(interval, unit)

	// The time and the date are columns only if the user asked for them.
	first := s.Peek()
	width := slices.IndexFunc(append(first.Cells, "#"), func(cell string) bool { return strings.HasPrefix(cell, "#") })
	leading := width - max(len(titles.Cells), len(ranges.Cells))
	if first.Number != 0 && (leading < 0 || leading > 2) {
		return nil, fmt.Errorf("line %d: there are %d cells for %d channels\ncorrect that line", first.Number, width,
			len(titles.Cells))
	}
	var columns []content.Column
	var shape textable.Shape
	for i := range leading {
		columns = append(columns, timeColumn("s"))
		if _, isNumber := textable.ParseNumber(first.Cell(i)); !isNumber && strings.ContainsAny(first.Cell(i), ":/-.") {
			columns[i].Use, shape.Words = content.TextColumn, append(shape.Words, i)
		}
	}
	for i := range width - leading {
		// Range is in the channel's unit, unless the user has converted that to another, which may have no name.
		_, unit, _ := strings.Cut(ranges.Cell(i), " ")
		if converted.Number != 0 && converted.Cell(i) != "*" {
			unit = converted.Cell(i)
		}
		columns = append(columns, signal(titles.Cell(i), strings.TrimSpace(unit), rate))
		columns[len(columns)-1].Whole = true
	}
	t, err := delimited.Take(s, columns, shape)
	if err == nil { // dates are no events
		t.Matrix.Notes = slices.DeleteFunc(t.Matrix.Notes,
			func(n textable.Note) bool { return n.Column >= 0 && n.Column < leading })
	}
	return t, err
}
