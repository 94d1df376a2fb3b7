package formats

import (
	"slices"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/datasets/internal/delimited"
	"github.com/scanemg/scanemg/internal/textable"
)

// Noraxon MR3 puts a small table of settings above the samples. Activity and Marker hold events:
//
//	"type";"begin_time";"frequency";"count"
//	"record";"0,00000";"2000";"800"
//	"time";"Activity";"Marker";"BICEPS RT (uV)"
func init() {
	register(Entry{Name: "noraxon", Title: "Noraxon", text: &textLayout{
		is: func(top textable.Header) bool {
			settings := top.Line(top.Index("type")).Cells
			return slices.Contains(settings, "frequency") && slices.Contains(settings, "begin_time")
		},
		table: readNoraxon,
	}})
}

func readNoraxon(s *textable.Sheet) (*delimited.Table, error) {
	header := s.Header()
	at := header.Index("type")
	if at < 0 || len(header) < at+3 {
		return nil, lacks("its settings or its row of headings")
	}
	setting := func(key string) string { return header[at+1].Cell(slices.Index(header[at].Cells, key)) }
	var columns []content.Column
	var shape textable.Shape
	for i, heading := range header[len(header)-1].Cells {
		name, unit := textable.SplitHeading(heading)
		column := signal(name, unit, delimited.Rate(setting("frequency")))
		switch textable.Key(name) {
		case "time":
			column = timeColumn(unit)
		case "activity", "activities", "marker", "markers":
			column.Use, shape.Words = content.MarkerColumn, append(shape.Words, i)
		case "value": // of a file that holds one signal
			column.Name, column.Unit = setting("name"), setting("units")
		}
		columns = append(columns, column)
	}
	t, err := delimited.Take(s, columns, shape)
	if err == nil {
		checkCount(t, setting("count"), t.Matrix.Rows)
	}
	return t, err
}
